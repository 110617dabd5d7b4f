"""The adaptive model as a gridded forecast."""

from collections.abc import Sequence

from pydantic import Field

from seiswatch_detectors.adaptive._model import AdaptiveModel
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event
from seiswatch_detectors.maps import CellRates, MapRequest
from seiswatch_detectors.modelfiles import ModelSource, given_model
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.rates.maps import rate_map
from seiswatch_detectors.settings import Settings
from seiswatch_detectors.times import YEAR

_HISTORY_YEARS = 20
_LONGEST_DAYS = 366


class AdaptiveMapOptions(Settings):
    model: ModelSource | None = None
    """A file from `seiswatch fit adaptive`. Without one, the bundled model is used."""
    trigger_magnitude: float | None = Field(default=None, ge=-3, le=9)
    """Also learn from events down to this size, complete or not."""
    samples: int = Field(default=100_000, ge=100, le=10_000_000)
    """The number of Gaussians that stand for the triggered events."""


def adaptive_map(
    events: Sequence[Event], request: MapRequest, options: AdaptiveMapOptions, progress: Progress
) -> CellRates:
    from seiswatch_detectors.adaptive.rates import AdaptiveRates

    if request.days > _LONGEST_DAYS:
        raise InputError("the adaptive model is trained for periods of up to a year; use smoothed or etas for longer")
    model = given_model(AdaptiveModel, options.model) if options.model else AdaptiveModel.general()
    as_fitted = model.min_magnitude is not None and request.learning_magnitude is None
    rates = AdaptiveRates(model, None if as_fitted else request.smallest_magnitude, options.trigger_magnitude)
    since = request.start - (request.history_years or _HISTORY_YEARS) * YEAR
    return rate_map(rates, [event for event in events if event.time >= since], request, options.samples, progress)
