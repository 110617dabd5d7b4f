"""A dispatcher on a real database, with the test standing in for the engine."""

import asyncio
import time
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass

from prometheus_client import CollectorRegistry
from pydantic import TypeAdapter

from seiswatch.delivery.dispatcher import Dispatcher
from seiswatch.delivery.queueing import has_news
from seiswatch.delivery.settings import DeliverySettings, SubscriptionSettings
from seiswatch.messages.stored import StoredMessage
from seiswatch.store import outbox
from seiswatch.store.alerts import LedgerEntry, append_alert
from seiswatch.store.database import Database
from seiswatch_detectors.geometry import Box
from tests.support.stores import database_in

REGIONS = {
    "socal": Box(south=32, north=37, west=-122, east=-114),
    "fiji": Box(south=-25, north=-12, west=175, east=-175),
}


def alert(id="a1", revision=1, status=None, verdict="too few outcomes", **changes):
    return {
        "id": id,
        "revision": revision,
        "status": status or ("firing" if revision == 1 else "updated"),
        "region": "socal",
        "detector": "foreshock",
        "subject": "ci1",
        "severity": "moderate",
        "summary": "A larger earthquake has a 35% chance near 35.70°N 117.50°W.",
        "time": "2019-07-04T17:33:49.120Z",
        "started": "2019-07-04T17:02:55.340Z",
        "until": "2019-08-03T17:33:49.120Z",
        "issued": "2019-07-04T17:35:00.000Z",
        "latitude": 35.7,
        "longitude": -117.5,
        "magnitude": 4.0,
        "probability": 0.35,
        "base_rate": 0.07,
        "value": 0.35,
        "details": {"event_id": "ci2"},
        "record": {"verdict": verdict, "sentence": "Too few outcomes to judge.", "basis": "live"},
        "backfilled": False,
        "simulated": False,
        "all_clear": False,
        "exercise": False,
    } | changes


def subscription(name="duty", type="webhook", **keys):
    return TypeAdapter(SubscriptionSettings).validate_python({"name": name, "type": type, **keys})


async def until(condition, seconds=60):
    """Poll a plain or an async condition, and return what it gave."""
    deadline = time.monotonic() + seconds
    while True:
        result = condition()
        if result := await result if asyncio.iscoroutine(result) else result:
            return result
        assert time.monotonic() < deadline, "the condition did not come true"
        await asyncio.sleep(0.01)


async def say(database, *alerts):
    def append(connection):
        for body in alerts:
            append_alert(connection, LedgerEntry(body["id"], not body["backfilled"], StoredMessage.from_json(body)))

    await database.write(append)
    database.news.ring()


@asynccontextmanager
async def in_background(coroutine):
    task = asyncio.create_task(coroutine)
    try:
        yield task
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


@dataclass
class Delivering:
    database: Database
    dispatcher: Dispatcher
    registry: CollectorRegistry

    async def say(self, *alerts):
        """Append to the ledger, and wait until the messages are in the outbox."""
        await say(self.database, *alerts)
        await until(self._has_queued)

    async def _has_queued(self):
        return not await self.database.read(has_news)

    async def deliveries(self, state=None, name="duty"):
        """Oldest first."""
        return (await self.database.read(outbox.list_deliveries, name, state, None, 10_000))[::-1]

    async def drained(self, name="duty"):
        """Wait until nothing is left but updates that are being held back."""

        async def is_drained():
            upcoming = await self.database.read(outbox.upcoming, name, time.time(), 1)
            return all(not each.attempts and each.due > time.time() + 60 for each in upcoming)

        await until(is_drained)

    async def tell(self, *alerts, name="duty"):
        """Say each alert once the one before has been dealt with."""
        for body in alerts:
            await self.say(body)
            await self.drained(name)

    async def courier(self, name="duty"):
        return (await self.dispatcher.couriers())[name]

    def count(self, outcome, name="duty"):
        return self.registry.get_sample_value("seiswatch_deliveries_total", {"subscription": name, "outcome": outcome})


@asynccontextmanager
async def delivering(folder, *subscriptions, **settings):
    settings = DeliverySettings(**{"retry_seconds": 0.01, "max_retry_seconds": 0.05, "timeout_seconds": 60} | settings)
    registry = CollectorRegistry()
    with database_in(folder) as database:
        dispatcher = Dispatcher(database, settings, subscriptions, REGIONS, registry)
        async with in_background(dispatcher.run()):
            await dispatcher.couriers()
            yield Delivering(database, dispatcher, registry)


def story(receiver):
    return [(body["id"], body["revision"], body["status"]) for body in receiver.alerts]
