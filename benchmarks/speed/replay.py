"""The whole Southern California catalog through `seiswatch replay`, beside one b-value call of SeismoStats."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml
from seismostats.analysis import ClassicBValueEstimator

from benchmarks.data import catalog
from benchmarks.speed.result import Result, best_seconds
from benchmarks.speed.workload import TWO_DETECTORS, events_between, timed_command


def measure():
    events = events_between("1900-01-01", "2100-01-01")
    window = np.array([event.magnitude for event in events if event.reaches(1.5)][-250:])
    peer = best_seconds(
        lambda: ClassicBValueEstimator().calculate(window, mc=1.5, delta_m=0.01), number=2000, timer=time.process_time
    )
    with TemporaryDirectory() as folder:
        config = Path(folder) / "config.yaml"
        config.write_text(yaml.safe_dump({"regions": [{"name": "socal", "detectors": TWO_DETECTORS}]}))
        _, seconds, megabytes = timed_command("replay", catalog("scedc_1932_2026"), "--config", config, "--out", folder)
    ours = seconds / len(events)
    return [
        Result(
            f"Light replay of {len(events):,} events, per event",
            f"{ours * 1e6:.0f} µs",
            "≥ 1×",
            ours <= peer,
            f"SeismoStats, one b-value: {peer * 1e6:.0f} µs",
            peer / ours,
        ),
        Result("The same, peak memory", f"{megabytes:.0f} MB", "< 1 GB", megabytes < 1000),
    ]
