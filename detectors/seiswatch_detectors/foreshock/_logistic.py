"""Penalised logistic regression with a random effect per cluster, tuned by cross-validation over whole clusters."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy  # Its parts load on first use, so a detector that never fits starts without them.
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats

FOLDS = 5
PENALTY_WEIGHTS = (0.1, 1.0, 10.0, 100.0, 1000.0)

_RIDGE = 1e-3  # f1, f2 and f3 overlap, so some directions are otherwise free.
_CALIBRATION_PRIOR = 10.0


def log_loss(log_odds: Floats, outcomes: Floats) -> Floats:
    return np.logaddexp(0.0, log_odds) - outcomes * log_odds


def regress(design: Floats, outcomes: Floats, offset: Floats, ridge: Floats) -> Floats:
    """A small ridge-penalised logistic regression, by Newton steps that are halved until they help."""

    def loss(coefficients: Floats) -> float:
        return float(log_loss(offset + design @ coefficients, outcomes).sum() + ridge @ coefficients**2 / 2)

    coefficients = np.zeros(design.shape[1])
    least = loss(coefficients)
    for _ in range(50):
        fitted = scipy.special.expit(offset + design @ coefficients)
        hessian = design.T @ (design * (fitted * (1 - fitted))[:, None]) + np.diag(ridge)
        step = np.linalg.solve(hessian, design.T @ (outcomes - fitted) - ridge * coefficients)
        while (lower := loss(coefficients + step)) > least:
            step /= 2
        coefficients += step
        if least - lower < 1e-3:
            break
        least = lower
    return coefficients


def calibrate(terms: Sequence[Floats], outcomes: Floats) -> tuple[Floats, Floats]:
    """An intercept and a weight near 1 for each held-out term of the log odds, and the log odds that they give."""
    design = np.column_stack((np.ones(len(outcomes)), *terms))
    start = np.array([0.0] + [1.0] * len(terms))
    weights = start + regress(design, outcomes, design @ start, _RIDGE + _CALIBRATION_PRIOR * start)
    return weights, design @ weights


@dataclass(frozen=True)
class SplineFit:
    """``held_out`` are each row's log odds from the folds that lack its cluster, before calibration."""

    coefficients: Floats
    held_out: Floats
    penalty_weights: tuple[float, ...]
    random_effect: float
    loss: float


class SplineRegression:
    """Rows must be sorted by fold, and a cluster must lie in one fold."""

    def __init__(self, design: Floats, outcomes: Floats, clusters: NDArray[np.intp], folds: NDArray[np.intp]) -> None:
        self._design, self._outcomes = design, outcomes
        edges = np.searchsorted(folds, np.arange(FOLDS + 1))
        self._folds = [slice(edges[fold], edges[fold + 1]) for fold in range(FOLDS)]
        self._members = []
        for rows in self._folds:
            names, columns = np.unique(clusters[rows], return_inverse=True)
            entries = (np.ones(columns.size), (columns, np.arange(columns.size)))
            self._members.append(scipy.sparse.csr_array(entries, shape=(names.size, columns.size)))
        self._coefficients = np.zeros(design.shape[1])

    def tune(self, penalties: Sequence[Floats], random_effects: Sequence[float]) -> SplineFit:
        """Choose the penalties' weights, then the random effect's standard deviation, by held-out log loss."""
        middle = (10.0,) * len(penalties)
        systems = self._converge(_total(penalties, middle), 0.0)
        weights = min(
            product(PENALTY_WEIGHTS, repeat=len(penalties)),
            key=lambda weights: self._cross_validate(systems, _total(penalties, weights))[0],
        )
        penalty, fits = _total(penalties, weights), list[SplineFit]()
        for deviation in random_effects:
            loss, held_out = self._cross_validate(self._converge(penalty, deviation), penalty)
            if fits and loss >= fits[-1].loss:
                break
            fits.append(
                SplineFit(
                    coefficients=self._coefficients,
                    held_out=held_out,
                    penalty_weights=weights,
                    random_effect=deviation,
                    loss=loss,
                )
            )
        return fits[-1]

    def _converge(self, penalty: Floats, deviation: float) -> list[tuple[Floats, Floats]]:
        """Newton's method with the random effects eliminated. Returns each fold's part of the normal equations."""
        effects = [np.zeros(members.shape[0]) for members in self._members]
        for _ in range(30):
            systems, updates = [], []
            for rows, members, effect in zip(self._folds, self._members, effects, strict=True):
                design = self._design[rows]
                fitted = scipy.special.expit(design @ self._coefficients + members.T @ effect)
                weight, residual = fitted * (1 - fitted), self._outcomes[rows] - fitted
                scaled = design * np.sqrt(weight)[:, None]
                hessian, gradient = scaled.T @ scaled, design.T @ residual
                if deviation:
                    root = np.sqrt(members @ weight + deviation**-2)
                    coupling = members.multiply(weight).tocsr() @ design / root[:, None]
                    pull = (members @ residual - effect / deviation**2) / root
                    hessian, gradient = hessian - coupling.T @ coupling, gradient - coupling.T @ pull
                    updates.append((effect, pull, coupling, root))
                systems.append((hessian, hessian @ self._coefficients + gradient))
            step = _solve(systems, penalty) - self._coefficients
            change = np.abs(self._design @ step)
            damping = 4.0 / max(change.max(), 4.0)
            self._coefficients = self._coefficients + damping * step
            for effect, pull, coupling, root in updates:
                effect += damping * (pull - coupling @ step) / root
            if change.mean() < 0.01:
                break
        return systems

    def _cross_validate(self, systems: list[tuple[Floats, Floats]], penalty: Floats) -> tuple[float, Floats]:
        """One Newton step from the full fit stands in for each fold's own fit."""
        held_out = np.empty(len(self._outcomes))
        for fold, rows in enumerate(self._folds):
            held_out[rows] = self._design[rows] @ _solve(systems[:fold] + systems[fold + 1 :], penalty)
        return float(log_loss(calibrate([held_out], self._outcomes)[1], self._outcomes).sum()), held_out


def _total(penalties: Sequence[Floats], weights: Sequence[float]) -> Floats:
    return np.tensordot(weights, penalties, axes=1) + _RIDGE * np.eye(len(penalties[0]))


def _solve(systems: Sequence[tuple[Floats, Floats]], penalty: Floats) -> Floats:
    matrix = sum((hessian for hessian, _ in systems), penalty)
    factor = scipy.linalg.cho_factor(matrix.T, overwrite_a=True, check_finite=False)
    return scipy.linalg.cho_solve(factor, sum(target for _, target in systems), check_finite=False)
