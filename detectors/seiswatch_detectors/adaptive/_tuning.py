"""Adapting networks to one catalog without overfitting it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seiswatch_detectors.adaptive._examples import DescribedCatalog, Examples, instant_examples, period_examples
from seiswatch_detectors.adaptive._network import Weights
from seiswatch_detectors.adaptive._objective import log_likelihood
from seiswatch_detectors.adaptive._training import Schedule, train

INSTANT = Schedule(steps=240, batch_targets=2000, learning_rate=0.0025, decay=2.0)
PERIOD = Schedule(steps=80, batch_targets=2000, learning_rate=0.001, decay=3.0)
STEPS = INSTANT.steps + PERIOD.steps

_PERIODS_DAYS = (1, 7, 30)
_MOST_TARGETS = {"instant": 50_000, "period": 10_000}
_CHECKS = 12
_PATIENCE_CHECKS = 4
_FINAL_STEPS_SHARE = 0.3


@dataclass(frozen=True, slots=True)
class Split:
    """Days: training runs from ``since`` to ``held_out``, and validation from then to ``until``."""

    since: float
    held_out: float
    until: float


@dataclass(frozen=True, slots=True)
class Tuned:
    """``validated`` did best on the held-out events, after ``steps``. ``final`` has then learnt from those too."""

    validated: Weights
    final: Weights
    steps: int


def tune_instant(
    start: Weights, catalog: DescribedCatalog, split: Split, rng: np.random.Generator, stepped: Callable[[], None]
) -> Tuned:
    earlier = instant_examples(catalog, split.since, split.held_out, _MOST_TARGETS["instant"], rng)
    later = instant_examples(catalog, split.held_out, split.until, _MOST_TARGETS["instant"], rng)
    return _tune(start, [earlier], [later], INSTANT, rng, stepped)


def tune_period(
    start: Weights, catalog: DescribedCatalog, split: Split, rng: np.random.Generator, stepped: Callable[[], None]
) -> Tuned:
    """Periods too long for the catalog are left out."""
    spans = (split.since, split.held_out), (split.held_out, split.until)
    earlier, later = (
        [
            each
            for days in _PERIODS_DAYS
            if (each := period_examples(catalog, days, *span, _MOST_TARGETS["period"], rng))
        ]
        for span in spans
    )
    return _tune(start, earlier, later, PERIOD, rng, stepped) if earlier and later else Tuned(start, start, 0)


def _tune(
    start: Weights,
    earlier: Sequence[Examples],
    later: Sequence[Examples],
    schedule: Schedule,
    rng: np.random.Generator,
    stepped: Callable[[], None],
) -> Tuned:
    def score(weights: Weights) -> float:
        return sum(log_likelihood(weights, examples, with_gradients=False)[0] for examples in later)

    best, best_score, best_step, interval = start, score(start), 0, schedule.steps // _CHECKS
    for step, weights in enumerate(train(start, earlier, schedule, rng), start=1):
        stepped()
        if step % interval == 0 and (checked := score(weights)) > best_score:
            best, best_score, best_step = weights, checked, step
        if step >= best_step + _PATIENCE_CHECKS * interval:
            break
    final, steps = best, round(_FINAL_STEPS_SHARE * best_step)
    for weights in train(
        best, [*earlier, *later], replace(schedule, steps=steps, learning_rate=schedule.learning_rate / 2), rng
    ):
        final = weights
    return Tuned(validated=best, final=final, steps=best_step)
