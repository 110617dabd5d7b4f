"""What every registered detector must do. It runs with its defaults, or as ``scenario.SETTINGS`` says."""

import functools
import json
import math
from dataclasses import replace

import pytest

from seiswatch.engine.snapshots import dump_state, load_state
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.registry import DETECTORS, detector_type
from seiswatch_detectors.statements import Forecast, Outcome, Signal
from seiswatch_detectors.times import DAY, YEAR
from tests.support.scenario import START, catalog, region_plan

each_detector = pytest.mark.parametrize("name", DETECTORS)


def new_pipeline(name):
    plan = region_plan(*detector_type(name).needs, name)
    return Pipeline(plan.site, plan.detectors)


@functools.cache
def whole_run(name):
    return list(new_pipeline(name).run(catalog()))


@each_detector
def test_it_has_defaults_and_a_status_before_any_event(name):
    kind = detector_type(name)
    assert kind.name == name
    assert isinstance(kind(kind.settings_type(), region_plan().site).status(START), dict)


@each_detector
def test_a_prefix_of_the_catalog_gives_a_prefix_of_the_statements(name):
    cut = START + 80.5 * DAY
    prefix = list(new_pipeline(name).run([event for event in catalog() if event.time <= cut], until=cut))
    assert any(isinstance(statement, Signal) and statement.detector == name for statement in prefix)
    assert prefix == [statement for statement in whole_run(name) if statement.time <= cut]


@each_detector
def test_a_saved_state_goes_on_exactly_even_in_a_detector_that_has_seen_another_future(name):
    events, pipeline, said = catalog(), new_pipeline(name), []
    step = len(events) // 6
    for start in range(0, len(events), step):
        saved = dump_state(pipeline.state)
        if start % (2 * step):
            pipeline = new_pipeline(name)
        else:
            list(pipeline.run(replace(event, magnitude=1.9) for event in events[start : start + 40 : 2]))
        pipeline.state = load_state(saved)
        said += pipeline.run(events[start : start + step])
        json.dumps(pipeline.detectors[name].status(said[-1].time if said else START), allow_nan=False)
    assert said == whole_run(name)


@each_detector
def test_statements_are_in_order_unique_and_plain_json(name):
    said = whole_run(name)
    assert [statement.time for statement in said] == sorted(statement.time for statement in said)
    signals = [statement for statement in said if isinstance(statement, Signal)]
    assert len({(s.detector, s.subject, s.time, s.details.get("event_id")) for s in signals}) == len(signals)
    json.dumps([(signal.value, signal.details) for signal in signals], allow_nan=False)
    asked = {(claim.detector, claim.question, claim.key): claim for claim in said if isinstance(claim, Forecast)}
    for outcome in (claim for claim in said if isinstance(claim, Outcome)):
        if forecast := asked.get((outcome.detector, outcome.question, outcome.key)):
            assert outcome.time >= forecast.until


@each_detector
def test_it_falls_idle_when_events_stop(name):
    pipeline = new_pipeline(name)
    list(pipeline.run(catalog()[:300], until=START + 20 * YEAR))
    assert pipeline.due == math.inf


@each_detector
def test_its_state_does_not_grow_with_history(name):
    keeps_ten_years = {"etas": (730, 3.0), "adaptive": (730, 3.0), "ensemble": (730, 3.0)}
    days, smallest = {"dissimilarity": (20, 1.5), **keeps_ten_years}.get(name, (365, 2.2))
    period = [event for event in catalog(days, None) if event.magnitude >= smallest]
    pipeline, sizes = new_pipeline(name), []
    for repeat in range(12):
        again = (
            replace(event, id=f"{event.id}-{repeat:02}", time=event.time + repeat * days * DAY) for event in period
        )
        list(pipeline.run(replace(event, picks=()) for event in again))
        sizes.append(len(dump_state(pipeline.state)))
    assert sizes[-1] <= 1.2 * sizes[5]


def test_events_out_of_order_are_refused():
    pipeline = new_pipeline("bvalue")
    pipeline.observe(catalog()[1])
    with pytest.raises(InputError, match="sort the events"):
        pipeline.observe(catalog()[0])
