"""Outlooks of the years before 2005 with their outcomes, on which the calibration is fitted."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks.skill.outlook.cases import CUT
from benchmarks.skill.outlook.simulated_swarms import SimulatedSwarms, log_uniform
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle, wrap_longitude
from seiswatch_detectors.rates.model import PERIODS
from seiswatch_detectors.times import DAY, parse_time

KEPT_SOURCES = 12
COMPARED_CUTOFFS = (0, 1, 2)

_SMALLER_MAINSHOCKS = 0.5
_MOST_SMALLER = 400
_ORDINARY_QUESTIONS, _QUESTIONS_IN_A_SWARM = 700, 10
_LEAST_IN_A_SWARM = 12
_WIDE_AREAS, _WIDE_KM = 200, 300
_PART_WEIGHTS = np.array([1, 2, 1, 1, 0.7, 0.7])
_AGE_RANGE_DAYS, _EARLY_RANGE_DAYS = (0.003, 200), (0.003, 0.2)
_YOUNG_SHARE = 0.12


def _near(latitude, longitude, away_km, radius_km, rng):
    bearing = rng.uniform(0, 2 * math.pi)
    north, east = away_km / KM_PER_DEGREE * np.array([math.cos(bearing), math.sin(bearing)])
    return Circle(
        latitude=float(np.clip(latitude + north, -89, 89)),
        longitude=wrap_longitude(longitude + east / math.cos(math.radians(latitude))),
        radius_km=radius_km,
    )


class Question(NamedTuple):
    """A ``circle``, or else the zone of the ``mainshock``. ``group`` is the time of what it is about."""

    time: float
    group: float
    mainshock: Event | None = None
    circle: Circle | None = None
    known_since: float = -math.inf


def _about_mainshocks(study, rng):
    """Sequences in their own zones, and circles beside them.

    Some are asked of a catalog that has only just begun, as a new installation's has.
    """
    usual = study.mainshock_magnitude
    mainshocks = study.mainshocks(usual - _SMALLER_MAINSHOCKS, -math.inf, CUT)
    kept_share = _MOST_SMALLER / sum(not each.reaches(usual) for each in mainshocks)
    for shock in (each for each in mainshocks if each.reaches(usual) or rng.random() < kept_share):
        known_since = shock.time - log_uniform(0.1, 400, rng) * DAY if rng.random() < _YOUNG_SHARE else -math.inf
        ages = [log_uniform(*_AGE_RANGE_DAYS, rng) for _ in range(4 if shock.reaches(usual) else 2)]
        for age in [0.0, *ages[1:]]:
            yield Question(shock.time + age * DAY, shock.time, shock, None, known_since)
        yield Question(shock.time + log_uniform(*_EARLY_RANGE_DAYS, rng) * DAY, shock.time, shock, None, known_since)
        away_km, radius_km = (study.radius_km(shock) * log_uniform(0.2, 4, rng) for _ in range(2))
        circle = _near(shock.latitude, shock.longitude, away_km, min(radius_km, 1000), rng)
        yield Question(shock.time + ages[0] * DAY, shock.time, None, circle, known_since)


def _about_any_earthquake(study, rng):
    """Circles about an earthquake soon after it, which finds swarms, and near one at a time chosen by chance."""
    start = parse_time(study.since)
    first, end = study.times.searchsorted([start, CUT])
    rows = first + np.flatnonzero(study.table[first:end, 3] >= study.cutoff - MAGNITUDE_TOLERANCE)
    for event in map(study.event, rng.choice(rows, _ORDINARY_QUESTIONS)):
        if study.area.contains(event.latitude, event.longitude):
            time = event.time + log_uniform(0.01, 10, rng) * DAY
            circle = _near(event.latitude, event.longitude, log_uniform(1, 20, rng), log_uniform(8, 80, rng), rng)
            yield Question(time, event.time, None, circle)
            time, radius_km = rng.uniform(event.time, CUT), log_uniform(10, 500, rng)
            yield Question(
                time, time, None, _near(event.latitude, event.longitude, log_uniform(5, 200, rng), radius_km, rng)
            )


def _about_swarms(study, rng):
    """Only once each has shown itself, since a circle about a swarm that is yet to come would know the future."""
    for start, days, latitude, longitude in study.swarms:
        for time in start + days * DAY * rng.uniform(0, 1.15, _QUESTIONS_IN_A_SWARM):
            circle = _near(latitude, longitude, log_uniform(1, 8, rng), log_uniform(12, 50, rng), rng)
            if len(study.within(circle, time - 20 * DAY, time)[0]) >= _LEAST_IN_A_SWARM:
                yield Question(time, start, None, circle)


def _resampled(sources, shares, weights, rng):
    """A fixed number of the sources, drawn by their parts of the count, with the weights that make up for the rest."""
    parts = np.column_stack([sources.modelled * shares, sources.persisting * shares[:, 1:2]]) * weights[:, None] + 1e-30
    importance = (parts / parts.sum(axis=0)) @ _PART_WEIGHTS
    chances = importance * KEPT_SOURCES / importance.sum()
    for _ in range(8):
        chances = np.minimum(chances * KEPT_SOURCES / chances.sum(), 1)
    (kept,) = np.nonzero(np.diff(np.floor(np.cumsum(chances) + rng.random()), prepend=0))
    padded = np.resize(kept, KEPT_SOURCES)
    standing_for = weights[padded] / chances[padded] * (np.arange(KEPT_SOURCES) < len(kept))
    columns = {name: column[padded] for name, column in sources._asdict().items()}
    return {
        key: each.astype(np.float32)
        for key, each in (columns | {"shares": shares[padded], "weights": standing_for}).items()
    }


def _example(study, forecaster, question, rng):
    time, history = question.time, study.history(question.time, question.known_since)
    circle = question.circle or forecaster.zone(history, question.mainshock, study.radius_km(question.mainshock), time)
    survey = forecaster.survey(history, circle, time)
    if not len(survey.weights):
        return None
    row = {}
    for kind, model in study.models.items():
        sources, shares = survey.sources(model)
        row |= {f"{kind} {key}": each for key, each in _resampled(sources, shares, survey.weights, rng).items()}
    leading = sources.leading_magnitude[(sources.modelled[:, 1] * shares[:, 1] * survey.weights).argmax()]
    # Smaller earthquakes than the first are missed too often after a large shock.
    least = max(study.cutoff, round(leading - 3.5, 1))
    magnitudes = np.maximum([least, least + 1, leading - 1, leading + 0.1, leading + 1.1], least + np.arange(5) / 2)
    times, sizes = study.within(circle, time, time + PERIODS[-1] * DAY)
    ends = time + PERIODS * DAY
    return row | {
        "is_simulated": isinstance(study, SimulatedSwarms),
        "group": question.group,
        "place": (circle.latitude, circle.longitude),
        "radius_km": circle.radius_km,
        "cutoff": study.cutoff,
        "background_per_day": survey.background_per_day,
        "magnitudes": magnitudes,
        "untilted": study.models["etas"].sequence_parameters.share_reaching(magnitudes),
        "counts": (times <= ends[:, None]).astype(int) @ (sizes[:, None] >= magnitudes - MAGNITUDE_TOLERANCE),
        "known": [end <= CUT and study.covers(time, end) for end in ends],
        "is_first": time == question.group and question.mainshock is not None,
        "is_sequence": question.mainshock is not None,
    }


def examples_of(study, questions, rng):
    """Columns with a row for each outlook. No outcome reaches past the end of the training years."""
    forecaster = study.forecaster()
    in_order = sorted(questions, key=lambda each: (each.known_since, each.time))
    return _as_columns([row for question in in_order if (row := _example(study, forecaster, question, rng))])


def _as_columns(rows):
    return {key: np.array([row[key] for row in rows]) for key in rows[0]}


def examples(study):
    rng = np.random.default_rng(study.seed)
    if isinstance(study, SimulatedSwarms):
        return examples_of(study, _about_swarms(study, rng), rng)
    return examples_of(study, [*_about_mainshocks(study, rng), *_about_any_earthquake(study, rng)], rng)


def first_forecasts_by_cutoff(study):
    """For each of `COMPARED_CUTOFFS` above the study's, the first outlooks of the same mainshocks."""
    rng, shocks = (
        np.random.default_rng(study.seed),
        study.mainshocks(study.cutoff + COMPARED_CUTOFFS[-1] + 0.3, -math.inf, CUT),
    )
    questions = [Question(each.time, each.time, each) for each in shocks]
    studies = (
        replace(study, cutoff=study.cutoff + above, trigger=None if above else study.trigger)
        for above in COMPARED_CUTOFFS
    )
    return [examples_of(each, questions, rng) for each in studies]


def wide_areas(study):
    """A wide circle about each of some earthquakes, from a time shortly before it: where a map is scored."""
    rng, first, end = np.random.default_rng(study.seed), *study.times.searchsorted([parse_time(study.since), CUT])
    radius_km, forecaster, asked = _WIDE_KM * 2 ** max(study.cutoff - 3, 0), study.forecaster(), []
    for least in (study.cutoff, study.cutoff + 1):
        chosen = first + np.flatnonzero(study.table[first:end, 3] >= least - MAGNITUDE_TOLERANCE)
        for event in map(study.event, rng.permutation(chosen)[:_WIDE_AREAS]):
            period = rng.choice(3, p=(0.55, 0.35, 0.1))
            circle = _near(event.latitude, event.longitude, radius_km * math.sqrt(rng.random()), radius_km, rng)
            if study.area.contains(event.latitude, event.longitude):
                time = event.time - rng.uniform(0, PERIODS[period]) * DAY
                asked.append((Question(time, event.time, None, circle), {"period": period, "least": [least]}))
    asked.sort(key=lambda each: each[0].time)
    return _as_columns([row | more for each, more in asked if (row := _example(study, forecaster, each, rng))])
