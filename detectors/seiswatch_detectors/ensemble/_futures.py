"""A past catalog's clusters, each with what the network knew of it and with what came next."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numba import njit
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.ensemble._inputs import INPUT_TOPICS, ClusterTracker
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event, event_order
from seiswatch_detectors.times import DAY

Indices = NDArray[np.intp]

# Of a larger cluster's states, about this many times ln(size) are described.
_ALL_DESCRIBED_SIZE = 200


@dataclass(frozen=True, slots=True)
class Futures:
    """Each array has a row for each earthquake from the cut-off, and for its cluster as that then stood.

    ``following`` is the row of the cluster's next earthquake, or −1. ``sequence`` numbers the cluster that it ended
    in. ``inputs`` alone has a row only for each of the ``described``, which stands for ``represents`` states.
    """

    day: Floats
    magnitude: Floats
    latitude: Floats
    longitude: Floats
    size: Floats
    largest_magnitude: Floats
    following: Indices
    sequence: Indices
    described: Indices
    represents: Floats
    magnitude_step: Floats
    inputs: Singles

    def quiet_days(self, rows: Indices) -> Floats:
        """How long each of these states lasted."""
        return np.where(self.following[rows] < 0, math.inf, self.day[self.following[rows]] - self.day[rows])

    def largest_to_come(self, rows: Indices, days: Floats | float) -> Floats:
        """The largest magnitude that joined within ``days`` of each of these states, or minus infinity."""
        return _largest_to_come(self.day, self.magnitude, self.following, rows, self.day[rows] + days)

    def is_exceeded(self, rows: Indices, days: Floats | float) -> NDArray[np.bool_]:
        return self.largest_to_come(rows, days) >= self.largest_magnitude[rows] + MAGNITUDE_TOLERANCE


def follow_clusters(events: Iterable[Event], min_magnitude: float) -> Futures:
    """Go through a catalog as the detector does."""
    tracker, following, newest = ClusterTracker(min_magnitude), list[int](), dict[str, int]()
    columns, described, inputs = list[tuple[float, ...]](), [], []
    for given in sorted(events, key=event_order):
        # Rows stand in for ids, which a caller's catalog may repeat or leave empty.
        event = replace(given, id=str(row := len(columns)))
        if (joining := tracker.add(event)) is None:
            continue
        cluster = joining.cluster
        for part in joining.parts:
            following[newest.pop(part.id)] = row
        newest[cluster.id] = row
        following.append(-1)
        place = event.latitude, event.longitude
        columns.append((event.time / DAY, event.magnitude, *place, cluster.size, cluster.largest_magnitude))
        if row % (stride := math.ceil(cluster.size / _ALL_DESCRIBED_SIZE)) == 0:
            described.append((row, stride, tracker.magnitude_step(cluster)))
            inputs.append(tracker.describe(cluster, event).astype(np.float32))
    sequence = np.arange(len(columns))
    for row in reversed(range(len(columns))):
        sequence[row] = row if following[row] < 0 else sequence[following[row]]
    day, magnitude, latitude, longitude, size, largest = np.array(columns, float).reshape(-1, 6).T.copy()
    rows, represents, steps = np.array(described, float).reshape(-1, 3).T
    return Futures(
        day=day,
        magnitude=magnitude,
        latitude=latitude,
        longitude=longitude,
        size=size,
        largest_magnitude=largest,
        following=np.array(following, np.intp),
        sequence=sequence,
        described=rows.astype(np.intp),
        represents=represents,
        magnitude_step=steps,
        inputs=np.array(inputs, np.float32).reshape(-1, len(INPUT_TOPICS)),
    )


@njit(cache=True, nogil=True)
def _largest_to_come(day: Floats, magnitude: Floats, following: Indices, rows: Indices, until: Floats) -> Floats:
    largest = np.full(len(rows), -math.inf)
    for index, row in enumerate(rows):
        row = following[row]
        while row >= 0 and day[row] < until[index]:
            largest[index], row = max(largest[index], magnitude[row]), following[row]
    return largest
