"""Which earthquakes and which alerts belong to which incident."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from seiswatch.incidents.cases import Case, gap_km, is_raised, zone_about
from seiswatch.incidents.rules import is_forgotten, meeting_rules
from seiswatch.incidents.sequences import add_notable, adopt_mainshock, follow, settle_zone
from seiswatch.incidents.snapshot import Snapshot, set_aside
from seiswatch.messages.alerts import AlertMessage
from seiswatch.messages.comparison import CLOCK_ERROR_SECONDS
from seiswatch.messages.fields import Earthquake
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.messages.message import INCIDENT
from seiswatch.store.alerts import alert_exists, ended_incidents_naming, incidents_ended_since
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle, distance_km
from seiswatch_detectors.times import YEAR

_NEAR_RADII = 2.0
_MOST_RULE_ALERTS = 100


def gather_cases(
    snapshot: Snapshot, since: float, elsewhere: frozenset[str], news: Sequence[Circle] | None
) -> list[Case]:
    """The open incidents, and those that the earthquakes ``since`` a time and the active alerts now call for.

    The regions that are ``elsewhere`` are another replica's, and open none here. With ``news``, the open incidents that
    are far from all of it are left out.
    """
    grouping, failures, followed = _Grouping(snapshot, elsewhere), snapshot.failures, list[IncidentMessage]()
    for latest in snapshot.incidents:
        if _is_near(latest.zone, news):
            followed.append(latest)
            with set_aside(failures, latest.id):
                grouping.cases.append(follow(snapshot, latest))
        else:
            case = Case(latest.id, latest, latest.zone, [latest.region], latest.notable, is_left_alone=True)
            grouping.cases.append(case)
    places = None if news is None else [*news, *(each.zone for each in followed)]
    least = min((region.mainshock_magnitude for region in snapshot.plan.regions.values()), default=10.0)
    for event in snapshot.catalog.reaching(least, since):
        if _is_near(zone_about(event), places):
            with set_aside(failures, f"earthquake {event.id}"):
                grouping.place_earthquake(event)
    for event in meeting_rules(snapshot, since):
        if _is_near(zone_about(event), places):
            with set_aside(failures, f"earthquake {event.id}"):
                grouping.place_under_rule(event, since)
    owned = {name for each in followed for name in each.alerts}
    for alert in sorted(snapshot.alerts, key=_precedence):
        with set_aside(failures, alert.id):
            if alert.id in owned or alert.area is None or _is_near(alert.area, news):
                grouping.place_alert(alert)
    return grouping.finish()


def _is_near(zone: Circle, places: Sequence[Circle] | None) -> bool:
    """With no ``places``, everywhere is near."""
    if places is None:
        return True
    latitude, longitude, reach_km = zone.latitude, zone.longitude, _NEAR_RADII * zone.radius_km
    return any(
        abs(each.latitude - latitude) * KM_PER_DEGREE <= (limit_km := each.radius_km + reach_km)
        and distance_km(each.latitude, each.longitude, latitude, longitude) <= limit_km
        for each in places
    )


def _precedence(alert: AlertMessage) -> tuple[bool, float, bool, str]:
    """Sorts first the alert that should lead: that of the largest earthquake, and of those the aftershock alert."""
    return not is_raised(alert), -(alert.magnitude or -9), alert.kind != "aftershocks", alert.id


def _rank(case: Case) -> tuple[float, bool, float, str]:
    principal = case.principal
    return -principal.magnitude if principal else 9.0, not case.is_open, principal.time if principal else 0.0, case.id


class _Grouping:
    def __init__(self, snapshot: Snapshot, elsewhere: frozenset[str]) -> None:
        self.cases: list[Case] = []
        self._snapshot, self._elsewhere = snapshot, elsewhere
        self._regional: list[AlertMessage] = []
        self._ended: list[IncidentMessage] | None = None

    def place_earthquake(self, event: Event) -> None:
        """One of mainshock size joins the incident whose zone it shares, or opens one, whatever its depth."""
        snapshot = self._snapshot
        regions = snapshot.plan.concerned(event.latitude, event.longitude, event.magnitude)
        region = snapshot.plan.regions[regions[0]] if regions else None
        if region is None or not event.reaches(region.mainshock_magnitude):
            return
        if (case := self._holder(event.id)) is None:
            earthquake = snapshot.catalog.earthquake(event)
            if case := self._nearest(zone_about(earthquake), earthquake):
                self._join(case, earthquake)
            elif region.aftershock_alerts and regions[0] not in self._elsewhere and not self._is_told(earthquake):
                case = self._open(earthquake.id, zone_about(earthquake), regions, earthquake)
        if case and region.aftershock_alerts:
            case.last_large = max(case.last_large, event.time)

    def place_under_rule(self, event: Event, since: float) -> None:
        """One that meets a rule is named whatever its size, in the incident whose zone it shares or in a new one."""
        snapshot = self._snapshot
        if self._holder(event.id):
            return
        if self._ended is None:
            self._ended = [*map(IncidentMessage.from_text, incidents_ended_since(snapshot.connection, since))]
        earthquake = snapshot.catalog.earthquake(event)
        if any(_has_named(snapshot, each, earthquake) for each in self._ended):
            return
        regions = snapshot.plan.concerned(event.latitude, event.longitude, event.magnitude)
        if case := self._nearest(zone_about(earthquake), earthquake):
            if not is_forgotten(snapshot, earthquake, case.forgotten_until):
                is_larger = case.principal is None or earthquake.magnitude > case.principal.magnitude
                case.earthquakes += (earthquake,)
                settle_zone(snapshot, case, has_changed=is_larger)
        elif regions and regions[0] not in self._elsewhere:
            self._open(earthquake.id, zone_about(earthquake), regions, earthquake)

    def place_alert(self, alert: AlertMessage) -> None:
        if alert.area is None:
            self._regional.append(alert)
            return
        snapshot = self._snapshot
        earthquake = snapshot.catalog.behind(alert) if alert.kind else None
        is_leading = snapshot.plan.can_lead(alert) and alert.region in snapshot.plan.regions
        keeps_incident_open = is_leading and is_raised(alert) and (bool(earthquake) or alert.kind in ("site", "rule"))
        owner = next(
            (case for case in self.cases if case.is_open and case.latest and alert.id in case.latest.alerts), None
        )
        if owner and earthquake and gap_km(owner.zone, alert.area, touching=True) is None:
            owner = None
        case = (earthquake and self._holder(earthquake.id)) or owner
        # An alert whose period is over is history that the engine is still working through, and joins nothing.
        if case is None and snapshot.present.is_before(alert.until):
            case = self._nearest(alert.area, earthquake, touching=alert.kind == "site")
            if case is None and keeps_incident_open and not self._is_spent(alert, earthquake):
                regions = [alert.region, *(name for name in alert.nearby_regions if name in snapshot.plan.regions)]
                case = self._open(earthquake.id if earthquake else alert.id, alert.area, regions, earthquake)
        if case is not None and not _is_one_of_many(case, alert):
            case.alerts.append(alert)
            if keeps_incident_open:
                case.grounds.append(alert)
                self._take_up(case, alert, earthquake)

    def finish(self) -> list[Case]:
        """An incident takes over those of smaller earthquakes whose centres its zone has come to hold."""
        snapshot, kept = self._snapshot, list[Case]()
        cases = [case for case in self.cases if not case.is_left_alone]
        for case in cases:
            with set_aside(snapshot.failures, case.id):
                adopt_mainshock(snapshot, case)
        for case in sorted(cases, key=_rank):
            with set_aside(snapshot.failures, case.id):
                if host := next((each for each in kept if _takes_over(each, case)), None):
                    self._merge(host, case)
                else:
                    self._resume(case)
                    add_notable(snapshot, case, self._holder)
                    kept.append(case)
        areas = snapshot.plan.areas
        for case in kept:
            centre = case.zone.latitude, case.zone.longitude
            case.alerts += [
                each for each in self._regional if each.region in areas and areas[each.region].contains(*centre)
            ]
            case.grounds.sort(key=_precedence)
        return [case for case in kept if case.id not in snapshot.failures]

    def _holder(self, event_id: str) -> Case | None:
        return next((case for case in self.cases if case.holds(event_id)), None)

    def _nearest(self, zone: Circle, earthquake: Earthquake | None, *, touching: bool = False) -> Case | None:
        level = (case for case in self.cases if case.regions and (earthquake is None or case.is_level_with(earthquake)))
        near = [(gap, case) for case in level if (gap := gap_km(case.zone, zone, touching=touching)) is not None]
        return min(near, key=lambda each: each[0])[1] if near else None

    def _join(self, case: Case, earthquake: Earthquake) -> None:
        """A smaller earthquake is left to `add_notable`, if it can find it."""
        principal = case.principal
        is_larger = principal is None or earthquake.magnitude > principal.magnitude
        if (
            is_larger
            or not case.zone.contains(earthquake.latitude, earthquake.longitude)
            or (principal and earthquake.time < principal.time and earthquake.magnitude >= principal.magnitude - 1)
        ):
            case.earthquakes += (earthquake,)
            settle_zone(self._snapshot, case, has_changed=is_larger)

    def _take_up(self, case: Case, alert: AlertMessage, earthquake: Earthquake | None) -> None:
        """A cluster can be months old, and its largest earthquake does not take the place of a later mainshock."""
        principal = case.principal
        if earthquake is None or self._holder(earthquake.id):
            return
        is_larger = principal is None or earthquake.magnitude > principal.magnitude
        if is_larger and (principal is None or alert.kind == "aftershocks" or earthquake.time > principal.time):
            self._join(case, earthquake)

    def _open(self, cause: str, zone: Circle, regions: list[str], earthquake: Earthquake | None) -> Case:
        name = cause
        while name is cause or alert_exists(self._snapshot.connection, name):
            if name in self._snapshot.failures:
                break  # its last message cannot be read, and a second incident would only repeat it
            # The same on every replica.
            name = f"{INCIDENT}-{hashlib.sha256(name.encode()).hexdigest()[:12]}"
        case = Case(id=name, latest=None, zone=zone, regions=regions, earthquakes=(earthquake,) if earthquake else ())
        settle_zone(self._snapshot, case, has_changed=False)
        self.cases.append(case)
        return case

    def _resume(self, case: Case) -> None:
        """A sequence that has had an incident takes it up again, unless that one merged into another."""
        if case.latest is not None or (principal := case.principal) is None:
            return
        taken = {each.id for each in self.cases}
        for earlier in self._ended_naming(principal.id):
            is_its_own = earlier.earthquake is not None and earlier.earthquake.id == principal.id
            if is_its_own and earlier.merged_into is None and earlier.id not in taken:
                known = [
                    each
                    for each in follow(self._snapshot, earlier).earthquakes
                    if self._holder(each.id) in (None, case)
                ]
                new = [each for each in case.earthquakes if each.id not in {old.id for old in known}]
                case.id, case.latest, case.earthquakes = earlier.id, earlier, (*known, *new)
                case.forgotten_until = earlier.forgotten_until or case.forgotten_until
                return

    def _merge(self, host: Case, part: Case) -> None:
        """A new incident that takes over an open one goes on under that one's id."""
        is_told = part.is_open and part.latest is not None and not part.latest.backfilled
        if part.is_open and not host.is_open:
            host.id, host.latest, is_told = part.id, part.latest, False
        elif part.is_open:
            host.taken_over.append(replace(part))
        known = (
            {each.first_id for each in part.latest.notable if not each.deleted} if part.latest and is_told else set()
        )
        for each in part.earthquakes:
            if not host.holds(each.id):
                host.earthquakes += (each.model_copy(update={"told_in": part.id}) if each.first_id in known else each,)
        part.earthquakes = ()
        host.alerts += part.alerts
        host.grounds += part.grounds
        host.regions += [name for name in part.regions if name not in host.regions]
        host.forgotten_until = max(host.forgotten_until, part.forgotten_until)
        host.last_large = max(host.last_large, part.last_large)

    def _is_told(self, earthquake: Earthquake) -> bool:
        """Whether an incident has followed this earthquake to the end."""
        return any(
            (each.id, each.deleted) == (earthquake.id, False) and abs(each.magnitude - earthquake.magnitude) < 0.5
            for earlier in self._run_their_course(earthquake.id)
            for each in earlier.notable
        )

    def _is_spent(self, alert: AlertMessage, earthquake: Earthquake | None) -> bool:
        """A foreshock alert can outlast its incident, and opens another only with a new largest earthquake."""
        if alert.kind != "foreshocks" or earthquake is None:
            return False
        return any(earthquake.time <= earlier.issued for earlier in self._run_their_course(alert.id))

    def _run_their_course(self, name: str) -> Iterator[IncidentMessage]:
        for earlier in self._ended_naming(name):
            is_sound = earlier.issued <= self._snapshot.now + CLOCK_ERROR_SECONDS
            if earlier.change in ("quiet", "lapsed") and earlier.no_forecast != "outside regions" and is_sound:
                yield earlier

    def _ended_naming(self, name: str) -> Iterator[IncidentMessage]:
        entries = ended_incidents_naming(self._snapshot.connection, name, self._snapshot.now - YEAR)
        return (entry.body.incident for entry in entries)


