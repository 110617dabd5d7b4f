"""The background rate as the detector looks it up: from a model's map, or learnt from the stream."""

import math

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.coverage import longest_credible_wait
from seiswatch_detectors.geometry import EARTH_RADIUS_KM
from seiswatch_detectors.rates.background import Background, area_km2
from seiswatch_detectors.times import DAY
from seiswatch_detectors.vectors import positions_km

MIN_HISTORY_DAYS = 30

_REMEMBERED = 2000
_DEAD_SECONDS = 30 * DAY
_MAPPED_SMOOTHING_KM = 30.0
_LEARNT_SMOOTHING_KM = 50.0
_PRIOR_EVENTS = 0.5


class MappedBackground:
    """A fitted map of the region and its margin. ``region_per_day`` is the total of the region alone."""

    def __init__(self, background: Background, region_per_day: float) -> None:
        latitudes, longitudes, self._widths_km, per_day = background.columns
        self._points = np.ascontiguousarray(positions_km(latitudes, longitudes).T)
        self._per_day, self._total = per_day, region_per_day
        self._floor, self._area_km2 = background.floor_per_day_km2(), area_km2(background.box)

    def per_day(self, time: float) -> float | None:
        return self._total

    def per_day_within(self, point: Floats, radius_km: float, time: float) -> float | None:
        """Count the kernels centred in the disc, widened where the kernels are wide, and scale back by area."""
        dots = point @ self._points
        wide_km = max(radius_km, _MAPPED_SMOOTHING_KM, float(self._widths_km[dots.argmax()]))
        local = float(self._per_day[_within(dots, wide_km)].sum()) * (radius_km / wide_km) ** 2
        return local + self._floor * min(math.pi * radius_km**2, self._area_km2)


class LearntBackground:
    """The latest 2,000 events that had no other such event nearby in the 30 days before them.

    Rates are per day that the catalog covers, so neither a gap nor a stray early event lowers them. Events in
    the region's margin count towards the rate around a point, and not towards the region's total.
    """

    def __init__(self) -> None:
        self._points: Floats = np.empty((3, 0))
        self._times: Floats = np.empty(0)
        self._in_region: NDArray[np.bool_] = np.empty(0, bool)
        self._longest_wait = self._covered_seconds = 0.0

    def offer(self, point: Floats, time: float, apart_km: float, in_region: bool) -> None:
        recent = self._times.searchsorted(time - _DEAD_SECONDS)
        if not _within(point @ self._points[:, recent:], apart_km).any():
            self._points = np.concatenate([self._points[:, 1 - _REMEMBERED :], point[:, None]], axis=1)
            self._times = np.append(self._times[1 - _REMEMBERED :], time)
            self._in_region = np.append(self._in_region[1 - _REMEMBERED :], in_region)
            waits, self._longest_wait = np.diff(self._times), longest_credible_wait(self._times)
            self._covered_seconds = float(waits.sum(where=waits <= self._longest_wait))

    def per_day(self, time: float) -> float | None:
        """None while the history is too short to tell."""
        days = self._days(time)
        return days and int(self._in_region.sum()) / days

    def per_day_within(self, point: Floats, radius_km: float, time: float) -> float | None:
        if (days := self._days(time)) is None:
            return None
        wide_km = max(radius_km, _LEARNT_SMOOTHING_KM)
        count = np.count_nonzero(_within(point @ self._points, wide_km)) + _PRIOR_EVENTS
        return float(count) / days * (radius_km / wide_km) ** 2

    def _days(self, time: float) -> float | None:
        wait = float(time - self._times[-1]) if len(self._times) else 0.0
        days = (self._covered_seconds + (wait if wait <= self._longest_wait else 0.0)) / DAY
        return days if days >= MIN_HISTORY_DAYS or (len(self._times) == _REMEMBERED and days > 0) else None


def _within(dots: Floats, distance_km: float) -> NDArray[np.bool_]:
    return dots > EARTH_RADIUS_KM**2 - distance_km**2 / 2
