"""The adaptive model behind the interface of rate models."""

from typing import Self

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.adaptive._model import AdaptiveModel, Matrices, chosen_magnitudes
from seiswatch_detectors.adaptive._network import PER_DAY, ROWS_AT_ONCE, Weights, forward, forward_one
from seiswatch_detectors.adaptive.surroundings import Surroundings, describe_catalog, describe_chosen
from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.blas import one_thread
from seiswatch_detectors.etas import EtasRates, load_model
from seiswatch_detectors.rates.kernels import Kernels, Zones
from seiswatch_detectors.rates.model import DEFAULT_MIN_MAGNITUDE, PERIOD_DAYS, RateModel
from seiswatch_detectors.rates.shocks import Shocks

_DAYS = np.array(list(PERIOD_DAYS.values()), float)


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
    return Kernels(
        shocks=shocks,
        zones=Zones(*np.moveaxis(np.concatenate(zones), 2, 0)),
        amounts=np.concatenate(amounts),
        per_day=PER_DAY,
    )


class AdaptiveRates(RateModel):
    """An adaptive model at a cut-off. Its terms are ETAS and the networks."""

    name = "adaptive"
    per_day = PER_DAY

    def __init__(
        self, model: AdaptiveModel, min_magnitude: float | None = None, trigger_magnitude: float | None = None
    ) -> None:
        magnitudes = chosen_magnitudes(model, min_magnitude, trigger_magnitude, DEFAULT_MIN_MAGNITUDE)
        self.model, (self.min_magnitude, self.trigger_magnitude) = model, map(float, magnitudes)
        self.training, self.trained_until = model.training, model.trained_until.timestamp()
        self.etas = EtasRates(model.etas or load_model(None), self.min_magnitude)
        self.term_shares = model.etas_share, 1 - model.etas_share
        self._instant, self._period = weights_of(model.instant_network), weights_of(model.period_network)

    def with_networks_of(self, other: AdaptiveModel) -> Self:
        """The same model with another's networks. Streams go on unbroken, since the exponentials are the same."""
        names = "training", "trained_until", "instant_network", "period_network"
        model = self.model.model_copy(update={name: getattr(other, name) for name in names})
        return type(self)(model, self.min_magnitude, self.trigger_magnitude)

    def kernels(self, shocks: Shocks, days: float | None = None) -> list[Kernels]:
        weights, around = self._instant if days is None else self._period, describe_catalog(shocks, self.min_magnitude)
        return self._mixed(shocks, days, network_kernels(weights, shocks, around, self.min_magnitude, days))

    def own_direct(self, surroundings: Surroundings) -> tuple[Floats, Singles]:
        """The network's amounts by zone and exponential, and its zones, for one earthquake of a stream."""
        return forward_one(tuple(self._instant), *surroundings, self.min_magnitude)

    def triggering(self, shocks: Shocks, chosen: NDArray[np.intp], covered_days: Floats) -> tuple[Zones, Floats]:
        around, count = describe_chosen(shocks, chosen, covered_days, self.min_magnitude), len(chosen)
        each_period = around.take(np.tile(np.arange(count), len(_DAYS)))
        with one_thread():
            ahead = forward(self._period, each_period, self.min_magnitude, np.repeat(_DAYS, count))
        per_day = PER_DAY * np.exp(np.outer(shocks.day[chosen], PER_DAY))
        amounts = ahead.amounts.reshape(len(_DAYS), count, -1, len(PER_DAY))
        counts = np.einsum("pnzk,nk->pnz", amounts, per_day) * _DAYS[:, None, None]
        zones = Zones(*np.moveaxis(ahead.zones.reshape(*counts.shape, -1), 3, 0))
        if not (etas_share := self.term_shares[0]):
            return zones, counts
        etas_zones, etas_counts = self.etas.triggering(shocks, chosen, covered_days)
        mixed = Zones(*(np.concatenate(pair, axis=2) for pair in zip(etas_zones, zones, strict=True)))
        return mixed, np.concatenate([etas_share * etas_counts, (1 - etas_share) * counts], axis=2)

    def _mixed(self, shocks: Shocks, days: float | None, own: Kernels) -> list[Kernels]:
        if not (etas_share := self.term_shares[0]):
            return [own]
        return [*(each.scaled(etas_share) for each in self.etas.kernels(shocks, days)), own.scaled(1 - etas_share)]
