"""Brings the incidents in line with the active alerts and the standing outlooks.

A review compares two states and keeps none of its own. So the order in which regions publish does not matter, and a
restart, a rebuild or a replica's takeover needs no special care. The daemon and a replay both call it.
"""

import math
from collections.abc import Iterator
from sqlite3 import Connection
from typing import Any

from seiswatch.alerting.announcer import RecordLookup
from seiswatch.alerting.episodes import MERGED
from seiswatch.incidents import wording
from seiswatch.incidents.changes import Change, change_since, opening
from seiswatch.incidents.evidence import Message, role
from seiswatch.incidents.grouping import Group, group_alerts
from seiswatch.incidents.messages import next_entry
from seiswatch.incidents.outlooks import Outlook
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.incidents.state import IncidentReader
from seiswatch.store.alerts import LedgerEntry, active_alerts, incidents_since, last_sent, latest_message
from seiswatch_detectors.times import DAY, YEAR, format_time, parse_time

# An incident outlasts its alerts by this long, so that one which ends and fires again does not split it.
_LINGER_SECONDS = DAY


def review(connection: Connection, plan: IncidentPlan, record_of: RecordLookup, now: float) -> list[LedgerEntry]:
    """The messages that the ledger lacks. This only reads."""
    incidents = [entry.body for entry in incidents_since(connection, math.inf)]
    alerts = [entry.body for entry in active_alerts(connection)]
    reviewer = _Reviewer(connection, plan, record_of, now)
    return [entry for group in group_alerts(incidents, alerts, plan.areas, now) for entry in reviewer.messages(group)]


class _Reviewer:
    def __init__(self, connection: Connection, plan: IncidentPlan, record_of: RecordLookup, now: float) -> None:
        self._connection, self._now = connection, now
        self._reader = IncidentReader(connection, plan, record_of, now)

    def messages(self, group: Group) -> Iterator[LedgerEntry]:
        latest, outlook = group.latest, self._reader.outlook_of(group)
        if latest is not None and not group.grounds and (ending := self._ending(latest, outlook)):
            yield ending
            return
        message = self._reader.describe(group, outlook)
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
        change = change_since(told, latest, message, self._reader.is_in_catalog)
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
        stored = self._reader.stored(shock)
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
        elif latest["outlook"] is None:
            change = Change(
                "lapsed", "Its alerts have ended. Aftershocks are not forecast here, so this is no all-clear."
            )
        else:
            change = Change(
                "quiet", "It has quietened, and no more messages follow. Earthquakes there remain possible."
            )
        ended = {**latest, "status": status, "time": format_time(min(time, self._now))}
        return next_entry(latest, ended, change, self._now, paged=not latest["backfilled"])
