"""Whole catalogs from files: the last word on each event, in time order."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from operator import attrgetter
from os import PathLike
from typing import TypeVar

from seiswatch.formats.documents import FilePath, read_records
from seiswatch.formats.options import DEFAULT_OPTIONS, ReadOptions
from seiswatch.formats.picks import read_picks
from seiswatch.formats.records import EventRecord
from seiswatch.formats.rejects import without_rejects
from seiswatch.formats.values import is_habit
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event
from seiswatch_detectors.times import HOUR

log = logging.getLogger(__name__)

T = TypeVar("T")

_DELETED = "deleted"


def read_events(
    paths: FilePath | Iterable[FilePath],
    options: ReadOptions = DEFAULT_OPTIONS,
    picks: FilePath | None = None,
    *,
    any_type: bool = False,
) -> list[Event]:
    """The earthquakes that have an origin and a magnitude, in the order in which detectors take them.

    Revisions and deletions are applied, and what is left out is logged. ``picks`` is a file of picks to attach;
    ``any_type`` lets blasts and other non-earthquakes through.
    """

    def event_or_excuse(record: EventRecord) -> Event | str:
        if record.deleted:
            return _DELETED
        if not (any_type or record.is_earthquake):
            return f"of type {record.event_type!r}"
        return record.to_event() or ("without an origin" if record.time is None else "without a magnitude")

    events = _latest([paths] if isinstance(paths, str | PathLike) else paths, options, event_or_excuse)
    # Two stable sorts give event_order without building a tuple for each event.
    events.sort(key=attrgetter("id"))
    events.sort(key=attrgetter("time"))
    return events if picks is None else _with_picks(events, picks, options)


def read_catalog(paths: Iterable[FilePath], options: ReadOptions = DEFAULT_OPTIONS) -> list[EventRecord]:
    """Every event that is not deleted, of any type, by time; those with no origin come last."""
    records = _latest(paths, options, lambda record: _DELETED if record.deleted else record)
    return sorted(records, key=lambda record: (math.inf if record.time is None else record.time, record.key))


def _latest(paths: Iterable[FilePath], options: ReadOptions, convert: Callable[[EventRecord], T | str]) -> list[T]:
    """Convert the latest version of each event: by its ``updated`` time where both have one, else the last read.

    ``convert`` returns a few words in place of an event that is to be left out.
    """
    latest: dict[str, T | str] = {}
    revised: dict[str, float] = {}
    known_as: dict[str, str] = {}
    reused: list[str] = []
    count = 0
    for path in paths:
        for record in without_rejects(read_records(path, options), path):
            count += 1
            key = record.key
            # A deletion touches only its own id: a network may withdraw its id of an event that lives on.
            has_other_ids = (record.aliases or key in known_as) and not record.deleted
            if has_other_ids and not _absorb_aliases(record, known_as, latest, revised):
                continue
            if record.updated is not None:
                if record.updated < revised.get(key, -math.inf):
                    continue
                revised[key] = record.updated
            elif key in latest and _is_another_event(record, latest[key]):
                reused.append(key)
            latest[key] = convert(record)
    if reused:
        _report_reuse(reused, count)
    _report_left_out(Counter(value for value in latest.values() if isinstance(value, str)), len(latest), count)
    return [value for value in latest.values() if not isinstance(value, str)]


def _report_left_out(excuses: Counter[str], event_count: int, record_count: int) -> None:
    left_out = excuses + Counter({"repeated or revised by another record": record_count - event_count})
    if left_out:
        causes = ", ".join(f"{number:,} {cause}" for cause, number in left_out.most_common(8))
        if excuses.total() == event_count and any(cause.startswith("of type") for cause in excuses):
            causes += "; if those are earthquakes, ignore the types with the columns option (--columns type=none)"
        log.warning("left out %s of %s records: %s", f"{left_out.total():,}", f"{record_count:,}", causes)


def _is_another_event(record: EventRecord, earlier: object) -> bool:
    if not isinstance(earlier, Event | EventRecord) or earlier.time is None or record.time is None:
        return False
    return abs(record.time - earlier.time) > HOUR


def _report_reuse(keys: list[str], total: int) -> None:
    """Files that each number their rows from 1 must not pass for revisions of one another."""
    cause = f"{len(keys):,} records have the id of an earlier one that is hours away, such as {keys[0]!r}"
    fix = "if they are different events, ignore the ids with the columns option (--columns id=none)"
    if is_habit(len(keys), total):
        raise InputError(f"{cause}; {fix}")
    log.warning("%s, and are taken as its revisions; %s", cause, fix)


def _absorb_aliases(
    record: EventRecord, known_as: dict[str, str], latest: dict[str, T | str], revised: dict[str, float]
) -> bool:
    """Drop the versions filed under the event's other ids. If one is newer, keep it instead and return False."""
    names = (record.key, *record.aliases)
    others = {known_as.get(name, name) for name in names} - {record.key}
    others = {key for key in others if latest.get(key, _DELETED) != _DELETED}
    if record.updated is not None and any(record.updated < revised.get(key, -math.inf) for key in others):
        return False
    for key in others:
        del latest[key]
    known_as.pop(record.key, None)
    known_as.update(dict.fromkeys((*record.aliases, *others), record.key))
    return True


def _with_picks(events: list[Event], path: FilePath, options: ReadOptions) -> list[Event]:
    picks = read_picks(path, options)
    strays = picks.keys() - {event.id for event in events}
    if strays and len(strays) == len(picks):
        raise InputError(
            f"{path}: none of its event ids, such as {min(strays)!r}, is the id of an event in the catalog"
        )
    if strays:
        log.warning(
            "%s: left out the picks of %d events not in the catalog, such as %r", path, len(strays), min(strays)
        )
    return [replace(event, picks=picks[event.id]) if event.id in picks else event for event in events]
