"""Running a feed without the rest of the daemon."""

import asyncio
import json
import time
from contextlib import asynccontextmanager, suppress

from seiswatch.feeds.follow import follow
from seiswatch.feeds.health import FeedHealth
from seiswatch.feeds.settings import FdsnFeed
from seiswatch.formats.records import EventRecord
from seiswatch.store.revisions import feed_records, get_cursor, set_cursor
from seiswatch.store.upsert import MergeRules, upsert_all
from seiswatch_detectors.times import DAY
from tests.support.loading import stored_events
from tests.support.stores import connection_to

QUICK = {"poll_seconds": 0.03, "reconcile_seconds": 0.03, "pause_seconds": 0, "backfill_days": 100}


def quake(name, days_ago=0.01, latitude=35.7, longitude=-117.5, magnitude=3.0, **more):
    origin = round(time.time() - days_ago * DAY, 3)
    return EventRecord(str(name), origin, latitude, longitude, 8.0, magnitude, "ml", "earthquake", **more)


def fdsn_settings(server, kind=FdsnFeed, **keys):
    agency = server.name if server.name in ("usgs", "geonet", "emsc") else None
    defaults = {key: value for key, value in QUICK.items() if key != "backfill_days" or "backfill_start" not in keys}
    return kind(**{"name": "test", "url": server.url, "agency": agency} | defaults | keys)


class StoreInlet:
    """A real store. ``catalogs`` has what detectors could see after each batch, as magnitudes by event id."""

    def __init__(self, path=":memory:"):
        self.connection = connection_to(path)
        self.batches, self.catalogs = [], [{}]

    async def submit(self, batch):
        self.batches.append(batch)
        marks = {"backfill": batch.backfill, "is_listing": batch.is_listing, "reused_ids": batch.reused_ids}
        upsert_all(self.connection, "test", batch.records, MergeRules(), time.time(), **marks)
        if batch.cursor is not None:
            set_cursor(self.connection, "test", batch.cursor)
        self.catalogs.append({event.id: event.magnitude for event in stored_events(self.connection)})

    async def cursor(self):
        return get_cursor(self.connection, "test")

    async def stored(self, start, end):
        return feed_records(self.connection, "test", start, end)


class MemoryInlet:
    """Keeps every batch, and the latest record of each event by key."""

    def __init__(self):
        self.batches = []
        self.events = {}
        self.saved = {}

    @property
    def records(self):
        return [record for batch in self.batches for record in batch.records]

    @property
    def rejects(self):
        return [reject for batch in self.batches for reject in batch.rejects]

    @property
    def deletions(self):
        return [record.key for record in self.records if record.deleted]

    async def submit(self, batch):
        self.batches.append(batch)
        for record in batch.records:
            for key in (record.key, *(() if record.deleted else record.aliases)):
                self.events.pop(EventRecord(key).key, None)
            if not record.deleted:
                self.events[record.key] = record
        if batch.cursor is not None:
            self.saved = json.loads(json.dumps(batch.cursor, ensure_ascii=False).encode())

    async def cursor(self):
        return self.saved

    async def stored(self, start, end):
        return [record for record in self.events.values() if start <= record.time <= end]


@asynccontextmanager
async def following(settings, inlet=None, areas=()):
    inlet, health = inlet or MemoryInlet(), FeedHealth()
    task = asyncio.create_task(follow(settings, inlet, areas, health))
    try:
        yield inlet, health
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task


async def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition did not come true"
        await asyncio.sleep(0.01)


async def heartbeats(inlet, count=4):
    """Wait until the feed has vouched for the present that many more times."""
    for _ in range(count):
        now = time.time()
        await until(lambda now=now: any((batch.complete_until or 0) >= now for batch in inlet.batches[-20:]))