def _is_one_of_many(case: Case, alert: AlertMessage) -> bool:
    """Each earthquake that meets a rule has an alert, and an incident lists only the first hundred."""
    listed = case.latest.alerts if case.latest else ()
    return alert.rule is not None and alert.kind is None and max(len(listed), len(case.alerts)) >= _MOST_RULE_ALERTS


def _has_named(snapshot: Snapshot, ended: IncidentMessage, earthquake: Earthquake) -> bool:
    """Whether an incident that has ended told of this earthquake as one that meets a rule."""
    if ended.merged_into or ended.issued > snapshot.now + CLOCK_ERROR_SECONDS:
        return False
    if any(each.id == earthquake.id and each.rules and not each.deleted for each in ended.notable):
        return True
    is_near = gap_km(ended.zone, zone_about(earthquake)) is not None
    return is_near and ended.forgotten_until is not None and is_forgotten(snapshot, earthquake, ended.forgotten_until)


def _takes_over(host: Case, part: Case) -> bool:
    """An incident whose earthquakes have all been deleted, or that has left every region, ends on its own account."""
    principal = part.principal
    if gap_km(host.zone, part.zone) is None and not (principal and host.holds(principal.id)):
        return False
    if not all(case.regions and (case.principal or case.grounds) for case in (host, part)):
        return False
    return principal is None or host.is_level_with(principal)
