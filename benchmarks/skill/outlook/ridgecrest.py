"""Our outlooks beside the 71 forecasts that the USGS issued for Ridgecrest, and what a lower cut-off changes.

python -m benchmarks.skill.outlook.ridgecrest

Ours see the reviewed catalog, and the USGS's saw only what had been located at the time. Both are judged in the
USGS's latest zone. Ours are made as of each forecast's creation, for its own window.
"""

import csv
import gzip
from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.data import DATA
from benchmarks.skill.outlook.cases import CUT, PRESETS
from benchmarks.skill.outlook.compare import RANGE, bits, interval_score
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook.counts import quantiles
from seiswatch_detectors.times import format_minute, parse_time

ZONE = Circle(latitude=35.815, longitude=-117.6206, radius_km=60)
MAINSHOCK_TIME = parse_time("2019-07-06T03:19:54")
CALIFORNIA = PRESETS[1]
CUTOFFS = (2.5, 3, 4, 5)


@cache
def _forecaster(study):
    return study.forecaster()


def outlook_at(study, time, zone=ZONE):
    return _forecaster(study).outlook(study.history(time), zone, time)


def _first_m5(study, shock):
    zone = Circle(latitude=shock.latitude, longitude=shock.longitude, radius_km=study.radius_km(shock))
    return outlook_at(study, shock.time, zone).expected([7], [5])[0, 0]


def weekly_rows(magnitude):
    """The start, the count that followed, and the probability and range of each of the two forecasts."""
    with gzip.open(DATA / "usgs" / "ridgecrest_issued.csv.gz", "rt") as file:
        issued = [
            row for row in csv.DictReader(file) if (row["window"], float(row["magnitude"])) == ("1 Week", magnitude)
        ]
    for row in issued:
        start, end = parse_time(row["start"]), parse_time(row["end"])
        if row["low"] and CALIFORNIA.covers(start, end):
            at_most = outlook_at(CALIFORNIA, min(parse_time(row["created"]), start)).cumulative([7], [magnitude])[0, 0]
            count = np.count_nonzero(CALIFORNIA.within(ZONE, start, end)[1] >= magnitude - MAGNITUDE_TOLERANCE)
            theirs = [float(row[key]) for key in ("probability", "low", "high")]
            yield start, count, *theirs, 1 - at_most[0], *quantiles(at_most, RANGE)


def main():
    for magnitude in (3, 5):
        start, count, *columns = np.array(list(weekly_rows(magnitude))).T
        print(f"M{magnitude}+, a week: {len(start)} forecasts; the first, {format_minute(start[0])}, saw {count[0]:g}")
        for name, (probability, low, high) in (("USGS", columns[:3]), ("ours", columns[3:])):
            print(
                f"  {name}: first {probability[0]:.0%}, {low[0]:g} to {high[0]:g}; "
                f"{-bits(probability, count > 0).mean():.3f} bits lost; "
                f"interval score {interval_score(low, high, count).mean():.2f}; "
                f"{(count > high).sum()} above, {(count < low).sum()} below"
            )
    studies = [replace(CALIFORNIA, cutoff=cutoff, trigger=None) for cutoff in CUTOFFS]
    mainshocks = CALIFORNIA.mainshocks(5.5, parse_time("1985-01-01"), np.inf)
    expected = np.array([[_first_m5(study, shock) for shock in mainshocks] for study in studies])
    ratios, is_later = expected.max(axis=0) / expected.min(axis=0), [each.time >= CUT for each in mainshocks]
    print(f"The first forecast of M5+ in a week, at cut-offs of {CUTOFFS}")
    print(f"  Ridgecrest: {expected[:, np.argmin([abs(each.time - MAINSHOCK_TIME) for each in mainshocks])].round(2)}")
    for title, chosen in (("from 1985", ratios), ("from 2005", ratios[is_later])):
        print(f"  The highest over the lowest, {len(chosen)} mainshocks {title}: {np.sort(chosen).round(2)}")


if __name__ == "__main__":
    main()
