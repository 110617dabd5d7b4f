"""How an earthquake is entered in the columns of `PlacedShocks`."""

import math

from numba import njit

from seiswatch_detectors.arrays import Singles
from seiswatch_detectors.geometry import EARTH_RADIUS_KM

REMEMBERED_DAYS = 3650.0
X, Y, Z, EXCESS, SIZE = range(5)
"""The rows of the columns."""

_LONGEST_COVERED_WAIT_DAYS = 90.0


@njit(cache=True, nogil=True)
def covered_wait(wait_days: float) -> float:
    """How much of a wait counts towards the catalog's age. A gap counts for little, and a stray date for nothing."""
    return min(wait_days, _LONGEST_COVERED_WAIT_DAYS) if wait_days < REMEMBERED_DAYS else 0.0


@njit(cache=True, nogil=True)
def place(columns: Singles, event: int, latitude: float, longitude: float, excess: float) -> None:
    north, east = math.radians(latitude), math.radians(longitude)
    x, y, z = math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
    column = EARTH_RADIUS_KM * x, EARTH_RADIUS_KM * y, EARTH_RADIUS_KM * z, excess, 10 ** (0.7 * excess)
    for row, value in enumerate(column):  # an assignment to a slice would take seconds to compile
        columns[row, event] = value
