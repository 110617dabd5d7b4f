"""Train the bundled ensemble on the years before 2005. It takes about five minutes.

python -m benchmarks.skill.ensemble.train

The settings were chosen by `cross_validated`, which holds out every third pair of those years.
"""

import math
from datetime import UTC, datetime
from functools import cache
from typing import NamedTuple

import autograd.numpy as differentiable
import numpy as np
from autograd import grad

from benchmarks.skill.adaptive_general import UNTIL
from benchmarks.skill.ensemble.catalogs import LIKE_PRESETS, OTHER_CUTOFFS, TRAINING, futures_of
from benchmarks.skill.outlook.cases import cached
from seiswatch_detectors.blas import one_thread
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.clusters._chance import share_of_hazard
from seiswatch_detectors.ensemble._network import (
    ALL_TOPICS,
    BUNDLED_NETWORKS,
    OUTPUTS,
    Layers,
    Networks,
    Terms,
    revealed,
    standardised,
)
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE

NETWORKS, UNITS = 4, (64, 32)
STEPS, BATCH, LEARNING_RATE, WEIGHT_DECAY = 2500, 512, 0.003, 1.0
INPUT_NOISE, DROPPED_UNITS, PARTLY_REVEALED = 0.1, 0.1, 0.15
# The scorecard's question; then another period, two quiet spells and two larger sizes.
QUESTION_WEIGHTS = np.array([1, 0.3, 0.3, 0.3, 0.3, 0.3])
# Whether these nearly-as-large earthquakes came is known far more often. The networks learn it too, as a side task.
SIDE_TASKS = ((HORIZON_DAYS, 0.35), (HORIZON_DAYS, 0.85), (HORIZON_DAYS, 20), (1, 20))
SIDE_WEIGHT = 0.7
FOLDS = 3


class Lessons(NamedTuple):
    """A row for each state of a cluster. From ``quiet_days`` to ``is_asked`` there is a column for each question."""

    inputs: np.ndarray
    weight: np.ndarray
    day: np.ndarray
    quiet_days: np.ndarray
    days: np.ndarray
    units_above: np.ndarray
    happened: np.ndarray
    is_asked: np.ndarray
    side_outcomes: np.ndarray

    def take(self, which):
        return Lessons(*(column[which] for column in self))


def lessons_of(futures, rng):
    """A cluster's states share one fate, so each counts as its size to the power −0.5."""
    is_settled = futures.day[futures.described] + HORIZON_DAYS < futures.day[-1]
    rows, shape = futures.described[is_settled], (is_settled.sum(), len(QUESTION_WEIGHTS))

    def spread(least, most):
        return np.exp(rng.uniform(math.log(least), math.log(most), len(rows)))

    quiet_days, days, above = np.zeros(shape), np.full(shape, float(HORIZON_DAYS)), np.zeros(shape)
    days[:, 1], days[:, 2:4] = spread(0.3, 20), rng.choice([1, 7, 30, 30], (len(rows), 2))
    quiet_days[:, 2], quiet_days[:, 3] = spread(0.01, 2), spread(1, 25)
    above[:, 4], above[:, 5] = rng.integers(1, 8, len(rows)) / 10, rng.integers(8, 22, len(rows)) / 10
    largest, size = futures.largest_magnitude[rows], futures.size[rows]
    excess = np.where(
        above, futures.magnitude_step[is_settled, None] + above - MAGNITUDE_TOLERANCE, MAGNITUDE_TOLERANCE
    )
    came = np.column_stack([futures.largest_to_come(rows, until) for until in (quiet_days + days).T])
    is_known = futures.day[rows, None] + quiet_days + days < futures.day[-1]
    return Lessons(
        inputs=futures.inputs[is_settled],
        weight=futures.represents[is_settled] / np.sqrt(size) * np.where(size > 1000, 0.3, 1),
        day=futures.day[rows],
        quiet_days=quiet_days,
        days=days,
        units_above=above,
        happened=came >= largest[:, None] + excess,
        is_asked=is_known & (quiet_days <= futures.quiet_days(rows)[:, None]),
        side_outcomes=np.column_stack([futures.largest_to_come(rows, d) > largest - below for d, below in SIDE_TASKS]),
    )


def joined(parts):
    return Lessons(*map(np.concatenate, zip(*parts, strict=True)))


@cache
def all_lessons():
    """A catalog counts as the square root of its weight, and the short histories count together as one catalog."""
    rng, long = np.random.default_rng(0), len(LIKE_PRESETS) + len(OTHER_CUTOFFS)
    parts = [lessons_of(futures_of(piece), rng) for piece in TRAINING]
    parts[long:] = [joined(parts[long:])]
    return joined([part._replace(weight=part.weight / math.sqrt(part.weight.sum())) for part in parts])


