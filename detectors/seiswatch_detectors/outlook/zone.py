"""A sequence's zone, which follows its aftershocks along the rupture."""

import math

import numpy as np

from seiswatch_detectors.arrays import Singles
from seiswatch_detectors.etas import EtasParameters
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.mainshocks import rupture_length_km
from seiswatch_detectors.vectors import position_km

OUTLINING_DAYS = 7.0

_MARGIN_KM = 10.0
_KERNEL_WIDTHS = 3.0
_SEARCHED_RADII = 1.25
_EPICENTRE_WEIGHT = 3.0
_FARTHEST_MOVE_RADII = 0.8
_MOVES = 4


def is_within(circle: Circle, event: Event) -> bool:
    return circle.contains(event.latitude, event.longitude)


def zone_radius_km(parameters: EtasParameters, magnitude: float) -> float:
    """A rupture length and a margin, or ETAS's zone if that is wider."""
    modelled_km = _KERNEL_WIDTHS * math.sqrt(parameters.spread_km2(magnitude))
    return round(max(rupture_length_km(magnitude) + _MARGIN_KM, modelled_km), 1)


def followed_zone(mainshock: Event, radius_km: float, early: Singles) -> Circle:
    """Move the circle from the epicentre to the middle of the first week's aftershocks. It keeps the epicentre.

    ``early`` has the positions of that week's earthquakes, in a row for each axis.
    """
    epicentre = np.array(position_km(mainshock.latitude, mainshock.longitude))
    offsets, move, count = early - epicentre[:, None], np.zeros(3), -1
    squares = np.einsum("ij,ij->j", offsets, offsets) - (_SEARCHED_RADII * radius_km) ** 2
    for _ in range(_MOVES):
        members = squares - 2 * move @ offsets <= -(move @ move)
        if count == (count := int(np.count_nonzero(members))):
            break
        move = offsets @ members / (count + _EPICENTRE_WEIGHT)
        move /= max(math.hypot(*move) / (_FARTHEST_MOVE_RADII * radius_km), 1)
    x, y, z = epicentre + move
    latitude, longitude = math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))
    return Circle(latitude=round(latitude, 4), longitude=round(longitude, 4), radius_km=radius_km)
