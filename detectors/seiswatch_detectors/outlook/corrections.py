"""The calibration as outlooks apply it: compiled, and tested against the plain functions that it is fitted with."""

import math

import numpy as np
from numba import njit

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.outlook.calibration import (
    FLATTEST_TILT,
    LARGEST_PERSISTENCE,
    LARGEST_SHIFT,
    LEAST_SPREAD,
    OUTPUTS,
    STEEPEST_TILT,
    CircleFeatures,
    Corrected,
    Network,
    Sources,
)
from seiswatch_detectors.rates.elementary import exp, logistic, single
from seiswatch_detectors.rates.model import PERIODS

_CIRCLE_FEATURES = len(CircleFeatures._fields)
_LOG_ODDS_OF_NO_TILT = math.log(-STEEPEST_TILT / FLATTEST_TILT)


def correct_sources(network: Network, sources: Sources) -> Corrected:
    """`calibration.correct`. In memory the sources are each result's last axis, along which the sums run."""
    count, units = len(sources.features), network.hidden.shape[1]
    inputs = np.empty((len(network.last), count), single)
    inputs[units:-1], inputs[-1] = sources.features.T, 1
    np.tanh(np.dot(network.hidden.T, inputs[units:]), out=inputs[:units])
    outputs = np.dot(network.last.T, inputs).reshape(OUTPUTS, len(PERIODS), count)
    counts, tilts = _counts_and_tilts(outputs, sources.modelled, sources.persisting)
    return Corrected(counts.T, tilts.transpose(2, 0, 1), outputs[6:].transpose(2, 0, 1))


def sum_in_circle(
    network: Network,
    corrected: Corrected,
    shares: Floats,
    weights: Floats,
    background: Floats,
    radius_km: float,
    cutoff: float,
) -> tuple[Floats, Floats, Floats]:
    """The count in a circle by source and period, and the `calibration.spread_and_tail` of its `circle_features`."""
    counts, votes = corrected.counts.T, corrected.votes.transpose(1, 2, 0)
    inside, spread, tail = _in_circle(network.circle, counts, votes, shares, weights, background, radius_km, cutoff)
    return inside.T, spread, tail


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _counts_and_tilts(outputs: Singles, modelled: Floats, persisting: Floats) -> tuple[Floats, Singles]:
    _, periods, sources = outputs.shape
    counts, tilts = np.empty((periods, sources)), np.empty((3, periods, sources), single)
    factors, lasting = np.empty(sources, single), np.empty((2, sources), single)
    two, shift, tilt_range = single(2), single(LARGEST_SHIFT), single(FLATTEST_TILT - STEEPEST_TILT)
    for period in range(periods):
        for j in range(sources):
            factors[j] = exp(shift * (two * logistic(two * outputs[0, period, j] / shift) - single(1)))
        for window in range(2):
            for j in range(sources):
                lasting[window, j] = logistic(two * (outputs[1 + window, period, j] - single(2.5)))
        for j in range(sources):
            per_day = LARGEST_PERSISTENCE * (lasting[0, j] * persisting[j, 0] + lasting[1, j] * persisting[j, 1])
            counts[period, j] = modelled[j, period] * factors[j] + per_day * PERIODS[period]
        for tilt in range(3):
            for j in range(sources):
                flatness = logistic(two * outputs[3 + tilt, period, j] + single(_LOG_ODDS_OF_NO_TILT))
                tilts[tilt, period, j] = single(STEEPEST_TILT) + tilt_range * flatness
    return counts, tilts


@njit(cache=True, nogil=True, error_model="numpy")
def _in_circle(
    matrix: Singles,
    counts: Floats,
    votes: Singles,
    shares: Floats,
    weights: Floats,
    background: Floats,
    radius_km: float,
    cutoff: float,
) -> tuple[Floats, Floats, Floats]:
    periods, sources = counts.shape
    inside, spread, tail = np.empty((periods, sources)), np.empty(periods), np.empty(periods)
    for period in range(periods):
        total, shared, for_spread, for_tail = background[period], 0.0, 0.0, 0.0
        for j in range(sources):
            inside[period, j] = count = counts[period, j] * shares[j, period] * weights[j]
            total, shared = total + count, shared + count * shares[j, period]
            for_spread, for_tail = for_spread + count * votes[0, period, j], for_tail + count * votes[1, period, j]
        features = CircleFeatures(
            log_radius=np.log(min(max(radius_km / 50, 0.1), 20.0)) / 2,
            log_expected_m5=2 * np.tanh((math.log(total) + math.log(10) * (cutoff - 5)) / 8),
            share_inside=shared / total,
            background_share=background[period] / total,
        )
        for_spread, for_tail = for_spread / total + matrix[0, period], for_tail / total + matrix[0, periods + period]
        for feature in range(_CIRCLE_FEATURES):
            for_spread += matrix[1 + feature, period] * features[feature]
            for_tail += matrix[1 + feature, periods + period] * features[feature]
        spread[period], tail[period] = LEAST_SPREAD + 1 + math.tanh(for_spread), 1 + math.tanh(for_tail)
    return inside, spread, tail
