"""An incident's severity: the damage that its earthquakes may just have done, and the chance that more will follow.

The magnitude that counts as damaging is a rule of thumb for ranking incidents. It is not an estimate of shaking.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from seiswatch.incidents.cases import Case
from seiswatch.incidents.forecast import Absent, ClusterChance, Forecast
from seiswatch.incidents.outlooks import Standing
from seiswatch.incidents.plan import Position
from seiswatch.incidents.present import Present
from seiswatch.messages.fields import Earthquake, severity_rank
from seiswatch.places import towns_near
from seiswatch_detectors.foreshock import target_share
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle, distance_km
from seiswatch_detectors.statements import Severity
from seiswatch_detectors.times import DAY

# For each level: the least chance of a damaging earthquake in the week, and the least multiple of the ordinary rate.
_THRESHOLDS: dict[Severity, tuple[float, float]] = {"high": (0.2, 5.0), "moderate": (0.02, 2.0)}
_HOLDING_SHARE = 0.7

_RECENT_SECONDS = 3 * DAY
_LEAST_HIGH, _HIGH_ANYWHERE, _ALWAYS_MODERATE = 5.8, 7.5, 7.0
_MODERATE_BELOW_DAMAGING = 0.5
_HOLDING_UNITS = 0.2
_SHALLOW_KM, _DEPTH_KM_PER_MAGNITUDE = 35.0, 100.0

_DAMAGING_BENEATH_A_TOWN = 5.5
_TOWN_PEOPLE = 10_000
_MAGNITUDE_PER_TENFOLD_PEOPLE = 0.3
_NEAR_KM = 10.0
_KM_PER_MAGNITUDE = 50.0
_DAMAGING_ANYWHERE = 7.0
_SEARCHED_KM = 150.0
_SITE_PEOPLE = 100_000
_RING_POINTS = 6
_RING_RADII = 0.3


def severity(case: Case, zone: Circle, forecast: Forecast, sites: Sequence[Position], present: Present) -> Severity:
    """The higher of two levels. While a forecast is awaited, the level does not fall for want of it.

    The outlook with which a model ends a sequence is hardly above an ordinary week's, and holds no level.
    """
    before: Severity = case.latest.severity if case.latest and case.is_open else "low"
    recent = (each for each in case.live if present.is_before(each.time + _RECENT_SECONDS))
    levels = [_of_earthquake(each, tuple(sites), before) for each in recent]
    if isinstance(forecast, Absent):
        levels += [before] if forecast.reason in ("pending", "out of date", "outside regions", "merged") else []
    elif not (isinstance(forecast, Standing) and forecast.ended and forecast.kind != "cluster"):
        levels.append(_of_forecast(forecast, zone, tuple(sites), before))
    return max(levels, key=severity_rank, default="low")


def _of_earthquake(earthquake: Earthquake, sites: tuple[Position, ...], before: Severity) -> Severity:
    """A level holds against a slight revision."""
    for_depth = max((earthquake.depth_km or 0.0) - _SHALLOW_KM, 0.0) / _DEPTH_KM_PER_MAGNITUDE
    damaging = _damaging_magnitude((earthquake.latitude, earthquake.longitude), sites, _HIGH_ANYWHERE) + for_depth
    thresholds: dict[Severity, float] = {
        "high": max(damaging, _LEAST_HIGH),
        "moderate": min(damaging - _MODERATE_BELOW_DAMAGING, _ALWAYS_MODERATE),
    }
    for level, least in thresholds.items():
        if round(earthquake.magnitude, 1) >= least - (_HOLDING_UNITS if _has_reached(before, level) else 0.0) - 1e-6:
            return level
    return "low"


def _of_forecast(
    forecast: Standing | ClusterChance, zone: Circle, sites: tuple[Position, ...], before: Severity
) -> Severity:
    """A level holds down to 0.7 of its thresholds."""
    magnitudes = damaging_magnitudes(zone.latitude, zone.longitude, zone.radius_km, sites)
    if isinstance(forecast, ClusterChance):
        alert, times_usual = forecast.alert, math.inf
        chances = [alert.value * target_share(alert.magnitude or 0.0, magnitude) for magnitude in magnitudes]
    else:
        chances, row = [*map(forecast.outlook.week_chance, magnitudes)], forecast.outlook.week(5)
        times_usual = row.expected / row.ordinary_expected if row.ordinary_expected else math.inf
    for level, (least_chance, least_times_usual) in _THRESHOLDS.items():
        share = _HOLDING_SHARE if _has_reached(before, level) else 1.0
        if sum(chances) / len(chances) >= share * least_chance and times_usual >= share * least_times_usual:
            return level
    return "low"


def _has_reached(severity: Severity, level: Severity) -> bool:
    return severity_rank(severity) >= severity_rank(level)


@lru_cache(maxsize=1024)
def damaging_magnitudes(
    latitude: float, longitude: float, radius_km: float, sites: tuple[Position, ...]
) -> tuple[float, ...]:
    """The least damaging magnitude at a zone's centre and on a ring about it, where most aftershocks fall."""
    reach = _RING_RADII * radius_km / KM_PER_DEGREE
    stretch = 1 / max(math.cos(math.radians(latitude)), 0.1)
    ring = [
        (min(max(latitude + reach * math.cos(angle), -90), 90), longitude + reach * stretch * math.sin(angle))
        for angle in np.linspace(0, 2 * math.pi, _RING_POINTS, endpoint=False)
    ]
    return tuple(_damaging_magnitude(point, sites, _DAMAGING_ANYWHERE) for point in [(latitude, longitude), *ring])


@lru_cache(maxsize=4096)
def _damaging_magnitude(point: Position, sites: tuple[Position, ...], at_most: float) -> float:
    apart_km, people = towns_near(*point, _SEARCHED_KM)
    apart_km = np.append(apart_km, [distance_km(*point, *site) for site in sites])
    people = np.append(people, [_SITE_PEOPLE] * len(sites))
    for_distance = np.maximum(apart_km - _NEAR_KM, 0) / _KM_PER_MAGNITUDE
    for_people = _MAGNITUDE_PER_TENFOLD_PEOPLE * np.log10(people / _TOWN_PEOPLE)
    return float((_DAMAGING_BENEATH_A_TOWN + for_distance - for_people).min(initial=at_most))
