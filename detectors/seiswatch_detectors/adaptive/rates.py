"""The adaptive model behind the interface of rate models."""

from typing import Self

import numpy as np

from seiswatch_detectors.adaptive._features import RecentEvents, Surroundings, describe_catalog
from seiswatch_detectors.adaptive._model import AdaptiveModel, Matrices, chosen_magnitudes
from seiswatch_detectors.adaptive._network import PER_DAY, ROWS_AT_ONCE, Activations, Weights, forward
from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas import (
    DEFAULT_MIN_MAGNITUDE,
    PERIOD_DAYS,
    EtasRates,
    Kernels,
    RateModel,
    Shocks,
    Zones,
    load_model,
)
from seiswatch_detectors.events import Event

_DAYS = np.array(list(PERIOD_DAYS.values()), float)
_ONE_FOR_EACH_PERIOD = np.zeros(len(_DAYS), np.intp)


def weights_of(matrices: Matrices) -> Weights:
    return [np.array(matrix, np.float32) for matrix in matrices]


def network_kernels(
    weights: Weights, shocks: Shocks, around: Surroundings, min_magnitude: float, days: float | None = None
) -> Kernels:
    """The kernels that one network gives to described earthquakes."""
    amounts, zones, period = [], [], None if days is None else np.array([days])
    for first in range(0, max(len(shocks.day), 1), ROWS_AT_ONCE):
        passed = forward(weights, around.take(slice(first, first + ROWS_AT_ONCE)), min_magnitude, period)
        amounts.append(passed.amounts if days is None else passed.amounts * (PER_DAY * days).astype(np.float32))
        zones.append(passed.zones)
    return Kernels(shocks, Zones(*np.moveaxis(np.concatenate(zones), 2, 0)), np.concatenate(amounts), PER_DAY)


class AdaptiveRates(RateModel):
    """An adaptive model at a cut-off. Its terms are ETAS and the networks."""

    def __init__(
        self, model: AdaptiveModel, min_magnitude: float | None = None, trigger_magnitude: float | None = None
    ) -> None:
        magnitudes = chosen_magnitudes(model, min_magnitude, trigger_magnitude, DEFAULT_MIN_MAGNITUDE)
        self.model, (self.min_magnitude, self.trigger_magnitude) = model, magnitudes
        self.training, self.trained_until = model.training, model.trained_until.timestamp()
        self.etas = EtasRates(model.etas or load_model(None), self.min_magnitude)
        self.term_shares = model.etas_share, 1 - model.etas_share
        self.term_per_day = [*self.etas.term_per_day, PER_DAY]
        self._instant, self._period = weights_of(model.instant_network), weights_of(model.period_network)
        # The period network counts every generation, and a table adds the later ones to the first.
        self._to_first_generation = np.outer(_DAYS / self.etas.sequence_family_sizes(), PER_DAY)

    def with_networks_of(self, other: AdaptiveModel) -> Self:
        """The same model with another's networks. Streams go on unbroken, since the exponentials are the same."""
        names = "training", "trained_until", "instant_network", "period_network"
        model = self.model.model_copy(update={name: getattr(other, name) for name in names})
        return type(self)(model, self.min_magnitude, self.trigger_magnitude)

    def kernels(self, shocks: Shocks, days: float | None = None) -> list[Kernels]:
        weights, around = self._instant if days is None else self._period, describe_catalog(shocks, self.min_magnitude)
        return self._mixed(shocks, days, network_kernels(weights, shocks, around, self.min_magnitude, days))

    def new_memory(self) -> RecentEvents:
        return RecentEvents()

    def remember(self, memory: RecentEvents, event: Event) -> Activations:
        return forward(self._instant, memory.add(event, self.min_magnitude), self.min_magnitude, None)

    def direct(self, event: Event, surroundings: Activations) -> list[Kernels]:
        shock = Shocks.of([event], event.time)
        return self._mixed(shock, None, Kernels(shock, _zones(surroundings), surroundings.amounts, PER_DAY))

    def aftershocks(self, event: Event, surroundings: Activations, radius_km: float) -> list[Floats]:
        ahead = forward(self._period, surroundings.around.take(_ONE_FOR_EACH_PERIOD), self.min_magnitude, _DAYS)
        zones = Zones(*np.concatenate([surroundings.zones, ahead.zones]).transpose(2, 0, 1).astype(float))
        within = (zones.share_within(radius_km)[:, None] @ np.concatenate([surroundings.amounts, ahead.amounts]))[:, 0]
        within[1:] *= self._to_first_generation
        return [*self.etas.aftershocks(event, None, radius_km), within]

    def _mixed(self, shocks: Shocks, days: float | None, own: Kernels) -> list[Kernels]:
        if not (etas_share := self.term_shares[0]):
            return [own]
        return [*(each.scaled(etas_share) for each in self.etas.kernels(shocks, days)), own.scaled(1 - etas_share)]


def _zones(passed: Activations) -> Zones:
    return Zones(*passed.zones.transpose(2, 0, 1))
