"""Incidents as they stood at any moment, each with its timeline, its forecasts, its earthquakes and its evidence."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from sqlite3 import Connection
from typing import Any

from seiswatch.incidents.evidence import Message
from seiswatch.incidents.outlooks import WEEK_SECONDS, Outlook, week_row
from seiswatch.incidents.wording import larger_chance
from seiswatch.places import place_name
from seiswatch.store.alerts import ACTIVE_STATUSES, incidents_begun_by, list_alerts
from seiswatch.store.events import events_in_circle
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.times import format_time, parse_time

_MOST_EVENTS = 2000
_NAMED_EVENTS = 48
_TIMELINE_KEYS = ("revision", "time", "issued", "status", "severity", "title", "change", "news", "by")
_CHARTED_MAGNITUDES = (5, 6, 7)


def message_at(connection: Connection, name: str, time: float) -> Message | None:
    """The last message about an incident or an alert that had been issued by then."""
    messages = list_alerts(connection, kind="any", alert_id=name, newest_first=True)
    return next((body for _, _, body in messages if parse_time(body["issued"]) <= time), None)


def incidents_at(
    connection: Connection, time: float, *, active: bool | None, before: int | None
) -> Iterator[tuple[int, Message]]:
    """Each incident as it then stood, with a cursor. The last to have begun comes first."""
    for cursor, name in incidents_begun_by(connection, time, before, open_only=bool(active) and time == math.inf):
        message = message_at(connection, name, time)
        if message is not None and active in (None, message["status"] in ACTIVE_STATUSES):
            yield cursor, message


def incident_history(connection: Connection, name: str, time: float, *, any_type: bool) -> dict[str, Any] | None:
    """The incident's message at ``time``, with what led to it. Earthquakes are as the catalog now has them."""
    rows = list_alerts(connection, kind="incident", alert_id=name)
    said = [(paged, body) for _, paged, body in rows if parse_time(body["issued"]) <= time]
    if not said:
        return None
    message = said[-1][1]
    shocks = [body["earthquake"] for _, body in said if body["earthquake"]]
    start = min(parse_time(each) for each in (message["started"], *(shock["time"] for shock in shocks)))
    end = time if message["status"] in ACTIVE_STATUSES else min(time, parse_time(message["time"]) + WEEK_SECONDS)
    events = events_in_circle(connection, Circle(**message["zone"]), start - WEEK_SECONDS, end, any_type=any_type)
    largest = sorted(events, key=lambda event: -event["magnitude"])[:_MOST_EVENTS]
    for event in (*largest[:_NAMED_EVENTS], *events[-_NAMED_EVENTS:]):
        event["place"] = event["place"] or place_name(event["latitude"], event["longitude"])
    issues = {body["outlook"]["time"]: body for _, body in said if body["outlook"]}
    large = [event for event in events if event["magnitude"] >= _CHARTED_MAGNITUDES[0]]
    return {
        **message,
        "timeline": [
            {key: body[key] for key in _TIMELINE_KEYS} | {"sent": paged}
            for paged, body in said
            if body["change"] != "reissued"
        ],
        "forecasts": [_forecast(issues[issued], large) for issued in sorted(issues, key=parse_time)],
        "events": [event | {"time": format_time(event["time"])} for event in sorted(largest, key=lambda e: -e["time"])],
        "event_count": len(events),
        "evidence": [alert for each in message["alerts"] if (alert := message_at(connection, each, time))],
    }


def _forecast(message: Message, events: Sequence[Message]) -> dict[str, Any]:
    """One outlook's chances for its week, each beside the number of such earthquakes in its zone so far."""
    outlook: Outlook = message["outlook"]
    zone, start, times = Circle(**outlook["zone"]), parse_time(outlook["time"]), [event["time"] for event in events]
    week = events[bisect_right(times, start + 1e-3) : bisect_right(times, start + WEEK_SECONDS)]
    magnitudes = [event["magnitude"] for event in week if zone.contains(event["latitude"], event["longitude"])]
    rows = [
        {key: week_row(outlook, least)[key] for key in ("magnitude", "probability", "low", "high")}
        | {"observed": sum(magnitude >= least - 1e-6 for magnitude in magnitudes)}
        for least in _CHARTED_MAGNITUDES
    ]
    larger = larger_chance(outlook, message["earthquake"])
    return {"time": outlook["time"], "until": format_time(start + WEEK_SECONDS), "week": rows, "larger": larger}
