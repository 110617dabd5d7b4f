"""An outlook as it is issued: a table of figures, which no longer needs the catalog or the model."""

from typing import Any, Literal

from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.records import Record, Shock
from seiswatch_detectors.wording import counted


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


class Distribution(Record):
    """The few numbers from which the whole distribution of each count can be had again, as it was issued.

    The last of each period's ``shares`` is for an earthquake larger than the mainshock.
    """

    min_magnitude: float
    b: float
    observed: dict[str, int]
    central: list[float]
    spread: list[float]
    tail: list[float]
    shares: list[list[float]]


class BrokenRanges(Record):
    """Of the last ranges that were ``checked`` for a day there, so many were ``broken`` on one ``side``."""

    side: Literal["above", "below"]
    broken: int
    checked: int

    @property
    def warning(self) -> str:
        count, error = ("more", "low") if self.side == "above" else ("fewer", "high")
        return (
            f"These figures may be too {error}: {count} earthquakes have been recorded than {self.broken} of the "
            f"last {counted(self.checked, 'daily forecast')} allowed for."
        )


class Table(Record):
    """What concerns a ``mainshock`` is None if there is none. Earlier releases gave no ``distribution``."""

    model: str
    mainshock: Shock | None = None
    zone: Circle
    observed: int | None = None
    forecast: tuple[Row, ...]
    larger: Larger | None = None
    distribution: Distribution | None = None
    broken_ranges: BrokenRanges | None = None

    def row(self, period: str, magnitude: float) -> Row:
        return next(row for row in self.forecast if row.magnitude == magnitude and row.period == period)

    def week(self, magnitude: int) -> Row:
        """The week's row for a magnitude from 3 to 7."""
        return self.row("week", magnitude)

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True)


class OutlookTable(Table):
    """``productivity`` is the last month's earthquakes over what ETAS expected."""

    radius_km: float
    productivity: float


class Supposed(Record):
    time: str
    latitude: float
    longitude: float
    depth_km: float | None
    magnitude: float


class Answer(OutlookTable):
    """An outlook on demand. ``notes`` say what limits it."""

    region: str
    time: str
    min_magnitude: float
    supposed: Supposed | None
    notes: tuple[str, ...]
