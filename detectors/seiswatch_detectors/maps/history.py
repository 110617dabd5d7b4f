"""The past that a map is learnt from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from seiswatch_detectors.bvalue import doubt_cut_off
from seiswatch_detectors.coverage import covered_since, missing_seconds
from seiswatch_detectors.declustering import gardner_knopoff, single_link_mainshocks
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event
from seiswatch_detectors.maps._request import MapRequest
from seiswatch_detectors.maps.magnitudes import fit_b_value
from seiswatch_detectors.times import DAY, YEAR, format_minute, format_time

MIN_DAYS = 30
MIN_EVENTS = 5

# The longest Gardner-Knopoff window: an older shock has no aftershocks in the history.
_DECLUSTERING_LEAD = 3 * YEAR
_MAINSHOCKS = {"window": gardner_knopoff, "single-link": single_link_mainshocks}


@dataclass(frozen=True, slots=True)
class History:
    """The grid's earthquakes from ``since`` to ``until``, a span that the catalog covers."""

    request: MapRequest
    events: Sequence[Event]
    since: float
    until: float
    b_value: float
    missing_seconds: float = 0.0
    """The length of the catalog's gaps within the span."""

    @property
    def days(self) -> float:
        """The time that the events were gathered in."""
        return (self.until - self.since - self.missing_seconds) / DAY

    @property
    def exposure(self) -> float:
        """How many earthquakes the history holds for each one that the period should have."""
        periods = self.days / self.request.days
        return periods * 10 ** (self.b_value * (self.request.min_magnitude - self.request.smallest_magnitude))

    @property
    def expected(self) -> float:
        """The number of earthquakes in the period, if the past rate holds."""
        return len(self.events) / self.exposure

    def describe(self) -> dict[str, Any]:
        span = {"since": format_time(self.since), "until": format_time(self.until), "events": len(self.events)}
        notes = []
        if self.until < self.request.start:
            notes.append(f"the catalog stops at {format_minute(self.until)}, well before the start")
        if doubt := doubt_cut_off(self.events, self.request.smallest_magnitude):
            notes.append(doubt)
        return {"history": span, "note": "; ".join(notes)} if notes else {"history": span}


def covered_until(events: Sequence[Event], time: float, grace_days: float = MIN_DAYS) -> float:
    """``time``, or the last of the sorted events if the silence since is beyond the grace, and too long for chance."""
    times = np.array([event.time for event in events])
    usual_gap = (times[-1] - times[0] - missing_seconds(times, -math.inf, math.inf)) / max(len(events) - 1, 1)
    return time if time - events[-1].time <= max(grace_days * DAY, 20 * usual_gap) else events[-1].time


def recall(events: Sequence[Event], request: MapRequest, default_years: float = 5) -> History:
    """Gather the history from sorted events, or say why there is too little."""
    events = [event for event in events if event.time < request.start]
    if not events:
        raise InputError(f"too little history: the catalog has no earthquake before {format_minute(request.start)}")
    times = np.array([event.time for event in events])
    since = max(request.start - (request.history_years or default_years) * YEAR, covered_since(times))
    until = covered_until(events, request.start)
    missing = missing_seconds(times, since, max(until, since))
    if until - since - missing < MIN_DAYS * DAY:
        raise InputError(
            f"too little history: a map needs {MIN_DAYS} days, and from {format_minute(since)} to "
            f"{format_minute(request.start)} the catalog covers {math.floor(max(until - since - missing, 0) / DAY)}"
        )
    smallest = request.smallest_magnitude
    if request.declustering != "none":
        events = [event for event in events if event.time >= since - _DECLUSTERING_LEAD and event.reaches(smallest)]
        events = list(compress(events, _MAINSHOCKS[request.declustering](events)))
    chosen = request.select(events, since, request.start, smallest)
    if len(chosen) < MIN_EVENTS:
        raise InputError(
            f"{'too little history' if chosen else 'the grid is empty'}: {request.grid} has {len(chosen)} "
            f"earthquakes of M{smallest:g} or more from {format_minute(since)} to {format_minute(request.start)}, "
            f"and a map needs {MIN_EVENTS}; check the grid and the depth limit, look further back, or learn from "
            "a smaller magnitude"
        )
    b_value = request.b_value or fit_b_value([event.magnitude for event in chosen], smallest)
    return History(request=request, events=chosen, since=since, until=until, b_value=b_value, missing_seconds=missing)
