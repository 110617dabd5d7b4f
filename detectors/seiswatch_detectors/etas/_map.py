"""ETAS as a gridded forecast.

The spatial kernel is a mixture of Gaussians, and a chain of triggering adds their variances. So the expected
number, all generations included, is a sum of Gaussians, each of which is integrated exactly over the cells.
"""

import math
from collections.abc import Sequence

import numpy as np
from pydantic import Field

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas._background import Background, area_km2
from seiswatch_detectors.etas._families import families
from seiswatch_detectors.etas._model import background_in, load_model
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.etas._shocks import Shocks
from seiswatch_detectors.events import Event
from seiswatch_detectors.maps import CellRates, Grid, MapRequest
from seiswatch_detectors.maps.history import recall
from seiswatch_detectors.maps.spreading import gaussian_density, unwrap
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.settings import Settings, SettingsPath
from seiswatch_detectors.times import DAY

_BACKGROUND_YEARS = 10
_MARGIN_DEGREES = 3.0


class EtasMapOptions(Settings):
    model: SettingsPath | None = None
    """A file from `seiswatch fit etas`. Without one, general parameters are used and the background is learnt."""
    samples: int = Field(default=30_000, ge=100, le=10_000_000)
    """The number of Gaussians that stand for the triggered events."""


def etas_map(events: Sequence[Event], request: MapRequest, options: EtasMapOptions, progress: Progress) -> CellRates:
    """The mean of the forecasts by the model's two sets of laws."""
    model, grid, cutoff = load_model(options.model), request.grid, request.smallest_magnitude
    if options.model and request.learning_magnitude is None:
        cutoff = model.parameters.min_magnitude
    largest = max((event.magnitude for event in events), default=cutoff)
    laws = [each.at_cutoff(cutoff).after(largest) for each in (model.parameters, model.sequence_parameters)]
    if request.min_magnitude >= laws[0].max_magnitude:
        raise InputError(f"the ETAS model has no earthquakes from M{laws[0].max_magnitude:g} up")
    known = [event for event in events if event.reaches(cutoff)]
    shocks = _around(grid, Shocks.of(known, request.start))
    details = {"trained_on": model.training.source, "in_sample": request.start < model.training.until.timestamp()}
    b_value = laws[0].beta / math.log(10)
    background = background_in(model, grid.box, cutoff)
    if background is None:
        whole = request.model_copy(update={"learning_magnitude": cutoff, "declustering": "none"})
        history = recall(events, whole, _BACKGROUND_YEARS)
        lead_days = (request.start - history.since) / DAY
        background = _learn(shocks, lead_days, (history.until - history.since) / DAY, history.days, laws[0])
        details, b_value = details | history.describe(), history.b_value

    rng = np.random.default_rng(request.seed)
    latitude, longitude, width_km, per_day = np.array(background.kernels).T
    steady = gaussian_density(grid, latitude, longitude, width_km, per_day, conserve=False)
    steady += background.floor_per_day_km2(area_km2(grid.box)) * grid.areas_km2()
    rates = np.zeros(grid.size)
    for done, each in enumerate(laws, start=1):
        founders = steady * request.days + _triggered(each, shocks, request, options.samples // len(laws), rng)
        rates += founders * families(each, request.days).mean_size / len(laws)
        progress(done, len(laws))
    b_value = request.b_value or b_value
    details["background_share"] = float(steady.sum() * request.days / rates.sum())
    return CellRates(rates * 10 ** (-b_value * (request.min_magnitude - cutoff)), details, b_value=b_value)


def _around(grid: Grid, shocks: Shocks) -> Shocks:
    """The events near enough to trigger others in the grid."""
    latitudes, longitudes = grid.edges()
    beside = np.abs(unwrap(grid, shocks.longitude) - longitudes.mean()) <= np.ptp(longitudes) / 2 + _MARGIN_DEGREES
    return shocks.take(beside & (np.abs(shocks.latitude - latitudes.mean()) <= np.ptp(latitudes) / 2 + _MARGIN_DEGREES))


def _learn(
    shocks: Shocks, lead_days: float, days: float, covered_days: float, parameters: EtasParameters
) -> Background:
    from seiswatch_detectors.etas._estimation import Estimation

    return Estimation(shocks._replace(day=shocks.day + lead_days), days, covered_days).fit_background(parameters)


def _triggered(
    parameters: EtasParameters, shocks: Shocks, request: MapRequest, samples: int, rng: np.random.Generator
) -> Floats:
    """The direct aftershocks expected in each cell, spread as widely as they and their descendants will be."""
    in_period = parameters.share_by(request.days - shocks.day) - parameters.share_by(-shocks.day)
    expected = parameters.offspring(shocks.magnitude) * in_period
    if not expected.any():
        return np.zeros(request.grid.size)
    # Drawing by the square root leaves samples for the quiet places during a large sequence.
    running = np.cumsum(np.sqrt(expected))
    drawn = running.searchsorted((np.arange(samples) + rng.random()) / samples * running[-1])
    parents, weights = shocks.take(drawn), np.sqrt(expected[drawn]) * running[-1] / samples

    magnitudes, chances = parameters.magnitude_bins()
    fertility = chances * parameters.future_offspring(magnitudes)
    links = rng.geometric(1 / families(parameters, request.days).mean_size, samples) - 1
    between = rng.choice(magnitudes, links.sum(), p=fertility / fertility.sum())
    spreads = parameters.spread_km2(np.concatenate([parents.magnitude, between]))
    variances = spreads / (2 * np.maximum(rng.gamma(parameters.rho, size=len(spreads)), 1e-12))
    chain = np.concatenate([np.arange(samples), np.repeat(np.arange(samples), links)])
    width_km = np.sqrt(np.bincount(chain, variances))
    return gaussian_density(request.grid, parents.latitude, parents.longitude, width_km, weights, conserve=False)
