import pytest

from seiswatch.config.schema import RegionSettings
from seiswatch.engine.plan import Plan
from seiswatch.maps.schedule import MapSchedule
from seiswatch.maps.series import Series
from seiswatch.store.maps import list_maps
from seiswatch_detectors.times import DAY
from tests.support.maps import GRID, START
from tests.support.rig import Rig, as_record


class InlineWorker:
    """Runs jobs in this process, which has already paid for the imports."""

    def __init__(self):
        self.jobs, self.failure = 0, None

    async def run(self, job, *arguments):
        self.jobs += 1
        if self.failure:
            raise self.failure
        return job(*arguments)


class MapRig(Rig):
    def __enter__(self):
        super().__enter__()
        self.schedule = MapSchedule(self.database, self.engine, self.worker, lambda: self.series)
        return self

    def configure(self, *maps):
        region = RegionSettings(name="plain", box=GRID.box, maps=maps)
        self.series = [Series(region.name, region.area, settings) for settings in region.maps]

    async def add(self, events):
        await self.store(*map(as_record, events))

    async def step(self, day):
        """Set the clock to so many days after `START`, and do what is due."""
        self.now = START + day * DAY
        await self.schedule.step()

    async def maps(self):
        return await self.database.read(lambda connection: list(list_maps(connection))[::-1])


@pytest.fixture
def rig(tmp_path):
    rig = MapRig(tmp_path, Plan([]), START - DAY)
    rig.worker = InlineWorker()
    with rig:
        yield rig


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing is most of a job's time."""
    for name in ("map_png", "activation_png"):
        monkeypatch.setattr(f"seiswatch.maps.figures.{name}", lambda *_, **__: b"figure")
