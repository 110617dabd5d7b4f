"""Finished clusters: how many are of each type, and how foreshocks lie before their mainshocks."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from seiswatch_detectors.clusters import Cluster, single_link_labels, unite
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.geometry import distance_km
from seiswatch_detectors.times import HOUR
from seiswatch_detectors.vectors import unit_vector

_MIN_SIZES = (2, 3, 5, 10, 20)


@dataclass(frozen=True, slots=True)
class TypeCounts:
    """The clusters of ``min_size`` events or more, by their final type."""

    min_size: int
    clusters: int
    foreshock: int
    swarm: int
    mainshock_aftershock: int


class Census(NamedTuple):
    """``lead_hours`` and ``distances_km`` run from each foreshock-type cluster's largest foreshock to its mainshock."""

    types: list[TypeCounts]
    lead_hours: list[float]
    distances_km: list[float]


def take_census(events: Sequence[Event]) -> Census:
    ordered = sorted(events, key=event_order)
    members, clusters = defaultdict[int, list[Event]](list), dict[int, Cluster]()
    for label, event in zip(single_link_labels(ordered).tolist(), ordered, strict=True):
        members[label].append(event)
        earlier = [clusters[label]] if label in clusters else []
        clusters[label] = unite(earlier, event, unit_vector(event.latitude, event.longitude))
    census = Census([], [], [])
    for min_size in _MIN_SIZES:
        types = Counter(cluster.type for cluster in clusters.values() if cluster.size >= min_size)
        census.types.append(
            TypeCounts(
                min_size=min_size,
                clusters=types.total(),
                foreshock=types["foreshock"],
                swarm=types["swarm"],
                mainshock_aftershock=types["mainshock_aftershock"],
            )
        )
    for label, cluster in clusters.items():
        if cluster.type == "foreshock":
            by_record = {(event.time, event.magnitude): event for event in members[label]}
            first, main = (by_record[record] for record in cluster.records[-2:])
            census.lead_hours.append((main.time - first.time) / HOUR)
            census.distances_km.append(distance_km(first.latitude, first.longitude, main.latitude, main.longitude))
    return census
