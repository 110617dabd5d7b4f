"""The adaptive model as a gridded forecast."""

from collections.abc import Sequence

from seiswatch_detectors.adaptive._model import AdaptiveModel
from seiswatch_detectors.adaptive._settings import AdaptiveMapOptions
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas import rate_map
from seiswatch_detectors.events import Event
from seiswatch_detectors.maps import CellRates, MapRequest
from seiswatch_detectors.modelfiles import given_model
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.times import YEAR

_HISTORY_YEARS = 20
_LONGEST_DAYS = 366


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
