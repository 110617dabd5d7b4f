"""An incident as it now stands: its earthquake, its forecast and its severity."""

from collections.abc import Mapping
from sqlite3 import Connection
from typing import Any

from seiswatch.alerting.announcer import RecordLookup
from seiswatch.incidents import wording
from seiswatch.incidents.changes import RENEWAL_SECONDS, SAME_EARTHQUAKE_SECONDS
from seiswatch.incidents.evidence import Message, earthquake_of, role
from seiswatch.incidents.grouping import Group
from seiswatch.incidents.outlooks import WEEK_SECONDS, Outlook, choose_outlook, standing_outlooks, week_row
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.incidents.severity import severity
from seiswatch.places import place_name, timezone_near
from seiswatch.store.alerts import INCIDENT
from seiswatch.store.changes import events_reaching, stored_event
from seiswatch.store.events import place_of
from seiswatch.store.progress import published_until
from seiswatch_detectors.etas.outlook.concerns import ALERT_QUESTION
from seiswatch_detectors.etas.outlook.watch import LONGEST_WAIT_SECONDS
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.mainshocks import describe_shock
from seiswatch_detectors.times import DAY, format_time, parse_time

_AFTERSHOCK_SEARCH_SECONDS = 2 * DAY
LEAST_LARGE_AFTERSHOCK = 5.0
_ALWAYS_LARGE_AFTERSHOCK = 7.0
_LARGE_BELOW_MAINSHOCK = 1.0


class IncidentReader:
    """Reads one snapshot of the store, at the time ``now``."""

    def __init__(self, connection: Connection, plan: IncidentPlan, record_of: RecordLookup, now: float) -> None:
        self._connection, self._plan, self._record_of, self._now = connection, plan, record_of, now
        self._outlooks: dict[str, Mapping[str, Outlook | None]] = {}

    def outlook_of(self, group: Group) -> Outlook | None:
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

    def describe(self, group: Group, outlook: Outlook | None) -> dict[str, Any]:
        """The incident as it now stands, without the fields that belong to one message."""
        latest, lead = group.latest or {}, next(iter(group.grounds), None)
        outlook = outlook or (latest.get("outlook") if not lead or role(lead) == "foreshocks" else None)
        outlook = outlook if outlook and (not lead or parse_time(outlook["time"]) + WEEK_SECONDS >= self._now) else None
        shock = self._earthquake(latest.get("earthquake"), outlook, lead)
        zone = Circle(**outlook["zone"]) if outlook else group.zone
        if shock and not (outlook or lead):
            shock = self._largest_since(shock, zone, latest["region"])
        position = shock or zone.model_dump()
        latitude, longitude = position["latitude"], position["longitude"]
        region = latest["region"] if latest else group.alerts[0]["region"]
        place = (shock and place_of(self._connection, shock["id"])) or place_name(latitude, longitude)
        site = lead["details"].get("site") if lead else None
        title = f"{wording.size(shock)}, {place}" if shock else latest.get("title") or f"Raised chance near {site}"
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
            "title": title,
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
        elif lead is not None and role(lead) != "foreshocks":
            # Its figures answer another question than a foreshock alert's, and their week is over.
            before = latest or lead
            return {key: before[key] for key in ("probability", "base_rate", "until", "severity")} | {
                "record": {key: lead["record"][key] for key in ("verdict", "basis")} | {"detector": lead["detector"]},
                "provisional": False,
                "headline": wording.OUT_OF_DATE,
                "trust": "",
            }
        elif lead is not None:
            detector, record, provisional = lead["detector"], lead["record"], lead.get("provisional", False)
            fields = {"headline": wording.alert_headline(lead)} | {
                key: lead[key] for key in ("probability", "base_rate", "until")
            }
        else:
            kept = ("probability", "base_rate", "until", "severity", "record", "provisional")
            return {key: latest[key] for key in kept} | {"headline": wording.NO_FORECAST, "trust": ""}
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
        stored = self.stored(before) if before and before["id"] != found["id"] else None
        return stored if stored and stored["magnitude"] > found["magnitude"] else found

    def _largest_since(self, shock: Message, zone: Circle, region: str) -> Message:
        """With no rate model, a foreshock alert that comes true just ends, and only the catalog has the earthquake."""
        period = parse_time(shock["time"]), published_until(self._connection, region)
        events = events_reaching(self._connection, shock["magnitude"], *period, any_type=self._plan.any_type)
        inside = (describe_shock(event) for event in events if zone.contains(event.latitude, event.longitude))
        return max([shock, *inside], key=lambda each: each["magnitude"])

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

    def stored(self, shock: Message | None) -> Message | None:
        event = stored_event(self._connection, shock["id"], any_type=self._plan.any_type) if shock else None
        return describe_shock(event) if event else None

    def is_in_catalog(self, event_id: str) -> bool:
        return self.stored({"id": event_id}) is not None
