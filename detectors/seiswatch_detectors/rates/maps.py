"""What the gridded forecasts of rate models share.

A zone is a mixture of Gaussians, and a chain of triggering adds their variances. So the expected number, all
generations included, is a sum of Gaussians, a sample of which is integrated exactly over the cells.
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE
from seiswatch_detectors.maps import Grid, MapRequest
from seiswatch_detectors.maps.history import History, recall
from seiswatch_detectors.maps.spreading import gaussian_density, unwrap, with_floor
from seiswatch_detectors.rates.kernels import Kernels
from seiswatch_detectors.rates.model import BACKGROUND_YEARS, RateModel
from seiswatch_detectors.rates.shocks import Shocks

_MARGIN_DEGREES = 3.0
_FLOOR = 0.001
_LEAST_TOTAL = 1e-9


def describe_training(model: RateModel, request: MapRequest) -> dict[str, str | bool]:
    """For a map's details."""
    return {"trained_on": model.training.source, "in_sample": request.start < model.trained_until}


def recall_from(cutoff: float, events: Sequence[Event], request: MapRequest) -> History:
    """What a model with no background of its own learns one from."""
    whole = request.model_copy(update={"learning_magnitude": cutoff, "declustering": "none"})
    return recall(events, whole, BACKGROUND_YEARS)


def with_least_rate(rates: Floats, grid: Grid) -> Floats:
    """A small share is spread evenly, so that a cell which no sample reaches is not called impossible."""
    return max(rates.sum(), _LEAST_TOTAL) * with_floor(rates, grid, _FLOOR)


def spread(terms: Sequence[Kernels], day: float, grid: Grid, samples: int, rng: np.random.Generator) -> Floats:
    """The aftershocks in each cell, in the kernels' period from ``day``, of the earthquakes before it."""
    rates = np.zeros(grid.size)
    # Drawing by the square root leaves samples for the quiet places during a large sequence.
    roots = [np.sqrt(kernels.remaining(day)) for kernels in terms]
    spacing = sum(root.sum() for root in roots) / samples
    for kernels, root in zip(terms, roots, strict=True):
        if not root.any():
            continue
        running, count = np.cumsum(root), math.ceil(root.sum() / spacing)
        drawn = running.searchsorted((np.arange(count) + rng.random()) / count * running[-1])
        parent, zone = np.unravel_index(drawn, root.shape)
        east_km, north_km, variance_km2 = kernels.zones.take((parent, zone)).draw_gaussians(rng)
        if kernels.descendants:
            variance_km2 += kernels.descendants.draw_wandering_km2(count, rng)
        latitude = kernels.shocks.latitude[parent]
        longitude = kernels.shocks.longitude[parent] + east_km / KM_PER_DEGREE / np.cos(np.radians(latitude))
        latitude, weights = latitude + north_km / KM_PER_DEGREE, root[parent, zone] * running[-1] / count
        rates += gaussian_density(grid, latitude, longitude, np.sqrt(variance_km2), weights, conserve=False)
    return rates


def is_around(grid: Grid, shocks: Shocks) -> NDArray[np.bool_]:
    """Which events are near enough to trigger others in the grid."""
    latitudes, longitudes = grid.edges()
    beside = np.abs(unwrap(grid, shocks.longitude) - longitudes.mean()) <= np.ptp(longitudes) / 2 + _MARGIN_DEGREES
    return beside & (np.abs(shocks.latitude - latitudes.mean()) <= np.ptp(latitudes) / 2 + _MARGIN_DEGREES)
