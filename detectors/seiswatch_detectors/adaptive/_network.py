"""The network that turns an earthquake's surroundings into its kernels, and the gradients that train it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import njit

from seiswatch_detectors.adaptive.surroundings import FEATURES, SHAPES, EventFeatures
from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.rates.kernels import RHO, SHIFT_EAST, SHIFT_NORTH, STRETCH_A, STRETCH_B, WIDTH, ZONE_FIELDS

PER_DAY: Floats = 1 / (3 * 10.0 ** np.arange(-5, 4))
"""The decay rates of the exponentials: their time constants run from 2.6 seconds to 3,000 days."""
EXPONENTIALS = len(PER_DAY)
ZONES = 4
PERIOD_RANGE_DAYS = (1.0, 365.0)
ROWS_AT_ONCE = 512
"""So many earthquakes pass through the network within the processor's cache."""

# The outputs for each zone: its amounts; then its width, its rho, and each neighbourhood's pull and stretch.
_AMOUNTS = ZONES * EXPONENTIALS
_PER_ZONE = 2 + 2 * SHAPES
OUTPUTS = _AMOUNTS + ZONES * _PER_ZONE

# What outputs of zero mean.
_LOG_AMOUNT, _AMOUNT_SLOPE, _WIDTH_SLOPE = -4.5, 1.4, 0.4
_LOG_WIDTHS = (-1.5, -0.3, 0.9, 2.5)
_RHO_RANGE = (0.3, 6.0)
_LARGEST_LOG_AMOUNT = 14.0
_HIDDEN = 64
COMMON_INPUTS = 3

Weights = list[Singles]
"""The matrices of two tanh layers and a linear one. Each layer also reads a constant, the period and the magnitude."""


class Activations(NamedTuple):
    """One pass through the network. ``zones`` has, by earthquake and zone, the six fields of `Zones`."""

    layer_inputs: list[Singles]
    around: EventFeatures
    min_magnitude: float
    amounts: Singles
    zones: Singles


def first_weights(rng: np.random.Generator) -> Weights:
    """Weights that give every earthquake of one magnitude the same kernels, as ETAS does."""
    sizes = (FEATURES, _HIDDEN, 0.7), (_HIDDEN, _HIDDEN, 1.0), (_HIDDEN, OUTPUTS, 0.0)
    return [
        rng.normal(0, gain / math.sqrt(rows), (rows + COMMON_INPUTS, out)).astype(np.float32)
        for rows, out, gain in sizes
    ]


def forward(
    weights: Sequence[Singles], around: EventFeatures, min_magnitude: float, days: Floats | None
) -> Activations:
    """The kernels of the rate at an instant or, with ``days``, of the mean rate over that long a coming period."""
    values, excess = around.features, around.features[:, 0]
    common = np.ones((len(values), COMMON_INPUTS), np.float32)
    common[:, 1] = 0 if days is None else np.log(np.clip(days, *PERIOD_RANGE_DAYS)) / 3
    common[:, 2] = excess / 2
    layer_inputs = []
    for matrix in weights:
        layer_inputs.append(np.concatenate([values, common], axis=1))
        values = layer_inputs[-1] @ matrix
        if matrix is not weights[-1]:
            np.tanh(values, out=values)
    logs = values[:, :_AMOUNTS] + (_LOG_AMOUNT + _AMOUNT_SLOPE * excess)[:, None]
    amounts = np.exp(np.clip(logs, -30, _LARGEST_LOG_AMOUNT, out=logs), out=logs).reshape(-1, ZONES, EXPONENTIALS)
    if days is not None:
        # A burst that is over in seconds cannot hold its rate through a period.
        amounts *= (1 / (1 + np.multiply.outer(days, PER_DAY) / 5)).astype(np.float32)[:, None]
    zones = _zones(values, excess.copy(), around.shapes, min_magnitude)
    return Activations(layer_inputs, around, min_magnitude, amounts, zones)


@njit(cache=True, nogil=True, fastmath=True)
def forward_each(
    weights: tuple[Singles, ...], features: Singles, shapes: Singles, min_magnitude: float, periods_days: Floats
) -> Singles:
    """`forward`, for a few earthquakes. No result depends on which others are passed with it, as BLAS's last bit may.

    By earthquake, period and zone, it gives the amounts and then the fields of `Zones`. A period of 0 is an instant.
    """
    kernels = np.empty((len(features), len(periods_days), ZONES, EXPONENTIALS + ZONE_FIELDS), np.float32)
    for row in range(len(features)):
        excess = features[row, 0]
        for period, days in enumerate(periods_days):
            values = features[row]
            common = np.float32(1), np.float32(math.log(max(days, 1.0)) / 3), np.float32(excess / 2)
            for layer in range(len(weights)):
                values = _times(values, common, weights[layer])
                if layer < len(weights) - 1:
                    for unit in range(len(values)):
                        values[unit] = 1 - 2 / (1 + math.exp(min(values[unit] + values[unit], np.float32(40))))
            zones = _zones(values.reshape(1, -1), features[row, :1], shapes[row : row + 1], min_magnitude)[0]
            for zone in range(ZONES):
                for k in range(EXPONENTIALS):
                    log = values[zone * EXPONENTIALS + k] + _LOG_AMOUNT + _AMOUNT_SLOPE * excess
                    amount = math.exp(min(max(log, -30), _LARGEST_LOG_AMOUNT))
                    kernels[row, period, zone, k] = amount / (1 + days * PER_DAY[k] / 5)
                for field in range(ZONE_FIELDS):
                    kernels[row, period, zone, EXPONENTIALS + field] = zones[zone, field]
    return kernels


