"""Outlooks of the years before 2005 with their outcomes, on which the calibration is fitted."""

import math

import numpy as np

from benchmarks.skill.outlook.cases import CUT
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle, wrap_longitude
from seiswatch_detectors.outlook.evidence import PERIODS
from seiswatch_detectors.times import DAY, parse_time

_SMALLER_MAINSHOCKS = 0.5
_MOST_SMALLER = 700
_AGE_RANGE_DAYS = (0.003, 200)
_YOUNG_SHARE = 0.12


def _near(latitude, longitude, away_km, radius_km, rng):
    bearing = rng.uniform(0, 2 * math.pi)
    north, east = away_km / KM_PER_DEGREE * np.array([math.cos(bearing), math.sin(bearing)])
    return Circle(
        latitude=float(np.clip(latitude + north, -89, 89)),
        longitude=wrap_longitude(longitude + east / math.cos(math.radians(latitude))),
        radius_km=radius_km,
    )


def _log_uniform(low, high, rng):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _questions(study, rng):
    """Sequences in their own zones, circles beside them, and circles at times chosen by chance.

    Some are asked of a catalog that has only just begun, as a new installation's has.
    """
    usual = study.mainshock_magnitude
    mainshocks = study.mainshocks(usual - _SMALLER_MAINSHOCKS, -math.inf, CUT)
    kept_share = _MOST_SMALLER / sum(not each.reaches(usual) for each in mainshocks)
    mainshocks = [each for each in mainshocks if each.reaches(usual) or rng.random() < kept_share]
    for mainshock in mainshocks:
        young = rng.random() < _YOUNG_SHARE
        known_since = mainshock.time - _log_uniform(0.1, 400, rng) * DAY if young else -math.inf
        ages = [_log_uniform(*_AGE_RANGE_DAYS, rng) for _ in range(4 if mainshock.reaches(usual) else 2)]
        for number, age in enumerate([0.0, *ages]):
            time = mainshock.time + age * DAY
            past = study.past(time, known_since)
            circle = study.zone(mainshock, past, time)
            if number == len(ages):
                away_km, radius_km = (circle.radius_km * _log_uniform(0.25, 4, rng) for _ in range(2))
                circle = _near(circle.latitude, circle.longitude, away_km, min(radius_km, 1000), rng)
            yield mainshock.time, time, past, circle
    start = parse_time(study.since)
    for _ in range(len(mainshocks) // 2 + 100):
        time, radius_km = rng.uniform(start, CUT), _log_uniform(10, 500, rng)
        place = study.event(rng.integers(study.times.searchsorted(CUT)))
        if study.area.contains(place.latitude, place.longitude) and place.time < time:
            circle = _near(place.latitude, place.longitude, _log_uniform(10, 200, rng), radius_km, rng)
            yield time, time, study.past(time), circle


def examples(study):
    """Columns with a row for each outlook. No outcome reaches past the end of the training years."""
    rows = []
    for group, time, past, circle in _questions(study, np.random.default_rng(study.seed)):
        survey = study.survey(past, circle)
        evidence = {name: survey.evidence(model) for name, model in study.models.items()}
        leading = evidence["etas"].leading_magnitude
        # Smaller earthquakes than these are missed too often after a large shock.
        least = max(study.cutoff, round(leading - 3.5, 1))
        magnitudes = np.array([least, least + 1, least + 2, max(round(leading, 1) + 0.1, least + 0.5)])
        times, sizes = study.within(circle, time, time + PERIODS[-1] * DAY)
        ends = time + PERIODS * DAY
        row = {
            "group": group,
            "place": (circle.latitude, circle.longitude),
            "leading": leading,
            "magnitudes": magnitudes,
            "shares": study.models["etas"].sequence_parameters.share_reaching(magnitudes),
            "counts": (times <= ends[:, None]).astype(int) @ (sizes[:, None] >= magnitudes - MAGNITUDE_TOLERANCE),
            "known": [end <= CUT and study.covers(time, end) for end in ends],
            "is_first": time == group and past.day[-1] == 0,
        }
        for name, each in evidence.items():
            row |= {f"{name} inputs": each.signs.by_period(), f"{name} modelled": each.modelled}
        rows.append(row)
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}
