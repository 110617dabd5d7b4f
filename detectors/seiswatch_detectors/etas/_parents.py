"""The expectation step: which earlier events triggered each event, without visiting every pair.

The events sit in a k-d tree over space and time. A branch that can add only a small share to an event's rate is not
opened: one of its events, drawn by weight, stands for all. That keeps the sum unbiased, where dropping far pairs
would steepen the kernels.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.vectors import positions_km

MIN_DISTANCE_KM = 0.01

# Pairs are tallied by the logarithms of delay and squared distance, and by the parent's magnitude.
_STEP = 0.05
_LOG_DELAYS = np.arange(-16, 13, _STEP)
_LOG_SQUARES = np.arange(2 * math.log(MIN_DISTANCE_KM), 20, _STEP)
_MAGNITUDE_STEP = 0.1
_TIME = 3
_THREADS = 2


class Tally(NamedTuple):
    """Expected numbers of parent-child pairs, and each child's triggered rate per day and km²."""

    rates: Floats
    delays_days: Floats
    by_delay: Floats
    excesses: Floats
    squares_km2: Floats
    by_excess_and_square: Floats
    total_excess: float
    pairs_visited: int


class ParentTree:
    """A catalog in time order, arranged for `tally`."""

    def __init__(self, shocks: Shocks) -> None:
        self._points = np.column_stack([positions_km(shocks.latitude, shocks.longitude), shocks.day])
        self._order, self._spans, self._bounds = _build(self._points)
        self._magnitudes = shocks.magnitude[self._order]

    def tally(
        self, parameters: EtasParameters, first: int, background: Floats, expected: Floats, tolerance: float
    ) -> Tally:
        """Share out the events from index ``first`` on among their possible parents and the ``background`` rate.

        A branch is sampled once it is surely below ``tolerance`` times the ``expected`` total rate; 0 is exact.
        """
        excess = np.maximum(self._magnitudes - parameters.min_magnitude, 0)
        classes = (excess / _MAGNITUDE_STEP + 1e-6).astype(np.int64)
        spreads = parameters.spread_km2(self._magnitudes)
        at_once = float(parameters.delay_density(0)) * parameters.c_days ** (1 + parameters.omega)
        weights = parameters.offspring(self._magnitudes) * spreads**parameters.rho * at_once * parameters.rho / math.pi
        sources = np.column_stack([self._points[self._order], spreads, weights, excess])
        kernel_terms = (
            parameters.c_days,
            1 + parameters.omega,
            parameters.tau_days,
            parameters.d_km2,
            1 + parameters.rho,
        )
        tree = (self._spans, self._bounds, np.concatenate([[0.0], np.cumsum(weights)]), sources, classes, kernel_terms)
        children = np.column_stack([self._points[first:], background, tolerance * expected])
        with ThreadPoolExecutor(_THREADS) as pool:
            shares = [np.ascontiguousarray(children[part::_THREADS]) for part in range(_THREADS)]
            rates, *sums = zip(*pool.map(lambda share: _tally(share, *tree), shares), strict=True)
        interleaved = np.empty(len(children))
        for part, values in enumerate(rates):
            interleaved[part::_THREADS] = values
        by_delay, by_place, total_excess, visited = (np.sum(parts, axis=0) for parts in sums)
        class_excess = np.bincount(classes, excess) / np.maximum(np.bincount(classes), 1)
        delays, squares = np.exp(_LOG_DELAYS), np.exp(_LOG_SQUARES)
        return Tally(
            rates=interleaved,
            delays_days=delays,
            by_delay=by_delay,
            excesses=class_excess,
            squares_km2=squares,
            by_excess_and_square=by_place,
            total_excess=float(total_excess),
            pairs_visited=int(visited),
        )


@njit(cache=True, nogil=True)
def _build(points: Floats) -> tuple[NDArray[np.int64], NDArray[np.int64], Floats]:
    """Halve by time on every third level, else by the widest axis. Node n has children 2n and 2n + 1."""
    order = np.arange(len(points))
    nodes = 2 << math.ceil(math.log2(max(len(points), 2)))
    spans, bounds = np.zeros((nodes, 2), np.int64), np.zeros((nodes, 2, 4))
    spans[1, 1] = len(points)
    for node in range(1, nodes):
        low, high = spans[node]
        if high == low:
            continue
        widest = 0
        for axis in range(4):
            values = points[:, axis][order[low:high]]
            bounds[node, 0, axis], bounds[node, 1, axis] = values.min(), values.max()
            width = bounds[node, 1, axis] - bounds[node, 0, axis]
            if axis != _TIME and width > bounds[node, 1, widest] - bounds[node, 0, widest]:
                widest = axis
        if high - low > 1:
            axis = _TIME if int(math.log2(node)) % 3 == 0 else widest
            members = order[low:high].copy()
            for place, rank in enumerate(np.argsort(points[:, axis][members])):
                order[low + place] = members[rank]
            spans[2 * node, 0], spans[2 * node + 1, 1] = low, high
            spans[2 * node, 1] = spans[2 * node + 1, 0] = (low + high) // 2
    return order, spans, bounds