@njit(cache=True, nogil=True, fastmath=True)
def _times(values: Singles, common: tuple[np.float32, ...], matrix: Singles) -> Singles:
    """The product of a layer's inputs, which are these values and then the common ones, with its matrix."""
    product = np.zeros(matrix.shape[1], np.float32)
    for row in range(len(matrix)):
        value = values[row] if row < len(values) else common[row - len(values)]
        for column in range(len(product)):
            product[column] += value * matrix[row, column]
    return product


def add_gradients(
    gradients: Weights, weights: Sequence[Singles], passed: Activations, by_amount: Singles, by_field: Singles
) -> None:
    """Carry back an objective's slopes by the log amounts and by the zones' fields, the width as its logarithm."""
    by_output = _output_slopes(by_amount, by_field, passed.zones, passed.around.shapes, passed.min_magnitude)
    for layer, inputs in reversed(list(enumerate(passed.layer_inputs))):
        gradients[layer] += inputs.T @ by_output
        if layer:
            by_output = by_output @ weights[layer][:-COMMON_INPUTS].T
            by_output *= 1 - np.square(inputs[:, :-COMMON_INPUTS])


@njit(cache=True, nogil=True)
def _least_width_km(min_magnitude: float) -> float:
    """About a catalog's precision, so that nothing is won by betting on rounded coordinates repeating."""
    return 0.015 * 10 ** (0.35 * (min_magnitude - 1))


@njit(cache=True, nogil=True, fastmath=True)
def _zones(outputs: Singles, excess: Singles, shapes: Singles, min_magnitude: float) -> Singles:
    zones, least_km = np.zeros((len(outputs), ZONES, ZONE_FIELDS), np.float32), _least_width_km(min_magnitude)
    low, high = _RHO_RANGE
    for row in range(len(outputs)):
        for zone in range(ZONES):
            at = _AMOUNTS + zone * _PER_ZONE
            log_width = outputs[row, at] + _LOG_WIDTHS[zone] + _WIDTH_SLOPE * excess[row] + 0.7 * (min_magnitude - 3)
            zones[row, zone, WIDTH] = least_km + math.exp(np.float32(min(log_width, 9.0)))
            zones[row, zone, RHO] = low + (high - low) / (1 + math.exp(np.float32(2) - outputs[row, at + 1]))
            for shape in range(SHAPES):
                pull, stretch = outputs[row, at + 2 + shape], outputs[row, at + 2 + SHAPES + shape]
                for axis in range(2):
                    zones[row, zone, SHIFT_EAST + axis] += pull * shapes[row, shape, axis]
                    zones[row, zone, STRETCH_A + axis] += stretch * shapes[row, shape, 2 + axis]
    return zones


@njit(cache=True, nogil=True, fastmath=True)
def _output_slopes(
    by_amount: Singles, by_field: Singles, zones: Singles, shapes: Singles, min_magnitude: float
) -> Singles:
    slopes, least_km = np.empty((len(zones), OUTPUTS), np.float32), _least_width_km(min_magnitude)
    low, high = _RHO_RANGE
    for row in range(len(zones)):
        for zone in range(ZONES):
            for k in range(EXPONENTIALS):
                slopes[row, zone * EXPONENTIALS + k] = by_amount[row, zone, k]
            at, rho = _AMOUNTS + zone * _PER_ZONE, zones[row, zone, RHO]
            slopes[row, at] = by_field[row, zone, WIDTH] * (1 - least_km / zones[row, zone, WIDTH])
            slopes[row, at + 1] = by_field[row, zone, RHO] * (rho - low) * (high - rho) / (high - low)
            east, north, a, b = (
                by_field[row, zone, SHIFT_EAST],
                by_field[row, zone, SHIFT_NORTH],
                by_field[row, zone, STRETCH_A],
                by_field[row, zone, STRETCH_B],
            )
            for shape in range(SHAPES):
                slopes[row, at + 2 + shape] = east * shapes[row, shape, 0] + north * shapes[row, shape, 1]
                slopes[row, at + 2 + SHAPES + shape] = a * shapes[row, shape, 2] + b * shapes[row, shape, 3]
    return slopes
