"""Spreading earthquakes over a grid's cells: evenly, or by Gaussian kernels."""

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.geometry import KM_PER_DEGREE
from seiswatch_detectors.maps._grid import Grid


def with_floor(weights: NDArray[np.number], grid: Grid, floor: float) -> NDArray[np.float64]:
    """Shares that sum to one: ``floor`` by area, and the rest by weight."""
    areas = grid.areas_km2()
    even = areas / areas.sum()
    return (1 - floor) * weights / weights.sum() + floor * even if weights.any() else even


def unwrap(grid: Grid, longitude: Floats) -> Floats:
    """The same longitudes, within half a turn of the grid's middle."""
    middle = grid.west + grid.box.width_degrees / 2
    return middle + (longitude - middle + 180) % 360 - 180


def gaussian_density(
    grid: Grid, latitude: Floats, longitude: Floats, width_km: Floats, weight: Floats, *, conserve: bool
) -> Floats:
    """Integrate weighted round Gaussians over each cell. With ``conserve`` none is lost across the grid's edge."""
    from seiswatch_detectors.maps._gaussians import integrate_gaussians

    tall = width_km / KM_PER_DEGREE
    wide = tall / np.maximum(np.cos(np.radians(latitude)), 0.01)
    centres = (latitude - grid.south, unwrap(grid, longitude) - grid.west)
    in_cells = np.array([*centres, tall, wide], dtype=float) / grid.cell
    return integrate_gaussians(*grid.shape, in_cells, np.ascontiguousarray(weight, float), conserve).ravel()
