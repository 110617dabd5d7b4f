"""The rate of an ordinary period in a circle, from the catalog."""

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.coverage import longest_credible_wait
from seiswatch_detectors.outlook.backgrounds import MIN_HISTORY_DAYS
from seiswatch_detectors.outlook.history import Past
from seiswatch_detectors.times import DAY

_LEAST_RADIUS_KM = 50.0
_PRIOR_EVENTS = 0.5
_BURST_DAYS = 30.0
_BURST_DEGREES = 0.3
_MOST_FROM_A_BURST = 2
_SETTLED_DAYS = 7.0


def covered_days(past: Past) -> Floats:
    """How many days the catalog had covered at each earthquake, and at the outlook's time. Gaps do not count."""
    waits = np.diff(past.day, prepend=past.day[:1], append=0.0)
    return np.cumsum(waits * (waits * DAY <= longest_credible_wait(past.day * DAY)))


def thinned_per_day(past: Past, distance_km: Floats, radius_km: float, days: float) -> float | None:
    """The rate of these earthquakes over ``days`` of catalog; None if that is too short to tell.

    Sequences are thinned to two earthquakes in each cell of 0.3° and 30 days. The last week is left out, so that what
    is happening does not pass for ordinary.
    """
    if days < MIN_HISTORY_DAYS:
        return None
    wide_km = max(radius_km, _LEAST_RADIUS_KM)
    near = past.take((distance_km <= wide_km) & (past.day < -_SETTLED_DAYS))
    cells = near.latitude // _BURST_DEGREES * 2000 + near.longitude // _BURST_DEGREES
    sizes = np.unique(cells * 1000 + near.day // _BURST_DAYS, return_counts=True)[1]
    count = float(np.minimum(sizes, _MOST_FROM_A_BURST).sum()) + _PRIOR_EVENTS
    return count / (days - _SETTLED_DAYS) * (radius_km / wide_km) ** 2
