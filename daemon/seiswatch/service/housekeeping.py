"""Chores: noting when the feeds are up, and dropping signals past their retention."""

import asyncio
import math
from collections.abc import Callable

from seiswatch.engine.engine import Engine
from seiswatch.store.claims import mark_up
from seiswatch.store.database import Database
from seiswatch.store.events import newest_event_time
from seiswatch.store.signals import prune_signals

_ROUND_SECONDS = 30
_SIGNALS_PER_TRANSACTION = 5000


async def keep_house(database: Database, engine: Engine, feeds_are_up: Callable[[], bool]) -> None:
    while True:
        if feeds_are_up() and not engine.plan.exercise:
            await database.write_eventually(mark_up, engine.clock.now)
        if (kept_seconds := engine.plan.retention_seconds) is not None:
            # Counting from the newest event keeps a clock that has jumped ahead from emptying the ledger.
            newest = await database.read(newest_event_time, engine.clock.now)
            before = (-math.inf if newest is None else newest) - kept_seconds
            while await database.write_eventually(prune_signals, before, _SIGNALS_PER_TRANSACTION):
                pass
        await asyncio.sleep(_ROUND_SECONDS)