@njit(cache=True, nogil=True)
def _tally(
    children: Floats,
    spans: NDArray[np.int64],
    bounds: Floats,
    running: Floats,
    sources: Floats,
    classes: NDArray[np.int64],
    kernel_terms: tuple[float, float, float, float, float],
) -> tuple[Floats, Floats, Floats, float, int]:
    c_days, p, tau_days, _, q = kernel_terms
    rates, by_delay = np.zeros(len(children)), np.zeros(len(_LOG_DELAYS))
    by_place, total_excess, visited = np.zeros((classes.max() + 1, len(_LOG_SQUARES))), 0.0, 0
    parents, terms = np.empty(len(sources), np.int64), np.empty((len(sources), 3))
    for index in range(len(children)):
        child = children[index]
        count = _choose(child, spans, bounds, running, kernel_terms, parents, terms[:, 0])
        for slot in range(count):
            source = sources[parents[slot]]
            delay = child[_TIME] - source[_TIME]
            square = (child[0] - source[0]) ** 2 + (child[1] - source[1]) ** 2 + (child[2] - source[2]) ** 2
            square = max(square, MIN_DISTANCE_KM**2)
            if delay <= 0:
                terms[slot, 0] = 0.0
                continue
            decay = p * math.log(delay + c_days) + delay / tau_days + q * math.log(square + source[4])
            terms[slot, 0] *= math.exp(-decay)
            terms[slot, 1], terms[slot, 2] = delay, square
            rates[index] += terms[slot, 0]
        for slot in range(count):
            if terms[slot, 0] > 0:
                share = terms[slot, 0] / (rates[index] + child[4])
                by_delay[_nearest(_LOG_DELAYS, terms[slot, 1])] += share
                by_place[classes[parents[slot]], _nearest(_LOG_SQUARES, terms[slot, 2])] += share
                total_excess += share * sources[parents[slot], 6]
        visited += count
    return rates, by_delay, by_place, total_excess, visited


@njit(cache=True, nogil=True)
def _choose(
    child: Floats,
    spans: NDArray[np.int64],
    bounds: Floats,
    running: Floats,
    kernel_terms: tuple[float, float, float, float, float],
    parents: NDArray[np.int64],
    weights: Floats,
) -> int:
    """Fill in the parents that stand for the whole tree, and the weight that each carries. Returns their number."""
    c_days, p, tau_days, d_km2, q = kernel_terms
    stack, depth, count = np.ones(128, np.int64), 1, 0
    while depth:
        depth -= 1
        node = stack[depth]
        if bounds[node, 0, _TIME] >= child[_TIME]:
            continue
        low, high = spans[node, 0], spans[node, 1]
        weight = running[high] - running[low]
        if high - low > 1:
            delay, square = max(child[_TIME] - bounds[node, 1, _TIME], 0.0), d_km2
            for axis in range(3):
                square += max(bounds[node, 0, axis] - child[axis], child[axis] - bounds[node, 1, axis], 0.0) ** 2
            if weight * math.exp(-p * math.log(delay + c_days) - delay / tau_days - q * math.log(square)) >= child[5]:
                stack[depth], stack[depth + 1] = 2 * node, 2 * node + 1
                depth += 2
                continue
            # The draw depends on the child and the node alone, so that the iteration can settle.
            draw = (child[_TIME] * 7919.0 + node * 0.6180339887498949) % 1.0
            low += np.searchsorted(running[low + 1 : high], running[low] + draw * weight)
        parents[count], weights[count] = low, weight
        count += 1
    return count


@njit(cache=True, nogil=True)
def _nearest(logarithms: Floats, value: float) -> int:
    return min(max(int((math.log(value) - logarithms[0]) / _STEP + 0.5), 0), len(logarithms) - 1)
