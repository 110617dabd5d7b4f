"""Where an outlook takes its chance of a larger earthquake from the ensemble, in place of the rate model's."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.clusters import HORIZON_DAYS, LargerChance
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import Circle, distance_km
from seiswatch_detectors.mainshocks import mainshock_magnitude
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import DAY, YEAR

# In a wider circle, many larger earthquakes come beyond the reach of a link, and the rate model does better.
WIDEST_CLUSTER_KM = 45.0

_NARROWEST_CLUSTER_KM = 25.0
_CENTRAL_RADII = 0.8
# A smaller cluster says little of its circle, unless the ensemble is concerned about it.
_LEAST_ABOVE_CUTOFF = 0.5
# Fading over these units of magnitude, the rate still falls with magnitude.
_FADING_BELOW, _RAISED_FADING_ABOVE, _LOWERED_FADING_ABOVE = 1.0, 1.5, 2.0


class ClusterForecast(NamedTuple):
    """The ensemble's forecast at a cluster's last earthquake. The place and magnitude are those of its largest."""

    time: float
    latitude: float
    longitude: float
    magnitude: float
    chance: LargerChance
    reasons: str
    has_concern: bool

    def hazard(self, time: float, days: float, ordinary_expected: float) -> float:
        """In the circle, for a period from this time. As the cluster's reach shrinks, ordinary earthquakes return."""
        quiet_days = max(time - self.time, 0) / DAY
        return quiet_days / HORIZON_DAYS * ordinary_expected - math.log1p(-self.chance.probability(days, quiet_days))

    def has_a_say(self, time: float, cutoff: float) -> bool:
        is_large = self.magnitude >= cutoff + _LEAST_ABOVE_CUTOFF - MAGNITUDE_TOLERANCE
        return (self.has_concern or is_large) and time - self.time < HORIZON_DAYS * DAY


class Rescaling(NamedTuple):
    """By period, the ``factors`` on the rate from the magnitude ``above`` a cluster's that give the ensemble's chance.

    ``rate_model`` is the chance within 30 days that they replace.
    """

    cluster: ClusterForecast
    above: float
    factors: Floats
    rate_model: float

    def at(self, magnitude: float) -> Floats:
        """The factors fade out on both sides.

        So a swarm's near certainty of a slightly larger earthquake does not inflate the chance of a damaging one.
        """
        if magnitude <= self.above:
            return self.factors ** max(1 - (self.above - magnitude) / _FADING_BELOW, 0)
        units = np.where(self.factors > 1, _RAISED_FADING_ABOVE, _LOWERED_FADING_ABOVE)
        return self.factors ** np.maximum(1 - (magnitude - self.above) / units, 0)


@dataclass(slots=True)
class ClusterForecasts:
    """The latest forecast for each cluster that can still be joined, the most recently active last."""

    by_cluster: dict[str, ClusterForecast] = field(default_factory=dict)

    def __iter__(self) -> Iterator[ClusterForecast]:
        return iter(self.by_cluster.values())

    def hear(self, signal: Signal) -> None:
        """Take the ensemble's signal about an earthquake."""
        latest, details, largest = self.by_cluster, signal.details, signal.details["largest_event"]
        for subject in (signal.subject, *signal.absorbed):
            latest.pop(subject, None)
        place, chance = (largest["latitude"], largest["longitude"]), LargerChance(**details["chance"])
        latest[signal.subject] = ClusterForecast(
            signal.time, *place, largest["magnitude"], chance, details["reasons"], bool(signal.concern)
        )
        while latest[oldest := next(iter(latest))].time < signal.time - HORIZON_DAYS * DAY:
            del latest[oldest]


def can_be_a_clusters(circle: Circle) -> bool:
    return _NARROWEST_CLUSTER_KM <= circle.radius_km <= WIDEST_CLUSTER_KM


def leading_cluster(
    clusters: Sequence[ClusterForecast], circle: Circle, inside: Shocks, time: float, cutoff: float
) -> ClusterForecast | None:
    """The cluster that a circle is all about: it is of a cluster's size, and centred on its largest earthquake."""
    if not (clusters and can_be_a_clusters(circle)):
        return None
    is_mainshock = (inside.magnitude >= mainshock_magnitude(cutoff) - MAGNITUDE_TOLERANCE) & (inside.day > -YEAR / DAY)
    rivals = inside.magnitude[is_mainshock | (inside.day > -HORIZON_DAYS)]
    least = rivals.max(initial=-math.inf) - 1e-4
    centre, reach_km = (circle.latitude, circle.longitude), _CENTRAL_RADII * circle.radius_km
    leading = (
        each
        for each in clusters
        if each.magnitude >= least
        and each.has_a_say(time, cutoff)
        and distance_km(*centre, each.latitude, each.longitude) <= reach_km
    )
    return max(leading, key=lambda each: (each.magnitude, each.time), default=None)
