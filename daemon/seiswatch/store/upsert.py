"""Taking a feed's record into the catalog."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from sqlite3 import Connection
from typing import Literal

from seiswatch.formats.records import EventRecord
from seiswatch.store import reports
from seiswatch.store.association import AssociationSettings, associate
from seiswatch.store.events import mark_deleted, put_event
from seiswatch.store.revisions import add_revision, report_revisions
from seiswatch_detectors.times import DAY

Effect = Literal["new", "revised", "deleted", "unchanged"]

# A change can displace a match, and that another. Reports this many times the time limit away are matched again.
_REACH = 3


@dataclass(frozen=True, slots=True)
class MergeRules:
    """``ranking`` lists the feeds, most trusted first; a feed no longer listed comes last."""

    ranking: Sequence[str] = ()
    association: AssociationSettings = field(default_factory=AssociationSettings)

    def rank(self, feed: str) -> tuple[int, str]:
        return self.ranking.index(feed) if feed in self.ranking else len(self.ranking), feed


def upsert(
    connection: Connection, feed: str, record: EventRecord, rules: MergeRules, received: float, *, backfill: bool
) -> Effect:
    """Keep the record as a revision of its event, unless it repeats or predates what the feed last said."""
    if record.updated is not None and record.updated > time.time() + DAY:
        record = replace(record, updated=None)  # a mistyped year would outrank every later revision
    named = reports.reports_named(connection, reports.keys_of(record))
    own = [report_id for report_id, author in named if author == feed]
    if len(own) == 1 and _adds_nothing(record, report_revisions(connection, own[0])):
        return "unchanged"
    left = {reports.fold_report(connection, other, own[0]) for other in own[1:]}
    report_id = reports.put_report(connection, own[0] if own else None, feed, record)
    add_revision(connection, report_id, record, received, backfill=backfill)

    reach, origin = _REACH * rules.association.seconds, record.time or 0
    if named or reports.has_neighbours(connection, feed, origin - reach, origin + reach):
        around = reports.reports_around(connection, {report_id, *(each for each, _ in named)}, left, reach)
        _regroup(connection, around, report_id, left, rules, backfill)
    else:
        event_id = _unused_id(connection, feed, record.key)
        reports.assign_report(connection, report_id, event_id)
        put_event(connection, event_id, feed, record, backfill=backfill)
    return "deleted" if record.deleted else "revised" if own else "new"


def _regroup(
    connection: Connection,
    around: Sequence[reports.Report],
    changed: int,
    left: set[str],
    rules: MergeRules,
    backfill: bool,
) -> None:
    """Associate the reports anew, and rewrite the events that changed. An id stays with the report it came from."""
    before: dict[str | None, list[reports.Report]] = {}
    for report in around:
        before.setdefault(report.event_id, []).append(report)
    inherited = {
        _namesake(event_id, members).id: event_id for event_id, members in before.items() if event_id is not None
    }
    vacated = left | set(inherited.values())
    for group in associate(around, rules.association):
        event_id = next((inherited[report.id] for report in group if report.id in inherited), None)
        if (
            event_id is None
            or group != before[event_id]
            or any(report.id == changed or event_id in left for report in group)
        ):
            versions = {report.feed: report_revisions(connection, report.id) for report in group}
            event_id = event_id or _unused_id(connection, group[0].feed, versions[group[0].feed][0].key)
            for report in group:
                reports.assign_report(connection, report.id, event_id)
            latest = {feed: records[-1] for feed, records in versions.items()}
            put_event(connection, event_id, *_preferred(latest, rules), backfill=backfill)
        vacated.discard(event_id)
    for event_id in vacated:
        mark_deleted(connection, event_id)


def _namesake(event_id: str, members: Sequence[reports.Report]) -> reports.Report:
    return next((each for each in members if event_id.removeprefix(f"{each.feed}:") in each.keys), members[0])


def _adds_nothing(record: EventRecord, own: Sequence[EventRecord]) -> bool:
    last = own[-1]
    if record.updated is not None and any(old.updated is not None and old.updated > record.updated for old in own):
        return True
    # Deleting an id that the feed has since replaced leaves the event alone.
    return record == last or (record.deleted and last.key not in reports.keys_of(record))


def _preferred(latest: dict[str, EventRecord], rules: MergeRules) -> tuple[str, EventRecord]:
    """The most trusted feed's word, a deletion included. Others stand in only for what it has not given yet."""
    ranked = sorted(latest, key=rules.rank)
    feed = next((name for name in ranked if latest[name].deleted or latest[name].to_event()), ranked[0])
    record = latest[feed]
    if not record.picks and (picks := next((latest[name].picks for name in ranked if latest[name].picks), ())):
        record = replace(record, picks=picks)
    if feed != ranked[0] and not latest[ranked[0]].is_earthquake:
        record = replace(record, event_type=latest[ranked[0]].event_type)
    return feed, record


def _unused_id(connection: Connection, feed: str, key: str) -> str:
    while reports.is_reported(connection, key):
        key = f"{feed}:{key}"
    return key
