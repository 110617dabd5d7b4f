"""An incident's severity: the chance of an earthquake that would do damage there, and how far above normal that is.

The magnitude that counts as damaging is a rule of thumb for ranking incidents. It is not an estimate of shaking.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from seiswatch.incidents.evidence import Message
from seiswatch.incidents.outlooks import Outlook, week_chance, week_row
from seiswatch.places import towns_near
from seiswatch_detectors.foreshock import target_share
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle, distance_km
from seiswatch_detectors.statements import Severity

Position = tuple[float, float]

SEVERITIES: tuple[Severity, ...] = ("low", "moderate", "high")
# For each level: the least chance of a damaging earthquake in the week, and the least multiple of the ordinary rate.
_THRESHOLDS: dict[Severity, tuple[float, float]] = {"high": (0.2, 5.0), "moderate": (0.02, 2.0)}
_HOLDING_SHARE = 0.7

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


def severity(
    outlook: Outlook | None, lead: Message, zone: Circle, sites: Sequence[Position], before: Severity
) -> Severity:
    """A level holds down to 0.7 of its thresholds. With no outlook, the ``lead`` alert's own chance is used."""
    magnitudes = damaging_magnitudes(zone.latitude, zone.longitude, zone.radius_km, tuple(sites))
    if outlook is None:
        chances = [lead["value"] * target_share(lead["magnitude"], magnitude) for magnitude in magnitudes]
        times_usual = math.inf
    else:
        chances, row = [week_chance(outlook, magnitude) for magnitude in magnitudes], week_row(outlook, 5)
        times_usual = row["expected"] / row["ordinary_expected"] if row.get("ordinary_expected") else math.inf
    for level, (least_chance, least_times_usual) in _THRESHOLDS.items():
        share = _HOLDING_SHARE if SEVERITIES.index(before) >= SEVERITIES.index(level) else 1.0
        if np.mean(chances) >= share * least_chance and times_usual >= share * least_times_usual:
            return level
    return "low"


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
    return tuple(_damaging_magnitude(point, sites) for point in [(latitude, longitude), *ring])


def _damaging_magnitude(point: Position, sites: Sequence[Position]) -> float:
    apart_km, people = towns_near(*point, _SEARCHED_KM)
    apart_km = np.append(apart_km, [distance_km(*point, *site) for site in sites])
    people = np.append(people, [_SITE_PEOPLE] * len(sites))
    for_distance = np.maximum(apart_km - _NEAR_KM, 0) / _KM_PER_MAGNITUDE
    for_people = _MAGNITUDE_PER_TENFOLD_PEOPLE * np.log10(people / _TOWN_PEOPLE)
    return float((_DAMAGING_BENEATH_A_TOWN + for_distance - for_people).min(initial=_DAMAGING_ANYWHERE))
