"""From a rate model's expectation to the distribution of the true rate.

Real sequences stray far from any rate model, and further upwards than downwards. A small network, fitted on real
outlooks, reads each source's features and corrects its number of aftershocks. An area's expected number is the sum over
the sources.

The functions take ``arrays``, which is NumPy or a copy of it that follows gradients, and any leading axes.
Outlooks use their compiled forms, in `corrections`.
"""

import math
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pydantic import AwareDatetime

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.modelfiles import ModelFile
from seiswatch_detectors.rates.model import PERIODS, RateModel
from seiswatch_detectors.vectors import positions_km

BUNDLED = Path(__file__).with_name("calibration.json")
OUTPUTS = 8
"""For each period: a factor, two shares that persist, three tilts, and votes on the spread and the tail."""

LARGEST_SHIFT, LARGEST_PERSISTENCE, LEAST_SPREAD = 3.0, 2.0, 0.1
# The magnitude law is tilted between these magnitudes, which count from the leader's.
TILT_FROM, TILT_TO = np.array([-3, -1, 0.3]), np.array([-1, 0.3, 2])
UNTILTED_UNITS = np.clip(-1.5, TILT_FROM, TILT_TO)
STEEPEST_TILT, FLATTEST_TILT = -1.5, 0.6
_DAYS = PERIODS.astype(np.float32)
_MOSTLY = 0.5
_LEAST_BACKGROUND_SHARE = 0.05

Matrix = tuple[tuple[float, ...], ...]


class Network(NamedTuple):
    """One ``hidden`` layer, and a ``last`` that reads the features too. Both read a constant.

    ``circle`` gives the spread and the tail by period from the `CircleFeatures`. ``background`` is its log factor by
    period.
    """

    hidden: Singles
    last: Singles
    circle: Singles
    background: Singles


class Sources(NamedTuple):
    """By source: its features, its leader's magnitude, and the rate model's count at the cut-off in each period.

    ``persisting`` is the rate a day that it would add if the last days, or the last weeks, went on as they have been.
    """

    features: Singles
    leading_magnitude: Floats
    modelled: Floats
    persisting: Floats


class Corrected(NamedTuple):
    """By source, and last by period: the count at the cut-off, the three ``tilts``, and the two ``votes``."""

    counts: Floats
    tilts: Singles
    votes: Singles


class CircleFeatures(NamedTuple):
    """By period. ``share_inside`` is the mean share of the sources' aftershocks that fall in the circle."""

    log_radius: Floats
    log_expected_m5: Floats
    share_inside: Floats
    background_share: Floats


class CalibrationFile(ModelFile):
    """A `Network` for each kind of rate model, and the map of productivity that they read."""

    kind: ClassVar[str] = "calibration"
    version: ClassVar[int] = 2

    trained_until: AwareDatetime
    outlooks: int
    networks: dict[str, tuple[Matrix, Matrix, Matrix, Matrix]]
    productivity: tuple[tuple[float, float, float, float], ...]
    """For each cell that has had mainshocks: latitude, longitude, their excess of aftershocks, and its weight."""


class Calibration:
    """``cells`` has the rows of `CalibrationFile.productivity`, each with its place as a position in km."""

    def __init__(self, networks: dict[str, Network], productivity: Floats) -> None:
        self._networks = networks
        self.cells = np.column_stack([positions_km(productivity[:, 0], productivity[:, 1]), productivity[:, 2:]])

    def network_for(self, model: RateModel) -> Network:
        return self._networks["etas" if model.term_shares[0] > _MOSTLY else model.name]


@cache
def bundled_file() -> CalibrationFile:
    return CalibrationFile.read(BUNDLED)


@cache
def bundled() -> Calibration:
    file = bundled_file()
    networks = {kind: Network(*(np.array(each, np.float32) for each in parts)) for kind, parts in file.networks.items()}
    return Calibration(networks, np.array(file.productivity))


