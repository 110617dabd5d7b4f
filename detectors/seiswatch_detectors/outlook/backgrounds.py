"""The background rate, as a sum of Gaussians: a fitted model's map, or one that is learnt from the history."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numba import njit

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.maps import Grid
from seiswatch_detectors.maps.spreading import gaussian_density
from seiswatch_detectors.outlook.history import HISTORY_EVENTS, MIN_HISTORY_DAYS, SETTLED_DAYS
from seiswatch_detectors.outlook.past import BACKGROUND, Past, Rows, rows_where
from seiswatch_detectors.rates.background import Background, area_km2
from seiswatch_detectors.times import DAY
from seiswatch_detectors.vectors import Vector, chord_km, position_km, positions_km

_LEARNT_WIDTHS_KM = np.full(HISTORY_EVENTS, 25, np.float32)
_PRIOR_EVENTS, _PRIOR_RADIUS_KM = 0.5, 50.0
# The table of a Gaussian's shares, in its deviations.
_STEP, _WIDEST_RADIUS, _REACH = 0.1, 8.0, 4.5


class Gaussians(NamedTuple):
    """A background's parts, and what it spreads evenly. ``rows`` are the earthquakes that they stand on, if any."""

    position_km: Singles
    width_km: Singles
    per_day: Singles
    floor_per_day_km2: float = 0.0
    rows: Rows | None = None


class BackgroundRate(ABC):
    """Earthquakes a day at the cut-off, as known at a time. Each is None while the catalog is too short to tell."""

    @abstractmethod
    def within(self, circle: Circle, time: float) -> float | None: ...

    @abstractmethod
    def in_cells(self, grid: Grid, time: float) -> Floats | None: ...

    @abstractmethod
    def gaussians(self, time: float) -> Gaussians | None: ...

    def ordinary(self, circle: Circle, time: float, per_day: float) -> float:
        """The rate that people are given to compare with, where `within` has given ``per_day``."""
        return per_day


class MappedBackground(BackgroundRate):
    """A fitted map of the region and its margin."""

    def __init__(self, background: Background) -> None:
        latitudes, longitudes, widths_km, per_day = background.columns
        points = positions_km(latitudes, longitudes).T
        self._gaussians = tuple(np.ascontiguousarray(each, np.float32) for each in (points, widths_km, per_day))
        self._background, self._area_km2 = background, area_km2(background.box)

    def within(self, circle: Circle, time: float) -> float:
        floor = self._background.floor_per_day_km2() * min(math.pi * circle.radius_km**2, self._area_km2)
        return _in_circle(circle, *self._gaussians) + floor

    def in_cells(self, grid: Grid, time: float) -> Floats:
        return self._background.in_cells(grid)

    def gaussians(self, time: float) -> Gaussians:
        points, widths_km, per_day = self._gaussians
        return Gaussians(points.T, widths_km, per_day, self._background.floor_per_day_km2())