def loss(layers, inputs, kept_units, batch):
    outputs = Layers(*layers).outputs(inputs, kept_units)
    terms, side = Terms.of(outputs, differentiable), outputs[:, OUTPUTS:]
    share = share_of_hazard(terms.shares[:, None], terms.quiet_exponent[:, None], batch.quiet_days, batch.days)
    for_size = math.log(10) * terms.magnitude_exponent[:, None] * batch.units_above
    hazard = differentiable.exp(terms.log_hazard[:, None] - for_size) * share
    surprise = ~batch.happened * hazard - batch.happened * differentiable.log(1e-9 - differentiable.expm1(-hazard))
    side_surprise = differentiable.logaddexp(0, side) - side * batch.side_outcomes
    return ((batch.is_asked * QUESTION_WEIGHTS * surprise).sum() + SIDE_WEIGHT * side_surprise.sum()) / BATCH


def first_layers(inputs, rng):
    (first, second), outputs = UNITS, OUTPUTS + len(SIDE_TASKS)
    layers = Layers(
        first=rng.normal(0, 0.5 / math.sqrt(inputs), (inputs, first)),
        first_bias=np.zeros((1, first)),
        second=rng.normal(0, 1 / math.sqrt(first), (first, second)),
        second_bias=np.zeros((1, second)),
        last=np.zeros((second, outputs)),
        last_bias=-2.2 * np.eye(1, outputs),
        direct=np.zeros((inputs, outputs)),
    )
    return [each.astype(np.float32) for each in layers]


def train_one(lessons, seed):
    """Adam with decoupled weight decay (Loshchilov and Hutter 2019), at a rate that falls to zero."""
    rng = np.random.default_rng(seed)
    layers = first_layers(lessons.inputs.shape[1] + ALL_TOPICS, rng)
    means, squares, gradient = [0 * each for each in layers], [0 * each for each in layers], grad(loss)
    for step, rows in enumerate(rng.choice(len(lessons.day), (STEPS, BATCH), p=lessons.weight / lessons.weight.sum())):
        batch = lessons.take(rows)
        last_topics = np.where(rng.random(BATCH) < PARTLY_REVEALED, rng.integers(ALL_TOPICS, size=BATCH), ALL_TOPICS)
        inputs = revealed(batch.inputs + INPUT_NOISE * rng.standard_normal(batch.inputs.shape, np.float32), last_topics)
        kept_units = (rng.random((BATCH, UNITS[0])) > DROPPED_UNITS) / np.float32(1 - DROPPED_UNITS)
        rate = LEARNING_RATE * min((step + 1) / 50, 1) * (1 - step / STEPS)
        slopes = gradient(layers, inputs, kept_units, batch)
        for layer, slope, mean, square in zip(layers, slopes, means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope**2 - square)
            layer -= rate * WEIGHT_DECAY * layer * (len(layer) > 1)
            layer -= rate * mean / (1 - 0.9 ** (step + 1)) / (np.sqrt(square / (1 - 0.99 ** (step + 1))) + 1e-8)
    trained = Layers(*layers)
    return trained._replace(**{name: getattr(trained, name)[:, :OUTPUTS] for name in ("last", "last_bias", "direct")})


def train(lessons, networks=NETWORKS):
    means, deviations = lessons.inputs.mean(axis=0, dtype=float).round(4), lessons.inputs.std(axis=0, dtype=float)
    deviations = (deviations + 1e-3).round(4)
    lessons = lessons._replace(inputs=standardised(lessons.inputs, means, deviations))
    with one_thread():
        trained = [train_one(lessons, seed) for seed in range(networks)]
    return Networks(
        trained_until=datetime(UNTIL, 1, 1, tzinfo=UTC),
        trained_on="catalogs of California, Japan, Italy, New Zealand, China and the globe",
        means=means.tolist(),
        deviations=deviations.tolist(),
        layers=[np.array(matrices, float).round(4).tolist() for matrices in zip(*trained, strict=True)],
    )


def fold_of(day):
    return (np.floor(day / 365.25) // 2 % FOLDS).astype(int)


def cross_validated():
    """For each fold, networks that have seen none of its years, in any catalog. Cached."""

    def without(fold):
        return train(all_lessons().take(fold_of(all_lessons().day) != fold), networks=2)

    return [cached(f"ensemble-without-fold-{fold}", lambda fold=fold: without(fold)) for fold in range(FOLDS)]


if __name__ == "__main__":
    train(all_lessons()).write(BUNDLED_NETWORKS)
