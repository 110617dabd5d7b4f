"""Rehearses the USGS's feed as it arrived, and checks the messages against it. It takes about a quarter of an hour.

python -m benchmarks.skill.arrivals [PRESET FOLDER]

With a preset and the folder of an earlier `seiswatch rehearse --out`, it only checks that.
"""

import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.data import DATA
from seiswatch.formats import ReadOptions
from seiswatch.formats.arrivals import read_arrivals
from seiswatch.formats.networks import is_provisional
from seiswatch_detectors.geometry import distance_km
from seiswatch_detectors.times import YEAR, format_time, parse_time
from tests.support.daemon import COMMAND, json_lines
from tests.support.loading import preset_config

LOG = DATA / "arrivals/usgs_2022_2025.csv.gz"
START = "2022-04-08"
# The desk waits up to 15 seconds for the forecast, and the rehearsal looks every 5.
PROMPT_SECONDS = 20


def is_same(told, record):
    """Generous, so that a tsunami centre's solution matches the USGS's."""
    is_near = distance_km(told["latitude"], told["longitude"], record.latitude, record.longitude) < 200
    return is_near and abs(parse_time(told["time"]) - record.time) < 90


def is_told_on_arrival(arrival, messages):
    """Whether, by then, a message had named the earthquake at about that size."""
    prompt = (each for each in messages if parse_time(each["issued"]) <= arrival.time + PROMPT_SECONDS)
    named = (quake for each in prompt for quake in each["earthquakes"] if not quake["deleted"])
    return any(
        is_same(quake, arrival.record) and abs(quake["magnitude"] - arrival.record.magnitude) < 0.55 for quake in named
    )


def check(preset, folder):
    messages = json_lines((Path(folder) / "incidents.jsonl").read_text())
    areas, arrivals = preset_config(preset).areas.values(), read_arrivals(LOG, ReadOptions())
    years = (arrivals[-1].time - parse_time(START)) / YEAR
    great, final = {}, {}
    for arrival in arrivals:
        record = final[arrival.record.id] = arrival.record
        is_great = (record.magnitude or 0) >= 7 and record.time > parse_time(START)
        if is_great and any(area.contains(record.latitude, record.longitude) for area in areas):
            great.setdefault(record.id, arrival)
    late = [name for name, arrival in great.items() if not is_told_on_arrival(arrival, messages)]
    stayed = [each for each in final.values() if each.magnitude and each.time and not is_provisional(each.id)]
    gone = {quake["id"]: quake for each in messages for quake in each["earthquakes"] if quake["deleted"]}
    wrong = [
        f"{name} at {quake['time']}"
        for name, quake in gone.items()
        if any(is_same(quake, each) and abs(each.magnitude - quake["magnitude"]) < 1 for each in stayed)
    ]
    incidents = defaultdict(list)
    for message in messages:
        incidents[message["id"]].append(message)
    high = sum(any(each["severity"] == "high" for each in told) for told in incidents.values())
    print(
        f"{preset}, {START} to {format_time(arrivals[-1].time)[:10]}: {len(incidents) / years:.1f} incidents a year, "
        f"{high / years:.1f} of them high; {len(messages) / years:.0f} messages a year, "
        f"{sum(each['urgent'] for each in messages) / years:.0f} of them urgent.\n"
        f"  Records of M7+ not told on arrival: {len(late)} of {len(great)} {late}\n"
        f"  Earthquakes withdrawn that stayed in the catalog: {len(wrong)} of {len(gone)} withdrawn {wrong}"
    )


def main(*arguments):
    if arguments:
        check(*arguments)
        return
    for preset in ("global", "california"):
        with TemporaryDirectory() as folder:
            flags = ["--preset", preset, "--from", START, "--port", "0", "--out", folder]
            subprocess.run([*COMMAND, "rehearse", LOG, *flags], check=True, capture_output=True)
            check(preset, folder)


if __name__ == "__main__":
    main(*sys.argv[1:])
