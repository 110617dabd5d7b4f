"""Four years of Japan through `seiswatch replay`, with outlooks and incidents, beside release 142bf40.

It needs the project's git history. The earlier release takes about ten minutes.
"""

import io
import subprocess
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from benchmarks.data import catalog
from benchmarks.speed.result import Result
from benchmarks.speed.workload import timed_command
from seiswatch.formats import read_events, write_catalog
from seiswatch.formats.catalog import read_catalog

RELEASE, CUTOFF = "142bf40", 3.0
DETECTORS = {name: {"min_magnitude": CUTOFF} for name in ("foreshock", "adaptive")}


def unpack_release(folder):
    """Returns the import path of the release's packages."""
    command = ["git", "archive", RELEASE, "daemon", "detectors", "config"]
    archive = subprocess.run(command, check=True, capture_output=True, cwd=Path(__file__).parents[2]).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return f"{folder / 'daemon'}:{folder / 'detectors'}"


def measure():
    """Each version first replays a few events, so that neither is timed while it compiles."""
    path = catalog("jma_m15_2021_2025")
    count = sum(event.reaches(CUTOFF) for event in read_events(path))
    with TemporaryDirectory() as name:
        folder, costs = Path(name), []
        (config := folder / "config.yaml").write_text(
            yaml.safe_dump({"regions": [{"name": "japan", "detectors": DETECTORS}]})
        )
        with (few := folder / "few.csv").open("w") as stream:
            write_catalog(read_catalog([path])[:2000], stream)
        for variables in ({}, {"PYTHONPATH": unpack_release(folder / RELEASE)}):
            options = "--config", config, "--out", folder / "out"
            timed_command("replay", few, *options, variables=variables)
            costs.append(timed_command("replay", path, *options, variables=variables))
    ours, theirs = costs
    work = f"Replay of {count:,} events of M3+ with outlooks and incidents"
    measured = f"{ours.seconds:.0f} s, or {ours.seconds / count * 1e3:.1f} ms an event"
    ratio = theirs.seconds / ours.seconds
    yield Result(work, measured, "≥ 5×", ratio >= 5, f"Release {RELEASE}: {theirs.seconds:.0f} s", ratio)
    ours, theirs = ours.processor_seconds, theirs.processor_seconds
    work = "The same, in processor seconds on all cores"
    yield Result(work, f"{ours:.0f} s", "≥ 5×", theirs >= 5 * ours, f"Release {RELEASE}: {theirs:.0f} s", theirs / ours)
