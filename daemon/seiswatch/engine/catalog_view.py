"""The catalog as one worker sees it: which changes it applies at once, and which it leaves to a rebuild."""

import heapq
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from sqlite3 import Connection

from seiswatch.engine.batch import Assignment, OutputBatch, Request
from seiswatch.engine.clock import JUMP_SECONDS
from seiswatch.engine.named_events import NamedEvents
from seiswatch.engine.recent import RecentHistory
from seiswatch.engine.replacements import ReplacementWatch, Waiting
from seiswatch.formats.matching import REVISION, may_replace
from seiswatch.store.changes import Change, changes_after, newest_change, stored_event, time_of_nth_latest
from seiswatch.store.events import scan_events
from seiswatch.store.progress import published_until
from seiswatch_detectors.events import Event, event_order


class CatalogView:
    """``stale_since`` is the time of the oldest change that the worker has not applied."""

    def __init__(
        self, connection: Connection, assignment: Assignment, history: RecentHistory, stale_since: float, shown: int
    ) -> None:
        self.stale_since = stale_since
        self.last_change = newest_change(connection)
        self._connection = connection
        self._assignment = assignment
        self._history = history
        self._named = NamedEvents(connection, assignment.region.site.name)
        self._waiting = Waiting(shown)
        self._unmoved: dict[str, Event | None] = {}
        self._last_now = -math.inf

    def events(self, until: float) -> Iterator[Event]:
        """The events after the detectors' position, in their order."""
        after, instead = self._history.position, self._waiting.shown_instead | self._unmoved
        kept = sorted((each for each in instead.values() if each and after < each.time <= until), key=event_order)
        return heapq.merge(self._scan(after, until, instead), kept, key=event_order)

    def first_change(self, request: Request, batch: OutputBatch, *, live: bool) -> float:
        """Read the new changes, and return the time from which the detectors must go over their events again.

        Only the live worker decides which changes wait for a replacement. One that is catching up is told.
        """
        newest, before = newest_change(self._connection), self._waiting
        self._waiting = request.waiting or before
        if live:
            self._waiting = batch.waiting = self._review_waits(request, newest)
        waits = self._waiting.waits
        if live and any(waits[name].change.event.time > self._history.position for name in waits.keys() - before.waits):
            self._history.expect_to_come_back()
        changes = self._changes_after(self.last_change, self._history.position)
        versions = [event for _, event in changes if event.id not in waits]
        for name, wait in before.waits.items():
            if name not in waits:
                present = self._stored(name)
                versions += [wait.change.event, *([present] if present not in (None, wait.change.event) else [])]
        # The worker may have read a change before it was made to wait.
        versions += [
            wait.change.event
            for name, wait in waits.items()
            if name not in before.waits and wait.change.number <= self.last_change
        ]
        self.last_change = newest
        recent = self._set_old_aside([each for each in versions if each is not None], request, batch)
        return min([self._clock_turned_back(request), *(event.time for event in recent)])

    def _scan(self, after: float, until: float, skipped: Mapping[str, object]) -> Iterator[Event]:
        stored = scan_events(self._connection, after, until, any_type=self._assignment.any_type, unsized=True)
        with closing(stored):
            yield from (event for event, _ in stored if event.id not in skipped)

    def _stored(self, event_id: str) -> Event | None:
        return stored_event(self._connection, event_id, any_type=self._assignment.any_type, unsized=True)

    def _changes_after(self, number: int, position: float) -> list[Change]:
        """Events well after ``position`` need no notice, since they will be met in their turn."""
        changes = changes_after(self._connection, number, position + REVISION.seconds)
        return [change for change in changes if self._history.monitor.pipeline.accepts(change.event)]

    def _review_waits(self, request: Request, newest: int) -> Waiting:
        assignment, waits = self._assignment, self._waiting.waits
        region, seconds = assignment.region.site.name, assignment.limits.replacement_seconds
        position = max(self._history.position, published_until(self._connection, region))
        changes = self._changes_after(self._waiting.last_change, position)
        # Events that come by the thousand are history, and no agency's correction of one earthquake.
        if len(changes) > assignment.limits.most_recent_events:
            changes = []
        if changes or waits:
            watch = ReplacementWatch(self._connection, self._named, self._history.events, assignment.any_type)
            waits = watch.review(waits, changes, request.clock.elapsed, seconds)
        return Waiting(newest, waits)

    def _set_old_aside(self, versions: Sequence[Event], request: Request, batch: OutputBatch) -> list[Event]:
        """Note the changes that are left to a rebuild, and return the others."""
        history, clock, limits = self._history, request.clock, self._assignment.limits
        recent_after = min(clock.now - limits.recent_seconds, history.monitor.reached)
        older = [event.time for event in versions if event.time < recent_after]
        # While history pours in, each batch of it would send the detectors a long way back again.
        is_pouring = clock.taking_history or self.stale_since < math.inf or len(older) > limits.recent_events
        if older and (is_pouring or self._is_far_back(min(older))):
            history.move_boundary(clock.now, at_least=math.nextafter(recent_after, -math.inf))
        old = [event for event in versions if event.time <= history.boundary]
        recent = [event for event in versions if event.time > history.boundary]
        if not old:
            return recent
        self.stale_since = min(self.stale_since, *(event.time for event in old))
        named = self._named.ids() or ()
        batch.old_changes, batch.alert_is_stale = len(old), any(event.id in named for event in old)
        self._keep_unmoved(versions, [event for event in old if event.time > history.boundary - REVISION.seconds])
        return [event for event in recent if event.id not in self._unmoved]

    def _is_far_back(self, time: float) -> bool:
        """In a quiet region, the few events since this time may lie among very many that it does not take."""
        after, events = max(time, self._history.boundary), self._assignment.limits.quick_start_events
        return time_of_nth_latest(self._connection, events, after, self._history.position) is not None

    def _keep_unmoved(self, versions: Sequence[Event], just_before: Sequence[Event]) -> None:
        """Leave to the rebuild an earthquake that moved across the boundary, or it would count twice or never."""
        boundary, counts = self._history.boundary, Counter(event.id for event in versions)
        for event in versions:
            if event.time > boundary and any(may_replace(event, other) for other in just_before):
                first = next(each for each in versions if each.id == event.id)
                is_new = counts[event.id] % 2 == 1 and self._stored(event.id) is not None
                self._unmoved.setdefault(event.id, None if is_new or first.time <= boundary else first)

    def _clock_turned_back(self, request: Request) -> float:
        clock, before = request.clock, self._last_now
        self._last_now = clock.now
        turned_back = clock.now < before - (0 if clock.follows_events else JUMP_SECONDS)
        return math.nextafter(clock.now, math.inf) if turned_back else math.inf
