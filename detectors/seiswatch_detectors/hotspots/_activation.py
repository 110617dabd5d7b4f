"""Seismic activation: more intermediate earthquakes than the Gutenberg-Richter line of the small ones allows."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import minimize_scalar
from scipy.special import pdtrc

from seiswatch_detectors.maps.magnitudes import STEP, steps_above

_MIN_EVENTS = 50
_FIRST_ONSET = 5
_MIN_EXPECTED = 3
_SIMULATIONS = 1999


@dataclass(frozen=True, slots=True)
class Uplift:
    """From ``magnitude`` up, ``observed`` earthquakes where the smaller ones' line of ``b_value`` gives ``expected``.

    ``poisson_p`` is the Poisson chance of so many. It takes the line as exact and the magnitude as given, so it is
    small far too often. ``p_value`` allows for both: it is the share of pure Gutenberg-Richter catalogs whose
    strongest uplift is as strong.
    """

    magnitude: float
    observed: int
    expected: float
    b_value: float
    poisson_p: float
    p_value: float


def find_uplift(magnitudes: ArrayLike, min_magnitude: float, rng: np.random.Generator) -> Uplift | None:
    """The strongest uplift at least half a unit above the complete ``min_magnitude``; None from too few earthquakes."""
    steps = steps_above(magnitudes, min_magnitude)
    steps = steps[steps >= 0]
    if len(steps) < _MIN_EVENTS or not 0 < np.count_nonzero(steps >= _FIRST_ONSET) < len(steps):
        return None
    ratio = steps.mean() / (1 + steps.mean())
    onsets = np.arange(_FIRST_ONSET, min(math.log(_MIN_EXPECTED / len(steps), ratio), steps.max() + 1), dtype=np.int64)
    if not len(onsets):
        return None
    counts = np.bincount(steps)
    strengths = _strengths(counts[None], onsets)[0]
    onset = int(onsets[strengths.argmax()])

    bins = np.arange(max(len(counts), math.ceil(math.log(1e-3 / len(steps), ratio))))
    simulated = rng.multinomial(len(steps), (1 - ratio) * ratio**bins, size=_SIMULATIONS)
    as_strong = np.count_nonzero(_strengths(simulated, onsets).max(axis=1) >= strengths.max())

    b_value = _truncated_b_value(counts[:onset])
    beyond = 10 ** (-b_value * STEP * onset)
    observed, expected = int(counts[onset:].sum()), float(counts[:onset].sum() * beyond / (1 - beyond))
    return Uplift(
        magnitude=round(min_magnitude + STEP * onset, 6),
        observed=observed,
        expected=expected,
        b_value=b_value,
        poisson_p=float(pdtrc(observed - 1, expected)),
        p_value=(int(as_strong) + 1) / (_SIMULATIONS + 1),
    )


def _strengths(counts: NDArray[np.int64], onsets: NDArray[np.int64]) -> NDArray[np.float64]:
    """For each catalog and onset, the score statistic for a step up in a geometric law of fitted slope."""
    total = counts.sum(axis=1, keepdims=True)
    mean = (counts @ np.arange(counts.shape[1]))[:, None] / total
    share = (mean / (1 + mean)) ** onsets
    observed = total - np.cumsum(counts, axis=1)[:, onsets - 1]
    variance = share * (1 - share) - (share * onsets) ** 2 / (mean * (1 + mean))
    return (observed - total * share) / np.sqrt(total * variance)


def _truncated_b_value(counts: NDArray[np.int64]) -> float:
    """The maximum-likelihood slope through these bins alone."""

    def cost(b_value: float) -> float:
        shares = 10 ** (-b_value * STEP * np.arange(len(counts)))
        return -counts @ np.log(shares / shares.sum())

    return float(minimize_scalar(cost, bounds=(0.1, 4), method="bounded").x)
