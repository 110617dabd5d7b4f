"""The parts that messages are made of."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer

from seiswatch_detectors.statements import Severity
from seiswatch_detectors.times import format_time, parse_time

Status = Literal["firing", "updated", "resolved", "retracted"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)


def _seconds(value: Any) -> Any:
    """Rounded as it will be written, so that a record equals its stored copy."""
    return parse_time(value) if isinstance(value, str) else round(value, 6) if isinstance(value, float) else value


Time = Annotated[float, BeforeValidator(_seconds), PlainSerializer(format_time)]
"""Seconds since 1970, which are RFC 3339 text in JSON."""


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Shock(Record):
    """An earthquake as a detector names it."""

    id: str
    time: Time
    latitude: float
    longitude: float
    magnitude: float

    @property
    def size(self) -> str:
        return f"M{self.magnitude:.1f}"


class Earthquake(Shock):
    """An earthquake as an incident knows it. A ``deleted`` one is as the catalog last had it.

    ``first_id`` is the id under which the incident met it, and stays when the source gives it another. ``told_in``
    names the incident that it was in before a merge.
    """

    depth_km: float | None = None
    place: str = ""
    first_id: str
    deleted: bool = False
    told_in: str | None = None


def severity_rank(severity: Severity) -> int:
    return SEVERITIES.index(severity)
