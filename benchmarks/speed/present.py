"""Twenty years of Southern California under the preset's detectors: does a new M7 ever wait for history?"""

import itertools
import shutil
import signal
import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.speed.result import Result
from benchmarks.speed.workload import PRESET, events_between, message, shifted
from seiswatch_detectors.events import Event
from seiswatch_detectors.times import YEAR
from tests.support.daemon import Daemon
from tests.support.receiver import Receiver

SHOCKS, MOST_SHOCKS = 100, 400
PLACES = list(itertools.product((32.7, 34.4, 36.0), (-121.0, -119.0, -117.0, -115.0)))


def twenty_years():
    """What the preset's feed would deliver, moved to end an hour ago."""
    floor = PRESET["feeds"][0]["min_magnitude"]
    events = [event for event in events_between("2005-01-01", "2025-01-01") if event.magnitude >= floor]
    return shifted(events, time.time() - 3600 - events[-1].time)


def config(receiver, regions=PRESET["regions"][:1], **foreshock):
    def changed(detectors):
        return detectors | {"foreshock": detectors["foreshock"] | foreshock}

    return {
        "regions": [region | {"detectors": changed(region["detectors"]), "maps": []} for region in regions],
        "subscriptions": [{"name": "duty", "type": "webhook", "url": receiver.url, "coalesce_seconds": 0}],
    }


def seconds_to_webhook(daemon, receiver, number, since=None):
    """Post an M7 and wait to hear of it. Each is a little larger than the last, so that it opens an alert."""
    origin = round(time.time() - 3 * (MOST_SHOCKS - number), 3)
    event = Event(f"shock{number}", origin, *PLACES[number % len(PLACES)], 8.0, 7 + number / 1000)
    heard, since = len(receiver.calls), since or time.time()
    daemon.post_events([message(event)])

    def arrival():
        about = (call for call in receiver.calls[heard:] if call.json["details"].get("mainshock"))
        return next((call.arrived for call in about if call.json["details"]["mainshock"]["id"] == event.id), None)

    return daemon.wait_for(arrival) - since


def latency(work, daemon, receiver, takeovers=0):
    """The shocks go on until that many rebuilds have taken over, so that some of them meet each stage of one."""
    seconds = []
    while len(seconds) < SHOCKS or daemon.metric("seiswatch_engine_rebuilds_total") < takeovers:
        assert len(seconds) < MOST_SHOCKS, "no rebuild took over meanwhile"
        time.sleep(0.6)
        seconds.append(seconds_to_webhook(daemon, receiver, len(seconds)))
    median, p99 = np.percentile(seconds, [50, 99]) * 1000
    measured = f"p99 {p99:.0f} ms (median {median:.0f}) of {len(seconds)}"
    return Result(f"A new M7 to a webhook{work}", measured, "< 250 ms", p99 < 250)


@contextmanager
def repeating(action, seconds):
    done = threading.Event()

    def repeat():
        for turn in itertools.count():
            action(turn)
            if done.wait(seconds):
                return

    with ThreadPoolExecutor() as threads:
        repeated = threads.submit(repeat)
        try:
            yield
        finally:
            done.set()
            repeated.result()


@contextmanager
def copy_of(store, receiver):
    with TemporaryDirectory() as folder:
        shutil.copytree(store, Path(folder) / "state")
        with Daemon(Path(folder), config(receiver)) as daemon:
            daemon.wait_idle()
            yield daemon


def query(daemon, statement):
    with closing(sqlite3.connect(daemon.folder / "state/seiswatch.db", isolation_level=None)) as connection:
        return connection.execute(statement).fetchone()


def reviser(daemon, events):
    """Moves the magnitude of one nine-year-old event at each turn, by less than one unit in all."""
    old = next(event for event in events if event.time > events[-1].time - 9 * YEAR and event.magnitude >= 3.5)
    return lambda turn: daemon.post_events(
        [message(replace(old, magnitude=round(old.magnitude + 0.1 + turn / 1e3, 3)))]
    )


def while_revised(store, receiver, events):
    with copy_of(store, receiver) as daemon, repeating(reviser(daemon, events), 0.5):
        # Old changes gather for a minute, so the shocks begin late enough to meet the rebuild.
        time.sleep(30)
        return latency(", while an old event is revised twice a second", daemon, receiver, takeovers=1)


def while_reloaded(store, receiver):
    def reload(turn):
        daemon.write_config(config(receiver, target_alert_probability=0.06 + turn / 100))
        daemon.process.send_signal(signal.SIGHUP)

    with copy_of(store, receiver) as daemon, repeating(reload, 25):
        return latency(", while the settings change every 25 s", daemon, receiver, takeovers=2)


def after_upgrade(store, receiver):
    with copy_of(store, receiver) as daemon:
        daemon.stop()
        query(daemon, "UPDATE checkpoints SET fingerprint = 'another release'")
        started = time.time()
        daemon.start(wait=False)
        seconds = seconds_to_webhook(daemon, receiver, 0, since=started)
    work = "From a start that voids every checkpoint to a new M7's webhook"
    return Result(work, f"{seconds:.1f} s", "≤ 10 s", seconds <= 10)


def ledger_growth(store, receiver, events):
    added = []
    for revisions in (1, 30):
        with copy_of(store, receiver) as daemon:
            revise, (before,) = reviser(daemon, events), query(daemon, "SELECT count(*) FROM signals")
            for turn in range(revisions):
                revise(turn)
                time.sleep(2)
            daemon.wait_idle()
            added.append(query(daemon, "SELECT count(*) FROM signals")[0] - before)
    measured = f"{added[1] / added[0]:.1f}× ({added[1]:,} rows against {added[0]:,})"
    return Result(
        "Ledger rows of thirty old revisions in a minute, over one's", measured, "≤ 3×", added[1] <= 3 * added[0]
    )


def two_regions(store, receiver):
    """Each region works through the stored twenty years, from a daemon that had none."""
    seconds = []
    for names in (["one"], ["one", "two"]):
        with TemporaryDirectory() as folder:
            shutil.copytree(store, Path(folder) / "state")
            regions = [PRESET["regions"][0] | {"name": name} for name in names]
            with Daemon(
                Path(folder), config(receiver, []) | {"clock": "events", "regions": [{"name": "none"}]}
            ) as daemon:
                daemon.wait_idle()
                daemon.write_config(config(receiver, regions) | {"clock": "events", "subscriptions": []})
                started = time.perf_counter()
                daemon.reload()
                daemon.wait_for(lambda: time.sleep(0.1) or daemon.get("status")["idle"])
                seconds.append(time.perf_counter() - started)
    ratio = seconds[1] / seconds[0]
    measured = f"{ratio:.2f}× ({seconds[1]:.1f} s against {seconds[0]:.1f})"
    return Result("Two busy regions, over one", measured, "≤ 1.3×", ratio <= 1.3)


def measure():
    events = twenty_years()
    with TemporaryDirectory() as folder, Receiver() as receiver:
        store = Path(folder) / "state"
        with Daemon(Path(folder), config(receiver)) as daemon:
            daemon.post_events([message(event) for event in events])
            daemon.wait_idle()
            daemon.wait_for(lambda: any(score["outcomes"] for score in daemon.get("scorecard")["items"]))
            daemon.stop()
        with copy_of(store, receiver) as daemon:
            yield latency(f", after {len(events):,} events", daemon, receiver)
        yield while_revised(store, receiver, events)
        yield while_reloaded(store, receiver)
        yield after_upgrade(store, receiver)
        yield ledger_growth(store, receiver, events)
        yield two_regions(store, receiver)
