"""A year of the USGS's feed, rehearsed at full speed."""

import subprocess
import time

from benchmarks.skill.arrivals import LOG
from benchmarks.speed.result import Result
from tests.support.daemon import COMMAND

TARGET_SECONDS = 300


def measure():
    """The whole command, with the nine months of history that the log has before that year."""
    flags = ["--preset", "global", "--from", "2023-01-01", "--until", "2024-01-01", "--port", "0"]
    started = time.perf_counter()
    subprocess.run([*COMMAND, "rehearse", LOG, *flags], check=True, capture_output=True)
    seconds = time.perf_counter() - started
    yield Result(
        "Rehearsing the global feed of 2023", f"{seconds:.0f} s", f"≤ {TARGET_SECONDS} s", seconds <= TARGET_SECONDS
    )
