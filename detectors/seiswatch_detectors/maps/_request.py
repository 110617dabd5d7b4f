"""What a map model is asked, and what it answers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from seiswatch_detectors.events import Event
from seiswatch_detectors.maps._grid import Grid
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.settings import Settings
from seiswatch_detectors.times import DAY, parse_time

_LATEST_START = parse_time("9000-01-01")  # so that the longest period ends in a year that can be written

Declustering = Literal["none", "window", "single-link"]


class MapTerms(Settings):
    """What is forecast and what is learnt from, wherever and whenever."""

    days: float = Field(gt=0, le=36_525)
    """The length of the period."""
    min_magnitude: float = Field(ge=-2, le=9.9)
    """The smallest earthquake forecast."""
    max_depth_km: float | None = Field(default=None, gt=0)
    """Leave out deeper earthquakes."""
    history_years: float | None = Field(default=None, gt=0, le=1000)
    """How far back to learn from: 5 years if not given, 10 for ``etas`` and ``adaptive``, and 25 for ``pi``."""
    learning_magnitude: float | None = Field(default=None, ge=-2, le=9.9)
    """Learn from earthquakes of this size up, when those of ``min_magnitude`` are too few."""
    b_value: float | None = Field(default=None, gt=0, le=3)
    """The Gutenberg-Richter slope; estimated from the history if not given."""
    bin_width: float = Field(default=0.1, ge=0.05, le=12)
    """The width of the magnitude bins."""
    declustering: Declustering = "none"
    """How the history, never the period forecast, is cleared of foreshocks and aftershocks."""
    seed: int = Field(default=0, ge=0)
    """The same seed gives the same map."""


class MapRequest(MapTerms):
    """How many earthquakes of at least ``min_magnitude`` will each cell have in ``[start, end)``?"""

    grid: Grid
    start: float = Field(le=_LATEST_START)

    @property
    def end(self) -> float:
        return self.start + self.days * DAY

    @property
    def smallest_magnitude(self) -> float:
        """The smallest earthquake that is learnt from."""
        return self.min_magnitude if self.learning_magnitude is None else self.learning_magnitude

    def targets(self, events: Sequence[Event]) -> list[Event]:
        """The earthquakes that the forecast is about."""
        return self.select(events, self.start, self.end, self.min_magnitude)

    def select(self, events: Sequence[Event], since: float, until: float, magnitude: float) -> list[Event]:
        """The earthquakes of at least ``magnitude`` in ``[since, until)``, in the grid and the depth limit."""
        period = [event for event in events if since <= event.time < until]
        return self.grid.within([e for e in period if e.reaches(magnitude) and e.within_depth(self.max_depth_km)])


@dataclass(frozen=True, slots=True)
class CellRates:
    """A model's answer: the expected number of earthquakes of at least ``min_magnitude`` in each cell in the period.

    Every rate is above zero. ``details`` holds plain JSON. A model that ranks cells by something other than their
    rate gives that as ``scores``, and one that has its own ``b_value`` gives that.
    """

    rates: NDArray[np.float64]
    details: Mapping[str, Any] = field(default_factory=dict)
    scores: NDArray[np.float64] | None = None
    b_value: float | None = None


MapModel = Callable[[Sequence[Event], MapRequest, Any, Progress], CellRates]
"""``model(events, request, options, progress)``. The events are sorted, before the start and within the depth limit,
but of every place and size."""
