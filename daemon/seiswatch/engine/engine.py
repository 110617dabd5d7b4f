"""Runs a `RegionRunner` for each region of the plan, and does the chores that concern them all."""

import asyncio
import logging
import math
import sqlite3
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from sqlite3 import Connection
from typing import Any

from seiswatch.alerting.announcer import Announcer
from seiswatch.alerting.episodes import Episodes
from seiswatch.alerting.renaming import transfer_alerts
from seiswatch.engine.clock import FUTURE_SECONDS, JUMP_SECONDS, Clock, ClockReading
from seiswatch.engine.hosts import Host
from seiswatch.engine.limits import Limits
from seiswatch.engine.plan import FIRST_START, HISTORY_UNTIL, Plan
from seiswatch.engine.progress import RegionProgress
from seiswatch.engine.publisher import Ledger
from seiswatch.engine.runner import RegionRunner, RunnerContext
from seiswatch.engine.scorekeeper import Scorekeeper
from seiswatch.formats.records import EventRecord
from seiswatch.messages.scores import ScoreEntry
from seiswatch.store.adoptions import add_adoption
from seiswatch.store.alerts import count_active_alerts
from seiswatch.store.changes import newest_change, prune_changes
from seiswatch.store.database import Database
from seiswatch.store.events import newest_event_time
from seiswatch.store.facts import get_fact, set_fact
from seiswatch.store.future import forget_future, time_known_to_have_passed
from seiswatch.store.progress import keep_progress_of, published_until
from seiswatch.store.signals import append_signals
from seiswatch_detectors.contract import Adoption
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import format_time

__all__ = ["FIRST_START", "HISTORY_UNTIL", "Engine"]

log = logging.getLogger(__name__)

_TICK_SECONDS = 1.0
_FEW_RECORDS = 100


