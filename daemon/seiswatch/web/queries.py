"""Reads of the store that only the routes make."""

from collections.abc import Iterator, Mapping, Sequence
from sqlite3 import Connection
from typing import Any

import orjson

from seiswatch.formats import to_message
from seiswatch.messages.message import upgraded
from seiswatch.store.alerts import IS_OF_KIND
from seiswatch.store.revisions import revisions_of
from seiswatch_detectors.times import format_time

Json = dict[str, Any]

_EVENT_KEYS = ("id", "time", "latitude", "longitude", "depth_km", "magnitude", "magnitude_type", "type", "feed")
_EVENT = """e.id, e.time, e.latitude, e.longitude, e.depth_km, e.magnitude, e.magnitude_type, e.event_type, e.feed,
            e.place, e.earthquake, e.deleted"""
_IS_EMPTIED = "e.deleted AND NOT EXISTS (SELECT 1 FROM reports WHERE event_id = e.id)"
_SIGNAL_KEYS = ("seq", "region", "detector", "subject", "value")


def _where(conditions: Mapping[str, Any]) -> tuple[str, list[Any]]:
    """The conditions that have a value, and those values; a tuple gives several."""
    given = {condition: value for condition, value in conditions.items() if value is not None}
    values = [item for value in given.values() for item in (value if isinstance(value, tuple) else (value,))]
    return " AND ".join(given) or "1", values


def _event(row: Sequence[Any]) -> Json:
    time = None if row[1] is None else format_time(row[1])
    last = {"place": row[-3], "earthquake": bool(row[-2]), "deleted": bool(row[-1])}
    return dict(zip(_EVENT_KEYS, row, strict=False), time=time, **last)


def events(
    connection: Connection,
    *,
    start: float | None,
    end: float | None,
    min_magnitude: float | None,
    earthquake: bool | None,
    before: tuple[float, str] | None,
) -> Iterator[tuple[float, Json]]:
    """Undeleted events that have an origin, newest first, each with its exact time."""
    where, values = _where(
        {"time >= ?": start, "time <= ?": end, "(time, id) < (?, ?)": before}
        | {"magnitude >= ? - 1e-6": min_magnitude, "earthquake = ?": earthquake}
    )
    query = f"SELECT {_EVENT} FROM events AS e WHERE {where} AND NOT deleted AND time NOT NULL AND latitude NOT NULL"
    for row in connection.execute(f"{query} ORDER BY time DESC, id DESC", values):
        yield row[1], _event(row)


def event_history(connection: Connection, name: str) -> Json | None:
    """An event by its id in the catalog or in any feed."""
    known_as = "SELECT event_id FROM names JOIN reports ON reports.id = report_id WHERE key = ?1"
    # A provisional id that has been replaced leads to the event that now holds its report.
    query = (
        f"SELECT {_EVENT} FROM events AS e WHERE id IN (SELECT ?1 UNION {known_as}) ORDER BY {_IS_EMPTIED}, id != ?1"
    )
    row = connection.execute(query, (name,)).fetchone()
    if row is None:
        return None
    revisions = [{"feed": feed, **to_message(record)} for feed, record in revisions_of(connection, row[0])]
    return _event(row) | {"revisions": revisions}


def alerts(
    connection: Connection,
    *,
    region: str | None,
    detector: str | None,
    alert_id: str | None,
    active: bool | None,
    ledger: bool,
    before: int | None,
) -> Iterator[tuple[int, Json]]:
    """Each alert's latest message, or every message of the ``ledger``; newest first."""
    where, values = _where(
        {"a.seq < ?": before, "a.id = ?": alert_id, "e.region = ?": region, "e.detector = ?": detector}
    )
    where += f" AND e.{IS_OF_KIND['alert']}"
    if active is not None:
        where += " AND ended IS NULL" if active else " AND ended NOT NULL"
    # There are few active alerts, so start from them; otherwise walk back through the ledger until the page is full.
    tables = "episodes AS e CROSS JOIN alerts AS a" if active else "alerts AS a CROSS JOIN episodes AS e"
    join = "e.id = a.id" if ledger else "e.id = a.id AND e.seq = a.seq"
    for seq, body in connection.execute(
        f"SELECT a.seq, body FROM {tables} ON {join} WHERE {where} ORDER BY a.seq DESC", values
    ):
        yield seq, upgraded(orjson.loads(body))


def ledger_ends(connection: Connection) -> list[int]:
    """The last ``seq`` of alerts, signals and event revisions."""
    tables = ("alerts", "signals", "revisions")
    return [connection.execute(f"SELECT max(seq) FROM {table}").fetchone()[0] or 0 for table in tables]


def alerts_after(connection: Connection, seq: int, limit: int) -> list[tuple[int, Json]]:
    rows = connection.execute("SELECT seq, body FROM alerts WHERE seq > ? ORDER BY seq LIMIT ?", (seq, limit))
    return [(seq, upgraded(orjson.loads(body))) for seq, body in rows]


def signals_after(connection: Connection, seq: int, limit: int) -> list[tuple[int, Json]]:
    query = f"""SELECT {", ".join(_SIGNAL_KEYS)}, time, issued, details, provisional FROM signals
                WHERE seq > ? ORDER BY seq LIMIT ?"""
    signals = []
    for *plain, time, issued, details, provisional in connection.execute(query, (seq, limit)):
        rest = {"time": format_time(time), "issued": format_time(issued), "details": orjson.loads(details)}
        rest |= {"provisional": True} if provisional else {}
        signals.append((plain[0], dict(zip(_SIGNAL_KEYS, plain, strict=True)) | rest))
    return signals


def events_after(connection: Connection, seq: int, limit: int) -> list[tuple[int, Json]]:
    """For each revision, its event as it stands now."""
    query = f"""SELECT r.seq, {_EVENT} FROM revisions AS r CROSS JOIN reports ON reports.id = r.report_id
                CROSS JOIN events AS e ON e.id = reports.event_id WHERE r.seq > ?"""
    return [(row[0], _event(row[1:])) for row in connection.execute(f"{query} ORDER BY r.seq LIMIT ?", (seq, limit))]
