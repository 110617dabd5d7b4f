"""Keeps a running daemon's incidents current."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from sqlite3 import Connection
from time import perf_counter

from seiswatch.engine.engine import Engine
from seiswatch.engine.scorekeeper import Scorekeeper
from seiswatch.incidents.messages import enter_reviewed
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.incidents.review import review
from seiswatch.places import load_towns
from seiswatch.store.alerts import LedgerEntry, count_open_incidents
from seiswatch.store.database import Database

_TICK_SECONDS = 1.0
# A review is followed by a pause this many times as long, so that a storm of news leaves the daemon its time.
_REST_PER_WORK = 4


class IncidentDesk:
    """Reviews the incidents after each write of the engine's, and every second.

    ``open`` counts the open incidents by region, severity and whether they are acknowledged.
    """

    def __init__(
        self, database: Database, engine: Engine, scorekeeper: Scorekeeper, plan: Callable[[], IncidentPlan]
    ) -> None:
        self.open: Mapping[tuple[str, str, bool], int] = {}
        self._database, self._engine, self._scorekeeper, self._plan = database, engine, scorekeeper, plan
        self._reviewed_writes = 0

    @property
    def idle(self) -> bool:
        """Whether the incidents reflect all that the engine has published."""
        return self._reviewed_writes == self._engine.writes

    async def run(self) -> None:
        await asyncio.to_thread(load_towns)
        while True:
            news, started = self._database.news.next, perf_counter()
            await self.step()
            await asyncio.sleep(min(_REST_PER_WORK * (perf_counter() - started), _TICK_SECONDS))
            with suppress(TimeoutError):
                async with asyncio.timeout(_TICK_SECONDS):
                    await news.wait()

    async def step(self) -> None:
        writes, database = self._engine.writes, self._database
        if entries := await database.read(review, self._plan(), self._scorekeeper.record_of, self._engine.clock.now):
            is_entered = await database.write_eventually(self._enter, entries)
            database.news.ring()
            if not is_entered:
                return
        self.open = await database.read(count_open_incidents)
        self._reviewed_writes = writes

    def _enter(self, connection: Connection, entries: list[LedgerEntry]) -> bool:
        """A replica may have given up a region since the review read it."""
        elsewhere = self._engine.plan.elsewhere
        return enter_reviewed(connection, [entry for entry in entries if entry.body["region"] not in elsewhere])
