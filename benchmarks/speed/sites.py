"""What twenty sites add to the California preset's rebuild of ten years, and to its store."""

import asyncio
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.speed.result import Result
from benchmarks.speed.workload import PRESET, events_between
from seiswatch.config.planning import make_plan
from seiswatch.config.schema import Config
from seiswatch.places import towns_for_map
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.times import parse_time
from tests.support.rig import Rig, as_record

REGION, SINCE, UNTIL = PRESET["regions"][0], "2009-09-01", "2019-09-01"
SITES = [
    {"name": town.name, "latitude": town.latitude, "longitude": town.longitude}
    for town in towns_for_map(Box(**REGION["box"]), 10, 8)[:20]
]


def plan_with(sites):
    return make_plan(Config.model_validate({"regions": [REGION], "sites": sites}))


async def rebuilt(folder, records, sites):
    """The processor's seconds, the store's bytes, and the events that are taken again once a site has changed."""
    with Rig(folder, plan_with(sites), parse_time(UNTIL)) as rig:
        await rig.store(*records, backfill=True)
        started = time.process_time()
        await rig.settle()
        seconds, progress = time.process_time() - started, rig.engine.progress[REGION["name"]]
        taken = progress.events
        size = await rig.database.read(
            lambda db: db.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size").fetchone()[
                0
            ]
        )
        rig.reconfigure(plan_with([SITES[0] | {"radius_km": 30}, *sites[1:]]))
        await rig.settle()
        return seconds, size, progress.events - taken


def measure():
    records = [as_record(event) for event in events_between(SINCE, UNTIL) if event.reaches(2.3)]
    with TemporaryDirectory() as folder:
        asyncio.run(rebuilt(Path(folder, "compiling"), records[-300:], SITES))
        (bare_seconds, bare_size, _), (seconds, size, again) = (
            asyncio.run(rebuilt(Path(folder, f"{len(sites)} sites"), records, sites)) for sites in ([], SITES)
        )
    time_added, size_added = seconds / bare_seconds - 1, size / bare_size - 1
    work = f"{len(SITES)} sites, added to"
    yield Result(
        f"{work} a rebuild of {len(records):,} events",
        f"{time_added:+.0%} of {bare_seconds:.0f} s",
        "≤ 20%",
        time_added <= 0.2,
    )
    yield Result(f"{work} its store", f"{size_added:+.0%} of {bare_size / 1e6:.0f} MB", "≤ 20%", size_added <= 0.2)
    yield Result("Events taken again when a site changes", f"{again}", "0", again == 0)
