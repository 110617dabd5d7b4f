"""Plain ETAS as a gridded forecast, which is the yardstick for others."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import Field

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas._model import load_model
from seiswatch_detectors.etas._rates import EtasRates
from seiswatch_detectors.events import Event
from seiswatch_detectors.maps import CellRates, Grid, MapRequest
from seiswatch_detectors.modelfiles import ModelSource
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.rates.background import Background
from seiswatch_detectors.rates.maps import describe_training, is_around, recall_from, spread, with_least_rate
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.settings import Settings
from seiswatch_detectors.times import DAY


class EtasMapOptions(Settings):
    model: ModelSource | None = None
    """A file from `seiswatch fit etas`. Without one, general parameters are used and the background is learnt."""
    samples: int = Field(default=30_000, ge=100, le=10_000_000)
    """The number of Gaussians that stand for the triggered events."""


def etas_map(events: Sequence[Event], request: MapRequest, options: EtasMapOptions, progress: Progress) -> CellRates:
    model, cutoff = load_model(options.model), request.smallest_magnitude
    if options.model and request.learning_magnitude is None:
        cutoff = model.parameters.min_magnitude
    etas, grid = EtasRates(model, cutoff), request.grid
    parameters = etas.parameters.after(max((event.magnitude for event in events), default=cutoff))
    if request.min_magnitude >= parameters.max_magnitude:
        raise InputError(f"the model has no earthquakes from M{parameters.max_magnitude:g} up")
    shocks = Shocks.of([event for event in events if event.reaches(cutoff)], request.start)
    shocks = shocks.take(is_around(grid, shocks))
    details: dict[str, Any] = describe_training(etas, request)
    b_value, background = parameters.beta / math.log(10), etas.background_in(grid.box)
    if background is None:
        history = recall_from(cutoff, events, request)
        details, b_value = details | history.describe(), history.b_value
        since_day, until_day = ((time - request.start) / DAY for time in (history.since, history.until))
        background = etas.learn_background(shocks, since_day, until_day, history.days)
    forecast = PeriodForecast(etas, background, shocks, grid, request.days)
    progress(1, 2)
    rates = forecast.rates(0, options.samples, np.random.default_rng(request.seed))
    progress(2, 2)
    details["background_share"] = float(forecast.background.sum() / rates.sum())
    b_value = request.b_value or b_value
    return CellRates(rates * 10 ** (-b_value * (request.min_magnitude - cutoff)), details, b_value=b_value)


class PeriodForecast:
    """ETAS's forecasts for periods of ``days``, at the cut-off, from any day of a catalog."""

    def __init__(self, etas: EtasRates, background: Background, shocks: Shocks, grid: Grid, days: float) -> None:
        self._grid, self._terms, self._family_size = grid, etas.period_kernels(shocks, days), etas.family_size(days)
        self.background = days * background.in_cells(grid)

    def rates(self, day: float, samples: int, rng: np.random.Generator) -> Floats:
        """The expected number in each cell in the period from ``day``, given the earthquakes before it."""
        triggered = spread(self._terms, day, self._grid, samples, rng)
        return with_least_rate(self.background * self._family_size + triggered, self._grid)
