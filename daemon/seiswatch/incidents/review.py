"""Brings the incidents in line with the catalog, the standing outlooks and the active alerts.

A review compares two states and keeps none of its own. So the order in which regions publish does not matter, and a
restart, a rebuild or a replica's takeover needs no special care. The daemon and a replay both call it.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from sqlite3 import Connection

from seiswatch.alerting.announcer import RecordLookup
from seiswatch.engine.plan import FIRST_START
from seiswatch.incidents.cases import Case
from seiswatch.incidents.endings import End, end_of
from seiswatch.incidents.forecast import Absent, Forecast, forecast_of
from seiswatch.incidents.grouping import gather_cases
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.incidents.rules import forget_told
from seiswatch.incidents.snapshot import Snapshot, set_aside, take_snapshot
from seiswatch.incidents.state import describe
from seiswatch.messages.changes import Change, Notice, ended
from seiswatch.messages.comparison import CLOCK_ERROR_SECONDS, changes_between
from seiswatch.messages.fields import Title
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.messages.news import with_news
from seiswatch.messages.outlooks import WEEK_SECONDS
from seiswatch.messages.rule_changes import GATHERING_SECONDS, can_be_gathered
from seiswatch.store.alerts import LedgerEntry, append_alert, last_sent, latest_revision
from seiswatch.store.facts import get_fact
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.times import HOUR, YEAR

REVIEWED_UNTIL = "incidents/reviewed_until"
"""The stored time up to which every large earthquake has been looked at, so that no outage hides one."""

# A swarm's figures move with every earthquake, so a change that is no news is entered only this often.
_RESTLESS_SECONDS = HOUR

_OF_ONE_MESSAGE = frozenset(
    {"revision", "status", "time", "issued", "heading", "change", "changes", "earthquakes", "largest_new"}
    | {"change_records", "news", "summary", "urgent", "by"}
)


@dataclass(frozen=True, slots=True)
class Entry:
    """A message that the ledger lacks. It goes to subscribers if it is ``paged``."""

    message: IncidentMessage
    paged: bool


@dataclass(frozen=True, slots=True)
class Review:
    """Each of the ``proposals`` is an incident's next message, and then the last ones of those that it takes over.

    With no news, another review of the incidents that were ``reviewed`` would find the same until ``next_change`` has
    passed.
    """

    proposals: Sequence[Sequence[Entry]]
    failures: Mapping[str, Exception]
    reviewed: Sequence[str]
    next_change: float


def review(
    connection: Connection,
    plan: IncidentPlan,
    record_of: RecordLookup,
    now: float,
    elsewhere: frozenset[str] = frozenset(),
    news: Sequence[Circle] | None = None,
) -> Review:
    """This only reads. The incidents of the regions that are ``elsewhere`` are another replica's.

    With ``news``, open incidents that are far from all those circles are left for a later review.
    """
    snapshot = take_snapshot(connection, plan, record_of, now)
    since = min(max(get_fact(connection, REVIEWED_UNTIL, now), now - YEAR), now) - WEEK_SECONDS
    proposals, cases = [], gather_cases(snapshot, since, elsewhere, news)
    for case in cases:
        region = case.latest.region if case.latest and case.is_open else case.regions[0]
        with set_aside(snapshot.failures, case.id):
            if region not in elsewhere and (entries := list(_entries(snapshot, case))):
                proposals.append(entries)
    return Review(proposals, snapshot.failures, [case.id for case in cases], snapshot.present.next_change)


def enter(connection: Connection, entries: Iterable[Entry]) -> bool:
    """Append a review's messages. False, with none appended, if an incident has had a message since it was read."""
    entries = list(entries)
    for entry in entries:
        if entry.message.revision != latest_revision(connection, entry.message.id) + 1:
            return False
    for entry in entries:
        append_alert(connection, LedgerEntry.of(entry.message.id, entry.paged, entry.message))
    return True


def _entries(snapshot: Snapshot, case: Case) -> Iterator[Entry]:
    if case.latest and case.is_open and case.is_under_rules:
        forget_told(snapshot, case, _told(snapshot, case.latest))
    latest, forecast = case.latest, forecast_of(snapshot, case)
    message = describe(snapshot, case, forecast, backfilled=False)
    message = message.but(backfilled=_is_history(snapshot, case, message))
    if latest is None or latest.has_ended:
        if latest and _is_still_quiet(snapshot, case, latest, message, forecast):
            return
        told = latest if latest and not latest.backfilled else None
        yield Entry(with_news(message, changes_between(told, message)), paged=not message.backfilled)
    elif not case.taken_over and (end := end_of(snapshot, case, latest, forecast)):
        yield _last(snapshot, latest, message, end)
    elif entry := _update(snapshot, latest, message, must_enter=bool(case.taken_over)):
        yield entry
    for part in case.taken_over:
        assert part.latest is not None
        merged = describe(snapshot, part, Absent("merged"), backfilled=part.latest.backfilled)
        yield _last(snapshot, part.latest, merged.but(merged_into=message.id), End("merged"), heir=message.named_for)


