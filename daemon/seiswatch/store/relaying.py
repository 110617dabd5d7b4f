"""The catalog's log of changes as a relay's queue, and its events as a replica receives them."""

from collections.abc import Collection
from dataclasses import dataclass
from sqlite3 import Connection

from seiswatch.formats.records import EventRecord
from seiswatch.store.events import RECORD_COLUMNS, catalog_record, put_event
from seiswatch.store.upsert import Effect
from seiswatch_detectors.geometry import Area


@dataclass(frozen=True, slots=True)
class Changed:
    """An event as it now stands. ``places`` holds its epicentres, old and new, as latitude and longitude."""

    event: EventRecord
    feed: str
    backfilled: bool
    places: set[tuple[float, float]]


def oldest_changes(connection: Connection, limit: int) -> tuple[list[Changed], list[int]]:
    """The events named in the first ``limit`` rows of the log, and the numbers of those rows."""
    query = "SELECT rowid, id, latitude, longitude FROM changes ORDER BY rowid LIMIT ?"
    rows = connection.execute(query, (limit,)).fetchall()
    places: dict[str, set[tuple[float, float]]] = {}
    for _, event_id, latitude, longitude in rows:
        places.setdefault(event_id, set()).add((latitude, longitude))
    return [_changed(connection, event_id, places[event_id]) for event_id in places], [row[0] for row in rows]


def _changed(connection: Connection, event_id: str, places: set[tuple[float, float]]) -> Changed:
    query = f"SELECT feed, backfilled, {RECORD_COLUMNS} FROM events WHERE id = ?"
    feed, backfilled, *fields = connection.execute(query, (event_id,)).fetchone()
    event = catalog_record(fields)
    if event.latitude is not None and event.longitude is not None:
        places = places | {(event.latitude, event.longitude)}
    return Changed(event, feed, bool(backfilled), places)


def drop_changes(connection: Connection, last_row: int) -> None:
    connection.execute("DELETE FROM changes WHERE rowid <= ?", (last_row,))


def requeue_events(connection: Connection, areas: Collection[Area]) -> None:
    """Log as changed every event in one of the areas that is not logged already, deleted ones included."""
    rows = connection.execute(
        """SELECT id, time, latitude, longitude, coalesce(magnitude, 0) FROM events
           WHERE time NOT NULL AND latitude NOT NULL AND longitude NOT NULL AND id NOT IN (SELECT id FROM changes)
           ORDER BY time"""
    )
    inside = [row for row in rows if any(area.contains(row[2], row[3]) for area in areas)]
    connection.executemany("INSERT INTO changes VALUES (?, ?, ?, ?, NULL, ?, NULL)", inside)


def put_version(connection: Connection, version: int, feed: str, event: EventRecord, *, backfilled: bool) -> Effect:
    """Take the relay's word on an event, unless a later one has come by way of another region."""
    held = connection.execute("SELECT version FROM relayed_versions WHERE event_id = ?", (event.id,)).fetchone()
    if held is not None and held[0] >= version:
        return "unchanged"
    connection.execute("INSERT OR REPLACE INTO relayed_versions VALUES (?, ?)", (event.id, version))
    put_event(connection, event.id, feed, event, backfill=backfilled)
    return "deleted" if event.deleted else "revised" if held else "new"


def has_own_events(connection: Connection) -> bool:
    """Whether a feed or the API has given this store an event."""
    return connection.execute("SELECT 1 FROM reports").fetchone() is not None


def has_relayed_events(connection: Connection) -> bool:
    return connection.execute("SELECT 1 FROM relayed_versions").fetchone() is not None