class LearntBackground(BackgroundRate):
    """The history with its sequences thinned, smoothed over 25 km.

    The last week is left out, so that what is happening does not pass for ordinary.
    """

    def __init__(self, past: Past) -> None:
        self._past = past

    def within(self, circle: Circle, time: float) -> float | None:
        weights, days = self._thinned(time)
        return days and _in_circle(circle, self._past.placed.columns, _LEARNT_WIDTHS_KM, weights) / days

    def in_cells(self, grid: Grid, time: float) -> Floats | None:
        weights, days = self._thinned(time)
        shocks = self._past.shocks(rows := np.flatnonzero(weights))
        gaussians = shocks.latitude, shocks.longitude, _LEARNT_WIDTHS_KM[rows].astype(float), np.ones(len(rows))
        return None if days is None else gaussian_density(grid, *gaussians, conserve=False) / days

    def gaussians(self, time: float) -> Gaussians | None:
        weights, days = self._thinned(time)
        if days is None:
            return None
        rows = np.flatnonzero(weights)
        return Gaussians(
            self._past.placed.columns[:3, rows].T, _LEARNT_WIDTHS_KM[rows], weights[rows] / days, rows=rows
        )

    def ordinary(self, circle: Circle, time: float, per_day: float) -> float:
        """Half an earthquake is added, so that a place which has had none is not said to have no chance."""
        prior = _PRIOR_EVENTS * min(circle.radius_km / _PRIOR_RADIUS_KM, 1) ** 2
        return per_day + prior / (self._past.days_covered(time) - SETTLED_DAYS)

    def per_day(self, time: float, holds: Callable[[float, float], bool]) -> float | None:
        """The rate of the region, which ``holds`` some places. Each earthquake is asked about once."""

        def are_held(rows: Rows) -> Singles:
            shocks = self._past.shocks(rows)
            return np.array([*map(holds, shocks.latitude.tolist(), shocks.longitude.tolist())], np.float32)[:, None]

        weights, days = self._thinned(time)
        rows = np.flatnonzero(weights)
        return days and float(self._past.remembered("held", rows, are_held)[rows].sum()) / days

    def _thinned(self, time: float) -> tuple[Singles, float | None]:
        past, days = self._past, self._past.days_covered(time)
        weights = past.traits[BACKGROUND, : past.times.searchsorted(time - SETTLED_DAYS * DAY)]
        return weights, days - SETTLED_DAYS if days >= MIN_HISTORY_DAYS else None


def _in_circle(circle: Circle, points: Singles, widths_km: Singles, weights: Singles) -> float:
    centre = position_km(circle.latitude, circle.longitude)
    return _sum_of_shares(points, widths_km, weights, centre, chord_km(circle.radius_km), _log_shares())


@cache
def _log_shares() -> Floats:
    """For a round Gaussian and a circle: the log of its share over ``1 − exp(−radius² / 2)``, which is a centred one's.

    A row is a radius, and a column a distance outside the circle's edge, from ``−_REACH``. Rice's density is summed.
    """
    radii = np.maximum(np.arange(0, _WIDEST_RADIUS + 2 * _STEP, _STEP), 1e-3)[:, None, None]
    distances = np.abs(radii + np.arange(-_REACH, _REACH + 2 * _STEP, _STEP)[:, None])
    nodes, weights = np.polynomial.legendre.leggauss(16)
    r = radii * (nodes + 1) / 2
    shares = (radii / 2 * r * np.exp(-(r * r + distances**2) / 2) * np.i0(r * distances)) @ weights
    return np.log(shares / -np.expm1(-(radii[..., 0] ** 2) / 2))


@njit(cache=True, nogil=True, error_model="numpy")
def _sum_of_shares(
    points: Singles, widths_km: Singles, weights: Singles, centre: Vector, radius_km: float, log_shares: Floats
) -> float:
    (x, y, z), xs, ys, zs = centre, points[0], points[1], points[2]
    are_near = np.empty(len(weights), np.bool_)
    for j in range(len(weights)):
        square = (xs[j] - x) ** 2 + (ys[j] - y) ** 2 + (zs[j] - z) ** 2
        are_near[j] = (square < (radius_km + _REACH * widths_km[j]) ** 2) & (weights[j] > 0)
    total, radius, centred = 0.0, 0.0, 0.0
    for j in rows_where(are_near):
        if radius != radius_km / widths_km[j]:  # most Gaussians are as wide as the one before
            radius = radius_km / widths_km[j]
            centred = -math.expm1(-radius * radius / 2)
        outside = (math.sqrt((xs[j] - x) ** 2 + (ys[j] - y) ** 2 + (zs[j] - z) ** 2) - radius_km) / widths_km[j]
        down, across = min(radius, _WIDEST_RADIUS) / _STEP, (max(outside, -_REACH) + _REACH) / _STEP
        row, column = int(down), int(across)
        upper = log_shares[row, column] + (across - column) * (log_shares[row, column + 1] - log_shares[row, column])
        lower = log_shares[row + 1, column]
        lower += (across - column) * (log_shares[row + 1, column + 1] - lower)
        total += weights[j] * centred * math.exp(upper + (down - row) * (lower - upper))
    return total
