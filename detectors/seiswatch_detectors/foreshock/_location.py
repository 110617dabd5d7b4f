"""Fitting g(X, Y): a spline surface of what the other terms leave unexplained, shrunk to zero where events are few."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy  # Its parts load on first use, so a detector that never fits starts without them.
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.foreshock._features import Example
from seiswatch_detectors.foreshock._logistic import FOLDS, log_loss
from seiswatch_detectors.foreshock._splines import location_basis

SPACINGS_DEGREES = (4.0, 2.0, 1.0, 0.5, 0.25)
RIDGES = (32.0, 8.0, 2.0, 0.5)


@dataclass(frozen=True)
class LocationFit:
    """``held_out`` is each example's g from the folds that lack its cluster."""

    spacing_degrees: float
    ridge: float
    knots: dict[tuple[int, int], float]
    held_out: Floats


def fit_location(examples: Sequence[Example], folds: NDArray[np.intp], log_odds: Floats) -> LocationFit | None:
    """One Newton step from the held-out ``log_odds``; nothing if no surface helps on held-out clusters."""
    outcomes = np.array([example.foreshock for example in examples], dtype=float)
    # A cluster's states share one place and mostly one outcome, so each further state says less about the place.
    shares = np.array([1 / example.features.size for example in examples])
    fitted = scipy.special.expit(log_odds)
    weights, residuals = shares * fitted * (1 - fitted), shares * (outcomes - fitted)
    least, best = shares @ log_loss(log_odds, outcomes), None
    for spacing in SPACINGS_DEGREES:
        knots, design = _design(examples, spacing)
        parts = [folds == fold for fold in range(FOLDS)]
        training = [_normal_equations(design[~part], weights[~part], residuals[~part]) for part in parts]
        testing = [design[part] for part in parts]
        for ridge in RIDGES:
            held_out = np.empty(len(examples))
            for part, rows, system in zip(parts, testing, training, strict=True):
                held_out[part] = rows @ _solve(*system, ridge)
            if (loss := shares @ log_loss(log_odds + held_out, outcomes)) < least:
                coefficients = _solve(*_normal_equations(design, weights, residuals), ridge).tolist()
                least, best = (
                    loss,
                    LocationFit(
                        spacing_degrees=spacing,
                        ridge=ridge,
                        knots=dict(zip(knots, coefficients, strict=True)),
                        held_out=held_out,
                    ),
                )
    return best


def _design(examples: Sequence[Example], spacing: float) -> tuple[list[tuple[int, int]], scipy.sparse.csr_array]:
    knots: dict[tuple[int, int], int] = {}
    columns, values = [], []
    for example in examples:
        for knot, weight in location_basis(*example.features.centre, spacing):
            columns.append(knots.setdefault(knot, len(knots)))
            values.append(weight)
    return list(knots), scipy.sparse.csr_array((values, columns, np.arange(0, len(values) + 1, 16)))


def _normal_equations(
    design: scipy.sparse.csr_array, weights: Floats, residuals: Floats
) -> tuple[scipy.sparse.csr_array, Floats]:
    return (design.T @ scipy.sparse.diags_array(weights) @ design).tocsr(), design.T @ residuals


def _solve(hessian: scipy.sparse.csr_array, gradient: Floats, ridge: float) -> Floats:
    return scipy.sparse.linalg.cg(
        hessian + ridge * scipy.sparse.eye_array(len(gradient), format="csr"), gradient, rtol=1e-4
    )[0]
