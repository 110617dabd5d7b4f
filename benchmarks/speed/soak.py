"""Ten years of real events at speed, with revisions, a polled feed and clients: does anything grow?"""

import random
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import httpx
import numpy as np
import psutil

from benchmarks.speed.result import Result
from benchmarks.speed.workload import events_between, every_detector_config, message
from tests.support.daemon import Daemon
from tests.support.fdsn import FdsnServer
from tests.support.receiver import Receiver

ROUTES = ("/", "/metrics", *(f"/api/v1/{name}" for name in ("status", "events", "signals", "alerts", "scorecard")))


def browse(url, done):
    while not done.wait(0.5):
        with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
            for route in ROUTES:
                client.get(route)
            with client.stream("GET", "/api/v1/stream") as stream:
                next(stream.iter_bytes())


def probe_health(url, done, delays):
    while not done.wait(0.2):
        started, delay = time.perf_counter(), float("inf")
        with suppress(httpx.HTTPError):
            httpx.get(f"{url}/healthz", timeout=10, trust_env=False, verify=False).raise_for_status()
            delay = time.perf_counter() - started
        delays.append(delay)


def resources(daemon):
    """The megabytes, threads and file handles of the daemon and its children. Shared memory counts once."""
    totals = np.zeros(3)
    for process in (daemon, *daemon.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            totals += process.memory_full_info().pss / 2**20, process.num_threads(), process.num_fds()
    return totals


def measure():
    events, rng = events_between("2008-01-01", "2018-01-01"), random.Random(1)
    done, delays, samples = threading.Event(), [], []
    with TemporaryDirectory() as folder, FdsnServer() as service, Receiver() as receiver:
        feed = {"name": "polled", "type": "fdsn", "url": service.url, "poll_seconds": 0.5, "pause_seconds": 0.1}
        config = every_detector_config(Path(folder)) | {
            "clock": "events",
            "feeds": [feed | {"backfill_days": 1}],
            "subscriptions": [{"name": "duty", "type": "webhook", "url": receiver.url}],
        }
        with Daemon(Path(folder), config) as daemon:
            process = psutil.Process(daemon.process.pid)
            clients = [
                threading.Thread(target=browse, args=(daemon.url, done), daemon=True),
                threading.Thread(target=probe_health, args=(daemon.url, done, delays), daemon=True),
            ]
            for client in clients:
                client.start()
            for start in range(0, len(events), 1000):
                batch = events[start : start + 1000]
                daemon.post_events([message(event) for event in batch])
                daemon.wait_for(lambda: not daemon.get("status")["regions"][0]["behind"])
                revised = [
                    replace(event, magnitude=round(event.magnitude + 0.2, 2)) for event in rng.sample(batch[-100:], 10)
                ]
                daemon.post_events([message(event) for event in revised])
                daemon.wait_idle()
                samples.append(resources(process))
            assert all(client.is_alive() for client in clients), "a client failed"
            assert service.queries
            assert receiver.calls
            done.set()
            for client in clients:
                client.join()

    # The first half fills the detectors' windows and the database's cache.
    third, last = (np.median(quarter, axis=0) for quarter in np.array_split(np.array(samples), 4)[2:])
    for index, (name, slack) in enumerate((("memory, MB", 0.05 * third[0]), ("threads", 2), ("file handles", 2))):
        work = f"Soak of {len(events):,} events: {name}, third to last quarter"
        yield Result(work, f"{third[index]:.0f} to {last[index]:.0f}", "flat", last[index] <= third[index] + slack)
    work = f"Soak: slowest of {len(delays):,} `/healthz` probes"
    yield Result(work, f"{max(delays) * 1000:.0f} ms", "always answers", max(delays) < 10)
