"""Outlooks from the USGS's feed as it had arrived, beside those from its last versions, after shallow M6.5+.

python -m benchmarks.skill.outlook.first_hour

Each forecasts the week's M5+ as the global preset would. The week is judged by the feed's last versions.
"""

import numpy as np

from benchmarks.data import DATA
from benchmarks.skill.outlook.cases import PRESETS, history_of
from benchmarks.skill.outlook.compare import RANGE, bits, interval_score, with_interval
from benchmarks.skill.outlook.reasenberg_jones import ReasenbergJones, completeness_for, regime_at
from seiswatch.feeds.lateness import usual_lateness_seconds
from seiswatch.formats import ReadOptions
from seiswatch.formats.arrivals import read_arrivals
from seiswatch.formats.networks import is_provisional
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import distances_km
from seiswatch_detectors.outlook.counts import quantiles
from seiswatch_detectors.times import DAY, HOUR

GLOBE, LEAST_MAINSHOCK, AGES_SECONDS = PRESETS[0], 6.5, (HOUR / 2, HOUR, 3 * HOUR, DAY)
_SAME_SECONDS, _HOSTING_SECONDS = 90, 60 * DAY


def as_table(records):
    """The preset's earthquakes. A tsunami centre's provisional copy of one is left out, as the store merges it."""
    kept = (each for each in records if each.time and (each.magnitude or 0) >= GLOBE.cutoff and not each.deleted)
    rows = [(e.time, e.latitude, e.longitude, e.magnitude, e.depth_km or 10) for e in kept if not is_provisional(e.id)]
    return np.array(sorted(row for row in rows if row[4] <= GLOBE.max_depth_km)).reshape(-1, 5)


def within(table, place, radius_km, after, until):
    rows = table[slice(*table[:, 0].searchsorted([after, until], "right"))]
    return rows[distances_km(*place, rows[:, 1], rows[:, 2]) <= radius_km]


def mainshocks(final):
    for time, latitude, longitude, magnitude, depth_km in final[final[:, 3] >= LEAST_MAINSHOCK].tolist():
        shock = Event("main", time, latitude, longitude, depth_km, magnitude)
        before = within(final, (latitude, longitude), GLOBE.radius_km(shock), time - _HOSTING_SECONDS, time - 1e-3)
        if final[0, 0] + 30 * DAY < time < final[-1, 0] - 8 * DAY and not (before[:, 3] >= magnitude).any():
            yield shock


def scored(forecaster, known, final, shock, time):
    """The week's count; our mean, chance and range; and Reasenberg and Jones's. None if the shock has not arrived."""
    versions = within(
        known, (shock.latitude, shock.longitude), 200, shock.time - _SAME_SECONDS, shock.time + _SAME_SECONDS
    )
    if not len(versions) or versions[:, 3].max() < shock.magnitude - 1:
        return None
    shock = Event("main", *(row := versions[versions[:, 3].argmax()])[:3].tolist(), row[4], row[3])
    history = history_of(known[: known[:, 0].searchsorted(time, "right")])
    zone = forecaster.zone(history, shock, GLOBE.radius_km(shock), time)
    ours, place = forecaster.outlook(history, zone, time), (zone.latitude, zone.longitude)
    seen, age = within(known, place, zone.radius_km, shock.time, time), (time - shock.time) / DAY
    regime, ages = regime_at(*place), (seen[:, 0] - shock.time) / DAY
    theirs = ReasenbergJones(regime, completeness_for(GLOBE.cutoff), shock.magnitude, age, ages, seen[:, 3])
    distributions = ours.cumulative([7], [5])[0, 0], theirs.cumulative(7, 5)
    said = [value for each in distributions for value in (1 - each[0], *quantiles(each, RANGE))]
    return len(within(final, place, zone.radius_km, time, time + 7 * DAY)), ours.expected([7], [5])[0, 0], *said


def report(title, rows):
    count, expected, chance, low, high, their_chance, *their_range = np.array(rows).T
    groups, came = np.arange(len(rows)), count > 0
    gain = with_interval(bits(chance, came) - bits(their_chance, came), np.ones(len(rows)), groups)
    ratio = interval_score(low, high, count).sum() / interval_score(*their_range, count).sum()
    print(
        f"  {title}, {len(rows)} forecasts: came over expected {with_interval(count, expected, groups)}; chance "
        f"{chance.mean():.0%}, seen {came.mean():.0%}; bits {gain}; "
        f"interval score {ratio:.2f}; above {(count > high).mean():.0%}"
    )


def main():
    arrivals = read_arrivals(DATA / "arrivals/usgs_2022_2025.csv.gz", ReadOptions())
    large = {each.record.id for each in arrivals if (each.record.magnitude or 0) >= GLOBE.cutoff}
    arrivals = [each for each in arrivals if each.record.id in large]
    final = as_table({each.record.id: each.record for each in arrivals}.values())
    late, prompt = GLOBE.forecaster(lateness_seconds=usual_lateness_seconds("USGS", GLOBE.cutoff)), GLOBE.forecaster()
    for age in AGES_SECONDS:
        rows = {"as arrived": [], "as arrived, lateness ignored": [], "last versions": []}
        for shock in mainshocks(final):
            time = shock.time + age
            known = as_table({each.record.id: each.record for each in arrivals if each.time <= time}.values())
            if as_arrived := scored(late, known, final, shock, time):
                found = as_arrived, scored(prompt, known, final, shock, time), scored(prompt, final, final, shock, time)
                for listed, row in zip(rows.values(), found, strict=True):
                    listed.append(row)
        print(f"After {age / HOUR:g} hours")
        for title, listed in rows.items():
            report(title, listed)


if __name__ == "__main__":
    main()
