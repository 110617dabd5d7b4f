"""Deciding what became of stored events that a reply no longer lists. The standard has no way to say "deleted"."""

import random
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from seiswatch.feeds.changes import deletion_of, names_of
from seiswatch.feeds.contract import Inlet
from seiswatch.feeds.fdsn.replies import Reply
from seiswatch.feeds.fdsn.service import EventService
from seiswatch.feeds.fdsn.windows import Window
from seiswatch.feeds.retry import FeedError
from seiswatch.formats.records import EventRecord
from seiswatch_detectors.times import DAY, YEAR

_LOOKUPS_PER_WINDOW = 20


@dataclass(frozen=True, slots=True)
class _Doubt:
    event_time: float
    raised_at: float


class MissingEvents:
    """Looks each one up by id, since it may only have moved, shrunk or been renamed, or the list may be short.

    It counts as deleted if the service says so, or if it is unknown on two occasions ``patience_seconds`` apart on
    which the service does find another event.
    """

    def __init__(self, service: EventService, inlet: Inlet, patience_seconds: float) -> None:
        self._service = service
        self._inlet = inlet
        self._patience_seconds = patience_seconds
        self._doubts: dict[str, _Doubt] = {}

    @property
    def oldest_doubt(self) -> float | None:
        """The time of the oldest event that was unknown once, and so wants another look."""
        return min((doubt.event_time for doubt in self._doubts.values()), default=None)

    async def explain(self, window: Window, expected: Sequence[EventRecord]) -> Reply:
        """News of those ``expected`` in the window but not listed: revisions, deletions and rejects."""
        listed = window.reply.names
        missing = [record for record in expected if record.key not in listed]
        in_window = [key for key, doubt in self._doubts.items() if window.start <= doubt.event_time <= window.end]
        earlier = {key: self._doubts.pop(key) for key in in_window}
        # Shuffled, so that events whose lookup never settles anything cannot crowd the others out.
        missing.sort(key=lambda record: (record.key not in earlier, random.random()))

        news, unknown = Reply(), []
        for record in missing[:_LOOKUPS_PER_WINDOW]:
            reply = await self._service.look_up(record)
            news += Reply([as_revision_of(record, found) for found in reply.records], reply.rejects)
            if not reply.count:
                unknown.append(record)
        if unknown and await self._finds_others(window, unknown):
            now = time.monotonic()
            for record in unknown:
                doubt = earlier.get(record.key) or _Doubt(record.time or window.start, now)
                if now - doubt.raised_at >= self._patience_seconds:
                    news += Reply([deletion_of(record)])
                else:
                    self._doubts[record.key] = doubt
        return news

    async def _finds_others(self, window: Window, unknown: Sequence[EventRecord]) -> bool:
        """Whether "unknown" means anything just now. A service that neither lists nor finds any event is down."""
        witnesses = [record for record in window.reply.records if not record.deleted]
        for reach in (30 * DAY, 10 * YEAR):
            if not witnesses:
                stored = await self._inlet.stored(window.start - reach, window.end + reach)
                witnesses = [record for record in stored if record not in unknown]
        for witness in random.sample(witnesses, min(len(witnesses), 2)):
            if (await self._service.look_up(witness)).count:
                return True
        if witnesses and not window.reply.count:
            raise FeedError("the service answers with no data, even for events that it gave before")
        return False


def as_revision_of(stored: EventRecord, found: EventRecord) -> EventRecord:
    """An event that answers to an old id is that event, though QuakeML does not list its former ids."""
    return found if stored.key in names_of(found) else replace(found, aliases=(*found.aliases, stored.key))
