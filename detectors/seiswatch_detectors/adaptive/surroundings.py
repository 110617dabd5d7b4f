"""What was known around an earthquake when it happened: the network's inputs.

One compiled function describes an earthquake, both in a whole catalog and in a stream, so the two agree exactly.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.rates.placing import REMEMBERED_DAYS, covered_wait, place
from seiswatch_detectors.rates.shocks import PlacedShocks, Shocks
from seiswatch_detectors.times import DAY

REMEMBERED_EVENTS = 16_384

_WINDOWS_DAYS = (0.0003, 0.002, 0.02, 0.2, 2.0, 20.0, 365.0, REMEMBERED_DAYS)
_RADII_KM = (0.3, 1.0, 3.0, 10.0, 30.0, 100.0)
_PER_WINDOW = len(_RADII_KM) + 6
# The radius in km and the days of each neighbourhood whose centroid and elongation are measured.
_NEIGHBOURHOODS = (
    (0.6, REMEMBERED_DAYS),
    (2.5, REMEMBERED_DAYS),
    (10.0, REMEMBERED_DAYS),
    (60.0, REMEMBERED_DAYS),
    (4.0, 5.0),
    (30.0, 5.0),
)
_OWN = 4

SHAPES = len(_NEIGHBOURHOODS)
FEATURES = _OWN + len(_WINDOWS_DAYS) * _PER_WINDOW + 3 * SHAPES
FEATURE_DAYS = np.concatenate(
    [
        [*np.zeros(_OWN - 1), REMEMBERED_DAYS],
        np.repeat(_WINDOWS_DAYS, _PER_WINDOW),
        np.repeat([days for _, days in reversed(_NEIGHBOURHOODS)], 3),
    ]
)
"""How far back each feature looks. It is zero for the earthquake's own magnitude and for the cut-off."""


class EventFeatures(NamedTuple):
    """A row for each earthquake.

    ``features`` do not change when the map is turned; the first is the magnitude above the cut-off. ``shapes`` turn
    with it: for each neighbourhood, its centroid east and north, and the two components of its elongation.
    """

    features: Singles
    shapes: Singles

    def take(self, which: NDArray[np.intp] | slice) -> "EventFeatures":
        return EventFeatures(self.features[which], self.shapes[which])


def describe_catalog(shocks: Shocks, min_magnitude: float) -> EventFeatures:
    """Describe each of these sorted earthquakes by the ones before it."""
    return EventFeatures(*_describe_all(np.array(shocks, float), float(min_magnitude)))


def describe_chosen(shocks: PlacedShocks, chosen: NDArray[np.intp], min_magnitude: float) -> EventFeatures:
    """Describe only some of these earthquakes."""
    return EventFeatures(*_describe_some(*shocks, chosen, float(min_magnitude)))


@dataclass(slots=True)
class RecentEvents:
    """The earthquakes that can still describe a new one. It takes 28 bytes for each."""

    days: Floats = field(default_factory=lambda: np.empty(0))
    columns: Singles = field(default_factory=lambda: np.empty((5, 0), np.float32))
    covered_days: float = 0.0

    @classmethod
    def of(cls, shocks: Shocks, min_magnitude: float) -> "RecentEvents":
        """The memory of a stream that began with the first of these sorted earthquakes."""
        return cls(*_remember_all(np.array(shocks, float), float(min_magnitude)))

    def add(self, event: Event, min_magnitude: float) -> EventFeatures:
        """Remember one more earthquake, and describe it."""
        self.remember(event, min_magnitude)
        return self.describe_newest(event, min_magnitude)

    def remember(self, event: Event, min_magnitude: float) -> None:
        shock = event.time / DAY, float(event.latitude), float(event.longitude), float(event.magnitude)
        self.days, self.columns, self.covered_days = _remember(
            self.days, self.columns, self.covered_days, shock, float(min_magnitude)
        )

    def describe_newest(self, event: Event, min_magnitude: float) -> EventFeatures:
        """``event`` is the one that was remembered last."""
        place, catalog = (float(event.latitude), float(event.longitude)), (self.covered_days, float(min_magnitude))
        return EventFeatures(*_describe_newest(self.days, self.columns, place, catalog))


@njit(cache=True, nogil=True)
def _remember(
    days: Floats, columns: Singles, covered_days: float, shock: tuple[float, float, float, float], min_magnitude: float
) -> tuple[Floats, Singles, float]:
    day, latitude, longitude, magnitude = shock
    first = max(_first_from(days, day - REMEMBERED_DAYS), len(days) - REMEMBERED_EVENTS)
    kept = len(days) - first
    new_days, new_columns = np.empty(kept + 1), np.empty((5, kept + 1), np.float32)
    _copy(days[first:], new_days)
    for row in range(len(columns)):
        _copy(columns[row, first:], new_columns[row])
    new_days[kept] = day
    place(new_columns, kept, latitude, longitude, magnitude - min_magnitude)
    return new_days, new_columns, covered_days + (covered_wait(day - days[-1]) if len(days) else 0.0)


