"""The adaptive model: its fit, its live updates and its maps."""

import pickle
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

from benchmarks.data import DATA
from benchmarks.speed.result import Result, best_seconds
from benchmarks.speed.workload import events_between, timed_command
from seiswatch.formats import read_events
from seiswatch_detectors.adaptive import fit_adaptive
from seiswatch_detectors.contract import Region
from seiswatch_detectors.maps import MapRequest, forecast_map
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.times import parse_time

COMCAT = DATA / "benchmark" / "ComCat_25.csv.gz"


def fit():
    period = "--min-magnitude", 2.5, "--since", "1981-01-01", "--until", "2007-01-01"
    with TemporaryDirectory() as folder:
        _, seconds, megabytes = timed_command("fit", "adaptive", COMCAT, *period, "--out", Path(folder, "model.json"))
    measured, met = f"{seconds:.0f} s, {megabytes:,.0f} MB", seconds <= 120 and megabytes <= 2000
    return Result("`fit adaptive`, ComCat_25", measured, "≤ 120 s, 2 GB", met)


def live():
    """Southern California at every magnitude, played twice over to pass a million, and ending in Ridgecrest."""
    events = events_between("1981-01-01", "2019-07-08")
    span = events[-1].time - events[0].time + 1
    events = ([replace(event, time=event.time - span) for event in events] + events)[-1_002_000:]
    pipeline, seconds = Pipeline(Region("socal"), {"adaptive": {"min_magnitude": 2.5, "trigger_magnitude": -2}}), []
    pipeline.detectors["adaptive"].warm_up()
    for event in events:
        started = perf_counter()
        pipeline.observe(event)
        seconds.append(perf_counter() - started)
    update, growth = np.mean(seconds[1_000_000:]), sum(seconds[:1_000_000]) / sum(seconds[:100_000])
    state = f"state {len(pickle.dumps(pipeline.state, 5)) / 1e3:.0f} kB"
    yield Result(
        "Adaptive update, a million events behind it", f"{update * 1e3:.2f} ms; {state}", "≤ 1 ms", update <= 1e-3
    )
    yield Result("The same stream, 100,000 to a million events", f"{growth:.1f}× the time", "≤ 12×", growth <= 12)


def next_day_map(events):
    request = MapRequest(grid="31,43.5,-126,-112.5,0.1", start=parse_time("2019-07-07"), days=1, min_magnitude=2.5)
    seconds = best_seconds(lambda: forecast_map("adaptive", events, request), repeat=3)
    return Result("Adaptive next-day map of California, 0.1°", f"{seconds:.2f} s", "≤ 2 s", seconds <= 2)


def fit_growth(events):
    def seconds(count):
        started = perf_counter()
        fit_adaptive(events[-count:], 2.5)
        return perf_counter() - started

    growth = seconds(50_000) / seconds(5000)
    return Result("`fit adaptive`, 5,000 to 50,000 events", f"{growth:.1f}× the time", "≤ 12×", growth <= 12)


def measure():
    events = read_events([COMCAT])
    fit_adaptive(events[-500:], 2.5)  # compiles the kernels, if they are not cached
    yield fit()
    yield next_day_map(events)
    yield fit_growth(events)
    yield from live()
