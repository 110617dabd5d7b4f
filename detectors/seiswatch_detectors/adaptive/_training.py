"""Climbing the likelihood."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from seiswatch_detectors.adaptive._examples import Examples
from seiswatch_detectors.adaptive._network import COMMON_INPUTS, Weights
from seiswatch_detectors.adaptive._objective import log_likelihood
from seiswatch_detectors.arrays import Singles

_MOMENTUM, _MEMORY = 0.9, 0.99
_STEPS_BETWEEN_ROTATIONS = 10
_WARM_UP_STEPS = 20
_LARGEST_GRADIENT = 2.0


@dataclass(frozen=True, slots=True)
class Schedule:
    """The learning rate falls to zero along a cosine. ``decay`` pulls the weights back to where they started."""

    steps: int
    batch_targets: int
    learning_rate: float
    decay: float


def train(start: Weights, sets: Sequence[Examples], schedule: Schedule, rng: np.random.Generator) -> Iterator[Weights]:
    """Yield the weights after each step. The sets take turns, in an order that is shuffled for each round."""
    weights, optimisers = start, [_RotatedAdam(matrix) for matrix in start]
    order = np.concatenate([rng.permutation(len(sets)) for _ in range(schedule.steps // len(sets) + 1)])
    for step in range(schedule.steps):
        examples = sets[order[step]]
        _, gradients = log_likelihood(weights, examples, min(schedule.batch_targets / len(examples), 1.0), rng)
        norm = math.sqrt(sum(float(np.square(gradient, dtype=float).sum()) for gradient in gradients))
        if 0 < norm < math.inf:
            rate = schedule.learning_rate * min((step + 1) / _WARM_UP_STEPS, 1)
            rate *= (1 + math.cos(math.pi * step / schedule.steps)) / 2
            clip = min(_LARGEST_GRADIENT / norm, 1.0)
            pulls = [schedule.decay * (first - matrix) for first, matrix in zip(start, weights, strict=True)]
            pulls[-1][-COMMON_INPUTS:] = 0  # the constants and slopes that ETAS has too are left free
            weights = [
                matrix + rate * (optimiser.direction(clip * gradient) + pull)
                for matrix, pull, gradient, optimiser in zip(weights, pulls, gradients, optimisers, strict=True)
            ]
        yield weights


class _RotatedAdam:
    """Adam in the eigenvectors of the gradient's row and column covariances (SOAP; Vyas and others 2024).

    The inputs are nested counts and so strongly correlated, which plain Adam is slow to undo.
    """

    def __init__(self, matrix: Singles) -> None:
        self._steps, self._mean, self._square = 0, np.zeros(matrix.shape), np.zeros(matrix.shape)
        self._covariances = [np.zeros((size, size)) for size in matrix.shape]
        self._bases = [np.eye(size) for size in matrix.shape]

    def direction(self, gradient: Singles) -> Singles:
        slope = gradient.astype(float)
        for covariance, product in zip(self._covariances, (slope @ slope.T, slope.T @ slope), strict=True):
            covariance += (1 - _MEMORY) * (product - covariance)
        if self._steps % _STEPS_BETWEEN_ROTATIONS == 0:
            bases = [np.linalg.eigh(covariance)[1] for covariance in self._covariances]
            rows, columns = (np.square(new.T @ old) for new, old in zip(bases, self._bases, strict=True))
            self._bases, self._square = bases, rows @ self._square @ columns.T
        self._steps += 1
        left, right = self._bases
        self._mean += (1 - _MOMENTUM) * (slope - self._mean)
        self._square += (1 - _MEMORY) * (np.square(left.T @ slope @ right) - self._square)
        mean = left.T @ self._mean @ right / (1 - _MOMENTUM**self._steps)
        deviation = np.sqrt(self._square / (1 - _MEMORY**self._steps))
        return (left @ (mean / (deviation + 1e-7)) @ right.T).astype(np.float32)