def _is_still_quiet(
    snapshot: Snapshot, case: Case, last: IncidentMessage, message: IncidentMessage, forecast: Forecast
) -> bool:
    """Whether an incident would open again only to end at once, as for a small cluster late in its sequence."""
    is_known = all(each in last.notable for each in (message.earthquake, *message.large_aftershocks))
    return is_known and not case.taken_over and end_of(snapshot, case, message, forecast) == End("quiet")


def _told(snapshot: Snapshot, latest: IncidentMessage) -> IncidentMessage:
    """The last message that went to subscribers, or the last one entered if none has."""
    text = None if latest.backfilled else last_sent(snapshot.connection, latest.id)
    return latest if text is None else IncidentMessage.from_text(text)


def _update(snapshot: Snapshot, latest: IncidentMessage, message: IncidentMessage, *, must_enter: bool) -> Entry | None:
    """A change too slight to send, or one that is held, is entered all the same, so that the page shows it."""
    told = None if latest.backfilled and not message.backfilled else _told(snapshot, latest)
    changes = changes_between(told, message)
    if told and any(change.name == "rose" for change in changes):
        message = _with_largest_new(snapshot, told, message)
        changes = changes_between(told, message)
    is_held = latest.held_until is not None and snapshot.present.is_before(latest.held_until)
    if told and changes and can_be_gathered(changes) and _is_within(snapshot, told, GATHERING_SECONDS):
        changes = []
    if changes and not message.backfilled and (not is_held or any(change.urgent for change in changes)):
        return Entry(with_news(message, changes), paged=True)
    is_same = all(getattr(latest, key) == value for key, value in vars(message).items() if key not in _OF_ONE_MESSAGE)
    if is_same and not must_enter and latest.issued <= snapshot.now + CLOCK_ERROR_SECONDS:
        return None
    is_restless = bool(latest.swarm and message.swarm) or (bool(message.rules) and latest.rules == message.rules)
    if (
        is_restless
        and not must_enter
        and _is_slight(latest, message)
        and _is_within(snapshot, latest, _RESTLESS_SECONDS)
    ):
        return None
    unsent = with_news(message, changes_between(latest, message) or [Notice(name="reissued")])
    return Entry(unsent.but(acknowledged=message.acknowledged, urgent=False), paged=False)


def _is_within(snapshot: Snapshot, message: IncidentMessage, seconds: float) -> bool:
    return message.issued <= snapshot.now + CLOCK_ERROR_SECONDS and snapshot.present.is_before(message.issued + seconds)


def _is_slight(latest: IncidentMessage, message: IncidentMessage) -> bool:
    is_as_before = (latest.severity, latest.backfilled) == (message.severity, message.backfilled)
    has_forecast = (latest.probability is None) == (message.probability is None)
    return is_as_before and has_forecast and can_be_gathered(changes_between(latest, message))


def _last(
    snapshot: Snapshot, latest: IncidentMessage, message: IncidentMessage, end: End, heir: Title | None = None
) -> Entry:
    message = message.but(
        status=end.status, time=message.issued, all_clear=end.ending == "quiet", backfilled=latest.backfilled
    )
    corrections = changes_between(_told(snapshot, latest), message)
    ending = ended(end.ending, heir)
    # An end that a correction has brought about is told after it.
    follows = end.ending in ("withdrawn", "too small")
    changes: list[Change] = [*corrections, ending] if follows else [ending, *corrections]
    message = with_news(message, changes)
    names = tuple(dict.fromkeys([ending.name, *message.changes]))
    return Entry(message.but(change=ending.name, changes=names), paged=not latest.backfilled)


def _with_largest_new(snapshot: Snapshot, told: IncidentMessage, message: IncidentMessage) -> IncidentMessage:
    since = (told.outlook.time if told.outlook else told.time) + 1e-3
    known, events = {each.id for each in message.notable}, snapshot.catalog.reaching(-math.inf, since, message.zone)
    events = [each for each in events if each.time <= message.time + 1e-3 and each.id not in known]
    largest = max(events, key=lambda each: each.magnitude, default=None)
    return message.but(largest_new=largest and snapshot.catalog.earthquake(largest))


def _is_history(snapshot: Snapshot, case: Case, message: IncidentMessage) -> bool:
    """Whether nothing in the incident is news, so that it is shown on the page but sent to nobody."""
    if case.is_open and case.latest and not case.latest.backfilled:
        return False
    # An old sequence's alert is news each time that it is renewed, which is not worth a message while it is low.
    is_fading = message.kind == "aftershocks" and message.severity == "low"
    if any(not each.backfilled and not (is_fading and each.revision > 1) for each in case.grounds):
        return False
    catalog, live_since = snapshot.catalog, snapshot.now - snapshot.plan.live_seconds
    first_start = get_fact(snapshot.connection, FIRST_START, snapshot.now)
    if any(
        each.time >= live_since or (each.time > first_start and not catalog.is_backfilled(each.id))
        for each in case.live
    ):
        return False
    if message.severity == "low" or not case.regions:
        return True
    cutoff = snapshot.plan.regions[case.regions[0]].cutoff
    return all(
        catalog.is_backfilled(each.id) for each in catalog.reaching(cutoff, max(first_start, live_since), case.zone)
    )
