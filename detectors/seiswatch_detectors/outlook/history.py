"""The recent catalog, from which every outlook is made."""

import math
from array import array
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field

from seiswatch_detectors.events import Event
from seiswatch_detectors.mainshocks import USUAL_DEPTH_KM
from seiswatch_detectors.outlook.larger import ClusterForecasts
from seiswatch_detectors.times import DAY

HISTORY_EVENTS = 16_384
HISTORY_DAYS = 3650.0
MIN_HISTORY_DAYS = 30
"""A shorter catalog gives no background rate."""
SETTLED_DAYS = 7.0
"""Later earthquakes are left out of a background, so that what is happening does not pass for ordinary."""
COLUMNS = 4
"""A row of the history is a latitude, a longitude, a magnitude and a depth."""

_SPARE_EVENTS = 256
_STEPS = 8


@dataclass(slots=True)
class History:
    """The latest earthquakes of a stream, at 24 bytes each, and the ensemble's forecasts for their clusters.

    An array only ever grows, and is replaced when old earthquakes are dropped. `Past.sync` relies on that.
    """

    times: "array[float]" = field(default_factory=lambda: array("d"))
    rows: "array[float]" = field(default_factory=lambda: array("f"))
    clusters: ClusterForecasts = field(default_factory=ClusterForecasts)

    @classmethod
    def of(cls, events: Sequence[Event]) -> "History":
        """The history of these sorted earthquakes."""
        rows = array("f", [value for event in events for value in _row(event)])
        return cls(array("d", [event.time for event in events]), rows)

    def add(self, event: Event) -> None:
        self.times.append(event.time)
        self.rows.extend(_row(event))
        if (first := self._first_kept(event.time)) >= _SPARE_EVENTS:
            self.times, self.rows = self.times[first:], self.rows[first * COLUMNS :]

    def first_used(self, time: float) -> int:
        """The first earthquake that an outlook may use. ``time`` is no earlier than the last.

        The start moves in steps of up to an eighth of the span, since all that is known of each earthquake's
        surroundings must be worked out again when it does.
        """
        times, first = self.times, self._first_kept(time)
        earliest = max(time - HISTORY_DAYS * DAY, times[-HISTORY_EVENTS] if len(times) >= HISTORY_EVENTS else -math.inf)
        if first == len(times) or (span := times[-1] - earliest) < _STEPS:
            return first
        step = 2 ** math.floor(math.log2(span / _STEPS))
        return bisect_left(times, math.ceil(earliest / step) * step, first)

    def _first_kept(self, time: float) -> int:
        return max(bisect_left(self.times, time - HISTORY_DAYS * DAY), len(self.times) - HISTORY_EVENTS)


def _row(event: Event) -> tuple[float, ...]:
    depth_km = USUAL_DEPTH_KM if event.depth_km is None else event.depth_km
    return event.latitude, event.longitude, event.magnitude, depth_km
