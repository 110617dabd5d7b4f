"""Linking events into clusters as they arrive."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.clusters._cluster import Cluster, unite
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.geometry import EARTH_RADIUS_KM
from seiswatch_detectors.times import DAY
from seiswatch_detectors.vectors import Vector, unit_vector

LINK_KM = 33.33
KM_PER_DAY = 1.11
REACH_SECONDS = LINK_KM / KM_PER_DAY * DAY
EXACT_EVENTS = 8192

_NEAR_COSINE = math.cos(LINK_KM / EARTH_RADIUS_KM)
_THINNING_CELLS_KM = (0.25, 0.5, 1, 2, 4, 8, 16)
_TIME, _SERIAL = 3, 4


class Joining(NamedTuple):
    """What an event did: the ``cluster`` it is now in, made of itself and the earlier ``parts``, oldest first.

    ``ended`` holds the clusters that, since the previous event, have become too old for anything to join.
    """

    cluster: Cluster
    parts: tuple[Cluster, ...]
    ended: tuple[Cluster, ...]

    @property
    def absorbed(self) -> tuple[str, ...]:
        """The ids that this event's merging has retired."""
        return tuple(part.id for part in self.parts[1:])


class SingleLink:
    """Links two events when sqrt(d² + (1.11 km/day · Δt)²) ≤ 33.33 km, with d between their epicentres.

    Only the last 30 days can link, so only they are kept. Membership is exact while they hold at most 8,192 events.
    Beyond that, each cluster keeps its newest event in each small cell, which bounds cost and memory and can only
    miss a link at a dense cluster's very edge; ``thinned_at`` is when that last happened.
    """

    def __init__(self) -> None:
        self.thinned_at = -math.inf
        # A column for each recent event: its unit vector, its time and its cluster's serial number.
        self._recent: NDArray[np.float64] = np.empty((5, 0))
        self._clusters: dict[int, Cluster] = {}
        self._next_serial = 0
        self._capacity = EXACT_EVENTS

    def add(self, event: Event) -> Joining:
        """Take the next event in time order."""
        ended = self._forget(event.time - REACH_SECONDS)
        direction = unit_vector(event.latitude, event.longitude)
        serials = self._linked(direction, event.time)
        parts = tuple([self._clusters.pop(serial) for serial in serials])
        if not serials:
            serials = [self._next_serial]
            self._next_serial += 1
        for retired in serials[1:]:
            self._recent[_SERIAL, self._recent[_SERIAL] == retired] = serials[0]
        self._clusters[serials[0]] = cluster = unite(parts, event, direction)
        column = np.array((*direction, event.time, serials[0]))
        self._recent = np.concatenate((self._recent, column[:, None]), axis=1)
        if self._recent.shape[1] > self._capacity:
            self._thin()
            self.thinned_at = event.time
        return Joining(cluster, parts, ended)

    def active(self, time: float) -> list[Cluster]:
        """The clusters that an event at ``time`` could still join, the most recently active last."""
        return [cluster for cluster in self._clusters.values() if cluster.last_time >= time - REACH_SECONDS]

    def _forget(self, before: float) -> tuple[Cluster, ...]:
        if not self._clusters or self._recent[_TIME, 0] >= before:
            return ()
        self._recent = self._recent[:, self._recent[_TIME].searchsorted(before) :]
        stale = []
        for serial, cluster in self._clusters.items():
            if cluster.last_time >= before:
                break
            stale.append(serial)
        return tuple([self._clusters.pop(serial) for serial in stale])

    def _linked(self, direction: Vector, time: float) -> list[int]:
        cosines = np.array(direction) @ self._recent[:_TIME]
        (near,) = (cosines >= _NEAR_COSINE).nonzero()
        if not near.size:
            return []
        space_km = np.arccos(np.minimum(cosines[near], 1.0)) * EARTH_RADIUS_KM
        time_km = (time - self._recent[_TIME][near]) * (KM_PER_DAY / DAY)
        serials = self._recent[_SERIAL][near][space_km * space_km + time_km * time_km <= LINK_KM**2]
        if not serials.size:
            return []
        return sorted(map(int, {serials[0], *serials[serials != serials[0]].tolist()}))

    def _thin(self) -> None:
        newest_first = self._recent[:, ::-1]
        for cell_km in _THINNING_CELLS_KM:
            cells = np.vstack((np.floor(newest_first[:_TIME] * (EARTH_RADIUS_KM / cell_km)), newest_first[_SERIAL]))
            _, kept = np.unique(cells, axis=1, return_index=True)
            if kept.size <= EXACT_EVENTS // 2:
                break
        self._recent = np.ascontiguousarray(newest_first[:, np.sort(kept)[::-1]])
        self._capacity = max(EXACT_EVENTS, 2 * kept.size)


def single_link_labels(events: Sequence[Event]) -> NDArray[np.intp]:
    """Cluster a whole catalog by single link, as in Ogata, Utsu and Katsura (1996).

    Two events are linked when sqrt(d² + (1.11 km/day × Δt)²) ≤ 33.33 km, with d between their epicentres.

    Args:
        events: The catalog, in any order.

    Returns:
        Each event's cluster, numbered from 0 in order of the clusters' first events.

    >>> from seiswatch_detectors.events import Event
    >>> foreshock, mainshock = Event("a", 0, 35.0, -118.0, 8, 4.0), Event("b", 3600, 35.1, -118.0, 8, 6.0)
    >>> elsewhere = Event("c", 7200, 40.0, -124.0, 8, 4.5)
    >>> single_link_labels([foreshock, mainshock, elsewhere]).tolist()
    [0, 0, 1]
    """
    order = sorted(range(len(events)), key=lambda index: event_order(events[index]))
    links, parents = SingleLink(), list(range(len(events)))
    for rank, index in enumerate(order):
        event = events[index]
        # Ranks stand in for ids, which a caller's catalog may repeat or leave empty.
        joining = links.add(
            Event(
                id=str(rank),
                time=event.time,
                latitude=event.latitude,
                longitude=event.longitude,
                depth_km=None,
                magnitude=event.magnitude,
            )
        )
        for member in (rank, *map(int, joining.absorbed)):
            parents[member] = int(joining.cluster.id)
    for rank, parent in enumerate(parents):
        parents[rank] = parents[parent]
    labels = np.empty(len(events), dtype=np.intp)
    labels[order] = np.unique(parents, return_inverse=True)[1]
    return labels
