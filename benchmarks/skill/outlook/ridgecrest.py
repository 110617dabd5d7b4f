"""Our outlooks beside the 71 forecasts that the USGS issued for Ridgecrest, and what a lower cut-off changes.

python -m benchmarks.skill.outlook.ridgecrest

Ours see the reviewed catalog, and the USGS's saw only what had been located at the time. Both are judged in the
USGS's latest zone. Ours are made as of each forecast's creation, for its own window.
"""

import csv
import gzip
from dataclasses import replace

import numpy as np

from benchmarks.data import DATA
from benchmarks.skill.outlook.cases import PRESETS
from benchmarks.skill.outlook.compare import RANGE, bits, hear_foreshock_model, interval_score
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook.counts import quantiles
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.times import DAY, format_minute, parse_time

ZONE = Circle(latitude=35.815, longitude=-117.6206, radius_km=60)
MAINSHOCK_TIME = parse_time("2019-07-06T03:19:54")
CALIFORNIA = PRESETS[1]


def outlook_at(study, time, kind="adaptive", zone=ZONE):
    survey, model = study.survey(study.past(time), zone), study.models[kind]
    return Outlook(model, zone, time, survey.evidence(model), survey.inside)


def _weekly_m5(study, shock, age_days, kind):
    zone = Circle(latitude=shock.latitude, longitude=shock.longitude, radius_km=study.radius_km(shock))
    return outlook_at(study, shock.time + age_days * DAY, kind, zone).expected([7], [5])[0, 0]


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
    hear_foreshock_model(CALIFORNIA, MAINSHOCK_TIME, np.inf)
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
    print("Expected M5+ in a week, at cut-offs of 2.5, 3, 4 and 5")
    studies = [replace(CALIFORNIA, cutoff=cutoff, trigger=None) for cutoff in (2.5, 3, 4, 5)]
    for kind in ("adaptive", "etas"):
        for age in (0, 1, 10):
            counts = [outlook_at(each, MAINSHOCK_TIME + age * DAY, kind).expected([7], [5])[0, 0] for each in studies]
            print(f"  {kind}, day {age}: {np.round(counts, 2)}")
    mainshocks = CALIFORNIA.mainshocks(5.5, parse_time("1985-01-01"), np.inf)
    print(f"The same at a cut-off of 2.5 over that at 4, for {len(mainshocks)} mainshocks: quantiles 0.1, 0.5 and 0.9")
    for kind in ("adaptive", "etas"):
        for age in (0, 1):
            ratios = [np.divide(*(_weekly_m5(each, shock, age, kind) for each in studies[::2])) for shock in mainshocks]
            print(f"  {kind}, day {age}: {np.quantile(ratios, [0.1, 0.5, 0.9]).round(2)}")


if __name__ == "__main__":
    main()
