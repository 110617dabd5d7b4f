"""What the messages of alerts and of incidents have in common, which is all that delivery needs."""

from collections.abc import Mapping
from typing import Any, Self

import orjson
from pydantic import ConfigDict

from seiswatch.messages.fields import Status
from seiswatch.messages.language import ENGLISH
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.records import Record, Time
from seiswatch_detectors.statements import Severity

INCIDENT = "incident"
"""The ``detector`` of an incident's messages, and the start of its id."""
DIGEST = "digest"
"""The ``detector`` of a daily digest."""
# Two ways for an alert to end that are news in themselves.
LARGER_EARTHQUAKE, MERGED = "larger earthquake", "merged"
NOT_A_FORECAST = "not a forecast"
"""What a rule's alert has in place of a verdict on skill."""


class TrackRecord(Record):
    """How the forecasts behind a message have done in its region."""

    model_config = ConfigDict(extra="allow")

    verdict: str
    basis: str = "live"
    detector: str = ""


class Message(Record):
    """It keeps the fields that it does not know, so a subscriber gets the whole of what the ledger holds."""

    model_config = ConfigDict(extra="allow")

    id: str
    revision: int
    status: Status
    region: str
    nearby_regions: tuple[str, ...] = ()
    detector: str
    subject: str
    severity: Severity
    change: str | None = None
    place: str | None = None
    summary: str
    time: Time
    started: Time
    until: Time
    issued: Time
    latitude: float | None
    longitude: float | None
    magnitude: float | None
    probability: float | None
    base_rate: float | None
    record: TrackRecord
    backfilled: bool
    provisional: bool = False
    simulated: bool
    all_clear: bool = False
    exercise: bool = False
    language: str = ENGLISH
    # Only a trial of a subscription has the first of these, and only an incident has the others.
    test: bool = False
    heading: str | None = None
    url: str | None = None
    zone: Circle | None = None
    detectors: tuple[str, ...] = ()
    urgent: bool = False

    @classmethod
    def from_json(cls, body: Mapping[str, Any]) -> Self:
        return cls.model_validate(upgraded(body))

    @classmethod
    def from_text(cls, text: str) -> Self:
        """The latest are remembered, since each review of the incidents reads the same ones."""
        return DECODED.get(cls, text)

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_unset=True)

    def but(self, **fields: object) -> Self:
        """A copy with these fields changed."""
        return self.model_copy(update=fields)

    @property
    def has_ended(self) -> bool:
        return self.status in ("resolved", "retracted")

    @property
    def is_incident(self) -> bool:
        return self.detector == INCIDENT

    @property
    def is_urgent(self) -> bool:
        """Whether an update must not wait behind the coalescing of routine ones."""
        return self.urgent or self.change == LARGER_EARTHQUAKE


class _Decoded:
    """The messages last read, of which it keeps from ``size`` to twice as many. Any thread may use it.

    A cache of fixed size would waste memory in a quiet time, and never hit once more messages stood than it held.
    """

    def __init__(self) -> None:
        self.size = 64
        self._newer: dict[tuple[type[Message], str], Any] = {}
        self._older: dict[tuple[type[Message], str], Any] = {}

    def get(self, kind: type[Message], text: str) -> Any:
        if (message := self._newer.get((kind, text))) is None:
            message = self._older.get((kind, text)) or kind.from_json(orjson.loads(text))
            if len(self._newer) >= self.size:
                self._older, self._newer = self._newer, {}
            self._newer[kind, text] = message
        return message


DECODED = _Decoded()


def upgraded(body: Mapping[str, Any]) -> dict[str, Any]:
    """A stored message with the fields that its release did not write. What it said is left as it was."""
    if "exercise" in body:
        return dict(body)
    added: dict[str, Any] = {"all_clear": False, "exercise": False}
    if body["detector"] == INCIDENT:
        added |= _incident_fields(body)
    return {**body, **added}


def _incident_fields(body: Mapping[str, Any]) -> dict[str, Any]:
    def earthquake(shock: Mapping[str, Any], place: str = "") -> dict[str, Any]:
        return {"depth_km": None, "place": place, "first_id": shock["id"], **shock}

    principal = body["earthquake"] and earthquake(body["earthquake"], body["place"])
    aftershocks = [earthquake(each) for each in body["large_aftershocks"]]
    named = [principal] if principal and principal["id"] else []
    has_sequence = bool(body["outlook"]) and body["outlook"]["subject"].startswith("sequence-")
    return {
        "kind": "aftershocks" if has_sequence else "foreshocks" if principal else "site",
        "heading": body["title"],
        "changes": [body["change"]],
        "earthquake": principal,
        "earthquakes": named,
        "notable": named + [each for each in aftershocks if not principal or each["id"] != principal["id"]],
        "large_aftershocks": aftershocks,
        "forecast_issued": body["outlook"] and body["outlook"]["time"],
    }
