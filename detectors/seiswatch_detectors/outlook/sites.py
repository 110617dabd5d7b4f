"""The outlooks of named sites."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seiswatch_detectors.borders import reach_km
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import distance_km
from seiswatch_detectors.outlook.concerns import severity, site_concern
from seiswatch_detectors.outlook.forecaster import Forecaster
from seiswatch_detectors.outlook.history import History
from seiswatch_detectors.outlook.table import describe, rounded
from seiswatch_detectors.outlook.watch import LONGEST_WAIT_SECONDS, Watch
from seiswatch_detectors.sites import SiteSettings
from seiswatch_detectors.statements import Severity, Signal, Statement
from seiswatch_detectors.times import DAY

_REACHES = 4.0
_HOLDING_SHARE = 0.7
_RENEWED_SHARE = 0.8


@dataclass(slots=True)
class SiteState:
    """``details`` is the last issue, and is empty until the region has had an earthquake."""

    watch: Watch = field(default_factory=Watch)
    alerting: bool = False
    severity: Severity = "low"
    details: dict[str, Any] = field(default_factory=dict)


class Sites:
    """An alert opens when a site's chance reaches its threshold, and ends below 0.7 of it."""

    def __init__(self, region: str, name: str, forecaster: Forecaster, sites: Sequence[SiteSettings]) -> None:
        self._region, self._name, self._forecaster, self.sites = region, name, forecaster, sites

    def observe(self, states: Sequence[SiteState], history: History, event: Event) -> list[Statement]:
        """Take an earthquake at or above the cut-off, which ``history`` already holds."""
        said, reference = list[Statement](), self._forecaster.reference
        for site, state in zip(self.sites, states, strict=True):
            away_km = distance_km(site.latitude, site.longitude, event.latitude, event.longitude)
            looks = state.watch.next_look == math.inf
            if not looks and away_km <= site.radius_km + _REACHES * reach_km(event.magnitude):
                share = float(reference.shares(np.array(event.magnitude), np.array(away_km), site.radius_km))
                looks = state.watch.note(event, reference, share, is_inside=away_km <= site.radius_km)
            if looks:
                said += self._look(site, state, history, event.time, event)
        return said

    def advance(self, states: Sequence[SiteState], history: History, time: float) -> list[Statement]:
        due = [(site, state) for site, state in zip(self.sites, states, strict=True) if state.watch.next_look <= time]
        return [signal for site, state in due for signal in self._look(site, state, history, time, None)]

    def _look(
        self, site: SiteSettings, state: SiteState, history: History, time: float, cause: Event | None
    ) -> list[Statement]:
        past = history.as_of(time)
        if not len(past.day):
            state.watch, state.alerting, state.details = Watch(), False, {}
            return []
        outlook = self._forecaster.outlook(self._forecaster.survey(past, site.circle, time), time, history)
        probability, threshold = outlook.probability(site.days, site.magnitude), site.alert_probability or math.inf
        alerting = probability >= threshold * (_HOLDING_SHARE if state.alerting else 1)
        wait_seconds = min(LONGEST_WAIT_SECONDS, _RENEWED_SHARE * site.days * DAY)
        if not state.watch.look(outlook, must_issue=alerting != state.alerting, longest_wait_seconds=wait_seconds):
            return []
        ordinary, table = outlook.ordinary_probability(site.days, site.magnitude), describe(outlook, None)
        state.alerting, state.severity = alerting, severity(outlook, state.severity)
        state.details = {
            "site": site.name,
            "magnitude": site.magnitude,
            "days": site.days,
            "probability": rounded(probability),
            "ordinary_probability": None if ordinary is None else rounded(ordinary),
            **{key: table[key] for key in ("model", "zone", "forecast")},
        }
        signal = Signal(
            time=time,
            region=self._region,
            detector=self._name,
            subject=f"site-{site.name}",
            value=probability,
            details={"kind": "site", **state.details, **({"event_id": cause.id} if cause else {})},
            concern=site_concern(outlook, site, state.severity, raises=probability >= threshold) if alerting else None,
        )
        return [signal]
