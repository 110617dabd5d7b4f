"""A replay's detectors. They need nothing of its incidents, so they can run ahead of them on another core."""

import asyncio
import math
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from seiswatch.engine.hosts import Activity
from seiswatch.engine.monitor import Monitor, Output
from seiswatch.engine.plan import Plan
from seiswatch.jobs.processes import WorkerProcess, preload
from seiswatch_detectors.dissimilarity import DissimilarityDetector, RateProfile, rate_profiles
from seiswatch_detectors.events import Event

_EVENTS_PER_PART = 500
_PARTS_AHEAD = 16


class Moment(NamedTuple):
    """A time at which something happened, with what was said, and with its earthquake if it had one."""

    time: float
    outputs: list[Output]
    event: Event | None


@dataclass(frozen=True, slots=True)
class Part:
    """What came of some of the catalog, up to so many events from its start."""

    moments: Sequence[Moment]
    events_taken: int


@dataclass(frozen=True, slots=True)
class Conclusion:
    """By region: each detector's status after the last event, and the profiles of the stations that were compared."""

    statuses: Mapping[str, Mapping[str, Mapping[str, Any]]]
    rate_profiles: Mapping[str, Mapping[str, RateProfile]]


Parts = Generator[Part | Conclusion, None, None]


def detect(plan: Plan, events: Sequence[Event], least_magnitude: float) -> Parts:
    """The parts in order, and then the conclusion.

    An earthquake under ``least_magnitude`` of which nothing was said is left out.
    """
    monitors = [Monitor(region) for region in plan.regions]
    for start in range(0, len(events), _EVENTS_PER_PART):
        taken = events[start : start + _EVENTS_PER_PART]
        yield Part([*_moments(monitors, taken, least_magnitude)], start + len(taken))
    statuses = {monitor.pipeline.site.name: monitor.statuses(events[-1].time) for monitor in monitors}
    profiles = {
        pipeline.site.name: rate_profiles([event for event in events if pipeline.accepts(event)], detector)
        for pipeline in (monitor.pipeline for monitor in monitors)
        for detector in pipeline.detectors.values()
        if isinstance(detector, DissimilarityDetector)
    }
    yield Conclusion(statuses, profiles)


def detect_ahead(plan: Plan, events: Sequence[Event], least_magnitude: float) -> Parts:
    """The same as `detect`, from a process that goes on while the caller works on each part."""
    preload([__name__])
    process, runner = WorkerProcess(), asyncio.Runner()
    started = process.create(_Detection, plan, events, least_magnitude, patience_seconds=math.inf)

    def take() -> Part | Conclusion | None:
        return runner.run(process.call("take", patience_seconds=math.inf))

    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(runner.run, started).result()
            coming = deque(thread.submit(take) for _ in range(_PARTS_AHEAD))
            while taken := coming.popleft().result():
                coming.append(thread.submit(take))
                yield taken
        finally:
            process.kill()
            thread.submit(process.stop)
            thread.submit(runner.close)


class _Detection:
    """What the other process keeps."""

    def __init__(self, activity: Activity, plan: Plan, events: Sequence[Event], least_magnitude: float) -> None:
        self._parts = detect(plan, events, least_magnitude)

    def take(self) -> Part | Conclusion | None:
        return next(self._parts, None)


def _moments(monitors: Sequence[Monitor], events: Iterable[Event], least_magnitude: float) -> Iterator[Moment]:
    first, *others = monitors
    for event in events:
        outputs = first.observe(event)
        if others:
            outputs += [output for monitor in others for output in monitor.observe(event)]
        if len(outputs) > 1:  # an alert that has expired is reported after what the detectors said
            outputs.sort(key=attrgetter("time"))
        if outputs and outputs[0].time < event.time:
            earlier = [output for output in outputs if output.time < event.time]
            yield from (Moment(time, [*group], None) for time, group in groupby(earlier, attrgetter("time")))
            outputs = [output for output in outputs if output.time >= event.time]
        if outputs or event.magnitude >= least_magnitude:
            yield Moment(event.time, outputs, event)
