"""Follows a catalog, and describes the cluster that each earthquake joins: the network's inputs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from seiswatch_detectors.adaptive.surroundings import FEATURE_DAYS, RecentEvents
from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.clusters import HORIZON_DAYS, Cluster, Joining, SingleLink
from seiswatch_detectors.ensemble._members import MAGNITUDE_INPUTS, PACE_INPUTS, SHAPE_INPUTS, Members
from seiswatch_detectors.ensemble._precedents import (
    PRECEDENT_INPUTS,
    Roles,
    describe_precedents,
    role_of,
    roles_of_all,
)
from seiswatch_detectors.events import Event
from seiswatch_detectors.rates.shocks import Shocks

TOPICS = ("magnitudes", "pace", "shape", "recent_activity", "past_activity")
"""The inputs fall into these topics. The network can answer from the first few alone, which shows what each adds."""

_MAGNITUDES, _PACE, _SHAPE, _RECENT, _PAST = range(len(TOPICS))
INPUT_TOPICS = np.concatenate(
    [
        np.repeat([_MAGNITUDES, _PACE, _SHAPE], [MAGNITUDE_INPUTS, PACE_INPUTS, SHAPE_INPUTS]),
        np.select([FEATURE_DAYS == 0, FEATURE_DAYS <= HORIZON_DAYS], [_MAGNITUDES, _RECENT], _PAST),
        np.full(PRECEDENT_INPUTS, _PAST),
        [_MAGNITUDES, _RECENT],
    ]
)
"""For each input, the index of its topic."""

_STEP = 0.1
_SAMPLED_MAGNITUDES, _SAMPLED_FOR_SMALL = 20, 500


@dataclass(slots=True)
class ClusterTracker:
    """Clusters are made of the earthquakes from ``min_magnitude``. Smaller ones only describe the surroundings."""

    min_magnitude: float
    links: SingleLink = field(default_factory=SingleLink)
    members: dict[str, Members] = field(default_factory=dict)
    recent: RecentEvents = field(default_factory=RecentEvents)
    roles: Roles = field(default_factory=lambda: np.empty(0, np.int8))

    def add(self, event: Event) -> Joining | None:
        """Take the next earthquake in time order. One below the cut-off joins no cluster."""
        recent = self.recent
        recent.remember(event, self.min_magnitude)
        # The catalog's age is that of what is remembered, so that `recall` gives the same inputs.
        recent.covered_days = min(recent.covered_days, recent.days[-1] - recent.days[0])
        newest = len(recent.days) - 1
        role = np.array([role_of(newest, recent.days, recent.columns)], np.int8)
        self.roles = np.concatenate([self.roles[len(self.roles) - newest :], role])
        return self.link(event)

    def link(self, event: Event) -> Joining | None:
        """`add`, for an earthquake that `recall` will give the surroundings of."""
        if not event.reaches(self.min_magnitude):
            return None
        joining = self.links.add(event)
        for ended in joining.ended:
            del self.members[ended.id]
        self.members[joining.cluster.id] = Members.joined([self.members.pop(part.id) for part in joining.parts], event)
        return joining

    def recall(self, events: Sequence[Event]) -> None:
        """Know these sorted earthquakes as the surroundings, and no others. It is far quicker than adding each."""
        self.recent = RecentEvents.of(Shocks.of(events, 0), self.min_magnitude)
        self.roles = roles_of_all(self.recent.days, self.recent.columns)

    def describe(self, cluster: Cluster, newest: Event) -> Floats:
        """The inputs for the cluster that the ``newest`` earthquake has just joined."""
        recent = self.recent
        small_share = np.count_nonzero(sample := recent.columns[3, -_SAMPLED_FOR_SMALL:] < -1e-4) / len(sample)
        return np.concatenate(
            [
                self.members[cluster.id].describe(cluster, newest, self.min_magnitude),
                recent.describe_newest(newest, self.min_magnitude).features[0],
                describe_precedents(recent.days, recent.columns, self.roles),
                [self.magnitude_step(cluster) > 0, math.log(1.05 - small_share)],
            ]
        )

    def magnitude_step(self, cluster: Cluster) -> float:
        """A tenth if the catalog seems to round its magnitudes to that, so that ties are common, and otherwise zero."""
        excesses = self.recent.columns[3, -_SAMPLED_MAGNITUDES:].tolist()
        is_rounded = 2 * sum(_is_on_step(each + self.min_magnitude) for each in excesses) > len(excesses)
        return _STEP if is_rounded and _is_on_step(cluster.largest_magnitude) else 0.0


def _is_on_step(magnitude: float) -> bool:
    return abs(math.remainder(magnitude, _STEP)) < 1e-4
