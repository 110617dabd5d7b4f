"""Earthquakes as columns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.events import Event
from seiswatch_detectors.times import DAY


class Shocks(NamedTuple):
    """``day`` counts from an origin that the caller keeps."""

    day: Floats
    latitude: Floats
    longitude: Floats
    magnitude: Floats

    @classmethod
    def of(cls, events: Sequence[Event], origin: float) -> "Shocks":
        rows = [((event.time - origin) / DAY, event.latitude, event.longitude, event.magnitude) for event in events]
        return cls(*np.array(rows, dtype=float).reshape(-1, 4).T.copy())

    @classmethod
    def join(cls, parts: Sequence["Shocks"]) -> "Shocks":
        return cls(*(np.concatenate(columns) for columns in zip(*parts, strict=True)))

    def take(self, which: NDArray[Any] | slice) -> "Shocks":
        return Shocks(*(column[which] for column in self))


class PlacedShocks(NamedTuple):
    """Sorted earthquakes, laid out for compiled code that looks back over them.

    The rows of ``columns`` are Earth-centred x, y and z in km, the magnitude above the cut-off, and a weight that grows
    with it. ``covered_days`` is how long the catalog had run at each earthquake.
    """

    day: Floats
    latitude: Floats
    longitude: Floats
    columns: Singles
    covered_days: Floats