@njit(cache=True, nogil=True)
def _remember_all(shocks: Floats, min_magnitude: float) -> tuple[Floats, Singles, float]:
    days, columns, covered_days = shocks[0].copy(), np.empty((5, shocks.shape[1]), np.float32), 0.0
    for event in range(len(days)):
        covered_days += covered_wait(days[event] - days[event - 1]) if event else 0.0
        place(columns, event, shocks[1, event], shocks[2, event], shocks[3, event] - min_magnitude)
    return days, columns, covered_days


@njit(cache=True, nogil=True)
def _describe_newest(
    days: Floats, columns: Singles, place: tuple[float, float], catalog: tuple[float, float]
) -> tuple[Singles, Singles]:
    features, shapes = np.empty((1, FEATURES), np.float32), np.empty((1, SHAPES, 4), np.float32)
    _describe(len(days) - 1, days, columns, _axes(*place), catalog, features[0], shapes[0])
    return features, shapes


@njit(cache=True, nogil=True)
def _first_from(days: Floats, day: float) -> int:
    """The same as `np.searchsorted`, which takes seconds to compile."""
    low, high = 0, len(days)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if days[middle] < day else (low, middle)
    return low


@njit(cache=True, nogil=True)
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    """Several times faster than numba's assignment to a slice."""
    for index in range(len(source)):
        target[index] = source[index]


@njit(cache=True, nogil=True)
def _describe_all(shocks: Floats, min_magnitude: float) -> tuple[Singles, Singles]:
    days, count, covered_days = shocks[0], shocks.shape[1], 0.0
    features, shapes = np.empty((count, FEATURES), np.float32), np.empty((count, SHAPES, 4), np.float32)
    columns = np.empty((5, count), np.float32)
    for event in range(count):
        covered_days += covered_wait(days[event] - days[event - 1]) if event else 0.0
        place(columns, event, shocks[1, event], shocks[2, event], shocks[3, event] - min_magnitude)
        axes = _axes(shocks[1, event], shocks[2, event])
        _describe(event, days, columns, axes, (covered_days, min_magnitude), features[event], shapes[event])
    return features, shapes


@njit(cache=True, nogil=True)
def _describe_some(
    days: Floats,
    latitude: Floats,
    longitude: Floats,
    columns: Singles,
    covered_days: Floats,
    chosen: NDArray[np.intp],
    min_magnitude: float,
) -> tuple[Singles, Singles]:
    features, shapes = np.empty((len(chosen), FEATURES), np.float32), np.empty((len(chosen), SHAPES, 4), np.float32)
    for row, event in enumerate(chosen):
        axes = _axes(latitude[event], longitude[event])
        _describe(event, days, columns, axes, (covered_days[event], min_magnitude), features[row], shapes[row])
    return features, shapes


@njit(cache=True, nogil=True)
def _axes(latitude: float, longitude: float) -> Singles:
    """The unit vectors that point east and north."""
    sin_north, cos_north = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))
    sin_east, cos_east = math.sin(math.radians(longitude)), math.cos(math.radians(longitude))
    return np.array([[-sin_east, cos_east, 0.0], [-sin_north * cos_east, -sin_north * sin_east, cos_north]], np.float32)


@njit(cache=True, nogil=True)
def _describe(
    event: int,
    days: Floats,
    columns: Singles,
    axes: Singles,
    catalog: tuple[float, float],
    features: Singles,
    shapes: Singles,
) -> None:
    """Fill in one earthquake's features and shapes. ``catalog`` is the days covered so far, and the cut-off."""
    first = max(_first_from(days, days[event] - REMEMBERED_DAYS), event - REMEMBERED_EVENTS)
    past, excess, offsets = days[first:event], columns[3, event], np.empty((3, event - first), np.float32)
    east, north, square = offsets[0], offsets[1], offsets[2]
    _locate(columns, first, event, axes, east, north, square)
    age = math.log((min(catalog[0], REMEMBERED_DAYS) + 10) / REMEMBERED_DAYS)
    features[0], features[1], features[2], features[3] = excess, min(excess, 0), catalog[1] - 3, age / 2
    by_window = features[_OWN : FEATURES - 3 * SHAPES].reshape(-1, _PER_WINDOW)
    _count(past, days[event], square, columns[3, first:event], columns[4, first:event], by_window)
    for index, (radius_km, window_days) in enumerate(_NEIGHBOURHOODS):
        since = _first_from(past, days[event] - window_days)
        sizes = features[FEATURES - 3 * (index + 1) :]
        _measure(east[since:], north[since:], square[since:], radius_km, shapes[index], sizes)


