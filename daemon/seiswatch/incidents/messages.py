"""An incident's next message, and the ones that people on duty add."""

from sqlite3 import Connection

from seiswatch.incidents import wording
from seiswatch.incidents.changes import Change
from seiswatch.incidents.evidence import Message
from seiswatch.store.alerts import INCIDENT, LedgerEntry, append_alert, latest_message
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.times import HOUR, format_time


class UnknownIncidentError(LookupError):
    """No incident has this id."""


def next_entry(latest: Message | None, message: Message, change: Change, now: float, *, paged: bool) -> LedgerEntry:
    """An acknowledgement covers what was known when it was given, so urgent news clears it."""
    latest = latest or {}
    body = {
        "acknowledged": latest.get("acknowledged"),
        "held_until": latest.get("held_until"),
        "merged_into": None,
        **message,
        "revision": latest.get("revision", 0) + 1,
        "issued": format_time(now),
        "change": change.name,
        "news": change.news,
        "urgent": change.urgent,
        "by": None,
    }
    if change.urgent:
        body["acknowledged"] = None
    return LedgerEntry(cause=body["id"], paged=paged, body=body | {"summary": wording.summary(body)})


def enter_reviewed(connection: Connection, entries: list[LedgerEntry]) -> bool:
    """Append a review's messages. False, with none appended, if an incident has had a message since it was read."""
    for entry in entries:
        latest = latest_message(connection, entry.body["id"])
        if entry.body["revision"] != (latest.body["revision"] if latest else 0) + 1:
            return False
    for entry in entries:
        append_alert(connection, entry)
    return True


def acknowledge(connection: Connection, incident_id: str, by: str, now: float) -> Message:
    fields = {"acknowledged": {"by": by, "time": format_time(now)}}
    return _add(connection, incident_id, Change("acknowledged", "Acknowledged."), by, now, fields)


def add_note(connection: Connection, incident_id: str, text: str, by: str, now: float) -> Message:
    return _add(connection, incident_id, Change("note", text), by, now, {})


def hold(connection: Connection, incident_id: str, hours: float, by: str, now: float) -> Message:
    """Hold the routine updates for so many hours. Zero lifts a hold."""
    latest, until = _latest(connection, incident_id), now + hours * HOUR
    if not latest.active:
        raise InputError("the incident has ended, so it has no updates to hold")
    news = f"Routine updates are held until {wording.moment(until, latest.body['timezone'])}."
    change = Change("held", news if hours else "Routine updates are no longer held.")
    return _add(connection, incident_id, change, by, now, {"held_until": format_time(until) if hours else None})


def _latest(connection: Connection, incident_id: str) -> LedgerEntry:
    entry = latest_message(connection, incident_id)
    if entry is None or entry.body["detector"] != INCIDENT:
        raise UnknownIncidentError
    return entry


def _add(connection: Connection, incident_id: str, change: Change, by: str, now: float, fields: Message) -> Message:
    """What a person adds is entered in the ledger, and so outlives a restart or a takeover, but is sent to nobody."""
    latest = _latest(connection, incident_id)
    message = {**latest.body, **fields, "status": "updated" if latest.active else latest.body["status"]}
    body = next_entry(latest.body, message, change, now, paged=False).body | {
        "by": by,
        "summary": latest.body["summary"],
    }
    append_alert(connection, LedgerEntry(cause=latest.cause, paged=False, body=body))
    return body