def correct(network: Network, sources: Sources, arrays: Any = np) -> Corrected:
    first = np.concatenate([sources.features, np.ones_like(sources.features[..., :1])], axis=-1)
    both = arrays.concatenate([arrays.tanh(arrays.dot(first, network.hidden)), first], axis=-1)
    outputs = arrays.dot(both, network.last).reshape(*first.shape[:-1], OUTPUTS, len(PERIODS))
    factors = arrays.exp(LARGEST_SHIFT * arrays.tanh(outputs[..., 0, :] / LARGEST_SHIFT))
    persistence = LARGEST_PERSISTENCE / 2 * (1 + arrays.tanh(outputs[..., 1:3, :] - 2.5))
    persisting = (persistence * sources.persisting[..., None]).sum(axis=-2) * _DAYS
    middle, half_range = (STEEPEST_TILT + FLATTEST_TILT) / 2, (FLATTEST_TILT - STEEPEST_TILT) / 2
    tilts = middle + half_range * arrays.tanh(outputs[..., 3:6, :] - math.atanh(middle / half_range))
    return Corrected(counts=sources.modelled * factors + persisting, tilts=tilts, votes=outputs[..., 6:, :])


def background_days(network: Network, etas_share: float, arrays: Any = np) -> Floats:
    """By period, the earthquakes for each one a day of the background. A model with none of its own gets a little."""
    return max(etas_share, _LEAST_BACKGROUND_SHARE) * PERIODS * arrays.exp(network.background[0])


def magnitude_factors(tilts: Singles, above_leader: Floats, arrays: Any = np) -> Floats:
    """By source and period, the number from a magnitude over what Gutenberg and Richter's law gives."""
    units = np.minimum(np.maximum(above_leader[..., None], TILT_FROM), TILT_TO) - UNTILTED_UNITS
    return arrays.exp(arrays.matmul(units[..., None, :].astype(np.float32), tilts)[..., 0, :])


def spread_and_tail(
    network: Network, votes: Floats, features: CircleFeatures, arrays: Any = np
) -> tuple[Floats, Floats]:
    """For a standard normal z, the log of the true rate is a constant plus ``spread · z + tail · upper_tail(z)``.

    ``votes`` is the mean of the sources' own, weighted by their shares of the circle's count.
    """
    constant, *weights = (network.circle[row].reshape(2, len(PERIODS)) for row in range(len(features) + 1))
    terms = (weight * feature[..., None, :] for weight, feature in zip(weights, features, strict=True))
    outputs = 1 + arrays.tanh(sum(terms, constant + votes))
    return LEAST_SPREAD + outputs[..., 0, :], outputs[..., 1, :]


def circle_features(
    radius_km: Floats | float,
    cutoff: Floats | float,
    inside: Floats,
    shares: Floats,
    background: Floats,
    arrays: Any = np,
) -> tuple[CircleFeatures, Floats]:
    """Also each source's part of the total. ``inside`` is, by source and period, the count in the circle."""
    total = inside.sum(axis=-2) + background
    parts = inside / total[..., None, :]
    features = CircleFeatures(
        log_radius=np.log(np.atleast_1d(radius_km / 50).clip(0.1, 20)) / 2,
        log_expected_m5=2 * arrays.tanh((arrays.log(total) + math.log(10) * (cutoff - 5)) / 8),
        share_inside=(parts * shares).sum(axis=-2),
        background_share=background / total,
    )
    return features, parts


def normal_nodes(count: int) -> tuple[Floats, Floats]:
    """Values of z, and their probabilities."""
    z = np.linspace(-3.5, 3.5, count)
    heights = np.exp(-z * z / 2)
    return z, heights / heights.sum()


def upper_tail(z: Floats) -> Floats:
    """About zero below z = 1. It stands for the chance that a larger earthquake restarts the sequence."""
    return np.logaddexp(0, 3 * (z - 1.3)) / 3
