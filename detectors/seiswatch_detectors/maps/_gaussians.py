"""Gaussians integrated over the cells of a grid. Each touches only the cells near it."""

import math

import numpy as np
from numba import njit

from seiswatch_detectors.arrays import Floats

_REACH_DEVIATIONS = 7.0


@njit(cache=True, nogil=True, fastmath=True)
def integrate_gaussians(rows: int, columns: int, gaussians: Floats, weights: Floats, conserve: bool) -> Floats:
    """``gaussians`` has four rows, all in cells: the centres' row and column, and the deviations along each."""
    density, by_row, by_column = np.zeros((rows, columns)), np.empty(rows), np.empty(columns)
    for index, weight in enumerate(weights):
        south, north, row_total = _axis_shares(gaussians[0, index], gaussians[2, index], by_row)
        west, east, column_total = _axis_shares(gaussians[1, index], gaussians[3, index], by_column)
        if row_total * column_total > 0:
            scale, shares = weight / (row_total * column_total) if conserve else weight, by_column[west:east]
            for row in range(south, north):
                cells, height = density[row, west:east], scale * by_row[row]
                for column in range(len(cells)):
                    cells[column] += height * shares[column]
    return density


@njit(cache=True, nogil=True)
def _axis_shares(centre: float, deviation: float, shares: Floats) -> tuple[int, int, float]:
    """Fill in the shares of the cells within reach; return the first, one past the last, and their sum."""
    reach = _REACH_DEVIATIONS * deviation
    first = int(min(max(centre - reach, 0), len(shares)))
    last = int(min(max(centre + reach + 1, 0), len(shares)))
    scale = 1 / (math.sqrt(2) * deviation)
    start = below = math.erf((first - centre) * scale) / 2
    for cell in range(first, last):
        above = math.erf((cell + 1 - centre) * scale) / 2
        shares[cell], below = above - below, above
    return first, last, below - start
