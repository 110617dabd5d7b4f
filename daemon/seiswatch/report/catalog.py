"""The report's earthquakes, as columns."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Self

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Area, Box, Circle, Polygon, distances_km, wrap_longitude

Column = NDArray[np.float64]

_NAMES = "time", "latitude", "longitude", "magnitude"
_STRAY_SHARE = 0.001
_LEAST_MARGIN_DEGREES = 0.3


@dataclass(frozen=True, slots=True)
class Catalog:
    time: Column
    latitude: Column
    longitude: Column
    magnitude: Column

    @classmethod
    def of(cls, events: Sequence[Event]) -> Self:
        return cls(*(np.fromiter(map(attrgetter(name), events), float, len(events)) for name in _NAMES))

    def joined(self, other: "Catalog") -> "Catalog":
        return Catalog(*(np.append(getattr(self, name), getattr(other, name)) for name in _NAMES))

    def __len__(self) -> int:
        return len(self.time)

    def take(self, rows: NDArray[np.bool_] | NDArray[np.intp]) -> "Catalog":
        return Catalog(
            time=self.time[rows],
            latitude=self.latitude[rows],
            longitude=self.longitude[rows],
            magnitude=self.magnitude[rows],
        )

    def largest(self, count: int) -> "Catalog":
        """The largest events, smallest first."""
        rows = np.argpartition(self.magnitude, -count)[-count:] if len(self) > count else np.arange(len(self))
        return self.take(rows[np.argsort(self.magnitude[rows])])

    def within(self, area: Area) -> "Catalog":
        if isinstance(area, Circle):
            apart_km = distances_km(area.latitude, area.longitude, self.latitude, self.longitude)
            return self.take(apart_km <= area.radius_km)
        box = area.bounds()
        eastward = (self.longitude - box.west) % 360
        inside = (self.latitude >= box.south) & (self.latitude <= box.north) & (eastward <= box.width_degrees)
        if isinstance(area, Polygon):
            from matplotlib.path import Path

            latitudes, longitudes = np.array(area.corners).T
            longitudes = np.unwrap(longitudes, period=360)
            outline = Path(np.column_stack([longitudes - longitudes.min(), latitudes]))
            inside &= outline.contains_points(np.column_stack([eastward, self.latitude]))
        return self.take(inside)

    def view(self) -> Box:
        """A box round the events, a few strays aside, that crosses the antimeridian if that makes it narrower."""
        occupied = np.flatnonzero(np.bincount(np.floor(self.longitude).astype(int) % 360))
        start = occupied[np.diff(occupied, prepend=occupied[-1] - 360).argmax()]
        ends = _STRAY_SHARE, 1 - _STRAY_SHARE
        west, east = start + np.quantile((self.longitude - start) % 360, ends, method="nearest")
        south, north = np.quantile(self.latitude, ends, method="nearest")
        margin = max(0.06 * max(east - west, north - south), _LEAST_MARGIN_DEGREES)
        sideways = max(margin, (north - south - (east - west)) / 2)
        west, east = west - sideways, east + sideways
        west, east = (wrap_longitude(west), wrap_longitude(east)) if east - west < 340 else (-180, 180)
        return Box(south=max(south - margin, -90), north=min(north + margin, 90), west=west, east=east)
