"""Keeps one region answering: directs its live worker, and prepares that worker's successor.

Whatever cannot be done at once (an old change, new settings, a detector's second chance, a crash) is done in the same
way. A successor catches up in the background while the live worker goes on, and then takes its place.
"""

import asyncio
import math
import random
from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic

from seiswatch.engine.batch import Assignment, OutputBatch, Request, WorkerState
from seiswatch.engine.clock import Clock, ClockReading
from seiswatch.engine.debouncer import RebuildDebouncer
from seiswatch.engine.failures import Failures
from seiswatch.engine.hosts import Host
from seiswatch.engine.limits import Limits
from seiswatch.engine.plan import Plan, RegionPlan
from seiswatch.engine.progress import RegionProgress, Taken
from seiswatch.engine.publisher import Ledger, Publisher
from seiswatch.engine.region_worker import RegionWorker, Step
from seiswatch.engine.replacements import Waiting
from seiswatch.engine.snapshots import fingerprint
from seiswatch_detectors.borders import widened

_TICK_SECONDS = 1.0
_SOON_SECONDS = 0.125
# News from outside a region waits one to two times this long, so that many regions do not all look at once.
_FAR_SECONDS = 0.2
# A live step that takes longer than this makes the region count as behind.
_LATE_SECONDS = 2.0
_REBUILD_NICENESS = 5


@dataclass(frozen=True, slots=True)
class RunnerContext:
    """What all runners share."""

    ledger: Ledger
    clock: Clock
    limits: Limits
    make_host: Callable[[], Host]
    read_clock: Callable[[], Awaitable[ClockReading]]
    successors: Callable[[], Sequence[Assignment]]


@dataclass(slots=True)
class _Worker:
    """``state`` is None until its first batch has been stored."""

    host: Host
    assignment: Assignment
    state: WorkerState | None = None


