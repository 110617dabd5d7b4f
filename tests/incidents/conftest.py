"""The real engine and the incident desk, a step at a time, on made-up earthquakes."""

from contextlib import ExitStack

import pytest

from seiswatch.config.planning import make_incident_plan, make_plan
from seiswatch.config.schema import Config
from seiswatch.formats.records import EventRecord
from seiswatch.incidents.desk import IncidentDesk
from seiswatch.store.alerts import list_alerts
from seiswatch_detectors.times import parse_time
from tests.support.rig import NoRecord, Rig

DETECTORS = {"foreshock": {}, "etas": {}}


class Records(NoRecord):
    def record_of(self, region, detector, question):
        return {**super().record_of(region, detector, question), "basis": "live"}


class Duty(Rig):
    """`quake` and `wait` return the messages that they caused to be sent."""

    def __init__(self, folder, **keys):
        self.config = Config.model_validate({"regions": [{"name": "here", "detectors": DETECTORS}]} | keys)
        super().__init__(folder, make_plan(self.config), parse_time("2020-06-01T12:00"), scorekeeper=Records)
        self._origins = {}

    async def quake(self, name, magnitude, where=(35.7, -117.5), later=600, **fields):
        """A name that has been used revises that earthquake."""
        self.now += later
        time = self._origins.setdefault(name, self.now - 30)
        return await self.post(EventRecord(name, time, *where, 8.0, magnitude, **fields))

    async def post(self, *records):
        before = len(await self.said())
        await self.feed(*records)
        await self.review()
        return (await self.said())[before:]

    async def wait(self, seconds):
        self.now += seconds
        return await self.post()

    async def review(self):
        plan = make_incident_plan(self.config, "http://page/#incident=")
        await IncidentDesk(self.database, self.engine, Records(), lambda: plan).step()

    async def said(self, sent=True):
        rows = await self.database.read(lambda connection: list(list_alerts(connection, kind="incident")))
        return [body for _, paged, body in rows if paged or not sent]


@pytest.fixture
def duty(tmp_path):
    with ExitStack() as stack:
        yield lambda **keys: stack.enter_context(Duty(tmp_path, **keys))
