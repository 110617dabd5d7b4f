"""The adaptive model behind the interface of rate models."""

import math
from typing import Self

import numpy as np
from numba import njit
from numpy.typing import NDArray

from seiswatch_detectors.adaptive._model import AdaptiveModel, Matrices, chosen_magnitudes
from seiswatch_detectors.adaptive._network import (
    EXPONENTIALS,
    PER_DAY,
    ROWS_AT_ONCE,
    ZONES,
    Weights,
    forward,
    forward_each,
)
from seiswatch_detectors.adaptive.surroundings import EventFeatures, describe_catalog, describe_chosen
from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.etas import EtasRates, load_model
from seiswatch_detectors.rates.elementary import exp, single
from seiswatch_detectors.rates.kernels import ZONE_FIELDS, Kernels, Zones
from seiswatch_detectors.rates.model import DEFAULT_MIN_MAGNITUDE, PERIODS, Described, RateModel
from seiswatch_detectors.rates.shocks import PlacedShocks, Shocks

_AN_INSTANT = np.zeros(1)
_CELLS = len(PERIODS) * ZONES


def weights_of(matrices: Matrices) -> Weights:
    return [np.array(matrix, np.float32) for matrix in matrices]


def network_kernels(weights: Weights, shocks: Shocks, around: EventFeatures, min_magnitude: float) -> Kernels:
    """The kernels that one network gives to described earthquakes, for the rate at an instant."""
    amounts, zones = [], []
    for first in range(0, max(len(shocks.day), 1), ROWS_AT_ONCE):
        passed = forward(weights, around.take(slice(first, first + ROWS_AT_ONCE)), min_magnitude, None)
        amounts.append(passed.amounts)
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

    def kernels(self, shocks: Shocks) -> list[Kernels]:
        around = describe_catalog(shocks, self.min_magnitude)
        own = network_kernels(self._instant, shocks, around, self.min_magnitude)
        if not (etas_share := self.term_shares[0]):
            return [own]
        return [*(each.scaled(etas_share) for each in self.etas.kernels(shocks)), own.scaled(1 - etas_share)]

    def own_direct(self, surroundings: EventFeatures) -> Singles:
        """The network's amounts by zone and exponential, for one earthquake of a stream."""
        return forward_each(tuple(self._instant), *surroundings, self.min_magnitude, _AN_INSTANT)[
            0, 0, :, :EXPONENTIALS
        ]

    def describe(self, shocks: PlacedShocks, chosen: NDArray[np.intp]) -> Singles:
        around = describe_chosen(shocks, chosen, self.min_magnitude)
        kernels = forward_each(tuple(self._period), *around, self.min_magnitude, PERIODS)
        return kernels.transpose(0, 3, 1, 2).reshape(len(chosen), math.prod(kernels.shape[1:]))

    def triggering(self, sources: Shocks, described: Described) -> tuple[Zones, Floats]:
        fields, counts = _unpack(*described, sources.day)
        zones = Zones(*fields.reshape(ZONE_FIELDS, *counts.shape))
        if not (etas_share := self.term_shares[0]):
            return zones, counts
        etas_zones, etas_counts = self.etas.triggering(sources, described)
        mixed = Zones(*(np.concatenate(pair, axis=2) for pair in zip(etas_zones, zones, strict=True)))
        return mixed, np.concatenate([etas_share * etas_counts, (1 - etas_share) * counts], axis=2)


@njit(cache=True, nogil=True, fastmath=True)
def _unpack(table: Singles, rows: NDArray[np.intp], days: Floats) -> tuple[Singles, Floats]:
    """The zones' fields and their counts. A row has each exponential's amounts, then each field, by period and zone."""
    sources = len(rows)
    fields, counts = np.empty((ZONE_FIELDS, sources, _CELLS), single), np.empty((sources, len(PERIODS), ZONES))
    per_day = np.empty((EXPONENTIALS, sources), single)
    for term in range(EXPONENTIALS):
        for source in range(sources):
            per_day[term, source] = PER_DAY[term] * exp(single(max(days[source] * PER_DAY[term], -40.0)))
    for source, row in enumerate(rows):
        for cell in range(_CELLS):
            rate = single(0)
            for term in range(EXPONENTIALS):
                rate += table[row, term * _CELLS + cell] * per_day[term, source]
            counts[source, cell // ZONES, cell % ZONES] = rate * PERIODS[cell // ZONES]
        for field in range(ZONE_FIELDS):
            for cell in range(_CELLS):
                fields[field, source, cell] = table[row, (EXPONENTIALS + field) * _CELLS + cell]
    return fields, counts
