"""What every rate model is."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import AwareDatetime, Field

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.rates.kernels import Kernels, Zones
from seiswatch_detectors.rates.shocks import PlacedShocks, Shocks
from seiswatch_detectors.settings import Settings

if TYPE_CHECKING:
    from seiswatch_detectors.etas import EtasRates

PERIOD_DAYS = {"day": 1, "week": 7, "month": 30, "year": 365}
PERIODS = np.array(list(PERIOD_DAYS.values()), float)
WEEK = list(PERIOD_DAYS).index("week")
DEFAULT_MIN_MAGNITUDE = 3.0
BACKGROUND_YEARS = 10


class Training(Settings):
    """What a model was fitted on. Earlier events may have triggered those from ``since`` to ``until``."""

    source: str
    since: AwareDatetime
    until: AwareDatetime
    events: int = Field(gt=0)
    iterations: int = Field(gt=0)
    converged: bool
    log_likelihood: float
    """Nats per event, for rates per day and km²."""


class Described(NamedTuple):
    """What `RateModel.describe` gave for some earthquakes: these ``rows`` of a ``table``, which is too wide to copy."""

    table: Singles
    rows: NDArray[np.intp]


class RateModel(ABC):
    """The rate of earthquakes from ``min_magnitude``: a background, plus kernels of those from ``trigger_magnitude``.

    A model is a mixture of terms. The first is always ``etas``, with a share that may be zero. It supplies the
    background and the magnitude law, and is the baseline of the others.
    """

    name: str
    min_magnitude: float
    trigger_magnitude: float
    training: Training
    trained_until: float
    """The time from which the model has seen nothing."""
    etas: "EtasRates"
    term_shares: tuple[float, ...]

    @abstractmethod
    def kernels(self, shocks: Shocks) -> list[Kernels]:
        """The kernels of sorted earthquakes for the rate at an instant, shares included.

        An earthquake's kernels depend on nothing after it.
        """

    def describe(self, shocks: PlacedShocks, chosen: NDArray[np.intp]) -> Singles:
        """A row for each chosen earthquake, of all that `triggering` needs to know about the earthquakes before it."""
        return np.empty((len(chosen), 0), np.float32)

    @abstractmethod
    def triggering(self, sources: Shocks, described: Described) -> tuple[Zones, Floats]:
        """Where and how much these earthquakes trigger in each of the `PERIOD_DAYS` from day zero.

        The zones' fields and the counts are by earthquake, period and zone, with all generations included.
        """
