"""A region's fit as a shrunken correction to the bundled model: its level, its sharpness and a tilt along each axis."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.foreshock._logistic import FOLDS, SplineFit, log_loss, regress

# Of the level. The other terms have unit variance, and are held four times as firmly.
RIDGES = (1024.0, 256.0, 64.0, 16.0)
_SLOPE_FIRMNESS = 4.0


def fit_correction(
    design: Floats, outcomes: Floats, folds: NDArray[np.intp], prior: Sequence[float], tilts: Sequence[Floats]
) -> SplineFit:
    """Move the spline coefficients from ``prior``, by as much as helps on held-out clusters.

    Each of ``tilts`` is a direction in which they may move. The fit's one penalty weight is the ridge chosen.
    """
    start = np.array(prior)
    level = np.full(len(start), 1 / design[0].sum())  # B-splines sum to a constant, so this adds 1 to the log odds.
    directions = [level]
    for direction in (start, *tilts):
        effect = design @ direction
        if effect.std() > 1e-6:
            directions.append((direction - effect.mean() * level) / effect.std())
    moves = np.column_stack(directions)
    terms, offset = design @ moves, design @ start
    firmness = np.array([1.0] + [_SLOPE_FIRMNESS] * (len(directions) - 1))

    def fit_with(ridge: float) -> SplineFit:
        held_out = offset.copy()
        for fold in range(FOLDS):
            rest = folds != fold
            held_out[~rest] += terms[~rest] @ regress(terms[rest], outcomes[rest], offset[rest], ridge * firmness)
        return SplineFit(
            coefficients=start + moves @ regress(terms, outcomes, offset, ridge * firmness),
            held_out=held_out,
            penalty_weights=(ridge,),
            random_effect=0.0,
            loss=float(log_loss(held_out, outcomes).sum()),
        )

    return min(map(fit_with, RIDGES), key=lambda fit: fit.loss)
