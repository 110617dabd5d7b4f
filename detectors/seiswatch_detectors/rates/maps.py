"""A rate model as a gridded forecast.

A zone is a mixture of Gaussians, and a chain of triggering adds their variances. So the expected number, all
generations included, is a sum of Gaussians, a sample of which is integrated exactly over the cells.
"""

import math
from collections.abc import Sequence

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE
from seiswatch_detectors.maps import CellRates, Grid, MapRequest
from seiswatch_detectors.maps.history import recall
from seiswatch_detectors.maps.spreading import gaussian_density, unwrap, with_floor
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.rates.background import Background, area_km2
from seiswatch_detectors.rates.kernels import Kernels
from seiswatch_detectors.rates.model import BACKGROUND_YEARS, RateModel
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY

_MARGIN_DEGREES = 3.0
_FLOOR = 0.001  # spread evenly, so that a cell which no sample reaches is not called impossible


def rate_map(
    model: RateModel, events: Sequence[Event], request: MapRequest, samples: int, progress: Progress
) -> CellRates:
    """The expected numbers in the request's period, given the sorted events before it."""
    etas, grid, cutoff = model.etas, request.grid, model.min_magnitude
    parameters = etas.parameters.after(max((event.magnitude for event in events), default=cutoff))
    if request.min_magnitude >= parameters.max_magnitude:
        raise InputError(f"the model has no earthquakes from M{parameters.max_magnitude:g} up")
    known = [event for event in events if event.reaches(model.trigger_magnitude)]
    shocks = _around(grid, Shocks.of(known, request.start))
    details = {"trained_on": model.training.source, "in_sample": request.start < model.trained_until}
    b_value, background = parameters.beta / math.log(10), etas.background_in(grid.box)
    if background is None or not model.term_shares[0]:
        whole = request.model_copy(update={"learning_magnitude": cutoff, "declustering": "none"})
        history = recall(events, whole, BACKGROUND_YEARS)
        details, b_value = details | history.describe(), history.b_value
        if model.term_shares[0]:
            since_day, until_day = ((time - request.start) / DAY for time in (history.since, history.until))
            background = etas.learn_background(shocks, since_day, until_day, history.days)

    forecast = PeriodForecast(model, background, shocks, grid, request.days)
    progress(1, 2)
    rates = forecast.rates(0, samples, np.random.default_rng(request.seed))
    progress(2, 2)
    if model is etas:
        details["background_share"] = float(forecast.background.sum() / rates.sum())
    b_value = request.b_value or b_value
    return CellRates(rates * 10 ** (-b_value * (request.min_magnitude - cutoff)), details, b_value=b_value)


class PeriodForecast:
    """A model's forecasts for periods of ``days``, at the cut-off, from any day of a catalog."""

    def __init__(
        self, model: RateModel, background: Background | None, shocks: Shocks, grid: Grid, days: float
    ) -> None:
        self._grid, self._terms, self._family_size = grid, model.kernels(shocks, days), model.etas.family_size(days)
        self.background = np.zeros(grid.size)
        if background:
            per_day = gaussian_density(grid, *background.columns, conserve=False)
            per_day += background.floor_per_day_km2(area_km2(grid.box)) * grid.areas_km2()
            self.background = model.term_shares[0] * days * per_day

    def rates(self, day: float, samples: int, rng: np.random.Generator) -> Floats:
        """The expected number in each cell in the period from ``day``, given the earthquakes before it."""
        rates = self.background * self._family_size + _spread(self._terms, day, self._grid, samples, rng)
        return rates.sum() * with_floor(rates, self._grid, _FLOOR)


def _spread(terms: Sequence[Kernels], day: float, grid: Grid, samples: int, rng: np.random.Generator) -> Floats:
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


def _around(grid: Grid, shocks: Shocks) -> Shocks:
    """The events near enough to trigger others in the grid."""
    latitudes, longitudes = grid.edges()
    beside = np.abs(unwrap(grid, shocks.longitude) - longitudes.mean()) <= np.ptp(longitudes) / 2 + _MARGIN_DEGREES
    return shocks.take(beside & (np.abs(shocks.latitude - latitudes.mean()) <= np.ptp(latitudes) / 2 + _MARGIN_DEGREES))
