"""Places as vectors from the Earth's centre, for sums and neighbour searches that degrees cannot do."""

import math

import numpy as np
from numpy.typing import ArrayLike

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.geometry import EARTH_RADIUS_KM

Vector = tuple[float, float, float]


def unit_vector(latitude: float, longitude: float) -> Vector:
    north, east = math.radians(latitude), math.radians(longitude)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)


def positions_km(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Earth-centred coordinates, a row for each point. At aftershock range, chord and arc are the same."""
    north, east = np.radians(latitude), np.radians(longitude)
    return EARTH_RADIUS_KM * np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


def local_axes(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """For each point, the unit vectors that point east, north and up, as the rows of a 3 × 3 matrix."""
    north, east = np.radians(latitude), np.radians(longitude)
    sin_north, cos_north, sin_east, cos_east = np.sin(north), np.cos(north), np.sin(east), np.cos(east)
    rows = [
        [-sin_east, cos_east, 0 * east],
        [-sin_north * cos_east, -sin_north * sin_east, cos_north],
        [cos_north * cos_east, cos_north * sin_east, sin_north],
    ]
    return np.ascontiguousarray(np.array(rows).T.swapaxes(-1, -2))


def position_km(latitude: float, longitude: float) -> Vector:
    """`positions_km` for one point, without numpy."""
    x, y, z = unit_vector(latitude, longitude)
    return EARTH_RADIUS_KM * x, EARTH_RADIUS_KM * y, EARTH_RADIUS_KM * z


def chord_km(arc_km: float) -> float:
    """The straight distance between two places that are this far apart along the surface."""
    return 2 * EARTH_RADIUS_KM * math.sin(arc_km / (2 * EARTH_RADIUS_KM))
