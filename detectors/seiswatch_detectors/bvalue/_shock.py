"""One large shock and the colour of its aftershocks (Gulia and Wiemer 2019)."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

from seiswatch_detectors.bvalue._background import Rises
from seiswatch_detectors.bvalue._estimate import BValue
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import distance_km
from seiswatch_detectors.mainshocks import completeness_after, describe_mainshock
from seiswatch_detectors.times import DAY

Colour = Literal["red", "yellow", "green"]

_CHANGE = 0.1
_Z_95 = 1.96


@dataclass(frozen=True, slots=True)
class Light:
    """The b-value since a shock against the reference before it."""

    after: BValue
    reference: BValue

    @property
    def change(self) -> float:
        return self.after.value / self.reference.value - 1

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% interval of `change`, from the errors of both estimates."""
        error = math.hypot(self.after.std / self.after.value, self.reference.std / self.reference.value)
        ratio, factor = self.change + 1, math.exp(_Z_95 * error)
        return ratio / factor - 1, ratio * factor - 1

    @property
    def colour(self) -> Colour:
        return "red" if self.change <= -_CHANGE else "green" if self.change >= _CHANGE else "yellow"

    def describe(self) -> dict[str, Any]:
        low, high = self.interval
        return {
            "colour": self.colour,
            "low": low,
            "high": high,
            "b_value": self.after.value,
            "std": self.after.std,
            "count": self.after.count,
            "reference_b_value": self.reference.value,
            "reference_std": self.reference.std,
            "reference_count": self.reference.count,
        }


@dataclass(slots=True)
class Shock:
    """A shock followed until ``until``. ``group`` is the id of the first shock of its sequence."""

    event: Event
    group: str
    until: float
    radius_km: float
    reference: BValue | None
    rises: Rises = field(default_factory=Rises)
    exceeded_at: float | None = None
    forecast_colour: Colour | None = None
    alerting: bool = False
    drop_was_clear: bool = False

    @property
    def subject(self) -> str:
        return f"shock-{self.event.id}"

    def covers(self, event: Event) -> bool:
        here = self.event
        return distance_km(here.latitude, here.longitude, event.latitude, event.longitude) <= self.radius_km

    def masks(self, event: Event) -> bool:
        """Whether the event is under the completeness that follows a shock."""
        days = (event.time - self.event.time) / DAY
        return days <= 0 or not event.reaches(completeness_after(self.event.magnitude, days))

    def light(self, min_count: int) -> Light | None:
        after = self.rises.estimate()
        if after is None or self.reference is None or after.count < min_count:
            return None
        return Light(after, self.reference)

    def describe(self) -> dict[str, Any]:
        return describe_mainshock(self.event, self.radius_km)