class RegionRunner:
    """`follow` and `prepare` each do one step, and `run` calls them side by side."""

    def __init__(self, context: RunnerContext, plan: Plan, region: RegionPlan) -> None:
        self.name = region.site.name
        self.progress = RegionProgress()
        self._context = context
        self._clock = context.clock
        self._publisher = Publisher(context.ledger, self.name, self._clock.elapsed)
        self._failures = Failures(self.name, context.limits)
        self._debouncer = RebuildDebouncer(context.limits)
        self._live: _Worker | None = None
        self._successor: _Worker | None = None
        self._waiting: Waiting | None = None
        self._successor_last_change = math.inf
        self._backlogged = self._statuses_are_current = False
        self._is_following = self._is_taking_over = self._is_late = False
        self._news, self._successor_wanted = asyncio.Event(), asyncio.Event()
        self._later: asyncio.TimerHandle | None = None
        self.reconfigure(plan, region)

    @property
    def is_caught_up(self) -> bool:
        """Whether, as of the last step, no event waited and no rebuild was to come."""
        return self.progress.state == "live" and not (self._waiting and self._waiting.waits)

    @property
    def idle(self) -> bool:
        """Whether signals, alerts and statuses reflect every stored event, or there is no detector left to do so."""
        is_busy = self._is_following or self._news.is_set() or self._later is not None or not self._statuses_are_current
        return (self.is_caught_up and not is_busy) or (self._live is None and self._all_are_set_aside)

    @property
    def successor(self) -> Assignment | None:
        return self._successor.assignment if self._successor else None

    @property
    def has_whole_history(self) -> bool:
        """Whether the ledger holds the claims of all the history, even if some of them are about to be corrected."""
        state = self._live_state
        return state is not None and state.finished and not state.partial

    @property
    def last_change_needed(self) -> float:
        """The changes after this one must stay in the log."""
        saved = self._publisher.saved
        return min(saved.last_change if saved else 0, self._successor_last_change)

    @property
    def taken(self) -> Taken:
        """How much of the catalog the ledger reflects, under the present settings."""
        live, state = self._live, self._live_state
        if live is None or state is None or live.assignment.fingerprint != self._fingerprint:
            return Taken(0, -math.inf, -math.inf)
        last_change = self._waiting.last_change_shown if self._waiting else state.last_change
        return Taken(last_change, math.inf if state.finished else state.reached, state.settled)

    def reconfigure(self, plan: Plan, region: RegionPlan) -> None:
        self._plan, self._region, self._fingerprint = plan, region, fingerprint(region, plan.any_type)
        self._reach = widened(region.site.area, region.site.margin_km)
        self._failures.forgive()
        self._show_progress()
        self._successor_wanted.set()
        self.wake()

    def wake(self) -> None:
        self._news.set()

    def wake_for(self, places: Sequence[tuple[float, float]]) -> None:
        """Events elsewhere can wait for their own regions to answer. They matter here only if they have moved out."""
        if any(self._reach.contains(*place) for place in places):
            self.wake()
        elif self._later is None:
            self._later = asyncio.get_running_loop().call_later(_FAR_SECONDS * random.uniform(1, 2), self.wake)

    def close(self) -> None:
        """Stop the workers. Nothing of theirs is stored from now on."""
        self._publisher.closed = True
        for worker in (self._live, self._successor):
            if worker is not None:
                worker.host.stop()

    async def run(self) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(self._repeat(self.follow, self._news))
                tasks.create_task(self._repeat(self.prepare, self._successor_wanted))
        finally:
            self.close()

    async def follow(self) -> bool:
        """Have the live worker take what is new, and let a successor that is ready take over. True if more waits."""
        self._news.clear()
        if self._later is not None:
            self._later.cancel()
            self._later = None
        self._is_following = True
        try:
            successor = self._successor if self._successor_is_ready else None
            if self._live is not None and not await self._follow_with(self._live):
                self._live = None
                self._successor_wanted.set()
            # The live worker has gone first, so that no new event waits for the takeover.
            if successor is not None and successor is self._successor and self._successor_is_ready:
                await self._take_over(successor)
        finally:
            self._is_following = False
        self._show_progress()
        return self._live_state is not None and not self._live_state.finished

    async def prepare(self) -> bool:
        """Start a successor if one is needed, or have it catch up by a step. True if it has more to do."""
        self._successor_wanted.clear()
        if self._successor is not None and not self._is_suitable(self._successor):
            self._dismiss_successor()
        if self._successor_is_ready or (self._successor is None and not self._is_successor_due):
            return False
        successor = self._successor or self._appoint_successor()
        patience, assignment = self._context.limits.background_patience_seconds, successor.assignment
        try:
            request = await self._request()
            if successor.state is None:
                await successor.host.create(RegionWorker, assignment, request, patience_seconds=patience)
                request = await self._request()
            niceness = 0 if assignment.urgent else _REBUILD_NICENESS
            batch, state = await successor.host.call("catch_up", request, patience_seconds=patience, niceness=niceness)
            await self._publisher.publish_past(assignment, batch, state, first=successor.state is None)
        except Exception as error:
            self._note_failure(successor, error)
            self._dismiss_successor()
            return True
        self._note_step(successor, batch, state)
        self._successor_last_change = state.last_change
        self._debouncer.note_rows(batch.rows)
        if state.finished:
            self.wake()
        return not state.finished

    async def catch_up(self) -> None:
        """In place of `run`: do all that can be done before more time has passed."""
        while True:
            has_more = await self.follow()
            while await self.prepare():
                pass
            if not (has_more or self._successor_is_ready):
                return

    async def _repeat(self, step: Callable[[], Awaitable[bool]], woken: asyncio.Event) -> None:
        while not self._publisher.closed:
            if not await step():
                with suppress(TimeoutError):
                    async with asyncio.timeout(_TICK_SECONDS if self.idle else _SOON_SECONDS):
                        await woken.wait()

    async def _follow_with(self, worker: _Worker) -> bool:
        """One live step. False if the worker failed."""
        try:
            batch, state = await self._live_step(worker)
            if self._successor is not None:  # it vouches for the checkpoints now, and would not know of this one
                batch.checkpoint = None
            await self._publisher.publish(worker.assignment, batch, state, taking_over=worker is not self._live)
        except Exception as error:
            worker.host.stop()
            self._note_failure(worker, error)
            return False
        self._waiting, self._backlogged = batch.waiting, batch.backlogged
        self._note_step(worker, batch, state)
        self._debouncer.note_changes(batch, self._clock.elapsed())
        progress, self._statuses_are_current = self.progress, batch.statuses_are_current
        if batch.statuses is not None:
            progress.statuses, progress.refit_days = batch.statuses, batch.refit_days
        if state.finished:
            progress.current_at = monotonic()
        if self._backlogged:
            self._successor_wanted.set()
        return True

    async def _live_step(self, worker: _Worker) -> Step:
        patience = self._context.limits.live_patience_seconds
        late = asyncio.get_running_loop().call_later(_LATE_SECONDS, self._note_lateness)
        try:
            return await worker.host.call("follow", await self._request(), patience_seconds=patience)
        finally:
            late.cancel()
            self._is_late = False

    async def _take_over(self, successor: _Worker) -> None:
        """The old worker is kept until its successor has shown that it can take a live step."""
        self._successor, self._is_taking_over = None, True
        try:
            if await self._follow_with(successor):
                if self._live is not None:
                    self._live.host.stop()
                    self.progress.rebuilds += 1
                self._live, self.progress.error = successor, None
                self._failures.note_success()
        finally:
            self._is_taking_over, self._successor_last_change = False, math.inf
            if self._live is not successor:
                successor.host.stop()
        self._successor_wanted.set()

    @property
    def _live_state(self) -> WorkerState | None:
        return self._live.state if self._live else None

    @property
    def _successor_is_ready(self) -> bool:
        successor = self._successor
        return bool(successor and successor.state and successor.state.finished and self._is_suitable(successor))

    @property
    def _detectors_to_run(self) -> tuple[str, ...]:
        return self._failures.to_run(self._region.detectors, self._clock.elapsed())

    @property
    def _all_are_set_aside(self) -> bool:
        return bool(self._region.detectors) and not self._detectors_to_run

    @property
    def _is_urgent(self) -> bool:
        """Whether the live worker is missing, is running what it should not, or cannot reach the present soon."""
        if self._live is None or self._backlogged:
            return True
        assignment = self._live.assignment
        return assignment.fingerprint != self._fingerprint or not {*assignment.detectors} <= {*self._detectors_to_run}

    @property
    def _is_stale(self) -> bool:
        state = self._live_state
        return self._publisher.unfinished_since < math.inf or (state is not None and state.provisional)

    @property
    def _is_successor_due(self) -> bool:
        now = self._clock.elapsed()
        if self._publisher.closed or self._is_taking_over or now < self._failures.restart_at or self._all_are_set_aside:
            return False
        if self._live is None:
            return True
        is_outdated = self._is_urgent or self._live.assignment.detectors != self._detectors_to_run
        is_due = is_outdated or (
            self._is_stale and self._debouncer.is_due(now, taking_history=self._clock.taking_history)
        )
        return is_due and self._has_room_for_successor

    @property
    def _has_room_for_successor(self) -> bool:
        limits, is_urgent = self._context.limits, self._is_urgent
        most = limits.most_urgent_successors if is_urgent else limits.most_background_successors
        return sum(each.urgent == is_urgent for each in self._context.successors()) < most

    def _is_suitable(self, successor: _Worker) -> bool:
        assignment = successor.assignment
        is_wanted = assignment.fingerprint == self._fingerprint and {*assignment.detectors} <= {*self._detectors_to_run}
        return is_wanted and (assignment.urgent or not self._is_urgent)

    def _appoint_successor(self) -> _Worker:
        with suppress(OSError):  # it will read the model files as they are now, or report the one that is missing
            self._fingerprint = fingerprint(self._region, self._plan.any_type)
        assignment = Assignment(
            data_dir=self._context.ledger.database.data_dir,
            region=self._region,
            detectors=self._detectors_to_run,
            fingerprint=self._fingerprint,
            any_type=self._plan.any_type,
            urgent=self._is_urgent,
            limits=self._context.limits,
        )
        self._successor_last_change = self.last_change_needed
        self._successor = _Worker(self._context.make_host(), assignment)
        self._debouncer.note_start(self._clock.elapsed())
        self._show_progress()
        return self._successor

    def _dismiss_successor(self) -> None:
        if self._successor is not None:
            self._successor.host.stop()
        self._successor, self._successor_last_change = None, math.inf
        self._show_progress()

    def _note_step(self, worker: _Worker, batch: OutputBatch, state: WorkerState) -> None:
        worker.state = state
        self.progress.events += batch.events
        self.progress.rewinds += batch.rewinds

    def _note_failure(self, worker: _Worker, error: Exception) -> None:
        if not self._publisher.closed:
            reason = self._failures.note(error, worker.assignment.detectors, self._clock.elapsed())
            self.progress.failures += 1
            if self._live in (None, worker):
                self.progress.error = reason

    def _note_lateness(self) -> None:
        self._is_late = True
        self._show_progress()

    def _show_progress(self) -> None:
        progress, live, state = self.progress, self._live, self._live_state
        running = live.assignment.detectors if live else self._detectors_to_run
        is_outdated = live is not None and live.assignment.fingerprint != self._fingerprint
        left_out = [] if is_outdated else [name for name in self._region.detectors if name not in running]
        progress.set_aside = {name: self._failures.reason_for(name) for name in left_out}
        progress.behind = state is None or not state.finished or self._is_late
        progress.provisional = state is not None and state.provisional
        progress.rebuilding = is_outdated or self._is_stale or self._successor is not None

    async def _request(self) -> Request:
        reading = await self._context.read_clock()
        plan, state = self._plan, self._live_state
        return Request(
            clock=reading,
            live_seconds=plan.live_seconds,
            retention_seconds=plan.retention_seconds,
            simulated=plan.simulated,
            waiting=self._waiting,
            live_boundary=state.boundary if state else math.inf,
            claims_scored=self._context.ledger.scorekeeper.claims_scored(self.name),
            places=self._region.site.places,
        )
