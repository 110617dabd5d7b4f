"""The recent catalog, from which every outlook is made."""

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.events import Event
from seiswatch_detectors.outlook.larger import ClusterForecasts
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY

HISTORY_EVENTS = 16_384
HISTORY_DAYS = 3650.0

_USUAL_DEPTH_KM = 10.0
_COLUMNS = 4
_SPARE_EVENTS = 256


class Past(NamedTuple):
    """Earthquakes in time order. ``day`` counts from the outlook's time, so none is above zero."""

    day: Floats
    latitude: Floats
    longitude: Floats
    magnitude: Floats
    depth_km: Floats

    @property
    def shocks(self) -> Shocks:
        return Shocks(self.day, self.latitude, self.longitude, self.magnitude)

    def take(self, which: NDArray[Any] | slice) -> "Past":
        return Past(*(column[which] for column in self))


@dataclass(slots=True)
class History:
    """The latest earthquakes of a stream, at 24 bytes each, and the ensemble's forecasts for their clusters."""

    times: "array[float]" = field(default_factory=lambda: array("d"))
    rows: "array[float]" = field(default_factory=lambda: array("f"))
    clusters: ClusterForecasts = field(default_factory=ClusterForecasts)

    @classmethod
    def of(cls, events: Sequence[Event]) -> "History":
        """The history of these sorted earthquakes."""
        return cls(array("d", [event.time for event in events]), array("f", list(chain(*map(_row, events)))))

    def add(self, event: Event) -> None:
        self.times.append(event.time)
        self.rows.extend(_row(event))
        if (first := self._first(event.time)) >= _SPARE_EVENTS:
            del self.times[:first], self.rows[: first * _COLUMNS]

    def as_of(self, time: float) -> Past:
        """What an outlook may use. ``time`` is no earlier than the last earthquake."""
        first = self._first(time)
        return past_of(np.array(self.times)[first:], np.array(self.rows).reshape(-1, _COLUMNS)[first:], time)

    def _first(self, time: float) -> int:
        return max(bisect_left(self.times, time - HISTORY_DAYS * DAY), len(self.times) - HISTORY_EVENTS)


def _row(event: Event) -> tuple[float, ...]:
    depth_km = _USUAL_DEPTH_KM if event.depth_km is None else event.depth_km
    return event.latitude, event.longitude, event.magnitude, depth_km


def past_of(times: Floats, rows: NDArray[Any], time: float) -> Past:
    """Rounding gives magnitudes back the decimals that single precision took from them."""
    latitude, longitude, magnitude, depth_km = np.ascontiguousarray(rows.T, float)
    return Past(
        day=(times - time) / DAY,
        latitude=latitude,
        longitude=longitude,
        magnitude=magnitude.round(4),
        depth_km=depth_km,
    )
