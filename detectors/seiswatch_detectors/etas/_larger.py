"""ETAS's answer to the foreshock question: does a larger event join this cluster within 30 days?"""

import math

from seiswatch_detectors.clusters import HORIZON_DAYS, LINK_KM
from seiswatch_detectors.etas._decay import Decay, ExpectedAftershocks
from seiswatch_detectors.etas._families import families
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.odds import short_of_certain
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import DAY

# The linking distance shrinks with time like the radius of a hemisphere, whose volume is two thirds of its cylinder's.
_LINKED_BACKGROUND_DAYS = HORIZON_DAYS * 2 / 3
_FORGET_SECONDS = (HORIZON_DAYS + 1) * DAY


class LargerEvent:
    """Follows the aftershocks expected of each of the foreshock detector's clusters, the latest active last."""

    def __init__(self, parameters: EtasParameters) -> None:
        self._parameters, self._decay = parameters, Decay(parameters)
        self._in_horizon = self._decay.share_within(HORIZON_DAYS)

    def merge(self, clusters: dict[str, ExpectedAftershocks], signal: Signal) -> None:
        """Bring a cluster up to the time of a signal about it."""
        expected = self._decay.expected(signal.time)
        for name in (signal.subject, *signal.absorbed):
            if part := clusters.pop(name, None):
                expected.remaining += self._decay.remaining(part, signal.time)
        clusters[signal.subject] = expected
        while clusters[oldest := next(iter(clusters))].time < signal.time - _FORGET_SECONDS:
            del clusters[oldest]

    def answer(
        self, expected: ExpectedAftershocks, magnitude: float, largest_magnitude: float, background_per_day: float
    ) -> float:
        """Add an event to its merged cluster, and give the probability of one above ``largest_magnitude``."""
        parameters = self._parameters
        expected.remaining += parameters.offspring_within(LINK_KM, magnitude) * self._decay.shares
        first_generation = float(expected.remaining @ self._in_horizon) + background_per_day * _LINKED_BACKGROUND_DAYS
        # A tie is not larger. A magnitude off the model's steps shows a finer catalog, in which ties are rare.
        on_step = abs(math.remainder(largest_magnitude, parameters.bin_width)) < MAGNITUDE_TOLERANCE
        future = families(parameters.after(largest_magnitude), HORIZON_DAYS, LINK_KM)
        chance = future.chance_of_reaching(round(largest_magnitude + on_step * parameters.bin_width, 3))
        return short_of_certain(-math.expm1(-first_generation * chance))
