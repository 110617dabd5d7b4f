"""From a rate model's expectation to the distribution of the true rate.

Real sequences stray far from any rate model, and further upwards than downwards. A small network, fitted on real
outlooks, reads the `Signs` and a map of past productivity, and gives four numbers for each period.
"""

from functools import cache
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np
from pydantic import AwareDatetime

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.geometry import EARTH_RADIUS_KM, Circle
from seiswatch_detectors.modelfiles import ModelFile
from seiswatch_detectors.outlook.signs import Signs
from seiswatch_detectors.vectors import positions_km

BUNDLED = Path(__file__).with_name("calibration.json")

_LARGEST_SHIFT, _LARGEST_TILT, _LEAST_SPREAD = 3.0, 0.5, 0.1
_TILTED_MAGNITUDES = 1.5
_MAP_SCALES_KM = np.array([[80.0], [200.0], [600.0]])
_MAP_PRIOR_WEIGHT = 4.0

Matrix = tuple[tuple[float, ...], ...]


class Correction(NamedTuple):
    """For a standard normal z, ``ln(true rate / modelled) = shift + spread · z + tail · upper_tail(z)``.

    ``tilt`` bends the magnitude law, by `tilted_units`.
    """

    shift: Floats
    spread: Floats
    tail: Floats
    tilt: Floats


class CalibrationFile(ModelFile):
    """The two matrices of a network for each kind of rate model, and the map that they read."""

    kind: ClassVar[str] = "calibration"
    version: ClassVar[int] = 1

    trained_until: AwareDatetime
    outlooks: int
    networks: dict[str, tuple[Matrix, Matrix]]
    productivity: tuple[tuple[float, float, float, float], ...]
    """For each cell that has had mainshocks: latitude, longitude, their excess of aftershocks, and its weight."""


class Calibration:
    """``productivity`` has the rows of `CalibrationFile.productivity`."""

    def __init__(self, network: list[Floats], productivity: Floats) -> None:
        self._network, self._cells = network, positions_km(productivity[:, 0], productivity[:, 1])
        self._excesses, self._weights = productivity[:, 2].copy(), productivity[:, 3].copy()

    def correction(self, signs: Signs, circle: Circle) -> Correction:
        centre = positions_km(circle.latitude, circle.longitude)
        regional = regional_productivity(self._cells @ centre, self._excesses, self._weights)
        inputs = signs.by_period()
        return correction_from(self._network, np.hstack([inputs, np.tile(regional, (len(inputs), 1))]))


@cache
def bundled_file() -> CalibrationFile:
    return CalibrationFile.read(BUNDLED)


@cache
def bundled(kind: str) -> Calibration:
    file = bundled_file()
    return Calibration([np.array(matrix) for matrix in file.networks[kind]], np.array(file.productivity))


def regional_productivity(dots: Floats, excesses: Floats, weights: Floats) -> Floats:
    """How productive the world's past mainshocks were around a place, at three scales, shrunk towards zero.

    ``dots`` are the products of the cells' positions with the place's.
    """
    squares_km2 = 2 * (EARTH_RADIUS_KM**2 - dots)
    near = squares_km2 < (3 * _MAP_SCALES_KM[-1, 0]) ** 2
    kernels = np.exp(-squares_km2[near] / (2 * _MAP_SCALES_KM**2))
    return 2 * (kernels @ excesses[near]) / (kernels @ weights[near] + _MAP_PRIOR_WEIGHT)


def correction_from(network: list[Floats], inputs: Floats, arrays: Any = np) -> Correction:
    """One hidden layer, and a last that reads the inputs too. ``arrays`` is NumPy, or one that follows gradients."""
    first = np.concatenate([inputs, np.ones_like(inputs[..., :1])], axis=-1)
    outputs = arrays.concatenate([arrays.tanh(first @ network[0]), first], axis=-1) @ network[1]
    return Correction(
        shift=_LARGEST_SHIFT * arrays.tanh(outputs[..., 0] / _LARGEST_SHIFT),
        spread=_LEAST_SPREAD + 1 + arrays.tanh(outputs[..., 1]),
        tail=1 + arrays.tanh(outputs[..., 2]),
        tilt=_LARGEST_TILT * arrays.tanh(outputs[..., 3]),
    )


def normal_nodes(count: int) -> tuple[Floats, Floats]:
    """Values of z, and their probabilities."""
    z = np.linspace(-3.5, 3.5, count)
    heights = np.exp(-z * z / 2)
    return z, heights / heights.sum()


def upper_tail(z: Floats) -> Floats:
    """About zero below z = 1. It stands for the chance that a larger earthquake restarts the sequence."""
    return np.logaddexp(0, 3 * (z - 1.3)) / 3


def tilted_units(magnitudes: Floats, leading_magnitude: Floats | float) -> Floats:
    """The log rate of a magnitude changes by the tilt times this: from 3 units below the leading magnitude up to it."""
    return np.clip(magnitudes - leading_magnitude + _TILTED_MAGNITUDES, -_TILTED_MAGNITUDES, _TILTED_MAGNITUDES)