class Engine:
    """``writes`` counts the transactions that have added to the ledger."""

    def __init__(
        self,
        database: Database,
        plan: Plan,
        clock: Clock,
        scorekeeper: Scorekeeper,
        make_host: Callable[[], Host],
        limits: Limits | None = None,
    ) -> None:
        self.clock = clock
        self.runners: dict[str, RegionRunner] = {}
        self.writes = 0
        self.active_alerts: Mapping[tuple[str, str], int] = {}
        self._database = database
        self._scorekeeper = scorekeeper
        self._context = RunnerContext(
            ledger=Ledger(
                database,
                scorekeeper,
                on_write=self._count_alerts,
                on_written=self._notify_written,
                exercise=plan.exercise,
            ),
            clock=clock,
            limits=limits or Limits(),
            make_host=make_host,
            read_clock=self._read_clock,
            successors=lambda: [runner.successor for runner in self.runners.values() if runner.successor],
        )
        self._replanned = asyncio.Event()
        self._tended_plan: Plan | None = None
        self._tended_at = math.inf
        self._is_clock_behind = False
        self.reconfigure(plan)

    @property
    def progress(self) -> dict[str, RegionProgress]:
        return {name: runner.progress for name, runner in self.runners.items()}

    @property
    def idle(self) -> bool:
        """Whether signals, alerts and statuses reflect every stored event."""
        return self._tended_plan is not None and all(runner.idle for runner in self.runners.values())

    @property
    def has_whole_history(self) -> bool:
        return all(runner.has_whole_history or runner.progress.error for runner in self.runners.values())

    def wake(self) -> None:
        for runner in self.runners.values():
            runner.wake()

    def wake_for(self, records: Sequence[EventRecord]) -> None:
        """Wake first the regions in which these records lie. A deletion may give no place, and wakes them all."""
        given = ((each.latitude, each.longitude) for each in records)
        places = [(north, east) for north, east in given if north is not None and east is not None]
        if len(places) < len(records) or len(records) > _FEW_RECORDS:
            self.wake()
        else:
            for runner in self.runners.values():
                runner.wake_for(places)

    def reconfigure(self, plan: Plan) -> None:
        """A region that has left the plan falls silent at once. One that has changed goes on until it is replaced."""
        self.plan, regions = plan, {region.site.name: region for region in plan.regions}
        for name, runner in self.runners.items():
            if name in regions:
                runner.reconfigure(plan, regions[name])
            else:
                runner.close()
        self.runners = {
            name: self.runners.get(name) or RegionRunner(self._context, plan, region)
            for name, region in regions.items()
        }
        self._replanned.set()

    async def run(self) -> None:
        started: set[RegionRunner] = set()
        async with asyncio.TaskGroup() as tasks:
            while True:
                self._replanned.clear()
                with suppress(sqlite3.OperationalError):  # the database reports it, and the next tick tries again
                    await self.tend()
                    for runner in {*self.runners.values()} - started:
                        tasks.create_task(runner.run(), name=f"region-{runner.name}")
                    started = {*self.runners.values()}
                with suppress(TimeoutError):
                    async with asyncio.timeout(_TICK_SECONDS):
                        await self._replanned.wait()

    async def tend(self) -> None:
        """Check the clock, end the alerts that no detector looks after, and drop the changes that all have read."""
        plan, runners = self.plan, list(self.runners.values())
        running = {(name, detector) for name, detector in plan.running if detector not in self.progress[name].set_aside}
        needed = min((runner.last_change_needed for runner in runners), default=math.inf)

        def tend(connection: Connection) -> bool:
            self._check_clock(connection)
            now = self.clock.now
            if now < self._tended_at - JUMP_SECONDS and not (self._is_clock_behind or self.clock.follows_events):
                forget_future(connection, now, self.clock.horizon)
            self._tended_at = now
            if plan is not self._tended_plan:
                transfer_alerts(
                    connection, {each.site.name: each.site.area for each in plan.regions}, plan.elsewhere, now
                )
                keep_progress_of(connection, [runner.name for runner in runners])
            if get_fact(connection, FIRST_START) is None:
                set_fact(connection, FIRST_START, now)
            prune_changes(connection, int(min(needed, newest_change(connection))))
            written = connection.total_changes
            announcer = Announcer(connection, now, self._scorekeeper.record_of, lambda _: False, exercise=plan.exercise)
            announcer.expire_others(running, plan.elsewhere, now)
            self._count_alerts(connection)
            return connection.total_changes != written

        if await self._database.write(tend):
            self._notify_written()
        self._tended_plan = plan

    async def announce(self, signal: Signal, record: ScoreEntry) -> None:
        """Enter a signal that no detector gave, with an alert if it raises one. That alert lasts its period."""

        def enter(connection: Connection) -> None:
            if signal.region in self.plan.elsewhere:
                return
            now = self.clock.now
            append_signals(connection, [signal], now)
            announcer = Announcer(
                connection=connection,
                now=now,
                record_of=lambda *_: record,
                is_news=lambda _: True,
                simulated=self.plan.simulated,
                exercise=self.plan.exercise,
            )
            for transition in Episodes().take(signal):
                announcer.announce(transition)
            self._count_alerts(connection)

        await self._database.write(enter)
        self._database.news.ring()

    async def adopt(self, region: str, detector: str, model: Mapping[str, Any]) -> None:
        """Let a refitted model speak from now on. What was said before stays its predecessor's."""

        def enter(connection: Connection) -> None:
            time = max(self.clock.now, published_until(connection, region))
            add_adoption(connection, region, detector, Adoption(time, model))

        await self._database.write_eventually(enter)
        self.wake()

    async def _read_clock(self) -> ClockReading:
        if self.clock.follows_events or self.clock.now < self._tended_at - JUMP_SECONDS:
            await self._database.read_promptly(self._check_clock)
        return self.clock.read()

    def _check_clock(self, connection: Connection) -> None:
        """Tell the clock what the catalog knows of the time."""
        clock = self.clock
        if clock.follows_events:
            clock.note_past(newest_event_time(connection, clock.horizon))
            return
        past = time_known_to_have_passed(connection, clock.system_time + FUTURE_SECONDS)
        if past is not None and not self._is_clock_behind:
            log.error("the system clock is wrong: earthquakes up to %s are in the ledger already", format_time(past))
        clock.note_past(past)
        self._is_clock_behind = past is not None

    def _count_alerts(self, connection: Connection) -> None:
        self.active_alerts = count_active_alerts(connection)

    def _notify_written(self) -> None:
        self.writes += 1
        self._database.news.ring()
