"""How much of an aftershock zone falls inside a circle."""

import numpy as np
from numba import njit

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.rates.elementary import exp, log1p, single
from seiswatch_detectors.rates.kernels import Zones

_RAYS = 8
_FAN = (np.arange(_RAYS) + 0.5) * 2 / _RAYS - 1
# From inside, the rays go all round. From outside, they cut the circle at evenly spaced angles.
_ALL_ROUND = np.array([np.cos(np.pi * _FAN), np.sin(np.pi * _FAN)], np.float32)
_ACROSS = np.array([np.cos(np.pi / 2 * _FAN), np.sin(np.pi / 2 * _FAN)], np.float32)


def zone_shares(zones: Zones, east_km: Floats, north_km: Floats, radius_km: float) -> Singles:
    """For a circle whose centre lies this far east and north of each earthquake, which is the zones' first axis.

    Along a ray from a zone's centre the integral is exact. The rays fan out over the angle that the circle fills.
    """
    fields = (np.ascontiguousarray(field, single).ravel() for field in zones)
    return _shares(*fields, east_km, north_km, single(radius_km)).reshape(zones.rho.shape)


@njit(cache=True, nogil=True)
def over_zones(shares: Singles, by_zone: Floats) -> Floats:
    """By source and period, the mean of its zones' shares, weighted by their parts of its count."""
    means = np.empty((len(shares), shares.shape[1]))
    for source in range(len(shares)):
        for period in range(shares.shape[1]):
            mean = 0.0
            for zone in range(shares.shape[2]):
                mean += shares[source, period, zone] * by_zone[source, period, zone]
            means[source, period] = mean
    return means


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _shares(
    width_km: Singles,
    rho: Singles,
    shift_east: Singles,
    shift_north: Singles,
    a: Singles,
    b: Singles,
    east_km: Floats,
    north_km: Floats,
    radius: single,
) -> Singles:
    """Each loop is over all zones and writes few arrays, so that the processor can take many zones at once."""
    count, zero, one = len(rho), single(0), single(1)
    work, zones_each = np.empty((11, count), single), count // max(len(east_km), 1)
    east, north, distance, ratio, mean_stretch, steepness = work[0], work[1], work[2], work[3], work[4], work[5]
    weight, entering, leaving, shares, whole = work[6], work[7], work[8], work[9], work[10]
    for source in range(len(east_km)):
        for j in range(np.uintp(source * zones_each), np.uintp((source + 1) * zones_each)):
            east[j], north[j] = east_km[source], north_km[source]
    for j in range(count):
        x, y = east[j] - shift_east[j] * width_km[j] + single(1e-4), north[j] - shift_north[j] * width_km[j]
        away = np.sqrt(x * x + y * y) + single(1e-12)
        east[j], north[j], distance[j] = x / away, y / away, away
        ratio[j] = away / radius if away < radius else radius / away
    for j in range(count):
        mean_stretch[j] = np.sqrt(one + a[j] * a[j] + b[j] * b[j])
        steepness[j], shares[j], whole[j] = one / (rho[j] * width_km[j] * width_km[j]), zero, zero
    for ray in range(_RAYS):
        round_cos, round_sin = _ALL_ROUND[0, ray], _ALL_ROUND[1, ray]
        across_cos, across_sin = _ACROSS[0, ray], _ACROSS[1, ray]
        for j in range(count):
            # The law of sines ties the ray's angle at the zone's centre to its angle at the circle's edge.
            is_inside = distance[j] < radius
            other_sin = ratio[j] * (round_sin if is_inside else across_sin)
            other_cos = np.sqrt(abs(one - other_sin * other_sin))
            sine, cosine = round_sin if is_inside else other_sin, round_cos if is_inside else other_cos
            middle, half_chord = distance[j] * cosine, radius * (other_cos if is_inside else across_cos)
            near, far = middle - half_chord if middle > half_chord else zero, middle + half_chord
            x, y = east[j] * cosine - north[j] * sine, north[j] * cosine + east[j] * sine
            stretch = mean_stretch[j] + a[j] * (x * x - y * y) + b[j] * (x + x) * y
            weight[j] = (cosine if is_inside else ratio[j] * across_cos / single(2 * _RAYS)) / (cosine * stretch)
            entering[j], leaving[j] = steepness[j] * stretch * near * near, steepness[j] * stretch * far * far
        for j in range(count):
            entering[j], leaving[j] = -rho[j] * log1p(entering[j]), -rho[j] * log1p(leaving[j])
        for j in range(count):
            shares[j] += weight[j] * (exp(entering[j]) - exp(leaving[j]))
            whole[j] += weight[j]
    # Around a whole turn the weights are known to add up to one, which removes the error of having few rays.
    for j in range(count):
        shares[j] /= whole[j] if distance[j] < radius else one
    return shares
