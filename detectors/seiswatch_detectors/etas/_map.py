"""ETAS as a gridded forecast."""

from collections.abc import Sequence

from pydantic import Field

from seiswatch_detectors.etas._model import load_model
from seiswatch_detectors.etas._rates import EtasRates
from seiswatch_detectors.events import Event
from seiswatch_detectors.maps import CellRates, MapRequest
from seiswatch_detectors.modelfiles import ModelSource
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.rates.maps import rate_map
from seiswatch_detectors.settings import Settings


class EtasMapOptions(Settings):
    model: ModelSource | None = None
    """A file from `seiswatch fit etas`. Without one, general parameters are used and the background is learnt."""
    samples: int = Field(default=30_000, ge=100, le=10_000_000)
    """The number of Gaussians that stand for the triggered events."""


def etas_map(events: Sequence[Event], request: MapRequest, options: EtasMapOptions, progress: Progress) -> CellRates:
    model, cutoff = load_model(options.model), request.smallest_magnitude
    if options.model and request.learning_magnitude is None:
        cutoff = model.parameters.min_magnitude
    return rate_map(EtasRates(model, cutoff), events, request, options.samples, progress)
