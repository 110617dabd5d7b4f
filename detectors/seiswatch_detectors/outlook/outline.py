"""A sequence's zone follows its first aftershocks along the rupture."""

import math

from numba import njit

from seiswatch_detectors.arrays import Singles
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook.past import Past
from seiswatch_detectors.outlook.zone import OUTLINING_DAYS
from seiswatch_detectors.times import DAY
from seiswatch_detectors.vectors import Vector, position_km

_SEARCHED_RADII = 1.25
_EPICENTRE_WEIGHT = 3.0
_FARTHEST_MOVE_RADII = 0.8
_MOVES = 4


def followed_zone(past: Past, mainshock: Event, radius_km: float) -> Circle:
    """Move the circle from the epicentre to the middle of the first week's aftershocks. It keeps the epicentre."""
    first, end = past.times.searchsorted((mainshock.time, mainshock.time + OUTLINING_DAYS * DAY), "right").tolist()
    epicentre = position_km(mainshock.latitude, mainshock.longitude)
    x, y, z = _middle(past.placed.columns, first, end, epicentre, float(radius_km))
    latitude, longitude = math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))
    return Circle(latitude=round(latitude, 4), longitude=round(longitude, 4), radius_km=radius_km)


@njit(cache=True, nogil=True, error_model="numpy")
def _middle(columns: Singles, first: int, end: int, epicentre: Vector, radius_km: float) -> Vector:
    """Each move is to the mean of the earthquakes around the last place, until their number stays the same."""
    (x, y, z), move_x, move_y, move_z, last_count = epicentre, 0.0, 0.0, 0.0, -1
    for _ in range(_MOVES):
        count, sum_x, sum_y, sum_z = 0, 0.0, 0.0, 0.0
        for j in range(first, end):
            dx, dy, dz = columns[0, j] - x, columns[1, j] - y, columns[2, j] - z
            if (dx - move_x) ** 2 + (dy - move_y) ** 2 + (dz - move_z) ** 2 <= (_SEARCHED_RADII * radius_km) ** 2:
                count, sum_x, sum_y, sum_z = count + 1, sum_x + dx, sum_y + dy, sum_z + dz
        if count == last_count:
            break
        length_km = math.sqrt(sum_x**2 + sum_y**2 + sum_z**2)
        divisor = max(count + _EPICENTRE_WEIGHT, length_km / (_FARTHEST_MOVE_RADII * radius_km))
        move_x, move_y, move_z, last_count = sum_x / divisor, sum_y / divisor, sum_z / divisor, count
    return x + move_x, y + move_y, z + move_z
