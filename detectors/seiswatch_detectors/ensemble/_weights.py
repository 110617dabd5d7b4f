"""Bayesian logistic regression, one outcome at a time."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.odds import logistic

_NEWTON_STEPS = 3


class Weights:
    """A Gaussian belief that starts at zero, updated by Laplace's method (Spiegelhalter and Lauritzen 1990)."""

    def __init__(self, prior_deviations: Sequence[float]) -> None:
        self.mean: NDArray[np.float64] = np.zeros(len(prior_deviations))
        self.covariance: NDArray[np.float64] = np.diag(np.square(prior_deviations))

    def learn(self, offset: float, features: Sequence[float], happened: bool, weight: float) -> None:
        """Take an outcome of ``offset + weights · features`` in log-odds, counting as ``weight`` independent ones."""
        values = np.array(features)
        direction = self.covariance @ values
        variance, log_odds = float(direction @ values), offset + float(self.mean @ values)
        # The mode moves along one direction. Solving for the distance keeps a surprise from overshooting.
        step = curvature = 0.0
        for _ in range(_NEWTON_STEPS):
            probability = logistic(log_odds + step * variance)
            curvature = weight * probability * (1 - probability)
            step += (weight * (happened - probability) - step) / (1 + curvature * variance)
        self.mean += step * direction
        self.covariance -= direction[:, None] * direction * (curvature / (1 + curvature * variance))
