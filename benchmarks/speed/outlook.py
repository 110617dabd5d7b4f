"""Outlooks on demand from a running daemon, a flood of them, and the stream that keeps them current."""

import statistics
import threading
import time
from collections import Counter
from contextlib import suppress

import httpx
import psutil

from benchmarks.data import catalog
from benchmarks.speed.result import Result, best_seconds
from benchmarks.speed.workload import running
from seiswatch.formats import read_events
from seiswatch_detectors.times import DAY, YEAR, format_time, parse_time

AFTER_TOHOKU = parse_time("2011-03-12T05:46")
QUESTIONS = (
    ("An outlook for Tokyo in 2010", {"latitude": 35.7, "longitude": 139.7, "time": "2010-06-01"}, 0.2),
    ("An outlook for Tohoku's zone, a day later", {"latitude": 38, "longitude": 142.5, "radius_km": 860}, 2),
)
_FLOODING_CLIENTS = 16


def alert_seconds(daemon, receiver, number):
    """From posting a new M7 far from the others to its webhook."""
    event = {"id": f"new{number}", "time": format_time(AFTER_TOHOKU + number), "magnitude": 7.0}
    started = time.perf_counter()
    daemon.post_events([event | {"latitude": -60, "longitude": 10 * number - 100}])
    while not any(alert["subject"] == f"sequence-new{number}" for alert in receiver.alerts):
        if time.perf_counter() > started + 60:
            raise TimeoutError("no alert came")
        time.sleep(0.002)
    return time.perf_counter() - started


def processor_seconds(daemon):
    """Those that the daemon and its workers have used so far."""
    main, total = psutil.Process(daemon.process.pid), 0.0
    for process in (main, *main.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


def alert_in_a_flood(daemon, receiver, route, query):
    """How much later an alert comes while many clients ask this question."""
    stop, statuses = threading.Event(), []

    def flood():
        with httpx.Client(timeout=120, trust_env=False) as client:
            while not stop.wait(0.1):
                statuses.append(client.get(f"{daemon.url}/api/v1/{route}", params=query).status_code)

    alert_seconds(daemon, receiver, 1)
    quiet = statistics.median(alert_seconds(daemon, receiver, number) for number in range(2, 9))
    clients = [threading.Thread(target=flood) for _ in range(_FLOODING_CLIENTS)]
    for client in clients:
        client.start()
    try:
        time.sleep(2)
        flooded = statistics.median(alert_seconds(daemon, receiver, number) for number in range(9, 16))
    finally:
        stop.set()
        for client in clients:
            client.join()
    measured = f"{flooded * 1e3:.0f} ms; {quiet * 1e3:.0f} ms without; replies {dict(Counter(statuses))}"
    work = f"A new M7's alert during a flood of {route} requests"
    return Result(work, measured, "≤ 50 ms later", flooded <= quiet + 0.05)


def question_seconds(daemon, query):
    return best_seconds(lambda: daemon.get("outlook", **query), number=3, timer=lambda: processor_seconds(daemon))


def measure():
    """The globe's last ten years, which is the longest history that an outlook reads."""
    events = read_events([catalog("global_neic_m5_1976_2019")])
    events = [event for event in events if AFTER_TOHOKU - 10 * YEAR - 300 * DAY < event.time < AFTER_TOHOKU]
    with running(events, 5, 7) as (daemon, receiver):
        for work, query, target in QUESTIONS:
            seconds = question_seconds(daemon, query)
            yield Result(work, f"{seconds * 1e3:.0f} ms", f"≤ {target * 1e3:,.0f} ms", seconds <= target)
        yield alert_in_a_flood(daemon, receiver, "outlook", QUESTIONS[1][1])
