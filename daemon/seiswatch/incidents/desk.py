"""Keeps a running daemon's incidents current."""

import asyncio
import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from sqlite3 import Connection
from time import perf_counter

from seiswatch.engine.engine import Engine
from seiswatch.engine.scorekeeper import Scorekeeper
from seiswatch.incidents.happenings import Happenings
from seiswatch.incidents.patience import read_backlog
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.incidents.review import REVIEWED_UNTIL, Entry, enter, review
from seiswatch.places import load_towns
from seiswatch.store.alerts import count_open_incidents
from seiswatch.store.database import Database
from seiswatch.store.facts import set_fact
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.times import DAY

log = logging.getLogger(__name__)

EVERY_INCIDENT = "all"
"""What is set aside when the review itself fails."""

_TICK_SECONDS = 1.0
# A review is followed by a pause this many times as long, so that a storm of news leaves the daemon its time.
_REST_PER_WORK = 4
# With very many incidents, a whole review slows the alerts. The longer it takes, the longer the next one is put off.
_BRIEF_SECONDS, _WAIT_PER_EXCESS, _LONGEST_WAIT_SECONDS = 0.1, 20, 30.0

_Proposal = tuple[Sequence[Entry], float]


class IncidentDesk:
    """Reviews the incidents after each write of the engine's, and every second. No failure here stops the daemon.

    ``open`` counts the open incidents by region, severity and whether they are acknowledged. ``set_aside`` gives the
    reason for each incident that cannot be reviewed. It is tried again at every review.
    """

    def __init__(
        self, database: Database, engine: Engine, scorekeeper: Scorekeeper, plan: Callable[[], IncidentPlan]
    ) -> None:
        self.open: Mapping[tuple[str, str, bool], int] = {}
        self.set_aside: Mapping[str, str] = {}
        self._database, self._engine, self._scorekeeper, self._plan = database, engine, scorekeeper, plan
        self._reviewed_writes = 0
        self._waiting_since: dict[str, float] = {}
        self._happenings, self._proposed = Happenings(), list[Circle]()
        self._noted_until = 0.0

    @property
    def is_waiting(self) -> bool:
        """Whether a message is being put off until the engine has caught up."""
        return bool(self._waiting_since)

    @property
    def idle(self) -> bool:
        """Whether the incidents reflect all that the engine has published."""
        return self._reviewed_writes == self._engine.writes and not self.is_waiting

    async def run(self) -> None:
        await asyncio.to_thread(load_towns)
        whole_at = 0.0
        while True:
            news, started = self._database.news.next, perf_counter()
            is_whole = started >= whole_at or (self._engine.idle and self._reviewed_writes != self._engine.writes)
            await self.step(is_whole=is_whole)
            seconds = perf_counter() - started
            if is_whole:
                whole_at = started + min(_WAIT_PER_EXCESS * (seconds - _BRIEF_SECONDS), _LONGEST_WAIT_SECONDS)
            await asyncio.sleep(min(_REST_PER_WORK * seconds, _TICK_SECONDS))
            with suppress(TimeoutError):
                async with asyncio.timeout(_TICK_SECONDS):
                    await news.wait()

    async def step(self, *, is_whole: bool = True) -> None:
        """A review that is not whole takes only the incidents near new alerts and large earthquakes."""
        writes = self._engine.writes
        try:
            if await self._review(is_whole=is_whole) and is_whole:
                self._reviewed_writes = writes
        except Exception as error:
            self._note_failures({EVERY_INCIDENT: error}, is_whole=True)
            self._reviewed_writes = writes

    async def _review(self, *, is_whole: bool) -> bool:
        """False if an incident had a message in the meantime, so that the review must be done again."""
        database, engine, clock = self._database, self._engine, self._engine.clock
        plan, now, settled, elsewhere = self._plan(), clock.now, clock.settled, engine.plan.elsewhere
        taken = {name: runner.taken for name, runner in engine.runners.items() if not runner.progress.error}

        def read(connection: Connection) -> tuple[list[_Proposal], Mapping[str, Exception]]:
            news = None
            if is_whole:
                self._happenings.pass_over(connection, plan, now)
                self.open = count_open_incidents(connection)
            elif not (news := self._happenings.since_last_look(connection, plan, now) + self._proposed):
                return [], {}
            found = review(connection, plan, self._scorekeeper.record_of, now, elsewhere, news)
            if not found.proposals:
                return [], found.failures
            backlog = read_backlog(connection, taken, now, settled)
            return [
                (entries, backlog.patience_seconds(entries[0].message)) for entries in found.proposals
            ], found.failures

        proposals, failures = await database.read(read)
        self._note_failures(failures, is_whole=is_whole)
        self._proposed = [entries[0].message.zone for entries, _ in proposals]
        if entries := self._due(proposals):
            is_entered = await database.write_eventually(self._enter, entries)
            if is_entered:
                entered = {entry.message.id for entry in entries}
                self._proposed = [each[0].message.zone for each, _ in proposals if each[0].message.id not in entered]
            database.news.ring()
            return is_entered
        is_all_told = is_whole and not (proposals or failures or clock.follows_events)
        if is_all_told and abs(settled - self._noted_until) > DAY and settled > 0:
            await database.write_eventually(set_fact, REVIEWED_UNTIL, settled)
            self._noted_until = settled
        return True

    def _due(self, proposals: Sequence[_Proposal]) -> list[Entry]:
        elapsed, before, due = self._engine.clock.elapsed(), self._waiting_since, list[Entry]()
        self._waiting_since = {}
        for entries, patience_seconds in proposals:
            # Urgent news has a wait of its own, whatever routine change was waiting before it.
            name = f"{entries[0].message.id} {entries[0].message.urgent}"
            if elapsed >= (since := before.get(name, elapsed)) + patience_seconds:
                due += entries
            else:
                self._waiting_since[name] = since
        return due

    def _enter(self, connection: Connection, entries: Sequence[Entry]) -> bool:
        """A replica may have given up a region since the review read it."""
        elsewhere = self._engine.plan.elsewhere
        is_entered = enter(connection, (entry for entry in entries if entry.message.region not in elsewhere))
        self.open = count_open_incidents(connection)
        return is_entered

    def _note_failures(self, failures: Mapping[str, Exception], *, is_whole: bool) -> None:
        for name in failures.keys() - self.set_aside.keys():
            log.error("the incident review has set aside %s, and will keep trying", name, exc_info=failures[name])
        reasons = {name: f"{type(error).__name__}; see the log" for name, error in failures.items()}
        self.set_aside = reasons if is_whole else {**self.set_aside, **reasons}