@njit(cache=True, nogil=True, fastmath=True)
def _locate(
    columns: Singles, first: int, event: int, axes: Singles, east: Singles, north: Singles, square: Singles
) -> None:
    """Fill in the earlier events' offsets in km from this one, and their squared distances."""
    xs, ys, zs = columns[0, first:event], columns[1, first:event], columns[2, first:event]
    x0, y0, z0 = columns[0, event], columns[1, event], columns[2, event]
    (east_x, east_y, _), (north_x, north_y, north_z) = axes[0], axes[1]
    for j in range(len(xs)):
        x, y, z = xs[j] - x0, ys[j] - y0, zs[j] - z0
        east[j] = x * east_x + y * east_y
        north[j] = x * north_x + y * north_y + z * north_z
        square[j] = x * x + y * y + z * z


@njit(cache=True, nogil=True)
def _count(past: Floats, day: float, square: Singles, excess: Singles, weight: Singles, by_window: Singles) -> None:
    """For each window: counts by radius, counts above the cut-off, sizes, the mean magnitude, and the nearest event.

    Counts with and without the events below the cut-off tell the network how complete those are, here and now.
    """
    sums, nearest, end = np.zeros(_PER_WINDOW - 1), 1e5, len(past)
    for window, window_days in enumerate(_WINDOWS_DAYS):
        part = slice(_first_from(past, day - window_days), end)
        end = part.start
        _add_counts(square[part], sums)
        _add_magnitudes(square[part], excess[part], weight[part], sums[len(_RADII_KM) :])
        if part.start < part.stop:
            # Positive floats are ordered as their bits are, and the least of integers is found much faster.
            nearest = min(nearest, float(np.int32(_least(square[part].view(np.int32))).view(np.float32)))
        for index in range(_PER_WINDOW - 2):
            by_window[window, index] = math.log1p(sums[index]) / 3
        by_window[window, -2] = 2 * sums[-1] / (sums[4] + 2)
        by_window[window, -1] = math.log(nearest + 1e-3) / 6


@njit(cache=True, nogil=True)
def _least(values: np.ndarray) -> int:
    least = values[0]
    for j in range(len(values)):
        least = min(least, values[j])
    return least


@njit(cache=True, nogil=True, fastmath=True)
def _add_counts(square: Singles, sums: Floats) -> None:
    zero, one = np.float32(0), np.float32(1)
    for index, radius_km in enumerate(_RADII_KM):
        limit, count = np.float32(radius_km**2), zero
        for j in range(len(square)):
            count += one if square[j] < limit else zero
        sums[index] += count


@njit(cache=True, nogil=True, fastmath=True)
def _add_magnitudes(square: Singles, excess: Singles, weight: Singles, sums: Floats) -> None:
    """Within 10 and 100 km, the count above the cut-off and the summed weights; within 30 km, the summed excess."""
    zero, one, least = np.float32(0), np.float32(1), np.float32(-MAGNITUDE_TOLERANCE)
    near_count = far_count = near_weight = far_weight = total_excess = zero
    for j in range(len(square)):
        near = one if square[j] < np.float32(10**2) else zero
        middle = one if square[j] < np.float32(30**2) else zero
        far = one if square[j] < np.float32(100**2) else zero
        reaches = one if excess[j] >= least else zero
        near_count += near * reaches
        far_count += far * reaches
        near_weight += near * weight[j]
        far_weight += far * weight[j]
        total_excess += middle * excess[j]
    for index, value in enumerate((near_count, far_count, near_weight, far_weight, total_excess)):
        sums[index] += value


@njit(cache=True, nogil=True, fastmath=True)
def _measure(east: Singles, north: Singles, square: Singles, radius_km: float, shape: Singles, sizes: Singles) -> None:
    """A neighbourhood's centroid and elongation, shrunk towards nothing when it has few events, and their sizes."""
    zero, one, inverse = np.float32(0), np.float32(1), np.float32(radius_km**-2)
    total = sum_x = sum_y = sum_xx = sum_xy = sum_yy = zero
    for j in range(len(square)):
        closeness = one - square[j] * inverse
        weight = closeness * closeness if closeness > zero else zero
        x, y = weight * east[j], weight * north[j]
        total += weight
        sum_x += x
        sum_y += y
        sum_xx += x * east[j]
        sum_xy += x * north[j]
        sum_yy += y * north[j]
    count = total + 1.0  # the earthquake itself is at the origin
    x, y = sum_x / count, sum_y / count
    xx, xy, yy = sum_xx / count - x * x, sum_xy / count - x * y, sum_yy / count - y * y
    spread = xx + yy + radius_km**2 * (0.05 / count + 1e-4)
    shape[0], shape[1] = x / math.sqrt(spread), y / math.sqrt(spread)
    shape[2], shape[3] = (yy - xx) / spread, -2 * xy / spread
    sizes[0] = math.log(spread / radius_km**2) / 2 + 1.5
    sizes[1] = math.hypot(shape[0], shape[1])
    sizes[2] = 2 * math.hypot(shape[2], shape[3])
