"""Runs one region's detectors, in a process of its own.

A worker reads the store but never writes it. Each step reads one snapshot of the catalog, and returns how the ledger
must change. A new worker first catches up, correcting only the old part of the ledger. Once it has reached all that has
been published, its runner makes it the live one.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain, islice
from time import perf_counter, thread_time

from seiswatch.alerting.episodes import Transition
from seiswatch.alerting.reconciliation import EpisodeSnapshot
from seiswatch.engine.batch import Assignment, Freshness, OutputBatch, Request, WorkerState
from seiswatch.engine.catalog_view import CatalogView
from seiswatch.engine.clock import JUMP_SECONDS
from seiswatch.engine.hosts import Activity
from seiswatch.engine.monitor import Monitor, Output
from seiswatch.engine.plan import FIRST_START, HISTORY_UNTIL
from seiswatch.engine.recent import RecentHistory
from seiswatch.engine.scorekeeper import score_if_outgrown
from seiswatch.engine.snapshots import seal
from seiswatch.engine.starting import has_live_event_behind_backlog, start_monitor
from seiswatch.engine.tracing import blaming, trace, try_own_detectors
from seiswatch.engine.watermarks import Phase, Watermarks
from seiswatch.store.adoptions import list_adoptions, newest_adoption_time
from seiswatch.store.changes import times_not_backfilled
from seiswatch.store.claims import claim_edits
from seiswatch.store.database import open_for_reading, transaction
from seiswatch.store.facts import get_fact
from seiswatch.store.progress import published_until
from seiswatch.store.signals import Span, signal_edits
from seiswatch_detectors.events import Event
from seiswatch_detectors.statements import Signal

Step = tuple[OutputBatch, WorkerState]

# Far from the present, a checkpoint is saved for every so many seconds of computing.
_CHECKPOINT_WORK_SECONDS = 1.0


class RegionWorker:
    def __init__(self, activity: Activity, assignment: Assignment, request: Request) -> None:
        self._activity = activity
        self._assignment = assignment
        self._region = assignment.region.site.name
        self._connection = connection = open_for_reading(assignment.data_dir)
        with transaction(connection), blaming(assignment.detectors, activity):
            try_own_detectors(assignment.region, assignment.detectors, activity)
            monitor = self._make_monitor(request, request.clock.now)
            self._start = start = start_monitor(connection, monitor, assignment, request)
            self._history = RecentHistory(monitor, start.time, assignment.limits)
            stale_since = math.nextafter(start.checkpoint_time, math.inf) if self._is_partial else math.inf
            self._view = CatalogView(connection, assignment, self._history, stale_since, start.last_change_shown)
            adopted = newest_adoption_time(connection, self._region)
        self._phase = Phase.CATCHING_UP
        self._marks = Watermarks(started=start.time, checkpointed=start.time, written=start.time, adopted=adopted)
        self._warnings = start.warnings
        self._unpublished: list[Output] = []
        self._reported_at = self._busy_at = -math.inf
        self._report_seconds = self._work_seconds = 0.0
        self._claims_scored: dict[str, int] = {}

    def catch_up(self, request: Request) -> Step:
        """Work towards the present beside the live worker. Active alerts and recent signals are left to that one."""
        return self._step(self._catch_up, request)

    def follow(self, request: Request) -> Step:
        """Take the new events and recent changes, as the live worker."""
        return self._step(self._follow, request)

    @property
    def _is_partial(self) -> bool:
        """Whether it began blank, and knows nothing of the events before its start."""
        return self._start.time > self._start.checkpoint_time

    @property
    def _reached(self) -> float:
        return max(self._history.monitor.reached, self._marks.started)

    def _step(self, work: Callable[[Request, OutputBatch], bool], request: Request) -> Step:
        history, started, taken = self._history, perf_counter(), self._history.events_taken
        self._activity[1] += 1
        with transaction(self._connection), blaming(self._assignment.detectors, self._activity):
            batch = OutputBatch(self._freshness(request, math.inf), warnings=self._warnings)
            finished = work(request, batch)
        history.move_boundary(request.clock.now)
        self._warnings, batch.events = (), history.events_taken - taken
        if batch.events:
            self._work_seconds += perf_counter() - started
            self._busy_at = request.clock.elapsed
        self._offer_checkpoint(request, batch, finished)
        return batch, WorkerState(
            checkpoint_time=self._start.checkpoint_time,
            partial=self._is_partial,
            reached=self._reached,
            boundary=history.boundary,
            stale_since=self._view.stale_since,
            last_change=self._view.last_change,
            finished=finished,
            settled=request.clock.settled if finished else -math.inf,
        )

    def _catch_up(self, request: Request, batch: OutputBatch) -> bool:
        history, clock = self._history, request.clock
        self._apply_changes(request, batch, live=False)
        target = published = min(published_until(self._connection, self._region), clock.horizon)
        if self._is_partial and not clock.follows_events:
            target = max(published, clock.now - request.live_seconds)
        outputs, finished = history.take(self._view.events(target), self._assignment.limits.step_seconds)
        self._unpublished += outputs + history.advance(min(history.position, clock.now))
        history.move_boundary(clock.now)
        # A partial worker has nothing to add to the past. The rebuild that follows it will fill that in.
        until = min(history.monitor.reached, history.boundary, request.live_boundary)
        if self._is_partial:
            self._marks.written = max(self._marks.written, history.monitor.reached)
            self._unpublished.clear()
        elif until > self._marks.written:
            past = [output for output in self._unpublished if output.time <= until]
            self._unpublished = [output for output in self._unpublished if output.time > until]
            self._edit_ledger(request, batch, past, until, provisional=False)
            batch.past_endings = [each for each in past if type(each) is Transition and each.status == "resolved"]
            self._marks.written = until
        return finished

    def _follow(self, request: Request, batch: OutputBatch) -> bool:
        history, marks, clock, limits = self._history, self._marks, request.clock, self._assignment.limits
        is_in_step = self._phase is Phase.FOLLOWING and not self._is_partial
        announced = dict(history.monitor.episodes.open) if is_in_step else {}
        went_back = self._apply_changes(request, batch, live=True)
        published = published_until(self._connection, self._region)
        redoing = (went_back or self._phase is Phase.CATCHING_UP) and published > -math.inf
        if redoing:
            outputs, finished = self._recompute_published_span(published, clock.horizon)
        else:
            outputs, finished = history.take(self._view.events(clock.horizon), limits.step_seconds)
        # An event in the future, or one that matters only elsewhere, does not prove that time has passed.
        time = min(history.position, clock.now)
        if redoing and published <= clock.now + (0 if clock.follows_events else JUMP_SECONDS):
            time = max(time, published)
        if finished:
            time = max(time, clock.settled)
        outputs, self._unpublished = self._unpublished + outputs + history.advance(time), []

        batch.freshness = self._freshness(request, marks.written)
        if redoing or outputs:
            until = math.inf if redoing else self._reached
            self._edit_ledger(request, batch, outputs, until, provisional=self._view.stale_since < math.inf)
            marks.reported = -math.inf
        transitions = [output for output in outputs if type(output) is Transition]
        if not (redoing or self._is_partial):
            batch.transitions = transitions
        if redoing or (self._is_partial and outputs) or (finished and self._phase is Phase.RECONCILING):
            episodes = history.monitor.episodes.open
            batch.episodes = EpisodeSnapshot(
                open=list(episodes.values()),
                endings=[each for each in transitions if each.status == "resolved"],
                time=max(time, history.monitor.reached) if time > -math.inf else clock.now,
                events_until=clock.horizon if finished else history.position,
                news_after=min(published, marks.written) if self._is_partial else None,
                unchanged=frozenset(each.cause for key, each in episodes.items() if announced.get(key) == each),
            )
        if finished:
            heard = history.monitor.episodes.heard_since(marks.paged)
            batch.overdue = [episode for episode, time in heard if batch.freshness.is_overdue(time)]
            marks.paged = history.monitor.reached
        else:
            batch.backlogged = has_live_event_behind_backlog(self._connection, request, history.position, limits)
        self._score(request, batch, finished)
        self._report_statuses(request, batch, finished)
        marks.written = self._reached
        has_reconciled = batch.episodes is not None or self._phase is Phase.RECONCILING
        self._phase = Phase.RECONCILING if has_reconciled and not finished else Phase.FOLLOWING
        return finished

    def _recompute_published_span(self, published: float, horizon: float) -> tuple[list[Output], bool]:
        """Go over all that has been published in one step, and a little further, where a revision may have moved."""
        history = self._history
        outputs, _ = history.take(self._view.events(min(published, horizon)))
        ahead: list[Event] = list(islice(self._view.events(horizon), self._assignment.limits.recent_events + 1))
        finished = len(ahead) <= self._assignment.limits.recent_events
        outputs += history.take(ahead if finished else self._view.events(ahead[-1].time))[0]
        return outputs, finished

    def _apply_changes(self, request: Request, batch: OutputBatch, *, live: bool) -> bool:
        """Take the detectors back to before the catalog's changes and any new model. True if that undid work."""
        history, marks = self._history, self._marks
        time = self._view.first_change(request, batch, live=live)
        adopted = newest_adoption_time(self._connection, self._region)
        if adopted != marks.adopted or request.places != history.monitor.pipeline.site.places:
            state = history.monitor.state
            history.monitor = self._make_monitor(request, max(request.clock.now, history.monitor.reached))
            history.monitor.state = state
            # A model that is withdrawn was dated in the future, and the clock's turning back covers it.
            time = min(time, math.nextafter(adopted, math.inf)) if adopted > marks.adopted else time
            marks.adopted = adopted
        if time <= history.monitor.reached:
            time = min(time, math.nextafter(request.clock.now, math.inf))
            if time <= history.boundary:
                raise RuntimeError("the clock has gone back further than the detectors can")
        if went_back := history.go_back(time):
            self._unpublished = [output for output in self._unpublished if output.time < time]
            marks.go_back(history.position)
            batch.rewinds = 1
        return went_back

    def _edit_ledger(
        self, request: Request, batch: OutputBatch, outputs: Sequence[Output], until: float, *, provisional: bool
    ) -> None:
        span = Span(self._region, self._assignment.detectors, self._marks.written, until)
        retention = request.retention_seconds
        kept = span if retention is None else replace(span, after=max(span.after, request.clock.now - retention))
        signals = [each for each in outputs if type(each) is Signal and each.time > kept.after]
        claims = [each for each in outputs if not isinstance(each, Signal | Transition)]
        batch.signals = signal_edits(self._connection, kept, signals, provisional=provisional)
        batch.claims = claim_edits(self._connection, span, claims, batch.freshness.is_live)

    def _score(self, request: Request, batch: OutputBatch, finished: bool) -> None:
        """Work out an alert's record now, if the scorecard has not yet counted much of the history."""
        stated = chain(
            (each.episode for each in batch.transitions if each.status != "resolved"),
            batch.episodes.open if batch.episodes else (),
            batch.overdue,
        )
        until = min(self._history.monitor.reached, request.clock.now)
        for name in {episode.signal.detector for episode in stated if finished or batch.freshness.is_news(until)}:
            counted = max(request.claims_scored.get(name, 0), self._claims_scored.get(name, 0))
            if scored := score_if_outgrown(self._connection, self._region, name, batch.claims, counted, until):
                batch.scores, self._claims_scored[name] = {**batch.scores, name: scored}, scored[0]

    def _report_statuses(self, request: Request, batch: OutputBatch, finished: bool) -> None:
        """``_reported_at``, and ``_busy_at`` when an event was last taken, are on the monotonic clock."""
        monitor, clock = self._history.monitor, request.clock
        is_current = self._marks.reported == monitor.reached
        limits = self._assignment.limits
        pause = limits.status_seconds if is_current else limits.changed_status_seconds
        if clock.elapsed < self._busy_at + limits.changed_status_seconds:
            pause = max(pause, min(self._report_seconds / limits.status_share, limits.slowest_status_seconds))
        # A step that brings an alert is not lengthened for the sake of the page.
        is_pressing = self._phase is not Phase.CATCHING_UP and finished and bool(batch.transitions or batch.episodes)
        if clock.elapsed >= self._reported_at + pause and not is_pressing:
            started = thread_time()
            batch.statuses = monitor.statuses(max(clock.now, monitor.reached) if finished else self._history.position)
            self._report_seconds = thread_time() - started
            detectors = monitor.pipeline.detectors.values()
            batch.refit_days = {each.name: each.refit_days for each in detectors if each.refit_days}
            self._reported_at, self._marks.reported, is_current = clock.elapsed, monitor.reached, True
        batch.statuses_are_current = is_current

    def _offer_checkpoint(self, request: Request, batch: OutputBatch, finished: bool) -> None:
        """A snapshot is saved only if it is of all the detectors, and no change that is known or recent undoes it."""
        snapshot, assignment = self._history.oldest_snapshot, self._assignment
        is_whole = len(assignment.detectors) == len(assignment.region.detectors)
        is_sound = is_whole and self._marks.checkpointed < snapshot.time < self._view.stale_since
        is_sparse = snapshot.time - self._marks.checkpointed >= (request.clock.now - snapshot.time) / 8
        is_due = is_sparse and (finished or not request.clock.follows_events)
        if is_sound and (is_due or self._work_seconds >= _CHECKPOINT_WORK_SECONDS):
            batch.checkpoint = snapshot.time, seal(snapshot.state, snapshot.time, assignment.fingerprint)
            self._marks.checkpointed, self._work_seconds = snapshot.time, 0.0

    def _freshness(self, request: Request, after: float) -> Freshness:
        """An event that came as news amid backfilled history is told from it only if it lies ``after`` this time."""
        first_start = get_fact(self._connection, FIRST_START, request.clock.now)
        after = max(after, min(first_start, request.clock.now - request.live_seconds))
        history_until = get_fact(self._connection, HISTORY_UNTIL, -math.inf)
        return Freshness(
            now=request.clock.now,
            live_seconds=request.live_seconds,
            follows_events=request.clock.follows_events,
            simulated=request.simulated,
            first_start=first_start,
            history_until=history_until,
            fresh=times_not_backfilled(self._connection, after, history_until),
        )

    def _make_monitor(self, request: Request, now: float) -> Monitor:
        region, running = self._assignment.region, self._assignment.detectors
        adoptions = list_adoptions(self._connection, self._region)
        site = replace(region.site, adoptions=adoptions, places=request.places, places_since=now)
        monitor = Monitor(replace(region, site=site, detectors={name: region.detectors[name] for name in running}))
        for detector in monitor.pipeline.detectors.values():
            trace(detector, running, self._activity)
            detector.warm_up()
        return monitor
