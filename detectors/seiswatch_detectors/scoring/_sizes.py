"""Scores that give no credit for knowing a cluster's size, which the base rates know already."""

import math

import numpy as np
from numpy.typing import ArrayLike

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.scoring._probabilities import placements

# Nomura and Ogata validate at N = 2, 5 and 10, so those stand alone.
SIZE_BANDS = ((1, 1), (2, 2), (3, 4), (5, 5), (6, 9), (10, 10), (11, 20), (21, 100), (101, math.inf))
BASE_RATE_SIZES = (1, 2, 21, 101)


def frequency_by_size(happened: ArrayLike, sizes: ArrayLike) -> Floats:
    """For each forecast, how often those in its band of sizes came true: the best constants in hindsight."""
    band = np.searchsorted(BASE_RATE_SIZES, np.asarray(sizes), side="right")
    return np.bincount(band, np.asarray(happened, dtype=bool))[band] / np.bincount(band)[band]


def roc_area_within_sizes(probabilities: ArrayLike, happened: ArrayLike, sizes: ArrayLike) -> tuple[float, Floats]:
    """The mean ROC area of the bands of sizes, with van Elteren's (1960) weights; NaN if no band has both outcomes.

    Also returns a value for each forecast. To first order the area is their mean, so it can be resampled like any mean.
    """
    scores, true = np.asarray(probabilities, dtype=float), np.asarray(happened, dtype=bool)
    band = np.searchsorted([least for least, _ in SIZE_BANDS], np.asarray(sizes), side="right")
    weights, areas, deviations = np.zeros((3, len(true)))
    for each in np.unique(band):
        rows = band == each
        if 0 < (rate := true[rows].mean()) < 1:
            placed, surprise = placements(scores[rows], true[rows]), np.abs(true[rows] - rate)
            areas[rows], weights[rows] = placed[true[rows]].mean(), surprise**2
            deviations[rows] = surprise * (placed - areas[rows])
    if not weights.any():
        return math.nan, np.full(len(true), math.nan)
    area = float(np.average(areas, weights=weights))
    return area, area + (deviations + weights * (areas - area)) / weights.mean()
