"""A cluster's summary, which does not grow with its membership."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.vectors import Vector

ClusterType = Literal["single", "mainshock_aftershock", "swarm", "foreshock"]

SWARM_MAGNITUDE_GAP = 0.45


class Cluster(NamedTuple):
    """A cluster as it stood after one of its events. Its ``id`` is that of its oldest event.

    ``records`` holds the time and magnitude of each event that was larger than all before it, and ``direction``
    the sum of the epicentres' unit vectors. A single event has a ``second_magnitude`` of minus infinity.
    """

    id: str
    size: int
    last_time: float
    second_magnitude: float
    records: tuple[tuple[float, float], ...]
    direction: Vector

    @property
    def first_time(self) -> float:
        return self.records[0][0]

    @property
    def largest_magnitude(self) -> float:
        return self.records[-1][1]

    @property
    def centre(self) -> tuple[float, float]:
        """The latitude and longitude of the mean epicentre."""
        x, y, z = self.direction
        return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))

    @property
    def type(self) -> ClusterType:
        """The type so far (Ogata, Utsu and Katsura 1996), by how far the largest event exceeds all before it."""
        if len(self.records) == 1:
            return "single" if self.size == 1 else "mainshock_aftershock"
        gap = self.records[-1][1] - self.records[-2][1]
        return "swarm" if gap < SWARM_MAGNITUDE_GAP - MAGNITUDE_TOLERANCE else "foreshock"


def unite(parts: Sequence[Cluster], event: Event, direction: Vector) -> Cluster:
    """The cluster of a new event and the ``parts``, oldest first, that it links."""
    size, magnitudes, candidates = 1, [-math.inf, event.magnitude], []
    x, y, z = direction
    for part in parts:
        size += part.size
        magnitudes += (part.largest_magnitude, part.second_magnitude)
        candidates += list(part.records)
        x, y, z = x + part.direction[0], y + part.direction[1], z + part.direction[2]
    if len(parts) > 1:
        candidates.sort(key=lambda record: record[0])
    records: list[tuple[float, float]] = []
    for record in (*candidates, (event.time, event.magnitude)):
        if not records or record[1] > records[-1][1] + MAGNITUDE_TOLERANCE:
            records.append(record)
    oldest = parts[0].id if parts else event.id
    return Cluster(
        id=oldest,
        size=size,
        last_time=event.time,
        second_magnitude=sorted(magnitudes)[-2],
        records=tuple(records),
        direction=(x, y, z),
    )
