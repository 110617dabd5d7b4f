"""A store of a million events: the restart, and a revision a day old."""

import asyncio
import statistics
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.speed.result import Result
from benchmarks.speed.workload import TWO_DETECTORS, events_between, message, shifted
from seiswatch.config.planning import make_plan
from seiswatch.places import load_towns
from seiswatch_detectors.times import DAY
from tests.support.daemon import Daemon
from tests.support.loading import config_in
from tests.support.rig import Rig, as_record

SIZE = 1_000_000


def million_events():
    """The real catalog, ending now, after a copy of its start that makes up the number."""
    real = events_between("1900-01-01", "2100-01-01")
    copied = real[: SIZE - len(real)]
    events = shifted(copied, real[0].time - copied[-1].time - DAY, "-copy") + real
    return shifted(events, time.time() - 60 - real[-1].time)


async def revision_seconds(config, events):
    """From handing over a revision until the corrected signals are on disk, for events one to two days old."""
    now, seconds = events[-1].time + 60, []
    old = [event for event in events[-5000:] if now - 2 * DAY < event.time < now - DAY]
    load_towns()  # as the daemon does at its start
    with Rig(config.data_dir, make_plan(config), now) as rig:
        await rig.settle()
        for event in old[-20:]:
            started = time.perf_counter()
            await rig.store(as_record(replace(event, magnitude=max(2.6, event.magnitude + 0.2))))
            await rig.answer()
            seconds.append(time.perf_counter() - started)
        assert rig.engine.progress["socal"].rewinds == len(seconds)
    return seconds


def measure():
    events = million_events()
    config = {"regions": [{"name": "socal", "detectors": TWO_DETECTORS}]}
    with TemporaryDirectory() as folder, Daemon(Path(folder), config) as daemon:
        for start in range(0, SIZE, 20_000):
            daemon.post_events([message(event) for event in events[start : start + 20_000]])
        daemon.wait_for(lambda: daemon.get("status")["idle"], 900)
        daemon.kill()
        started = time.perf_counter()
        daemon.start()
        restart = time.perf_counter() - started
        daemon.stop()
        megabytes = (Path(folder) / "state/seiswatch.db").stat().st_size / 1e6
        seconds = asyncio.run(revision_seconds(config_in(daemon.config_path), events))
    return [
        Result(
            f"Ready after kill -9, {SIZE:,} events stored ({megabytes:,.0f} MB)",
            f"{restart:.1f} s",
            "≤ 10 s",
            restart <= 10,
        ),
        Result(
            f"A revision a day old in that store, slowest of {len(seconds)}",
            f"{max(seconds) * 1000:.0f} ms (median {statistics.median(seconds) * 1000:.0f})",
            "< 100 ms",
            max(seconds) < 0.1,
        ),
    ]
