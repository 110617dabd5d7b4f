"""The interface of rate models, and ETAS behind it. Tables, maps, likelihood and continuations are built on it."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas._background import Background
from seiswatch_detectors.etas._decay import Decay
from seiswatch_detectors.etas._families import families
from seiswatch_detectors.etas._kernels import Kernels, Zones
from seiswatch_detectors.etas._model import EtasModel, Training
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.etas._shocks import Shocks
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event

PERIOD_DAYS = {"day": 1, "week": 7, "month": 30, "year": 365}
DEFAULT_MIN_MAGNITUDE = 3.0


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
    def kernels(self, shocks: Shocks, days: float | None = None) -> list[Kernels]:
        """The kernels of sorted earthquakes, shares included: for the rate at an instant, or for a period of ``days``.

        An earthquake's kernels depend on nothing after it.
        """

    def new_memory(self) -> Any:
        """What `remember` keeps of a stream of earthquakes."""
        return None

    def remember(self, memory: Any, event: Event) -> Any:
        """Take the next earthquake of a stream, and return what the model needs to know of its surroundings."""
        return None

    @abstractmethod
    def direct(self, event: Event, surroundings: Any) -> list[Kernels]:
        """The `kernels` at an instant of one earthquake of a stream, with days counted from it."""

    @abstractmethod
    def triggering(self, shocks: Shocks, chosen: NDArray[np.intp], covered_days: Floats) -> tuple[Zones, Floats]:
        """Where and how much some of these sorted earthquakes trigger in each of the `PERIOD_DAYS` from day zero.

        The zones' fields and the counts are by period, chosen earthquake and zone, with all generations included.
        ``covered_days`` is how long the catalog had run at each chosen earthquake.
        """


class EtasRates(RateModel):
    """An ETAS model carried to a cut-off."""

    name = "etas"

    def __init__(self, model: EtasModel, min_magnitude: float) -> None:
        self.model, self.etas, self.training = model, self, model.training
        self.min_magnitude = self.trigger_magnitude = min_magnitude
        self.trained_until = model.training.until.timestamp()
        self.parameters = model.parameters.at_cutoff(min_magnitude)
        self.sequence_parameters = model.sequence_parameters.at_cutoff(min_magnitude)
        self.term_shares = (1.0,)

    def kernels(self, shocks: Shocks, days: float | None = None) -> list[Kernels]:
        """A period's forecast is the mean of those by the two sets of parameters."""
        shocks = shocks.take(shocks.magnitude >= self.min_magnitude - MAGNITUDE_TOLERANCE)
        if days is None:
            return [_kernels(self.parameters, shocks, None)]
        return [_kernels(each, shocks, days).scaled(0.5) for each in (self.parameters, self.sequence_parameters)]

    def direct(self, event: Event, surroundings: Any) -> list[Kernels]:
        return self.kernels(Shocks.of([event], event.time))

    def triggering(self, shocks: Shocks, chosen: NDArray[np.intp], covered_days: Floats) -> tuple[Zones, Floats]:
        """Counts are made at the model's own cut-off and carried by Gutenberg-Richter, so none depends on ours."""
        own, sources = self.model.sequence_parameters, shocks.take(chosen)
        in_period = [
            (own.share_by(days - sources.day) - own.share_by(-sources.day)) * families(own, days).mean_size
            for days in PERIOD_DAYS.values()
        ]
        counted = sources.magnitude >= self.min_magnitude - MAGNITUDE_TOLERANCE
        counts = own.share_reaching(self.min_magnitude) * own.offspring(sources.magnitude) * counted * in_period
        nothing, width_km = np.zeros((*counts.shape, 1)), np.sqrt(own.spread_km2(sources.magnitude) / own.rho)
        zones = Zones(
            width_km=nothing + width_km[:, None],
            rho=nothing + own.rho,
            shift_east=nothing,
            shift_north=nothing,
            stretch_a=nothing,
            stretch_b=nothing,
        )
        return zones, counts[..., None]

    def family_size(self, days: float) -> float:
        """How many earthquakes a period holds for each of its background ones."""
        return sum(families(each, days).mean_size for each in (self.parameters, self.sequence_parameters)) / 2

    def learn_background(self, shocks: Shocks, since_day: float, until_day: float, covered_days: float) -> Background:
        """The background that goes with these parameters in a catalog that they were not fitted on."""
        from seiswatch_detectors.etas._estimation import Estimation

        known = shocks.take((shocks.magnitude >= self.min_magnitude - MAGNITUDE_TOLERANCE) & (shocks.day <= until_day))
        estimation = Estimation(known._replace(day=known.day - since_day), until_day - since_day, covered_days)
        return estimation.fit_background(self.parameters)


def _kernels(parameters: EtasParameters, shocks: Shocks, days: float | None) -> Kernels:
    decay, magnitude = Decay(parameters), shocks.magnitude[:, None]
    descendants = None if days is None else families(parameters, days)
    shares = decay.shares * (decay.share_within(days) * descendants.mean_size if days and descendants else 1)
    nothing, width_km = np.zeros_like(magnitude), np.sqrt(parameters.spread_km2(magnitude) / parameters.rho)
    return Kernels(
        shocks=shocks,
        zones=Zones(
            width_km=width_km,
            rho=nothing + parameters.rho,
            shift_east=nothing,
            shift_north=nothing,
            stretch_a=nothing,
            stretch_b=nothing,
        ),
        amounts=parameters.offspring(magnitude)[..., None] * shares,
        per_day=decay.per_day,
        descendants=descendants,
    )
