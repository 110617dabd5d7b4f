"""The outlooks of named sites."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from seiswatch_detectors.borders import reach_km
from seiswatch_detectors.contract import Region
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, distance_km
from seiswatch_detectors.outlook.concerns import severity, shaking_concern, site_concern
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.forecaster import Forecaster
from seiswatch_detectors.outlook.history import History
from seiswatch_detectors.outlook.ranges import RangeChecks
from seiswatch_detectors.outlook.records import OutlookTable, Table
from seiswatch_detectors.outlook.table import rounded, tabulate
from seiswatch_detectors.outlook.watch import LONGEST_WAIT_SECONDS, Pace, ReissuePolicy
from seiswatch_detectors.shaking.records import NamedRelation, SiteShaking
from seiswatch_detectors.sites import SiteSettings
from seiswatch_detectors.statements import Concern, Severity, Signal, Statement
from seiswatch_detectors.times import DAY, YEAR, format_time

_REACHES = 4.0
_HOLDING_SHARE = 0.7
_RENEWED_SHARE = 0.8
# A site is quiet while its chance is under this share of its threshold, or of the usual one if it has none.
_QUIET_SHARE, _USUAL_THRESHOLD = 0.5, 0.1
_QUIET_PACE = Pace(moved_factor=4.0, longest_wait_seconds=YEAR)
# New earthquakes are taken to add this many times what the reference says, so that no rise is missed.
_CAUTION = 5.0
_MOST_UNHEEDED_EVENTS = 20
_SHOWN_SECONDS = 600.0


@dataclass(slots=True)
class SiteState:
    """``details`` is the last issue, and is empty until the region has had an earthquake."""

    settings: SiteSettings
    reissue: ReissuePolicy = field(default_factory=ReissuePolicy)
    ranges: RangeChecks = field(default_factory=RangeChecks)
    alerting: bool = False
    is_quiet: bool = False
    severity: Severity = "low"
    details: dict[str, Any] = field(default_factory=dict)


SiteStates = dict[str, SiteState]


class Sites:
    """An alert opens when a site's chance reaches its threshold, and ends below 0.7 of it.

    Nothing else depends on the sites, so they can change under a state that was made with others. A new one is taken up
    at the next earthquake, or at the region's ``places_since``.
    """

    def __init__(self, region: Region, name: str, forecaster: Forecaster) -> None:
        self._region, self._name, self._forecaster = region, name, forecaster
        self._sites = {site.name: site for site in region.places.get(name, ())}
        self._shown: tuple[object, dict[str, dict[str, Any]]] = None, {}
        self._taken_up: SiteStates | None = None

    def warm_up(self) -> None:
        if any(site.intensity for site in self._sites.values()):
            from seiswatch_detectors.shaking.exceedances import warm_up

            warm_up()

    def due(self, states: SiteStates, history: History) -> float:
        next_look = min([state.reissue.next_look for state in states.values()], default=math.inf)
        return (
            next_look if self._are_taken_up(states) or not history.times else min(next_look, self._region.places_since)
        )

    def observe(self, states: SiteStates, history: History, event: Event) -> list[Statement]:
        """Take an earthquake at or above the cut-off, which ``history`` already holds."""
        said, reference = self._take_up(states, event.time), self._forecaster.reference
        beyond_km = _REACHES * reach_km(event.magnitude) if states else 0.0
        for state in states.values():
            site, looks = state.settings, not state.details or state.reissue.next_look <= event.time
            if abs(site.latitude - event.latitude) * KM_PER_DEGREE <= site.radius_km + beyond_km:
                away_km = distance_km(site.latitude, site.longitude, event.latitude, event.longitude)
                if away_km <= site.radius_km + beyond_km:
                    state.ranges.observe(event)
                    share = reference.share(event.magnitude, away_km, site.radius_km)
                    first_week = share * reference.first_week(event.magnitude)
                    looks = looks or state.reissue.note(first_week, is_inside=away_km <= site.radius_km)
            if looks:
                said += self._look(state, history, event.time, event)
        return said

    def advance(self, states: SiteStates, history: History, time: float) -> list[Statement]:
        said = self._take_up(states, time)
        for state in states.values():
            if state.reissue.next_look <= time:
                said += self._look(state, history, time, None)
        return said

    def shown(self, states: SiteStates, history: History, time: float) -> Sequence[dict[str, Any]]:
        """Each site's last issue. A quiet site is seldom issued, so its figures are worked out for the present."""
        listed = [state for name in self._sites if (state := states.get(name)) and state.details]
        if any(state.is_quiet for state in listed):
            time = max(time // _SHOWN_SECONDS * _SHOWN_SECONDS, history.times[-1])
            if (key := (time, zlib.crc32(history.times), zlib.crc32(history.rows))) != self._shown[0]:
                self._shown = key, {}
        present = self._shown[1]
        for site in (state.settings for state in listed if state.is_quiet and state.settings.name not in present):
            outlook = self._forecaster.outlook(history, site.circle, time)
            present[site.name] = _details(site, outlook, tabulate(outlook, None), self._shaking(site, history, outlook))
        return [
            {"issued": format_time(time), **present[state.settings.name]}
            if state.is_quiet
            else {"issued": format_time(state.reissue.issued), **state.details}
            for state in listed
        ]

    def _are_taken_up(self, states: SiteStates) -> bool:
        """This is asked several times for each earthquake, and only a restored state can have other sites."""
        if states is not self._taken_up and {name: each.settings for name, each in states.items()} == self._sites:
            self._taken_up = states
        return states is self._taken_up

    def _take_up(self, states: SiteStates, time: float) -> list[Statement]:
        """A site that has gone ends its alert. One that is new or changed is due at once."""
        if self._are_taken_up(states):
            return []
        before = dict(states)
        states.clear()
        for name, site in self._sites.items():
            if (state := before.pop(name, None)) is None or state.settings != site:
                state = SiteState(site, ReissuePolicy(next_look=time), alerting=bool(state and state.alerting))
            states[name] = state
        return [self._signal(state, time, None, {"removed": True}) for state in before.values() if state.alerting]

    def _look(self, state: SiteState, history: History, time: float, cause: Event | None) -> list[Statement]:
        site = state.settings
        if history.first_used(time) == len(history.times):
            state.reissue, state.alerting, state.details = ReissuePolicy(), False, {}
            return []
        outlook = self._forecaster.outlook(history, site.circle, time)
        shaking, threshold = self._shaking(site, history, outlook), site.alert_probability or math.inf
        probability = shaking.probability if shaking else outlook.probability(site.days, site.magnitude)
        alerting = probability >= threshold * (_HOLDING_SHARE if state.alerting else 1)
        headroom = _QUIET_SHARE * (site.alert_probability or _USUAL_THRESHOLD) - probability
        usual_pace = Pace(longest_wait_seconds=min(LONGEST_WAIT_SECONDS, _RENEWED_SHARE * site.days * DAY))
        pace, state.is_quiet = _QUIET_PACE if headroom > 0 else usual_pace, headroom > 0
        is_issued = state.reissue.should_issue(outlook, pace, must_issue=alerting != state.alerting)
        if state.is_quiet:
            least = shaking.relation.min_magnitude if shaking else site.magnitude
            allowance = 2 * headroom * 10 ** (least - outlook.model.min_magnitude) * min(7 / site.days, 1)
            state.reissue.triggering_allowance = max(state.reissue.triggering_allowance, allowance / _CAUTION)
            state.reissue.event_allowance = max(state.reissue.event_allowance, min(allowance, _MOST_UNHEEDED_EVENTS))
        if not is_issued:
            return []
        state.alerting, state.severity = alerting, severity(outlook, state.severity)
        issued = None if state.is_quiet else state.ranges.issue(outlook, None)
        table = OutlookTable.model_validate(issued) if issued else tabulate(outlook, None)
        state.details = _details(site, outlook, table, shaking)
        more: dict[str, Any] = {"event_id": cause.id} if cause else {}
        if not alerting:
            return [self._signal(state, time, None, more, probability)]
        concern = site_concern(outlook, site, table, state.severity, raises=probability >= threshold)
        concern = shaking_concern(concern, shaking) if shaking else concern
        more |= table.model_dump(mode="json", include={"distribution"})
        return [self._signal(state, time, concern, more, probability)]

    def _shaking(self, site: SiteSettings, history: History, outlook: Outlook) -> SiteShaking | None:
        if site.intensity is None:
            return None
        from seiswatch_detectors.outlook.shaking import SAMPLES_FOR_A_SITE, ShakingOutlook

        shaking = ShakingOutlook(self._forecaster, history, outlook, self._region.intensity, samples=SAMPLES_FOR_A_SITE)
        ((row,),) = shaking.rows(site.latitude, site.longitude, [site.days], site.intensity)
        return SiteShaking(**dict(row), site=site.name, relation=NamedRelation.of(shaking.relation))

    def _signal(
        self, state: SiteState, time: float, concern: Concern | None, more: dict[str, Any], value: float | None = None
    ) -> Signal:
        return Signal(
            time=time,
            region=self._region.name,
            detector=self._name,
            subject=f"site-{state.settings.name}",
            value=state.details.get("shaking", state.details)["probability"] if value is None else value,
            details={"kind": "site", **state.details, **more},
            concern=concern,
        )


def _details(site: SiteSettings, outlook: Outlook, table: Table, shaking: SiteShaking | None) -> dict[str, Any]:
    ordinary = outlook.ordinary_probability(site.days, site.magnitude)
    return {
        "site": site.name,
        **({"shaking": shaking.model_dump(mode="json")} if shaking else {}),
        "magnitude": site.magnitude,
        "days": site.days,
        "probability": rounded(outlook.probability(site.days, site.magnitude)),
        "ordinary_probability": None if ordinary is None else rounded(ordinary),
        **table.model_dump(mode="json", include={"model", "zone", "forecast", "broken_ranges"}, exclude_unset=True),
    }
