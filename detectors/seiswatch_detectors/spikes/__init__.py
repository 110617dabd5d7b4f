"""Exact distances between spike trains, in time linear in the number of spikes."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.spikes import kernels

__all__ = ["cauchy_schwarz", "victor_purpura"]


def victor_purpura(a: ArrayLike, b: ArrayLike, q: float) -> float:
    """The Victor-Purpura distance between two spike trains (Andalib et al., equation 1).

    Args:
        a: One train's times, sorted, in any unit.
        b: The other's.
        q: The cost of moving a spike by one unit of time. Adding or removing one costs 1.

    Returns:
        The least cost of turning one train into the other.

    >>> victor_purpura([1.0, 5.0], [1.25], q=2.0)
    1.5
    """
    if not 0 <= q < math.inf:
        raise InputError(f"q must be finite and not negative, not {q}")
    return kernels.victor_purpura(_train(a, "a"), _train(b, "b"), float(q))


def cauchy_schwarz(a: ArrayLike, b: ArrayLike, tau: float) -> float:
    """The Cauchy-Schwarz divergence of two spike trains (Andalib et al., equations 6 and 7).

    Args:
        a: One train's times, sorted, in any unit.
        b: The other's.
        tau: The width of the kernel exp(−|Δt| / tau), in the trains' unit.

    Returns:
        The divergence, or NaN if either train is empty.

    >>> cauchy_schwarz([0.0], [3.0], tau=2.0)
    3.0
    """
    if not 0 < tau < math.inf:
        raise InputError(f"tau must be finite and positive, not {tau}")
    return kernels.cauchy_schwarz(_train(a, "a"), _train(b, "b"), float(tau))


def _train(times: ArrayLike, name: str) -> NDArray[np.float64]:
    try:
        train = np.asarray(times, dtype=np.float64, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"train {name} must hold numbers: {error}") from None
    if train.ndim != 1:
        raise InputError(f"train {name} must have one dimension, not {train.ndim}")
    if not kernels.is_train(train):
        raise InputError(f"train {name} must hold finite times in ascending order")
    return train
