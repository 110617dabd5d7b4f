"""The store and the engine in this process, under a clock that the test sets, a step at a time."""

import traceback
from contextlib import ExitStack
from dataclasses import replace

from seiswatch.config.schema import API_FEED
from seiswatch.engine.clock import Clock
from seiswatch.engine.engine import Engine
from seiswatch.engine.hosts import JobError
from seiswatch.engine.intake import Intake
from seiswatch.engine.scorekeeper import Scorekeeper
from seiswatch.feeds.contract import Batch
from seiswatch.formats.records import EventRecord
from seiswatch.messages.scores import ScoreEntry
from seiswatch.store.alerts import active_alerts, list_alerts
from seiswatch.store.signals import list_signals
from seiswatch.store.upsert import MergeRules
from tests.support.stores import database_in


def as_record(event):
    origin = event.time, event.latitude, event.longitude, event.depth_km
    return EventRecord(event.id, *origin, event.magnitude, picks=event.picks)


class InlineHost:
    """Keeps a region's worker in this process, where a test can patch it and no process needs starting."""

    def __init__(self):
        self.activity, self.worker = [0, 0], None

    async def create(self, factory, *arguments, patience_seconds):
        self.worker = self._attempt(factory, self.activity, *arguments)

    async def call(self, method, *arguments, patience_seconds, niceness=0):
        if self.worker is None:
            raise JobError("its process died", "died")
        return self._attempt(getattr(self.worker, method), *arguments)

    def stop(self):
        if self.worker is not None:
            self.worker._connection.close()
        self.worker = None

    def _attempt(self, function, *arguments):
        try:
            return function(*arguments)
        except Exception:
            raise JobError(traceback.format_exc(), "raised", self.activity[0]) from None


class NoRecord(Scorekeeper):
    """Says that no scoring is needed, and gives every alert the same short record."""

    def claims_scored(self, region):
        return EveryDetector()

    def record_of(self, region, detector, question):
        return replace(ScoreEntry.empty(region, detector, question), sentence="No record yet.")


class EveryDetector(dict):
    def get(self, detector, default=None):
        return 10**9


class Rig:
    """``now`` is the time. The system clock is ``clock_error`` seconds ahead of it, and unused in ``playback``."""

    playback = False
    is_durable = True

    def __init__(self, folder, plan, now, limits=None, host=InlineHost, scorekeeper=NoRecord):
        self.folder, self.plan, self.now, self.clock_error = folder, plan, now, 0.0
        self._limits, self._host, self._scorekeeper = limits, host, scorekeeper
        self._open = ExitStack()

    def __enter__(self):
        self.database = self._open.enter_context(database_in(self.folder, self.is_durable))
        wall = None if self.playback else lambda: self.now + self.clock_error
        self.clock = Clock(wall, lambda: self.now)
        self.engine = Engine(self.database, self.plan, self.clock, self._scorekeeper(), self._host, self._limits)
        self.intake = Intake(self.database, self.clock, self.engine, MergeRules())
        return self

    def __exit__(self, *exception):
        for runner in self.engine.runners.values():
            runner.close()
        self._open.close()

    def restart(self):
        """As after a kill: all that was not committed is gone."""
        self.__exit__()
        self.__enter__()

    def reconfigure(self, plan):
        self.plan = plan
        self.engine.reconfigure(plan)

    async def store(self, *records, backfill=False):
        await self.intake.submit(API_FEED, Batch(records, backfill=backfill))

    async def follow(self):
        """One step of each live worker."""
        await self.engine.tend()
        return any([await runner.follow() for runner in self.engine.runners.values()])

    async def prepare(self):
        """One step of each successor."""
        return any([await runner.prepare() for runner in self.engine.runners.values()])

    async def answer(self):
        """Let every region take what is stored, with no time passing and no more background work than it needs."""
        await self.follow()
        while any(progress.behind and not progress.error for progress in self.engine.progress.values()):
            await self.prepare()
            await self.follow()

    async def settle(self):
        """Let the seconds pass that the engine waits, until it has nothing left to do."""
        for _ in range(400):
            while await self.follow() | await self.prepare():
                pass
            await self.follow()
            if all(runner.is_caught_up for runner in self.engine.runners.values()):
                return
            self.now += 1
        raise AssertionError(f"the engine does not settle: {self.engine.progress}")

    async def feed(self, *records, backfill=False):
        await self.store(*records, backfill=backfill)
        await self.settle()

    async def signals(self, **filters):
        return await self.database.read(
            lambda connection: [each.to_json() for each in list_signals(connection, **filters)]
        )

    async def messages(self):
        return await self.database.read(lambda connection: [body.to_json() for _, _, body in list_alerts(connection)])

    async def sent(self):
        """The messages that went to subscribers."""
        return await self.database.read(
            lambda connection: [body.to_json() for _, sent, body in list_alerts(connection) if sent]
        )

    async def active(self):
        return [said.body.to_json() for said in await self.database.read(active_alerts)]
