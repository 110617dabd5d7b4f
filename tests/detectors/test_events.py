import pickle
from dataclasses import dataclass, fields

import pytest

from seiswatch_detectors.events import Event, Pick


@dataclass(frozen=True, slots=True)
class ReviewedEvent(Event):
    analyst: str = ""


FIELDS = ("ci38457511", 1562383193.04, 35.77, -117.6, 8.0, 7.1, (Pick("CLC", "P", 1562383194.0),))


@pytest.mark.parametrize("event", [Event(*FIELDS), ReviewedEvent(*FIELDS, analyst="duty")])
def test_an_event_reaches_another_process_whole(event):
    assert len(FIELDS) == len(fields(Event))
    assert pickle.loads(pickle.dumps(event)) == event
