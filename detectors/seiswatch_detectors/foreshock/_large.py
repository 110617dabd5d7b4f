"""The model of large clusters.

Even many catalogs together hold only some dozens of large clusters that were followed by a larger event. That is too
few for the splines, which learn those clusters by heart, so five coefficients take their place.
"""

import math
from collections.abc import Sequence
from operator import mul

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.foreshock._features import MAX_SCORED_SIZE, Example, Features
from seiswatch_detectors.foreshock._logistic import regress
from seiswatch_detectors.odds import logistic, logit

LARGE_TERMS = 5
LARGEST_SMALL_SIZE = 20

_HANDOVER_EVENTS = 10
_BASE_RATE_SHARE = 0.1
_AMPLE_FORESHOCK_CLUSTERS = 20
_AMPLE_RIDGE, _SCARCE_RIDGE, _CORRECTION_RIDGE = 1.0, 25.0, 100.0


def _terms(features: Features) -> tuple[float, ...]:
    """1, M1, log N, ΔM and the log of the largest event's age, each near zero for a typical large cluster."""
    return (
        1.0,
        features.excess_magnitude - 2.5,
        math.log(min(features.size, MAX_SCORED_SIZE) / 50),
        features.magnitude_gap - 0.5,
        math.log(min(features.days_since_largest, 365.0) + 0.01),
    )


def large_share(size: int) -> float:
    """How much of a forecast comes from this model. It takes over in ten steps, so that the forecast does not leap."""
    return min(max(size - LARGEST_SMALL_SIZE, 0) / _HANDOVER_EVENTS, 1.0)


def large_probability(coefficients: Sequence[float], features: Features, base_rate: float) -> float:
    """A tenth is the base rate, since so few clusters cannot show that any one of them is safe."""
    fitted = logistic(sum(map(mul, coefficients, _terms(features))))
    return (1 - _BASE_RATE_SHARE) * fitted + _BASE_RATE_SHARE * base_rate


def fit_large(examples: Sequence[Example], base_rate: float, prior: Sequence[float] | None) -> Floats:
    """Shrunk towards the ``prior`` coefficients or, without them, towards the base rate."""
    large = [example for example in examples if example.features.size > LARGEST_SMALL_SIZE]
    if prior is not None:
        start, ridge = np.array(prior), _CORRECTION_RIDGE
    else:
        start = np.array([logit(base_rate)] + [0.0] * (LARGE_TERMS - 1))
        foreshock_clusters = len({example.cluster for example in large if example.foreshock})
        ridge = _AMPLE_RIDGE if foreshock_clusters >= _AMPLE_FORESHOCK_CLUSTERS else _SCARCE_RIDGE
    design = np.reshape([_terms(example.features) for example in large], (-1, LARGE_TERMS))
    outcomes = np.array([example.foreshock for example in large], dtype=float)
    return start + regress(design, outcomes, design @ start, np.full(LARGE_TERMS, ridge))
