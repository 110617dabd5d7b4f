"""Which alerts belong to which incident."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from seiswatch.incidents.evidence import Message, gap_km, is_grounds, precedence, role, zone_of
from seiswatch.store.alerts import INCIDENT
from seiswatch_detectors.geometry import Area, Circle
from seiswatch_detectors.times import parse_time


@dataclass(slots=True)
class Group:
    """An incident with its active ``alerts``, the leading one first. ``latest`` is None for a new incident.

    ``taken_over`` holds the open incidents that have just become part of this one.
    """

    id: str
    zone: Circle
    latest: Message | None
    alerts: list[Message] = field(default_factory=list)
    taken_over: list[Message] = field(default_factory=list)

    @property
    def grounds(self) -> list[Message]:
        return [alert for alert in self.alerts if is_grounds(alert)]


def group_alerts(
    incidents: Sequence[Message], alerts: Sequence[Message], areas: Mapping[str, Area], now: float
) -> list[Group]:
    """Give each active alert to its incident, to the nearest whose zone it shares, or to a new one."""
    groups = [Group(id=each["id"], zone=Circle(**each["zone"]), latest=each) for each in incidents]
    owners = {name: group for group in groups if group.latest for name in group.latest["alerts"]}
    regional = []
    for alert in sorted(alerts, key=precedence):
        if (zone := zone_of(alert)) is None:
            regional.append(alert)
        elif group := owners.get(alert["id"]) or _host(groups, alert, zone, now):
            if not group.alerts and role(alert) == "aftershocks":
                group.zone = zone
            group.alerts.append(alert)
    groups = _merged(groups)
    for group in groups:
        centre = group.zone.latitude, group.zone.longitude
        group.alerts += [
            each for each in regional if each["region"] in areas and areas[each["region"]].contains(*centre)
        ]
        group.alerts.sort(key=precedence)
    return groups


def _host(groups: list[Group], alert: Message, zone: Circle, now: float) -> Group | None:
    """An alert whose period is over is history that the engine is still working through, and joins nothing."""
    if parse_time(alert["until"]) < now:
        return None
    gaps = [(gap_km(group.zone, zone, touching=role(alert) == "site"), group) for group in groups]
    if near := [(gap, group) for gap, group in gaps if gap is not None]:
        return min(near, key=lambda each: each[0])[1]
    if not is_grounds(alert):
        return None
    # The same on every replica.
    name = f"{INCIDENT}-{hashlib.sha256(alert['id'].encode()).hexdigest()[:12]}"
    groups.append(Group(id=name, zone=zone, latest=None))
    return groups[-1]


def _merged(groups: Sequence[Group]) -> list[Group]:
    """An incident takes over those of smaller earthquakes whose centres its zone has come to hold."""
    kept: list[Group] = []
    for group in sorted(groups, key=lambda each: precedence(each.alerts[0]) if each.alerts else (True, 9.0, True, "")):
        hosts = (each for each in kept if each.grounds)
        if host := next((each for each in hosts if gap_km(each.zone, group.zone) is not None), None):
            host.alerts += group.alerts
            host.taken_over += [group.latest] if group.latest else []
        else:
            kept.append(group)
    return kept
