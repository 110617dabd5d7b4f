"""What a Kafka message means."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from aiokafka import ConsumerRecord

from seiswatch.feeds.changes import reused_ids
from seiswatch.feeds.messages import read_message
from seiswatch.formats.records import EventRecord, Reject


@dataclass(frozen=True, slots=True)
class Contents:
    """``unreadable`` pairs each message that had a reject with the reason."""

    records: list[EventRecord] = field(default_factory=list)
    rejects: list[Reject] = field(default_factory=list)
    unreadable: list[tuple[ConsumerRecord, str]] = field(default_factory=list)
    reused_ids: set[str] = field(default_factory=set)


def decode(messages: Iterable[ConsumerRecord]) -> Contents:
    """A value is a catalog in any format. A tombstone, which has no value, deletes the event that its key names."""
    contents = Contents()
    for message in messages:
        where = f"partition {message.partition}, offset {message.offset}"
        records, rejects = (
            _tombstone(message.key, where) if message.value is None else read_message(message.value, where)
        )
        contents.records.extend(records)
        contents.rejects.extend(rejects)
        if len(records) > 1:
            contents.reused_ids.update(reused_ids(records))
        if rejects:
            contents.unreadable.append((message, rejects[0].reason))
    return contents


def _tombstone(key: bytes | None, where: str) -> tuple[list[EventRecord], list[Reject]]:
    event_id = (key or b"").decode(errors="replace").strip()
    if event_id and event_id.isprintable() and "\N{REPLACEMENT CHARACTER}" not in event_id:
        return [EventRecord(id=event_id, deleted=True)], []
    return [], [Reject(where, "a tombstone's key must be the event's id, as UTF-8 text", repr(key))]
