"""A cluster's chance of a larger earthquake, for any period and size, and after any quiet spell."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from seiswatch_detectors.clusters._question import HORIZON_DAYS
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.odds import short_of_certain

DECAY_DAYS = np.array([0.02, 0.2, 1.5, 8.0, 100.0])

_QUIET_ONSET_DAYS = 0.1
_LEAST_CHANCE = 1e-6


def share_of_hazard(shares: Any, quiet_exponent: Any, quiet_days: Any, days: Any) -> Any:
    """The hazard of the ``days`` that follow a quiet spell, over that of the 30 days after the last earthquake.

    The hazard is a sum of exponentials with the ``shares`` on the last axis. Silence lowers it twice more: it shows
    that the cluster is less productive than it might have been, and the area within reach of a link shrinks to nothing.
    """
    start, length = np.divide.outer(quiet_days, DECAY_DAYS), np.divide.outer(days, DECAY_DAYS)
    in_period = np.exp(-start) * np.expm1(-length) / np.expm1(-HORIZON_DAYS / DECAY_DAYS)
    within_reach = np.maximum(1 - (quiet_days / HORIZON_DAYS) ** 2, 0)
    return (shares * in_period).sum(axis=-1) * (1 + quiet_days / _QUIET_ONSET_DAYS) ** -quiet_exponent * within_reach


class LargerChance(NamedTuple):
    """A cluster's chance of a larger earthquake, from an `ensemble` signal: ``LargerChance(**details["chance"])``.

    The chance within 30 days of the cluster's last earthquake is 1 − exp(−``hazard``).
    ``least_larger`` is the least magnitude that counts as larger. Above it, the hazard falls tenfold in each
    1 / ``magnitude_exponent`` units.
    """

    hazard: float
    shares: Sequence[float]
    quiet_exponent: float
    least_larger: float
    magnitude_exponent: float

    def probability(self, days: float = HORIZON_DAYS, quiet_days: float = 0.0, at_least: float = -math.inf) -> float:
        """The chance that a larger earthquake joins the cluster.

        Args:
            days: The length of the period, up to 30.
            quiet_days: How long after the cluster's last earthquake the period begins, with none since.
            at_least: A magnitude that the larger earthquake must also reach.

        Returns:
            The probability.

        >>> chance = LargerChance(0.2, (0.2,) * 5, quiet_exponent=0.1, least_larger=5.0, magnitude_exponent=1.0)
        >>> round(chance.probability(), 2), round(chance.probability(days=7, quiet_days=2, at_least=6), 4)
        (0.18, 0.0028)
        """
        if not (0 < days <= HORIZON_DAYS and quiet_days >= 0):
            raise InputError(f"days must be above 0 and at most {HORIZON_DAYS}, and quiet_days must not be negative")
        is_whole = (days, quiet_days) == (HORIZON_DAYS, 0)
        share = 1 if is_whole else share_of_hazard(np.array(self.shares), self.quiet_exponent, quiet_days, days)
        of_size = 10 ** (-self.magnitude_exponent * max(at_least - self.least_larger, 0))
        return short_of_certain(-math.expm1(-self.hazard * share * of_size), _LEAST_CHANCE)
