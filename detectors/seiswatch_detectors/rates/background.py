"""The background rate: Gaussian kernels that are wider where earthquakes are sparse."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.geometry import EARTH_RADIUS_KM, Box, Latitude, Longitude
from seiswatch_detectors.maps import Grid
from seiswatch_detectors.maps.spreading import gaussian_density
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.settings import Settings
from seiswatch_detectors.vectors import positions_km

UNIFORM_SHARE = 0.02

_CELLS_ACROSS = 120
_CELL_RANGE_KM = (2.0, 30.0)
_NEIGHBOURS = 5
_REACH_WIDTHS = 4
_MARGIN_DEGREES = 0.05
_PLACES_AT_ONCE = 64


class Background(Settings):
    """Events that nothing in the catalog triggered, at or above the model's cut-off."""

    box: Box
    """The extent of the catalog, over which a small share is spread evenly."""
    per_day: float = Field(gt=0)
    kernels: tuple[tuple[Latitude, Longitude, Annotated[float, Field(gt=0)], Annotated[float, Field(ge=0)]], ...]
    """Latitude, longitude, standard deviation in km, and events a day. With none, the background is uniform."""

    @property
    def uniform_per_day(self) -> float:
        """The part that is spread evenly."""
        return UNIFORM_SHARE * self.per_day if self.kernels else self.per_day

    @property
    def columns(self) -> Floats:
        """The four fields of the kernels, a row for each field."""
        return np.array(self.kernels).reshape(-1, 4).T

    def density(self, shocks: Shocks) -> Floats:
        """The rate a day and km² at each of these places."""
        latitudes, longitudes, widths_km, per_day = self.columns
        centres, points = positions_km(latitudes, longitudes), positions_km(shocks.latitude, shocks.longitude)
        parts = np.array_split(points, len(points) // _PLACES_AT_ONCE + 1)
        squares = (np.minimum(2 * (EARTH_RADIUS_KM**2 - part @ centres.T), 200 * widths_km**2) for part in parts)
        return np.concatenate([gaussian(each, widths_km) @ per_day for each in squares]) + self.floor_per_day_km2()

    def in_cells(self, grid: Grid) -> Floats:
        """The rate a day in each cell."""
        floor = self.floor_per_day_km2(area_km2(grid.box)) * grid.areas_km2()
        return gaussian_density(grid, *self.columns, conserve=False) + floor

    def floor_per_day_km2(self, over_km2: float = 0.0) -> float:
        """The even share's density. Over an area larger than the catalog's it thins, so as to keep its total."""
        return self.uniform_per_day / max(area_km2(self.box), over_km2)


class Smoother:
    """Smooths each event's probability of being background (Zhuang, Ogata and Vere-Jones 2002).

    Events share one kernel per small cell, as wide as the cell or the distance to the fifth nearest other kernel.
    """

    def __init__(self, shocks: Shocks, days: float) -> None:
        from scipy.sparse import csr_array
        from scipy.spatial import KDTree

        self._days, self.box = days, _extent(shocks)
        points = positions_km(shocks.latitude, shocks.longitude)
        cell_km = float(np.clip(math.sqrt(area_km2(self.box)) / _CELLS_ACROSS, *_CELL_RANGE_KM))
        self._cell = np.unique(points // cell_km, axis=0, return_inverse=True)[1].ravel()
        sums = np.column_stack([np.bincount(self._cell, axis) for axis in points.T])
        self._centres = sums * (EARTH_RADIUS_KM / np.linalg.norm(sums, axis=1, keepdims=True))
        spacing = KDTree(self._centres).query(self._centres, [min(_NEIGHBOURS + 1, len(sums))])[0][:, 0]
        self._widths = np.maximum(spacing, cell_km)
        near = KDTree(points).query_ball_point(self._centres, _REACH_WIDTHS * self._widths)
        event = np.concatenate(near).astype(np.intp)
        kernel = np.repeat(np.arange(len(near)), [len(members) for members in near])
        heights = gaussian(((points[event] - self._centres[kernel]) ** 2).sum(axis=1), self._widths[kernel])
        self._heights = csr_array((heights, (event, kernel)), shape=(len(points), len(near)))
        self._own_height = gaussian(((points - self._centres[self._cell]) ** 2).sum(axis=1), self._widths[self._cell])

    def rates(self, chances: Floats) -> Floats:
        """The background per day and km² at each event, left out of its own estimate lest it explain itself."""
        local = np.maximum(self._heights @ np.bincount(self._cell, chances) - self._own_height * chances, 0)
        return ((1 - UNIFORM_SHARE) * local + UNIFORM_SHARE * chances.sum() / area_km2(self.box)) / self._days

    def background(self, chances: Floats) -> Background:
        x, y, z = self._centres.T
        places = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).round(3)
        per_day = (1 - UNIFORM_SHARE) * np.bincount(self._cell, chances) / self._days
        kernels = zip(*places, self._widths.round(1), [float(f"{rate:.3g}") for rate in per_day], strict=True)
        return Background(box=self.box, per_day=chances.sum() / self._days, kernels=tuple(kernels))


def gaussian(square_km2: Floats, width_km: Floats | float) -> Floats:
    """The density per km² of a round normal distribution."""
    return np.exp(-square_km2 / (2 * width_km**2)) / (2 * math.pi * width_km**2)


def area_km2(box: Box) -> float:
    band = math.sin(math.radians(box.north)) - math.sin(math.radians(box.south))
    return EARTH_RADIUS_KM**2 * band * math.radians(box.width_degrees)


def _extent(shocks: Shocks) -> Box:
    """The smallest box around the events, across the antimeridian if that is narrower."""
    south = max(shocks.latitude.min() - _MARGIN_DEGREES, -90)
    north = min(shocks.latitude.max() + _MARGIN_DEGREES, 90)
    longitudes = np.sort(shocks.longitude)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    if gaps.max() < 4 * _MARGIN_DEGREES:
        return Box(south=south, north=north, west=-180, east=180)
    west, east = longitudes[(gaps.argmax() + 1) % len(gaps)], longitudes[gaps.argmax()]
    return Box(south=south, north=north, west=max(west - _MARGIN_DEGREES, -180), east=min(east + _MARGIN_DEGREES, 180))
