"""How the earlier earthquakes around a place went on: were they followed by larger ones, or did they stay alone?"""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.clusters import KM_PER_DAY, LINK_KM
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE

Roles = NDArray[np.int8]

# An earthquake's role among the earlier ones that it links to directly. Those below the cut-off count too.
_FIRST, _LARGER, _NEARLY_AS_LARGE, _SMALLER = range(4)
_NEARLY = 0.35
_RADII_KM = (5.0, 15.0, 50.0, 150.0, 1000.0)
# The last days are left out, so that a cluster is not its own precedent.
_OWN_DAYS = 10.0
# With few precedents, each ratio leans on a usual one.
_LENT_FIRSTS, _USUAL_RATIO = 8.0, 0.15
_EXCESS = 3

PRECEDENT_INPUTS = 3 * len(_RADII_KM)


@njit(cache=True, nogil=True)
def role_of(event: int, days: Floats, columns: Singles) -> int:
    """``days`` and ``columns`` are those of a `RecentEvents`."""
    largest, x, y, z = -math.inf, columns[0, event], columns[1, event], columns[2, event]
    for j in range(np.searchsorted(days, days[event] - LINK_KM / KM_PER_DAY), event):
        if columns[_EXCESS, j] > largest:
            square = (columns[0, j] - x) ** 2 + (columns[1, j] - y) ** 2 + (columns[2, j] - z) ** 2
            if square + (KM_PER_DAY * (days[event] - days[j])) ** 2 <= LINK_KM**2:
                largest = columns[_EXCESS, j]
    if largest == -math.inf:
        return _FIRST
    step = columns[_EXCESS, event] - largest
    return _LARGER if step > 10 * MAGNITUDE_TOLERANCE else _NEARLY_AS_LARGE if step > -_NEARLY else _SMALLER


@njit(cache=True, nogil=True)
def roles_of_all(days: Floats, columns: Singles) -> Roles:
    return np.array([role_of(event, days, columns) for event in range(len(days))], np.int8)


def describe_precedents(days: Floats, columns: Singles, roles: Roles) -> Floats:
    """For each radius around the newest earthquake: how many came first, and how many as large or larger followed."""
    counts = _count_roles(days, columns, roles)
    firsts, lent = counts[:, _FIRST] + _LENT_FIRSTS, _LENT_FIRSTS * _USUAL_RATIO
    ratios = (counts[:, _LARGER] + lent) / firsts, (counts[:, _NEARLY_AS_LARGE] + lent) / firsts
    return np.log(np.concatenate((firsts, *ratios)))


@njit(cache=True, nogil=True)
def _count_roles(days: Floats, columns: Singles, roles: Roles) -> Floats:
    end, x, y, z = np.searchsorted(days, days[-1] - _OWN_DAYS), columns[0, -1], columns[1, -1], columns[2, -1]
    xs, ys, zs, squares = columns[0, :end], columns[1, :end], columns[2, :end], np.empty(end, np.float32)
    for j in range(end):
        squares[j] = (xs[j] - x) * (xs[j] - x) + (ys[j] - y) * (ys[j] - y) + (zs[j] - z) * (zs[j] - z)
    counts = np.empty((len(_RADII_KM), _SMALLER))
    for ring, radius_km in enumerate(_RADII_KM):
        for role in range(_SMALLER):
            counts[ring, role] = _count(squares, roles, np.float32(radius_km**2), np.int8(role))
    return counts


@njit(cache=True, nogil=True, fastmath=True)
def _count(squares: Singles, roles: Roles, limit: np.float32, role: np.int8) -> np.float32:
    """With no branch, so that the processor takes many at once."""
    zero, one = np.float32(0), np.float32(1)
    count = zero
    for j in range(len(squares)):
        count += one if (squares[j] < limit) & (roles[j] == role) else zero
    return count
