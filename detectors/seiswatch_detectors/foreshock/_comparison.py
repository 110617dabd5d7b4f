"""Real against simulated catalogs (Ogata and Katsura 2014): are foreshocks more than ordinary triggering?"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.foreshock._validation import Validation


@dataclass(frozen=True, slots=True)
class Comparison:
    """A measure of the real catalog, its median and 95% range in the simulated ones, and how many of them reach it."""

    measure: str
    real: float
    median: float
    low: float
    high: float
    at_least_real: int
    simulations: int


def compare_with_simulated(real: Validation, simulated: Iterable[Validation]) -> list[Comparison]:
    """Compare validations of one model over one period. A simulation in which a measure is undefined is left out."""
    if not (runs := [validation.measures() for validation in simulated]):
        raise InputError("there are no simulated catalogs to compare with")
    return [_compare(name, value, [run[name] for run in runs]) for name, value in real.measures().items()]


def _compare(measure: str, real: float, simulated: Sequence[float]) -> Comparison:
    values = [value for value in simulated if not math.isnan(value)]
    middle, low, high = np.quantile(values or [math.nan], [0.5, 0.025, 0.975]).tolist()
    return Comparison(
        measure=measure,
        real=real,
        median=middle,
        low=low,
        high=high,
        at_least_real=sum(value >= real for value in values),
        simulations=len(values),
    )
