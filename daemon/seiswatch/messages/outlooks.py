"""An outlook as it was issued."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import JsonValue

from seiswatch.messages.fields import Record, Shock, Time
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.times import DAY

WEEK_SECONDS = 7 * DAY

_GREAT_MAGNITUDE = 7.5


class Row(Record):
    """The forecast for one period and one least magnitude."""

    period: str
    days: int | float
    until: str
    magnitude: int | float
    expected: float
    probability: float
    low: int
    median: int
    high: int
    ordinary_expected: float | None
    ordinary_probability: float | None


class Larger(Record):
    """By period, the chance of an earthquake above ``magnitude``. It has ``reasons`` if it is the ensemble's."""

    magnitude: float
    probability: dict[str, float]
    evidence: dict[str, int | float] | None = None
    reasons: str = ""


class IssuedOutlook(Record):
    """A site's has no ``mainshock``. Only the library reads the ``distribution``, which older ones lack."""

    region: str
    subject: str
    time: Time
    provisional: bool
    model: str
    mainshock: Shock | None = None
    zone: Circle
    observed: int | None = None
    forecast: tuple[Row, ...]
    larger: Larger | None = None
    distribution: dict[str, JsonValue] | None = None

    @classmethod
    def from_signal(cls, region: str, subject: str, time: float, details: Mapping[str, Any], provisional: bool) -> Self:
        return cls.model_validate(
            {**details, "region": region, "subject": subject, "time": time, "provisional": provisional}
        )

    @property
    def until(self) -> float:
        """The end of its week, after which it is out of date."""
        return self.time + WEEK_SECONDS

    @property
    def headline_magnitudes(self) -> tuple[int, int]:
        """The two magnitudes that a headline gives. After a great earthquake, M5 is a certainty."""
        return (6, 7) if self.mainshock and self.mainshock.magnitude >= _GREAT_MAGNITUDE else (5, 6)

    def week(self, magnitude: int) -> Row:
        """The week's row for a magnitude from 3 to 7."""
        return next(row for row in self.forecast if (row.period, row.magnitude) == ("week", magnitude))

    def week_chance(self, magnitude: float) -> float:
        """The chance of at least one earthquake this large in the week, interpolated between the table's rows."""
        return -math.expm1(-math.exp(np.interp(magnitude, *self._weeks_log_hazards)))

    @cached_property
    def _weeks_log_hazards(self) -> tuple[list[float], list[float]]:
        rows = [row for row in self.forecast if row.period == "week"]
        hazards = (-math.log1p(-min(max(row.probability, 1e-12), 1 - 1e-9)) for row in rows)
        return [row.magnitude for row in rows], [*map(math.log, hazards)]

    def larger_chance(self, earthquake: Shock | None) -> float | None:
        """The week's chance of an earthquake larger than this one, if that is a question which the outlook answers."""
        if not (earthquake and self.mainshock and self.larger):
            return None
        is_asked = (self.mainshock.id, self.mainshock.size) == (earthquake.id, earthquake.size)
        return self.larger.probability["week"] if is_asked else None
