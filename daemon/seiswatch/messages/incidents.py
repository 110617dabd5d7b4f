"""An incident's message: how it stands, and what is new."""

from typing import Any, Literal

from seiswatch.messages.alerts import Kind
from seiswatch.messages.fields import Earthquake
from seiswatch.messages.message import Message
from seiswatch.messages.outlooks import IssuedOutlook
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.records import Record, Time

NoForecast = Literal[
    "too deep", "too small", "no rate model", "outside regions", "out of date", "pending", "withdrawn", "merged"
]
"""Why an incident has no forecast."""


class Acknowledgement(Record):
    by: str
    time: Time


class IncidentMessage(Message):
    """``earthquake`` is the largest of the ``notable`` ones, which are all those that the incident answers for.

    ``earthquakes`` are those that this message names. ``largest_new`` is the largest that the outlook has taken in
    since the last one sent. ``chance_of`` says what ``probability`` is about, and ``reasons`` what has moved the
    chance of a larger earthquake.
    """

    kind: Kind
    title: str
    heading: str
    place: str
    url: str
    zone: Circle
    timezone: str | None
    alerts: tuple[str, ...]

    earthquake: Earthquake | None
    notable: tuple[Earthquake, ...]
    large_aftershocks: tuple[Earthquake, ...]
    largest_new: Earthquake | None = None

    outlook: IssuedOutlook | None
    chance_of: str | None = None
    no_forecast: NoForecast | None = None
    forecast_issued: Time | None
    headline: str
    reasons: str = ""
    trust: str

    change: str
    changes: tuple[str, ...]
    earthquakes: tuple[Earthquake, ...]
    news: str
    by: str | None

    acknowledged: Acknowledgement | None
    held_until: Time | None
    merged_into: str | None

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude={"test"})
