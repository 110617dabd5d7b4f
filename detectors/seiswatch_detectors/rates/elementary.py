"""Elementary functions in single precision, for compiled loops.

numba's own are calls to the C library, one value at a time. These are plain arithmetic, so the processor can take
many values at once. They are right to a few parts in ten million.
"""

import math

import numpy as np
from numba import njit

single = np.float32

_LN_2 = single(math.log(2))
_LARGEST_EXPONENT = single(60)
# A single has 23 bits of fraction, and above them its power of two plus 127.
_FRACTION_BITS, _BIAS = 23, 127
_ROOT_HALF_BITS = int(single(math.sqrt(0.5)).view(np.int32))


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy", forceinline=True)
def exp(x: single) -> single:
    """A whole power of two, times Taylor's series for the rest. ``x`` is held between -60 and 60."""
    x = x if x > -_LARGEST_EXPONENT else -_LARGEST_EXPONENT
    x = x if x < _LARGEST_EXPONENT else _LARGEST_EXPONENT
    twos = np.rint(x * (single(1) / _LN_2))
    rest = x - twos * _LN_2
    series = single(1 / 24) + rest * (single(1 / 120) + rest * single(1 / 720))
    series = single(1) + rest * (single(1) + rest * (single(1 / 2) + rest * (single(1 / 6) + rest * series)))
    power: single = np.int32((twos + single(_BIAS)) * single(1 << _FRACTION_BITS)).view(single)
    return single(series * power)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy", forceinline=True)
def log1p(x: single) -> single:
    """The log of ``1 + x``: that of its nearest power of two, plus the series of ``2 artanh`` for the rest."""
    bits = single(single(1) + x).view(np.int32)
    twos = np.int32(np.int32(bits - _ROOT_HALF_BITS) >> _FRACTION_BITS)
    rest = np.int32(bits - (twos << _FRACTION_BITS)).view(single) - single(1)
    rest = rest if twos else x  # which keeps all the digits of a small `x`
    ratio = rest / (rest + single(2))
    square = ratio * ratio
    series = single(2) + square * (single(2 / 3) + square * (single(2 / 5) + square * single(2 / 7)))
    return single(single(twos) * _LN_2 + ratio * series)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy", forceinline=True)
def logistic(x: single) -> single:
    """It rises from 0 to 1, and equals ``(1 + tanh(x / 2)) / 2``."""
    return single(single(1) / (single(1) + exp(-x)))
