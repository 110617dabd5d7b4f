"""What a replay is given, and what comes of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from seiswatch.engine.plan import Plan
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.messages.alerts import AlertMessage
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.report import Report
from seiswatch_detectors.events import Event
from seiswatch_detectors.scoring import Score

Gaps = Sequence[tuple[float, float]]

INCIDENT_LINK = "report.html#"


@dataclass(frozen=True, slots=True)
class ReplayInput:
    """``events`` are sorted, ``places`` holds their sources' place names by id, and ``gaps`` are not scored."""

    title: str
    events: Sequence[Event]
    plan: Plan
    incident_plan: IncidentPlan
    places: Mapping[str, str] = field(default_factory=dict)
    gaps: Gaps = ()


@dataclass(frozen=True, slots=True)
class ReplayResult:
    """``alerts`` and ``incidents`` hold the messages that subscribers would have been sent."""

    signal_count: int
    alerts: Sequence[AlertMessage]
    incidents: Sequence[IncidentMessage]
    scores: Sequence[Score]
    statuses: Mapping[str, Mapping[str, Mapping[str, Any]]]
    report: Report
