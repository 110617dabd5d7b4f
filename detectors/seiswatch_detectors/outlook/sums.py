"""The sums that every issued outlook needs, compiled. Some name a plain function that they are tested against."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.mainshocks import RECOVERY_PER_DECADE
from seiswatch_detectors.outlook.calibration import TILT_FROM, TILT_TO, UNTILTED_UNITS
from seiswatch_detectors.outlook.counts import LOG_RATES, LOG_STEP, SHAPE
from seiswatch_detectors.rates.elementary import exp, log1p, single

_LEAST_LOG_RATE, _LAST_STEP = float(LOG_RATES[0]), len(LOG_RATES) - 1.001
_POWERS_OF_TEN = np.array([float(10**power) for power in range(309)])


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def tilted_means(
    counts: Floats, background: Floats, tilts: Singles, leading_magnitudes: Floats, magnitudes: Floats, untilted: Floats
) -> Floats:
    """By magnitude and period: the ``untilted`` share of the background and of the tilted counts.

    A count is tilted by its `calibration.magnitude_factors`. The last axis of ``counts`` and ``tilts`` is by source.
    """
    periods, sources = counts.shape
    means = np.empty((len(magnitudes), periods))
    units, factors = np.empty((len(tilts), sources), single), np.empty(sources, single)
    for size, magnitude in enumerate(magnitudes):
        for tilt in range(len(tilts)):
            low, high, level = TILT_FROM[tilt], TILT_TO[tilt], UNTILTED_UNITS[tilt]
            for j in range(sources):
                above = magnitude - leading_magnitudes[j]
                units[tilt, j] = (low if above < low else high if above > high else above) - level
        for period in range(periods):
            for j in range(sources):
                lower, middle = units[0, j] * tilts[0, period, j], units[1, j] * tilts[1, period, j]
                factors[j] = exp(lower + middle + units[2, j] * tilts[2, period, j])
            total = background[period]
            for j in range(sources):
                total += counts[period, j] * factors[j]
            means[size, period] = total * untilted[size]
    return means


@njit(cache=True, nogil=True, error_model="numpy")
def rates_over_mean(
    means: Floats, spread: Floats, tail: Floats, nodes: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """For the `RateDistribution` with these means: its rates over the mean by period and z, and its central rates."""
    over_mean, central = np.empty((len(means), len(weights))), np.empty(len(means))
    for period in range(len(means)):
        mean = 0.0
        for node in range(len(weights)):
            over_mean[period, node] = math.exp(spread[period] * nodes[0, node] + tail[period] * nodes[1, node])
            mean += weights[node] * over_mean[period, node]
        for node in range(len(weights)):
            over_mean[period, node] /= mean
        central[period] = means[period] / mean
    return over_mean, central


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def omori_counts(amplitudes: Floats, delays_days: Floats, waits_days: Floats, days: float) -> Floats:
    """For a period that starts after each wait, the integral of ``Σ amplitudes / (delays_days + days ahead)``."""
    totals = np.empty(len(waits_days))
    for at, wait in enumerate(waits_days):
        total = 0.0
        for j in range(len(amplitudes)):
            total += amplitudes[j] * log1p(single(days) / single(wait + delays_days[j]))
        totals[at] = total
    return totals


@njit(cache=True, nogil=True, error_model="numpy")
def expected_lately(amplitudes: Floats, delays_days: Floats, blind_days: Floats, c_days: float, window: float) -> float:
    """The sources' recorded aftershocks so far, each with the weight ``(window / (age + window))²``.

    While a shock hides small ones, its Omori curve is taken as flat, and those of its aftershocks are thinned.
    """
    blinding, most_hidden, total = 0, 0.0, 0.0
    for j in range(len(amplitudes)):
        hidden = blind_days[j] * (amplitudes[j] > 0) / (delays_days[j] + blind_days[j] / math.e)
        if hidden > most_hidden:
            blinding, most_hidden = j, hidden
    for j in range(len(amplitudes)):
        age, onset, recovered = delays_days[j] - c_days, c_days + blind_days[j] / math.e, 1.0
        if j > blinding:
            recovered = (delays_days[blinding] - c_days - age * RECOVERY_PER_DECADE) / blind_days[blinding]
        near, share = window / (age + window), window / (age + onset + window)
        integral = share * (share * math.log((1 + age / onset) / near) + 1 - near)
        total += amplitudes[j] * integral * (max(recovered, 0.0) ** RECOVERY_PER_DECADE if recovered < 1 else 1.0)
    return total


@njit(cache=True, nogil=True)
def rising_rates(means: Floats, over_mean: Floats) -> Floats:
    """By period, magnitude and z, from ``means`` by magnitude and period. No rate is below a shorter period's."""
    periods, nodes = over_mean.shape
    rates = np.empty((periods, len(means), nodes))
    for size in range(len(means)):
        for node in range(nodes):
            rate = 0.0
            for period in range(periods):
                rates[period, size, node] = rate = max(rate, means[size, period] * over_mean[period, node])
    return rates


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def chances_of_any(rates: Floats, weights: Floats) -> Floats:
    """`counts.chance_of_any`, for each row."""
    chances = np.zeros(len(rates))
    for row in range(len(rates)):
        total = 0.0
        for node in range(len(weights)):
            rate = rates[row, node]
            # The series keeps the digits that the subtraction would lose.
            chance = rate * (1 - rate * (1 + 1 / SHAPE) / 2) if rate < 1e-5 else 1 - (SHAPE / (SHAPE + rate)) ** SHAPE
            total += weights[node] * chance
        chances[row] = total
    return chances


@njit(cache=True, nogil=True)
def quantile_places(
    rates: Floats, weights: Floats, chances: Floats, at_most_by_rate: Singles, levels: Floats
) -> NDArray[np.intp]:
    """For each row, the places in `COUNTS` of the `counts.quantiles` of its `counts.cumulative`, found by bisection."""
    places, nodes = np.zeros((len(rates), len(levels)), np.intp), len(weights)
    steps, parts = np.empty(nodes, np.intp), np.empty(nodes)
    for row in range(len(rates)):
        if 1 - chances[row] >= levels[-1]:
            continue
        for node in range(nodes):
            step = min(max((math.log(rates[row, node] + 1e-30) - _LEAST_LOG_RATE) / LOG_STEP, 0.0), _LAST_STEP)
            steps[node], parts[node] = int(step), step - int(step)
        for at, level in enumerate(levels):
            low, high = (0, 0) if 1 - chances[row] >= level else (1, len(at_most_by_rate) - 1)
            while low < high:
                middle, at_most = (low + high) // 2, 0.0
                by_rate = at_most_by_rate[middle]
                for node in range(nodes):
                    below = by_rate[steps[node]]
                    at_most += weights[node] * (below + parts[node] * (by_rate[steps[node] + 1] - below))
                low, high = (middle + 1, high) if at_most < level else (low, middle)
            places[row, at] = low
    return places


@njit(cache=True, nogil=True, error_model="numpy")
def to_figures(values: Floats, figures: int) -> Floats:
    """`table.rounded`, for rows of values that are not negative, and to any number of significant figures."""
    result = np.empty(values.shape)
    for row in range(len(values)):
        for column in range(values.shape[1]):
            value = values[row, column]
            places = figures - 1 - math.floor(math.log10(value)) if 1e-290 < value < math.inf else 0
            scale = _POWERS_OF_TEN[abs(places)]
            result[row, column] = np.rint(value * scale) / scale if places > 0 else np.rint(value / scale) * scale
    return result
