"""What detectors say: signals for people, and claims for the scorecard.

Every statement's ``time`` is that of the event or the clock step that produced it. All times are epoch seconds.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from seiswatch_detectors.events import Event

__all__ = ["Alarm", "Claim", "Concern", "Forecast", "Outcome", "Signal", "Statement", "Target"]

Severity = Literal["low", "moderate", "high"]


@dataclass(frozen=True, slots=True)
class Concern:
    """Why a signal deserves an alert.

    A concern that ``raises`` opens an alert on the signal's subject; one that does not only keeps an open alert
    open, which gives hysteresis. The alert ends at ``until``, or with a signal on the subject that has no concern.
    ``summary`` is a plain sentence: what, where, how likely, against what base rate, until when. The alert
    carries the detector's record on ``question``, by default its headline one. The pipeline fills in
    ``nearby_regions``: those that the earthquake reaches, and that leave the alert to this one.
    """

    raises: bool
    until: float
    severity: Severity
    summary: str
    latitude: float | None = None
    longitude: float | None = None
    magnitude: float | None = None
    probability: float | None = None
    base_rate: float | None = None
    question: str = ""
    nearby_regions: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Signal:
    """A detector's value for a subject, unique by detector, subject, time and ``details["event_id"]``.

    ``details`` holds plain JSON values, with times as RFC 3339 text. ``absorbed`` names subjects that have just
    become part of this one.
    """

    time: float
    region: str
    detector: str
    subject: str
    value: float
    details: Mapping[str, Any]
    concern: Concern | None = None
    absorbed: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Forecast:
    """A probability that ``question`` comes true by ``until``, to be scored. Never made in a training period.

    ``key`` (usually the event's id) pairs it with its `Outcome`. ``rivals`` holds other models' probabilities for
    the same question, ``size`` the number of events in the cluster, and ``alarm`` whether it passed the threshold.
    """

    time: float
    region: str
    detector: str
    question: str
    key: str
    until: float
    probability: float
    base_rate: float
    alarm: bool = False
    size: int = 0
    rivals: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a `Forecast` turned out, said only once its whole horizon has passed, however early it came true.

    Forecasts of one ``group`` (a cluster) are not independent, and are resampled together.
    """

    time: float
    region: str
    detector: str
    question: str
    key: str
    group: str
    happened_at: float | None


@dataclass(frozen=True, slots=True)
class Alarm:
    """A yes or no for the whole region: is a `Target` expected in ``(time, until]``?

    A moment is watched if any alarm record covers it, and in alarm if a raised one does. A detector that cannot
    judge (not yet fitted, a station out) says nothing. At most one for a detector and time.
    """

    time: float
    region: str
    detector: str
    until: float
    raised: bool


@dataclass(frozen=True, slots=True)
class Target:
    """An earthquake of the kind that the detector's alarms are meant to precede."""

    time: float
    region: str
    detector: str
    key: str
    latitude: float
    longitude: float
    magnitude: float


Claim = Forecast | Outcome | Alarm | Target
Statement = Signal | Claim


def target_of(event: Event, region: str, detector: str) -> Target:
    return Target(
        time=event.time,
        region=region,
        detector=detector,
        key=event.id,
        latitude=event.latitude,
        longitude=event.longitude,
        magnitude=event.magnitude,
    )
