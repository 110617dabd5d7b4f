"""Which time a catalog covers. A silence far too long for chance is missing data, and must not pass for quiet."""

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.times import DAY, YEAR

SHORTEST_GAP_SECONDS = 30 * DAY

_LONGEST_CREDIBLE_SECONDS = 20 * YEAR
_USUAL_QUANTILE = 0.8
_TIMES_USUAL = 15  # a Poisson process waits this long once in 10^10 waits


def longest_credible_wait(times: Floats) -> float:
    """The longest silence, in seconds, that chance explains among these sorted times.

    It is judged from the waits between days that have an event, so that aftershocks do not shorten it, and by a
    quantile, so that stray events do not lengthen it.
    """
    waits = np.diff(times // DAY)
    waits = waits[waits > 0]
    if not len(waits):
        return SHORTEST_GAP_SECONDS
    rank = int(_USUAL_QUANTILE * (len(waits) - 1))
    usual = float(np.partition(waits, rank)[rank]) * DAY
    return min(max(_TIMES_USUAL * usual, SHORTEST_GAP_SECONDS), _LONGEST_CREDIBLE_SECONDS)


def gaps(times: Floats) -> Floats:
    """The start and end of each period of missing data between these sorted times, a row for each."""
    (before,) = np.nonzero(np.diff(times) > longest_credible_wait(times))
    return np.column_stack([times[before], times[before + 1]])


def missing_seconds(times: Floats, since: float, until: float) -> float:
    """How much of a period lies in the `gaps`."""
    return float(np.diff(np.clip(gaps(times), since, until)).sum())


def covered_since(times: Floats) -> float:
    """The first of these sorted times that is not a stray: one that a gap parts from all later ones."""
    followed = np.diff(times) <= longest_credible_wait(times)
    return float(times[followed.argmax() if followed.any() else 0])
