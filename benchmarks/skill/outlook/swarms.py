"""Weekly outlooks in swarms, against persistence. No swarm here was in the calibration's years.

python -m benchmarks.skill.outlook.swarms

Persistence is a geometric count, whose mean is half of seven times the last day's, plus half of the last week's, plus
a half.
"""

import math
from typing import NamedTuple

import numpy as np

from benchmarks.skill.outlook.cases import Study
from benchmarks.skill.outlook.compare import RANGE, interval_score
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook.counts import quantiles
from seiswatch_detectors.times import DAY, parse_time


class Swarm(NamedTuple):
    """A forecast is made on each day from the study's ``since``, of earthquakes of its ``counted`` size."""

    study: Study
    until: str
    latitude: float
    longitude: float
    radius_km: float


_JMA = "jma_m15_2021_2025"
SWARMS = (
    Swarm(Study("La Palma", "la_palma_2017_2022", 3.0, "2021-09-12", counted=3), "2021-12-25", 28.58, -17.84, 25),
    Swarm(
        Study("La Palma, learning from M2.5", "la_palma_2017_2022", 2.5, "2021-09-12", counted=3),
        "2021-12-25",
        28.58,
        -17.84,
        25,
    ),
    Swarm(
        Study("Campi Flegrei", "campi_flegrei_2014_2024", 1.5, "2023-01-01", counted=1.5),
        "2024-06-24",
        40.83,
        14.13,
        10,
    ),
    Swarm(Study("Noto, before the M7.6", _JMA, 2.0, "2021-09-01", counted=2.5), "2023-04-28", 37.51, 137.27, 20),
    Swarm(Study("Tokara, 2021", _JMA, 2.5, "2021-12-04", counted=3), "2021-12-20", 29.35, 129.4, 30),
    Swarm(Study("Tokara, 2023", _JMA, 2.5, "2023-09-08", counted=3), "2023-09-20", 29.4, 129.45, 30),
    Swarm(Study("Cahuilla", "scedc_1932_2026", 1.5, "2017-06-01", counted=1.5), "2018-12-01", 33.48, -116.79, 10),
)


def persistence(last_day, last_week):
    """The 95% range."""
    mean = 3.5 * last_day + last_week / 2 + 0.5
    return np.maximum(np.ceil(np.log1p(-RANGE) / math.log(mean / (1 + mean))) - 1, 0)


def forecasts(swarm, kind):
    """For each day: the week's count, our range, and that of persistence."""
    study, circle = swarm.study, Circle(latitude=swarm.latitude, longitude=swarm.longitude, radius_km=swarm.radius_km)
    forecaster = study.forecaster(kind)

    def count(after, until):
        return np.count_nonzero(study.within(circle, after, until)[1] >= study.counted - MAGNITUDE_TOLERANCE)

    for time in np.arange(parse_time(study.since), parse_time(swarm.until), DAY):
        ours = forecaster.outlook(study.history(time), circle, time).cumulative([7], [study.counted])[0, 0]
        theirs = persistence(count(time - DAY, time), count(time - 7 * DAY, time))
        yield count(time, time + 7 * DAY), *quantiles(ours, RANGE), *theirs


def main():
    for swarm in SWARMS:
        scores = []
        for kind in ("adaptive", "etas"):
            count, low, high, *theirs = np.array(list(forecasts(swarm, kind))).T
            scores.append((kind, low, high))
        cells = (
            f"{name} {interval_score(low, high, count).mean():.2f}, {(count > high).mean():.0%} above, "
            f"{(count < low).mean():.0%} below"
            for name, low, high in (*scores, ("persistence", *theirs))
        )
        print(f"{swarm.study.name}, {len(count)} forecasts: {'; '.join(cells)}")


if __name__ == "__main__":
    main()
