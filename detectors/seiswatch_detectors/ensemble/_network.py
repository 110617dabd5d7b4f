"""The bundled networks, which turn a cluster's inputs into its chance of a larger earthquake."""

from collections.abc import Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pydantic import AwareDatetime, Field

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.clusters import DECAY_DAYS
from seiswatch_detectors.ensemble._inputs import INPUT_TOPICS, TOPICS
from seiswatch_detectors.modelfiles import ModelFile

BUNDLED_NETWORKS = Path(__file__).with_name("general.json")
OUTPUTS = 3 + len(DECAY_DAYS)
ALL_TOPICS = len(TOPICS) - 1

_FARTHEST_DEVIATIONS = 5.0
_LEAST_EXPONENT, _EXPONENT_RANGE = 0.5, 0.8


class Layers(NamedTuple):
    """Two hidden layers, and a ``direct`` path from the inputs to the outputs. A bias is a matrix of one row."""

    first: Any
    first_bias: Any
    second: Any
    second_bias: Any
    last: Any
    last_bias: Any
    direct: Any

    def outputs(self, inputs: Any, kept_units: Any = 1) -> Any:
        """It uses operators alone, so that training can take its gradient."""
        first = inputs @ self.first + self.first_bias
        second = (first * (first > 0) * kept_units) @ self.second + self.second_bias
        return (second * (second > 0)) @ self.last + self.last_bias + inputs @ self.direct


class Terms(NamedTuple):
    """What the outputs mean: the terms of a `LargerChance`, with a row for each row of outputs."""

    log_hazard: Any
    shares: Any
    quiet_exponent: Any
    magnitude_exponent: Any

    @classmethod
    def of(cls, outputs: Any, arrays: Any = np) -> "Terms":
        """``arrays`` is NumPy, or a library like it that follows gradients."""
        weights = arrays.exp(outputs[:, 3:OUTPUTS])
        return cls(
            log_hazard=outputs[:, 0],
            shares=weights / arrays.sum(weights, axis=1, keepdims=True),
            quiet_exponent=0.3 * arrays.logaddexp(0, outputs[:, 1]),
            magnitude_exponent=_LEAST_EXPONENT + _EXPONENT_RANGE / (1 + arrays.exp(-outputs[:, 2])),
        )


def standardised(inputs: Floats | Singles, means: Sequence[float], deviations: Sequence[float]) -> Singles:
    return ((inputs - means) / deviations).clip(-_FARTHEST_DEVIATIONS, _FARTHEST_DEVIATIONS).astype(np.float32)


def revealed(inputs: Singles, last_topics: Any) -> Singles:
    """A row for each of ``last_topics``, with the inputs of later topics hidden and a flag for each hidden topic."""
    last = np.reshape(last_topics, (-1, 1))
    return np.concatenate([inputs * (last >= INPUT_TOPICS), last < np.arange(1, len(TOPICS))], axis=1, dtype=np.float32)


class Networks(ModelFile):
    """Several networks, trained alike from different seeds, whose outputs are averaged."""

    kind: ClassVar[str] = "ensemble"
    version: ClassVar[int] = 1

    trained_until: AwareDatetime
    trained_on: str
    means: tuple[float, ...] = Field(repr=False)
    deviations: tuple[float, ...] = Field(repr=False)
    layers: tuple[tuple[tuple[tuple[float, ...], ...], ...], ...] = Field(repr=False)
    """The fields of `Layers`, each with a matrix for each network."""

    def terms(self, inputs: Floats | Singles, last_topics: Any = None) -> Terms:
        """For each row of inputs; or for one, as it is known up to each of ``last_topics``."""
        means, deviations, layers = self._arrays
        last_topics = np.full(len(inputs), ALL_TOPICS) if last_topics is None else last_topics
        outputs = layers.outputs(revealed(standardised(inputs, means, deviations), last_topics))
        return Terms.of(outputs.sum(axis=0, dtype=float) / len(outputs))

    @cached_property
    def _arrays(self) -> tuple[Any, Any, Layers]:
        layers = Layers(*(np.array(each, np.float32) for each in self.layers))
        return np.array(self.means), np.array(self.deviations), layers


@cache
def bundled_networks() -> Networks:
    return Networks.read(BUNDLED_NETWORKS)
