"""Real Southern California events, and the configs that the daemon's benchmarks run them under."""

import functools
import os
import subprocess
import time
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
import yaml

from benchmarks.data import catalog
from seiswatch.formats import read_events, to_message
from seiswatch_detectors.times import parse_time
from tests.support.daemon import COMMAND, Daemon
from tests.support.receiver import Receiver
from tests.support.rig import as_record

PRESET = yaml.safe_load((Path(__file__).parents[2] / "config/california.yaml").read_text())
TWO_DETECTORS = {"bvalue": {"min_magnitude": 1.5}, "foreshock": {"min_magnitude": 2.5}}
EVERY_DETECTOR = TWO_DETECTORS | {
    "traffic_light": {"min_magnitude": 1.5},
    "sequences": {"min_magnitude": 2.5},
    "dissimilarity": {"pairs": [["NORTH", "SOUTH"]]},
    "etas": {"min_magnitude": 2.5, "aftershock_alerts": False},
    "adaptive": {"min_magnitude": 2.5},
    "ensemble": {"min_magnitude": 2.5},
}


def every_detector_config(folder, **region):
    """The catalog has no picks, so each event goes to the nearer of two made-up stations."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "stations.csv").write_text("station,latitude,longitude\nNORTH,35.7,-117.6\nSOUTH,33.5,-116.5\n")
    return {"stations": "stations.csv", "regions": [{"name": "socal", "detectors": EVERY_DETECTOR, **region}]}


@functools.cache
def _whole_catalog():
    return read_events(catalog("scedc_1932_2026"))


def events_between(start, end):
    start, end = parse_time(start), parse_time(end)
    return [event for event in _whole_catalog() if start <= event.time < end]


def shifted(events, seconds, suffix=""):
    return [replace(event, id=event.id + suffix, time=round(event.time + seconds, 3)) for event in events]


def message(event):
    return to_message(as_record(event))


@contextmanager
def running(events, cutoff, mainshock_magnitude, **others):
    """A daemon that has taken the events, with `foreshock`, `adaptive` and any other detectors, and its webhook."""
    detectors = {name: {"min_magnitude": cutoff} for name in ("foreshock", "adaptive")} | others
    detectors["adaptive"]["mainshock_magnitude"] = mainshock_magnitude
    with TemporaryDirectory() as folder, Receiver() as receiver:
        hook = {"name": "duty", "type": "webhook", "url": receiver.url, "coalesce_seconds": 0}
        config = {"clock": "events", "regions": [{"name": "all", "detectors": detectors}], "subscriptions": [hook]}
        with Daemon(Path(folder), config) as daemon:
            daemon.post_events([message(event) for event in events])
            daemon.wait_for(lambda: daemon.get("status")["idle"], 900)
            yield daemon, receiver


class Cost(NamedTuple):
    """``processor_seconds`` are those of all a command's processes, and ``megabytes`` is the peak of its first."""

    seconds: float
    processor_seconds: float
    megabytes: float


def timed_command(*arguments, variables=None):
    """What a command costs, from its start to its exit."""
    started, before = time.perf_counter(), _seconds_of_children()
    command, environment = [*COMMAND, *map(str, arguments)], os.environ | (variables or {})
    process = psutil.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    peak, forked = 0.0, {}
    while process.poll() is None:
        peak = max(peak, _peak_megabytes(process.pid))
        # The fork server outlives the command, so the system never adds its children's time to the command's.
        with suppress(psutil.NoSuchProcess):
            for child in process.children():
                forked |= {each.pid: sum(each.cpu_times()[:2]) for each in (child, *child.children())}
        time.sleep(0.1)
    if process.returncode:
        raise RuntimeError(f"seiswatch {arguments[0]} exited with {process.returncode}")
    return Cost(time.perf_counter() - started, _seconds_of_children() - before + sum(forked.values()), peak)


def _seconds_of_children():
    times = os.times()
    return times.children_user + times.children_system


def _peak_megabytes(pid):
    # The kernel's count for a child starts from its parent's size, so read the process's own.
    try:
        with Path(f"/proc/{pid}/status").open() as status:
            return next((int(line.split()[1]) / 1024 for line in status if line.startswith("VmHWM")), 0.0)
    except OSError:
        return 0.0
