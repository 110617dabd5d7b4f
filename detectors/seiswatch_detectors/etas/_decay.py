"""Omori's law as a sum of exponentials, so that any number of past events is one short vector."""

import math
from dataclasses import dataclass

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.times import DAY

_LOG_STEP = 0.9


@dataclass(slots=True)
class ExpectedAftershocks:
    """The direct aftershocks that past events have yet to produce as of ``time``, by exponential."""

    time: float
    remaining: Floats


class Decay:
    """Uses (t + c)^−p ∝ ∫ s^(p−1) e^(−s(t + c)) ds, whose trapezoid sum in ln s is good to about 0.1%."""

    def __init__(self, parameters: EtasParameters) -> None:
        p, taper = 1 + parameters.omega, 1 / parameters.tau_days
        nodes = np.exp(np.arange(math.log(min(taper, 1) / 100), math.log(30 / parameters.c_days), _LOG_STEP))
        heights = nodes**p * np.exp(-nodes * parameters.c_days)
        heights[0] /= -math.expm1(-p * _LOG_STEP)  # stands for all slower nodes, which the taper makes alike
        self.per_day = nodes + taper
        self.shares = heights / self.per_day / (heights / self.per_day).sum()
        self._exponents = -self.per_day / DAY

    def expected(self, time: float, offspring: float = 0.0) -> ExpectedAftershocks:
        """The aftershocks of one event at ``time``."""
        return ExpectedAftershocks(time, offspring * self.shares)

    def remaining(self, expected: ExpectedAftershocks, time: float) -> Floats:
        return expected.remaining * np.exp(self._exponents * (time - expected.time))

    def add(self, expected: ExpectedAftershocks, time: float, offspring: float) -> None:
        expected.time, expected.remaining = time, self.remaining(expected, time) + offspring * self.shares

    def share_within(self, days: float) -> Floats:
        """The share of each exponential that comes within ``days``."""
        return -np.expm1(-self.per_day * days)
