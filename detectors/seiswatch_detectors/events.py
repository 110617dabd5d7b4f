"""Earthquakes, their picks and the stations that made them."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any, SupportsIndex

from seiswatch_detectors.errors import WrongTypeError

__all__ = ["Event", "Pick", "Station"]

MAGNITUDE_TOLERANCE = 1e-6
UNSIZED = -math.inf
"""The magnitude of an earthquake that has been given none. Only a detector that `takes_unsized` meets one."""


@dataclass(frozen=True, slots=True)
class Pick:
    """A phase arrival at a station; ``time`` in epoch seconds."""

    station: str
    phase: str
    time: float


@dataclass(frozen=True, slots=True)
class Station:
    """A station; coordinates in degrees."""

    code: str
    latitude: float
    longitude: float


@dataclass(frozen=True, slots=True)
class Event:
    """A located earthquake with a magnitude; ``time`` in epoch seconds, longitude in [-180, 180]."""

    id: str
    time: float
    latitude: float
    longitude: float
    depth_km: float | None
    magnitude: float
    picks: tuple[Pick, ...] = ()

    def __post_init__(self) -> None:
        time: object = self.time
        if type(time) is not float and not isinstance(time, Real):
            raise WrongTypeError("an event's time", time, "seconds since 1970, such as parse_time returns")

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A frozen dataclass's own way of being pickled is several times slower. A subclass may have more fields."""
        if type(self) is not Event:
            return object.__reduce_ex__(self, protocol)
        return Event, (self.id, self.time, self.latitude, self.longitude, self.depth_km, self.magnitude, self.picks)

    @property
    def is_sized(self) -> bool:
        return self.magnitude != UNSIZED

    def reaches(self, magnitude: float) -> bool:
        """Whether the event is at least this large, rounding error aside."""
        return self.magnitude >= magnitude - MAGNITUDE_TOLERANCE

    def within_depth(self, max_depth_km: float | None) -> bool:
        """Whether the event is no deeper than the limit. An unknown depth passes."""
        return max_depth_km is None or self.depth_km is None or self.depth_km <= max_depth_km


def event_order(event: Event) -> tuple[float, str]:
    """The sort key in which detectors see events."""
    return event.time, event.id
