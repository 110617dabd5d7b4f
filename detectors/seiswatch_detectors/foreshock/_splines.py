"""The cubic B-spline bases of the model, and their roughness penalties (Eilers and Marx 1996)."""

import math

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.foreshock._features import MAX_SCORED_SIZE, Features

SIZE_SPLINES, MAGNITUDE_SPLINES, THIRD_SPLINES = 5, 7, 5
# f1, f2 and f3 share their first two axes, so their coefficients lie side by side along the last.
TENSOR_SHAPE = (SIZE_SPLINES, MAGNITUDE_SPLINES, 3 * THIRD_SPLINES)


def cubic_weights(fraction: float) -> list[float]:
    """The four uniform cubic B-splines that are not zero at this fraction of the way between two knots."""
    square, cube = fraction * fraction, fraction * fraction * fraction
    return [(1 - fraction) ** 3 / 6, cube / 2 - square + 2 / 3, (fraction + square - cube) / 2 + 1 / 6, cube / 6]


def basis(value: float, low: float, high: float, count: int) -> list[float]:
    """``count`` splines over ``[low, high]``. A value outside is taken at the nearer end."""
    position = min(max((value - low) / (high - low), 0.0), 1.0) * (count - 3)
    first = min(int(position), count - 4)
    return [0.0] * first + cubic_weights(position - first) + [0.0] * (count - 4 - first)


def magnitude_basis(excess_magnitude: float) -> list[float]:
    return basis(excess_magnitude, 0, 6, MAGNITUDE_SPLINES)


def cluster_bases(features: Features) -> tuple[list[float], list[float], list[float]]:
    """The bases along the axes of `TENSOR_SHAPE`: log N; M1; and ΔM, log T and log D."""
    return (
        basis(math.log(features.size), math.log(2), math.log(MAX_SCORED_SIZE), SIZE_SPLINES),
        magnitude_basis(features.excess_magnitude),
        basis(features.magnitude_gap, 0, 3, THIRD_SPLINES)
        + basis(math.log10(features.duration_days + 1e-4), -4, 3, THIRD_SPLINES)
        + basis(math.log10(features.mean_distance_km + 0.1), -1, 2, THIRD_SPLINES),
    )


def location_basis(latitude: float, longitude: float, spacing_degrees: float) -> list[tuple[tuple[int, int], float]]:
    """The sixteen splines of a worldwide grid of knots that cover a place, as ``((row, column), weight)``."""
    row, northward = divmod(latitude / spacing_degrees, 1)
    column, eastward = divmod(longitude / spacing_degrees, 1)
    around = round(360 / spacing_degrees)
    columns = [(index % around, weight) for index, weight in enumerate(cubic_weights(eastward), int(column) - 1)]
    return [
        ((north, east), across * along)
        for north, across in enumerate(cubic_weights(northward), int(row) - 1)
        for east, along in columns
    ]


def difference_penalty(shape: tuple[int, ...], orders: tuple[int, ...]) -> NDArray[np.float64]:
    """The quadratic form that sums a coefficient array's squared differences, of one order along each axis."""
    penalty = np.ones((1, 1))
    for count, order in zip(shape, orders, strict=True):
        differences = np.diff(np.eye(count), order, axis=0)
        penalty = np.kron(penalty, differences.T @ differences).astype(float)
    return penalty


def tensor_penalties() -> list[NDArray[np.float64]]:
    """Curvature along each axis, and interaction of each two. Both large leave a plain logistic regression."""
    shape = (SIZE_SPLINES, MAGNITUDE_SPLINES, THIRD_SPLINES)
    penalties = []
    for orders in (((2, 0, 0), (0, 2, 0), (0, 0, 2)), ((1, 1, 0), (1, 0, 1), (0, 1, 1))):
        one = np.sum([difference_penalty(shape, order) for order in orders], axis=0).reshape(shape + shape)
        penalties.append(np.einsum("abcdef,gh->abgcdehf", one, np.eye(3)).reshape(math.prod(TENSOR_SHAPE), -1))
    return penalties


def tensor_tilts() -> list[NDArray[np.float64]]:
    """Coefficients that rise in a straight line along log N, M1, ΔM, log T and log D."""
    size, magnitude, third = np.indices(TENSOR_SHAPE, dtype=float).reshape(3, -1)
    function, step = np.divmod(third, THIRD_SPLINES)
    return [size, magnitude, *(step * (function == each) for each in range(3))]
