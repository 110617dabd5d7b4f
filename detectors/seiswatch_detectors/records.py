"""Frozen records that are also written as JSON, and the parts that several of them share."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainSerializer

from seiswatch_detectors.events import Event
from seiswatch_detectors.times import format_time, parse_time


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

    @classmethod
    def of(cls, event: Event) -> Self:
        place = {"latitude": event.latitude, "longitude": event.longitude}
        return cls(id=event.id, time=event.time, magnitude=event.magnitude, **place)

    @property
    def size(self) -> str:
        return f"M{self.magnitude:.1f}"
