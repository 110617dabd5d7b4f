"""How much of an aftershock zone falls inside a circle."""

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.rates.kernels import Zones

_RAYS = 12
_FAN = (np.arange(_RAYS, dtype=np.float32) + 0.5) * 2 / _RAYS - 1


def rough_shares(distance_km: Floats, radius_km: float, spread_km2: Floats, rho: float) -> Floats:
    """For round zones this far from the circle's centre, judged by the circle's nearest and farthest points."""
    near, far = ((1 + (distance_km + side * radius_km) ** 2 / spread_km2) ** -rho for side in (-1, 1))
    seen_angle = np.arcsin(radius_km / np.maximum(distance_km, radius_km))
    return np.where(distance_km <= radius_km, 1 - (near + far) / 2, (near - far) * seen_angle / np.pi)


def zone_shares(zones: Zones, east_km: Floats, north_km: Floats, radius_km: float) -> Floats:
    """For a circle whose centre lies this far east and north of each zone's earthquake.

    Along a ray from a zone's centre the integral is exact. The rays fan out over the angle that the circle fills.
    """
    east = (east_km - zones.shift_east * zones.width_km).astype(np.float32)[..., None]
    north = (north_km - zones.shift_north * zones.width_km).astype(np.float32)[..., None]
    width_km, rho, a, b = (
        each.astype(np.float32)[..., None] for each in (zones.width_km, zones.rho, zones.stretch_a, zones.stretch_b)
    )
    distance_km = np.hypot(east, north)
    inside = distance_km < radius_km
    half_angle = np.where(inside, np.float32(np.pi), np.arcsin(radius_km / np.maximum(distance_km, radius_km)))
    turn = half_angle * _FAN
    twice_bearing = 2 * (np.arctan2(north, east) + turn)
    stretch = np.sqrt(1 + a * a + b * b) + a * np.cos(twice_bearing) + b * np.sin(twice_bearing)
    middle = distance_km * np.cos(turn)
    half_chord = np.sqrt(np.maximum(radius_km**2 - (distance_km * np.sin(turn)) ** 2, 0))
    scale = stretch / (rho * width_km**2)
    entering, leaving = ((1 + scale * np.maximum(middle + side * half_chord, 0) ** 2) ** -rho for side in (-1, 1))
    # Around a whole turn the weights are known to add up to one, which removes the error of having few rays.
    whole = np.where(inside[..., 0], (1 / stretch).sum(axis=-1), _RAYS * np.pi / half_angle[..., 0])
    return (((entering - leaving) / stretch).sum(axis=-1) / whole).astype(float)
