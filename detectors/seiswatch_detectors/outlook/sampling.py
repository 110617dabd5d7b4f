"""The earthquakes that a circle's outlook is summed over: all that matter much, and a weighted sample of the rest."""

import math

import numpy as np
from numba import njit

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook.past import AMPLITUDE, SPREAD_KM2, WEIGHT, Past, Rows, rows_where
from seiswatch_detectors.times import DAY
from seiswatch_detectors.vectors import Vector, chord_km, position_km

SAMPLED_SOURCES = 320

_FARTHEST_SOURCE_KM = 1000.0
_BROAD_KM2 = 12.0
_MINOR_PART = 0.1
_GOLDEN = (math.sqrt(5) - 1) / 2


def sample_sources(past: Past, circle: Circle) -> tuple[Rows, Floats, Rows]:
    """The chosen earthquakes, how many each stands for, and all those inside the circle.

    An earthquake keeps its lot from one outlook to the next, so the sample changes little between them.
    """
    centre, radius_km, placed = position_km(circle.latitude, circle.longitude), chord_km(circle.radius_km), past.placed
    chances, distances_km = _chances(placed.day, placed.columns, past.traits, past.time / DAY, centre, radius_km)
    if past.count <= SAMPLED_SOURCES:
        chances = np.ceil(chances)
    chosen, weights = _draw(chances)
    return chosen, weights, (distances_km <= radius_km).nonzero()[0]


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _chances(
    days: Floats, columns: Singles, traits: Singles, day: float, centre: Vector, radius_km: float
) -> tuple[Singles, Singles]:
    """Each earthquake's chance of being drawn, and its distance.

    Importance follows the adaptive model, with minor parts for ETAS's aftershocks and for a swarm that persists. Its
    form is the one that gave the least sampling error on catalogs before 2005. Square roots stand in for logarithms and
    powers, so that the processor can take many earthquakes at once.
    """
    count, single = len(days), np.float32
    zero, one, half, radius = single(0), single(1), single(0.5), single(radius_km)
    x, y, z = single(centre[0]), single(centre[1]), single(centre[2])
    xs, ys, zs, sizes, amplitudes, spreads = (
        columns[0],
        columns[1],
        columns[2],
        traits[WEIGHT],
        traits[AMPLITUDE],
        traits[SPREAD_KM2],
    )
    distances, shares = np.empty(count, np.float32), np.empty(count, np.float32)
    for j in range(count):
        distances[j] = np.sqrt((xs[j] - x) * (xs[j] - x) + (ys[j] - y) * (ys[j] - y) + (zs[j] - z) * (zs[j] - z))
    for j in range(count):
        distance, spread = distances[j], spreads[j] + single(_BROAD_KM2)
        near = np.sqrt(spread / (spread + (distance - radius) * (distance - radius)))
        far = np.sqrt(spread / (spread + (distance + radius) * (distance + radius)))
        near, far = near * np.sqrt(near), far * np.sqrt(far)
        outside = (near - far) * radius / (single(3) * distance + single(1e-3))
        share = one - half * (near + far) if distance <= radius else outside
        shares[j] = share + single(1e-12) if distance <= radius + single(_FARTHEST_SOURCE_KM) else zero
    weekly, recent, broad = np.empty(count, np.float32), np.empty(count, np.float32), np.empty(count, np.float32)
    for j in range(count):
        weeks = single(7) / (single(day - days[j]) + single(0.01))
        root = np.sqrt(one + weeks)
        weekly[j] = shares[j] * amplitudes[j] * weeks / (root * np.sqrt(root))
        recent[j] = weeks / (one + weeks)
    for j in range(count):
        broad[j] = shares[j] * sizes[j] * recent[j]
        recent[j] *= recent[j] * shares[j] if amplitudes[j] > zero else zero
    by_weekly, by_recent, by_broad = (
        single(_MINOR_PART) / _total(weekly),
        single(_MINOR_PART) / _total(recent),
        one / _total(broad),
    )
    chances = np.empty(count, np.float32)
    for j in range(count):
        chances[j] = weekly[j] * by_weekly + recent[j] * by_recent + broad[j] * by_broad
    for _ in range(4):
        scale = single(SAMPLED_SOURCES) / _total(chances)
        for j in range(count):
            chances[j] = chances[j] * scale if chances[j] * scale < one else one
    return chances, distances


@njit(cache=True, nogil=True, fastmath={"reassoc", "nsz"}, error_model="numpy")
def _draw(chances: Singles) -> tuple[Rows, Floats]:
    """The weights of the uncertain ones are scaled to make up for having drawn more or fewer than were expected."""
    is_drawn, expected, drawn = np.empty(len(chances), np.bool_), 0.0, 0
    for j in range(len(chances)):
        chance, lot = np.float64(chances[j]), np.int32(j) * _GOLDEN + 0.5
        is_drawn[j] = lot - np.floor(lot) < chance
        expected += float(chance) if chance < 1 else 0.0
    chosen = rows_where(is_drawn)
    for j in chosen:
        drawn += chances[j] < 1
    weights = np.empty(len(chosen))
    for k, j in enumerate(chosen):
        weights[k] = expected / drawn / chances[j] if chances[j] < 1 else 1.0
    return chosen, weights


@njit(cache=True, nogil=True, fastmath=True)
def _total(values: Singles) -> np.float32:
    """Never quite zero."""
    total = np.float32(1e-30)
    for j in range(len(values)):
        total += values[j]
    return total
