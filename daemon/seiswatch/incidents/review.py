"""Brings the incidents in line with the active alerts and the standing outlooks.

A review compares two states and keeps none of its own. So the order in which regions publish does not matter, and a
restart, a rebuild or a replica's takeover needs no special care. The daemon and a replay both call it.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from sqlite3 import Connection
from typing import Any

from seiswatch.engine.announcer import RecordLookup
from seiswatch.engine.episodes import MERGED
from seiswatch.incidents import wording
from seiswatch.incidents.changes import RENEWAL_SECONDS, SAME_EARTHQUAKE_SECONDS, Change, change_since, opening
from seiswatch.incidents.evidence import Message, earthquake_of, role
from seiswatch.incidents.grouping import Group, group_alerts
from seiswatch.incidents.messages import next_entry
from seiswatch.incidents.outlooks import WEEK_SECONDS, Outlook, choose_outlook, standing_outlooks, week_row
from seiswatch.incidents.severity import Position, severity
from seiswatch.places import place_name, timezone_near
from seiswatch.store.alerts import INCIDENT, LedgerEntry, active_alerts, incidents_since, last_sent, latest_message
from seiswatch.store.changes import events_reaching, stored_event
from seiswatch.store.events import place_of
from seiswatch.store.progress import published_until
from seiswatch_detectors.etas.outlook.concerns import ALERT_QUESTION
from seiswatch_detectors.etas.outlook.watch import LONGEST_WAIT_SECONDS
from seiswatch_detectors.geometry import Area, Circle
from seiswatch_detectors.mainshocks import describe_shock
from seiswatch_detectors.times import DAY, YEAR, format_time, parse_time

# An incident outlasts its alerts by this long, so that one which ends and fires again does not split it.
_LINGER_SECONDS = DAY
_AFTERSHOCK_SEARCH_SECONDS = 2 * DAY
LEAST_LARGE_AFTERSHOCK = 5.0
_ALWAYS_LARGE_AFTERSHOCK = 7.0
_LARGE_BELOW_MAINSHOCK = 1.0


@dataclass(frozen=True, slots=True)
class IncidentPlan:
    """What a review needs of the config. The mappings are by region, and ``link`` is an address less the id."""

    areas: Mapping[str, Area]
    rate_models: Mapping[str, str]
    timezones: Mapping[str, str]
    sites: Sequence[Position]
    link: str
    any_type: bool = False
    simulated: bool = False


def review(connection: Connection, plan: IncidentPlan, record_of: RecordLookup, now: float) -> list[LedgerEntry]:
    """The messages that the ledger lacks. This only reads."""
    incidents = [entry.body for entry in incidents_since(connection, math.inf)]
    alerts = [entry.body for entry in active_alerts(connection)]
    reviewer = _Reviewer(connection, plan, record_of, now)
    return [entry for group in group_alerts(incidents, alerts, plan.areas, now) for entry in reviewer.messages(group)]


class _Reviewer:
    def __init__(self, connection: Connection, plan: IncidentPlan, record_of: RecordLookup, now: float) -> None:
        self._connection, self._plan, self._record_of, self._now = connection, plan, record_of, now
        self._outlooks: dict[str, Mapping[str, Outlook | None]] = {}

    def messages(self, group: Group) -> Iterator[LedgerEntry]:
        latest, outlook = group.latest, self._outlook_of(group)
        if latest is not None and not group.grounds and (ending := self._ending(latest, outlook)):
            yield ending
            return
        message = self._describe(group, outlook)
        if entry := (self._update(latest, message) if latest else self._open(message)):
            yield entry
        heir = entry.body if entry else message
        for part in group.taken_over:
            change = Change(MERGED, f"It goes on as part of another incident: {heir['title']}. This is no all-clear.")
            ended = {**part, "status": "resolved", "merged_into": heir["id"], "time": format_time(self._now)}
            yield next_entry(part, ended, change, self._now, paged=not part["backfilled"])

    def _open(self, message: dict[str, Any]) -> LedgerEntry:
        """A sequence that has had an incident before takes it up again."""
        shock = message["earthquake"]
        ended = [entry.body for entry in incidents_since(self._connection, self._now - YEAR) if not entry.active]
        same = [
            each for each in ended if shock and each["earthquake"] and each["earthquake"]["id"] == shock["id"] != ""
        ]
        namesake = latest_message(self._connection, message["id"])
        if earlier := (same[-1] if same else namesake.body if namesake else None):
            kept = ("id", "subject", "url", "region", "started", "large_aftershocks")
            message |= {key: earlier[key] for key in kept} | {
                "alerts": sorted({*earlier["alerts"], *message["alerts"]})
            }
        change = opening(message, again=bool(earlier and earlier["status"] == "resolved"))
        return next_entry(earlier, message | {"status": "firing"}, change, self._now, paged=not message["backfilled"])

    def _update(self, latest: Message, message: dict[str, Any]) -> LedgerEntry | None:
        """A change too slight to send is entered all the same, so that the page has the newest table."""
        told = latest if latest["backfilled"] else last_sent(self._connection, latest["id"]) or latest
        change = change_since(told, latest, message, self._is_in_catalog)
        if latest["backfilled"] and not message["backfilled"]:
            change = change or opening(message, again=False)
        is_held = latest["held_until"] is not None and self._now < parse_time(latest["held_until"])
        paged = change is not None and not message["backfilled"] and (change.urgent or not is_held)
        if not paged and all(latest[key] == value for key, value in message.items() if key not in ("status", "time")):
            return None
        change = change or Change("reissued", "The forecast and its evidence have been brought up to date.")
        return next_entry(latest, message, change, self._now, paged=paged)

    def _ending(self, latest: Message, outlook: Outlook | None) -> LedgerEntry | None:
        """The last message of an incident that no alert holds open; None while it lingers."""
        entries = (latest_message(self._connection, name) for name in latest["alerts"])
        leads = [entry.body for entry in entries if entry and role(entry.body)]
        last = max((parse_time(alert["time"]) for alert in leads), default=-math.inf)
        shock, status, time = latest["earthquake"], "resolved", max(last, parse_time(latest["time"]))
        stored = self._stored(shock)
        is_retracted = bool(leads) and all(alert["status"] == "retracted" for alert in leads)
        if not (is_retracted or (latest["outlook"] and not outlook)):
            if self._now < last + _LINGER_SECONDS:
                return None
            time = max(time, last + _LINGER_SECONDS)
        if shock and shock["id"] and stored is None:
            status, change = "retracted", Change("withdrawn", "The catalog no longer holds this earthquake.")
        elif shock and stored and wording.size(stored) != wording.size(shock):
            status = "retracted" if is_retracted else "resolved"
            change = Change("revised", f"It has been revised to {wording.size(stored)}, which needs no incident.")
        elif is_retracted:
            status, change = "retracted", Change("withdrawn", "The catalog no longer supports its alerts.")
        else:
            change = Change(
                "quiet", "It has quietened, and no more messages follow. Earthquakes there remain possible."
            )
        ended = {**latest, "status": status, "time": format_time(min(time, self._now))}
        return next_entry(latest, ended, change, self._now, paged=not latest["backfilled"])

    def _outlook_of(self, group: Group) -> Outlook | None:
        latest, grounds = group.latest, group.grounds
        regions = [alert["region"] for alert in grounds] + ([latest["region"]] if latest else [])
        for region in {*regions} & self._plan.rate_models.keys() - self._outlooks.keys():
            model = self._plan.rate_models[region]
            self._outlooks[region] = standing_outlooks(self._connection, region, model, self._now)
        shocks = [earthquake_of(alert) for alert in grounds] + ([latest["earthquake"]] if latest else [])
        points = [(shock["latitude"], shock["longitude"]) for shock in shocks if shock]
        return choose_outlook(
            {name: self._outlooks[name] for name in regions if name in self._outlooks}, grounds, points
        )

    def _describe(self, group: Group, outlook: Outlook | None) -> dict[str, Any]:
        """The incident as it now stands, without the fields that belong to one message."""
        latest, lead = group.latest or {}, next(iter(group.grounds), None)
        outlook = outlook or (latest.get("outlook") if not lead or role(lead) == "foreshocks" else None)
        outlook = outlook if outlook and (not lead or parse_time(outlook["time"]) + WEEK_SECONDS >= self._now) else None
        shock = self._earthquake(latest.get("earthquake"), outlook, lead)
        zone = Circle(**outlook["zone"]) if outlook else group.zone
        position = shock or zone.model_dump()
        latitude, longitude = position["latitude"], position["longitude"]
        region = latest["region"] if latest else group.alerts[0]["region"]
        place = (shock and place_of(self._connection, shock["id"])) or place_name(latitude, longitude)
        site = lead["details"].get("site") if lead else None
        timezone = self._plan.timezones.get(region) or timezone_near(latitude, longitude)
        members = [*group.alerts, *group.taken_over, *([latest] if latest else [])]
        regions = {name for each in members for name in (each["region"], *each.get("nearby_regions", ()))}
        times = [each["time"] for each in (latest, outlook, *group.alerts) if each]
        message = {
            "id": group.id,
            "status": "updated",
            "detector": INCIDENT,
            "subject": group.id,
            "region": region,
            "nearby_regions": sorted(regions - {region}),
            "title": f"{wording.size(shock)}, {place}"
            if shock
            else latest.get("title") or f"Raised chance near {site}",
            "place": place,
            "latitude": latitude,
            "longitude": longitude,
            "magnitude": shock["magnitude"] if shock else None,
            "earthquake": shock,
            "zone": zone.model_dump(),
            "timezone": timezone,
            "time": format_time(max(map(parse_time, times))),
            "started": latest.get("started") or min(alert["started"] for alert in group.grounds),
            "url": f"{self._plan.link}{group.id}",
            "alerts": sorted({name for each in members for name in each.get("alerts", [each["id"]])}),
            "detectors": sorted({name for each in members for name in each.get("detectors", [each["detector"]])}),
            "large_aftershocks": self._large_aftershocks(latest, shock, zone, region),
            "outlook": outlook,
            "backfilled": latest.get("backfilled", True) and all(alert["backfilled"] for alert in group.grounds),
            "simulated": self._plan.simulated,
        }
        return message | self._forecast(message, latest, lead)

    def _forecast(self, message: Message, latest: Message, lead: Message | None) -> dict[str, Any]:
        """The fields that give the forecast: from the outlook, or else from the leading alert, or else as they were."""
        outlook: Outlook | None = message["outlook"]
        if outlook is not None:
            row, detector, provisional = week_row(outlook, 5), outlook["model"], outlook["provisional"]
            record = self._record_of(outlook["region"], detector, ALERT_QUESTION)
            fields = {
                "headline": wording.outlook_headline(outlook, message["earthquake"], message["timezone"]),
                "probability": row["probability"],
                "base_rate": row["ordinary_probability"],
                "until": format_time(parse_time(outlook["time"]) + LONGEST_WAIT_SECONDS + RENEWAL_SECONDS),
            }
        elif lead is not None:
            detector, record, provisional = lead["detector"], lead["record"], lead.get("provisional", False)
            fields = {"headline": wording.alert_headline(lead)} | {
                key: lead[key] for key in ("probability", "base_rate", "until")
            }
        else:
            kept = ("headline", "probability", "base_rate", "until", "severity", "trust", "record", "provisional")
            return {key: latest[key] for key in kept}
        zone, before = Circle(**message["zone"]), latest.get("severity", "low")
        return fields | {
            "severity": severity(outlook, lead or {}, zone, self._plan.sites, before),
            "trust": wording.trust(detector, record, provisional=provisional),
            "record": {key: record[key] for key in ("verdict", "basis")} | {"detector": detector},
            "provisional": provisional,
        }

    def _earthquake(self, before: Message | None, outlook: Outlook | None, lead: Message | None) -> Message | None:
        """The outlook's mainshock, unless the incident began with a larger earthquake that the catalog still holds."""
        found = (outlook and outlook["mainshock"]) or (lead and earthquake_of(lead))
        if not found:
            return before
        stored = self._stored(before) if before and before["id"] != found["id"] else None
        return stored if stored and stored["magnitude"] > found["magnitude"] else found

    def _large_aftershocks(self, latest: Message, shock: Message | None, zone: Circle, region: str) -> list[Message]:
        """Those already listed, and any that the region's detectors have lately taken in."""
        listed: list[Message] = list(latest.get("large_aftershocks", ()))
        if shock is None:
            return listed
        magnitude = max(shock["magnitude"] - _LARGE_BELOW_MAINSHOCK, LEAST_LARGE_AFTERSHOCK)
        magnitude = min(magnitude, _ALWAYS_LARGE_AFTERSHOCK) - 1e-6
        start = max(parse_time(shock["time"]) + SAME_EARTHQUAKE_SECONDS, self._now - _AFTERSHOCK_SEARCH_SECONDS)
        end = published_until(self._connection, region)
        for event in events_reaching(self._connection, magnitude, start, end, any_type=self._plan.any_type):
            is_new = all(abs(event.time - parse_time(each["time"])) > SAME_EARTHQUAKE_SECONDS for each in listed)
            if is_new and event.magnitude <= shock["magnitude"] and zone.contains(event.latitude, event.longitude):
                listed.append(describe_shock(event))
        return listed

    def _stored(self, shock: Message | None) -> Message | None:
        event = stored_event(self._connection, shock["id"], any_type=self._plan.any_type) if shock else None
        return describe_shock(event) if event else None

    def _is_in_catalog(self, event_id: str) -> bool:
        return self._stored({"id": event_id}) is not None
