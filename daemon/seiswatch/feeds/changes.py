"""Comparing what a source says now with what it said before."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from seiswatch.formats.ids import can_be_one_earthquake, short_id
from seiswatch.formats.records import EventRecord


def names_of(record: EventRecord) -> set[str]:
    """Every key that the record's event has gone by."""
    return {record.key, *map(short_id, record.aliases)}


def reused_ids(document: Iterable[EventRecord]) -> set[str]:
    """The ids that the records of one document give to more than one earthquake."""
    first: dict[str, EventRecord] = {}
    return {
        record.id
        for record in document
        if record.id and record.time is not None and (earlier := first.setdefault(record.id, record)) is not record
        if not can_be_one_earthquake(earlier, record)
    }


def deletion_of(record: EventRecord) -> EventRecord:
    """It keeps the origin, which tells the event from any other to which the source has given the same id."""
    return replace(record, deleted=True, updated=None, aliases=(), picks=())


def changes(records: Iterable[EventRecord], stored: Sequence[EventRecord]) -> list[EventRecord]:
    """The records that say something new, oldest first, and then deletions of what is stored."""
    known = {record.key: record for record in stored}
    live: list[EventRecord] = []
    deleted: set[str] = set()
    for record in records:
        if record.deleted:
            deleted |= names_of(record)
        else:
            live.append(record)
    # A duplicate that was merged into another event is deleted under its own id, but the earthquake lives on.
    deleted = deleted.difference(*map(names_of, live))
    news = [record for record in live if record != known.get(record.key)]
    news.sort(key=lambda record: (record.time or 0, record.key))
    return news + [deletion_of(known[key]) for key in sorted(deleted & known.keys())]
