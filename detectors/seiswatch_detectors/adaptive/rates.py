"""The adaptive model behind the interface of rate models."""

from typing import Self

import numpy as np

from seiswatch_detectors.adaptive._features import RecentEvents, Surroundings, describe_catalog
from seiswatch_detectors.adaptive._model import AdaptiveModel, Matrices, chosen_magnitudes
from seiswatch_detectors.adaptive._network import PER_DAY, ROWS_AT_ONCE, Weights, forward, forward_one
from seiswatch_detectors.arrays import Floats, Singles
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
_EVERYWHERE_KM = 1e15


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
        self.model, (self.min_magnitude, self.trigger_magnitude) = model, map(float, magnitudes)
        self.training, self.trained_until = model.training, model.trained_until.timestamp()
        self.etas = EtasRates(model.etas or load_model(None), self.min_magnitude)
        self.term_shares = model.etas_share, 1 - model.etas_share
        self.term_per_day = [*self.etas.term_per_day, PER_DAY]
        self._instant, self._period = weights_of(model.instant_network), weights_of(model.period_network)
        # The period network counts every generation, and a table adds the later ones to the first.
        by_period = np.outer(_DAYS / self.etas.sequence_family_sizes(), PER_DAY)
        self._to_first_generation = np.vstack([np.ones_like(PER_DAY), by_period])
        self._rows = [(tuple(self._instant), 0.0), *((tuple(self._period), days) for days in _DAYS.tolist())]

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

    def remember(self, memory: RecentEvents, event: Event) -> Surroundings:
        return memory.add(event, self.min_magnitude)

    def own_direct(self, surroundings: Surroundings) -> tuple[Floats, Singles]:
        """The network's amounts by zone and exponential, and its zones, for one earthquake of a stream."""
        return forward_one(tuple(self._instant), *surroundings, self.min_magnitude, 0.0, _EVERYWHERE_KM)

    def direct(self, event: Event, surroundings: Surroundings) -> list[Kernels]:
        shock, (amounts, zones) = Shocks.of([event], event.time), self.own_direct(surroundings)
        return self._mixed(shock, None, Kernels(shock, Zones(*zones.T[:, None]), amounts[None], PER_DAY))

    def aftershocks(self, event: Event, surroundings: Surroundings, radius_km: float) -> list[Floats]:
        rows = [
            forward_one(weights, *surroundings, self.min_magnitude, days, radius_km)[0] for weights, days in self._rows
        ]
        return [*self.etas.aftershocks(event, None, radius_km), np.add.reduce(rows, axis=1) * self._to_first_generation]

    def _mixed(self, shocks: Shocks, days: float | None, own: Kernels) -> list[Kernels]:
        if not (etas_share := self.term_shares[0]):
            return [own]
        return [*(each.scaled(etas_share) for each in self.etas.kernels(shocks, days)), own.scaled(1 - etas_share)]
