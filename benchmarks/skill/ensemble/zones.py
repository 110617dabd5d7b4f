"""On the outlook's question, a larger earthquake in the zone within a week: the ensemble against the rate model."""

import math
from itertools import product

import numpy as np

from benchmarks.skill.adaptive_general import year
from benchmarks.skill.ensemble.catalogs import OTHER_CUTOFFS, futures_of
from benchmarks.skill.ensemble.scored import WHOLE_CATALOGS, Scored
from benchmarks.skill.outlook.cases import CUT, PRESETS
from benchmarks.skill.results import worded
from seiswatch_detectors.clusters import LINK_KM, LargerChance
from seiswatch_detectors.outlook.larger import ClusterForecast, can_be_a_clusters
from seiswatch_detectors.scoring import cluster_interval, information_gains
from seiswatch_detectors.times import DAY

COLUMNS = ("Years", "Zone's radius", "Forecasts", "Rate model, ensemble, observed", "The ensemble's lead")
PIECES = {
    "globe": WHOLE_CATALOGS["Globe"],
    "southern California": OTHER_CUTOFFS[3]._replace(until=2020),
    "northern California": WHOLE_CATALOGS["California"],
    "Japan": WHOLE_CATALOGS["Japan"],
    "Italy": WHOLE_CATALOGS["Italy"],
    "New Zealand": WHOLE_CATALOGS["New Zealand"],
}
AGES_DAYS, WEEK, MOST_SMALLER = (0, 0.1, 1, 4, 12), 7, 400


def forecasts(study, forecaster, scored, shock):
    """At each age, while the shock is still the largest of its cluster and of its zone."""
    futures = scored.futures
    row = futures.day.searchsorted(shock.time / DAY)
    for time in (shock.time + age * DAY for age in AGES_DAYS):
        while futures.following[row] >= 0 and futures.day[futures.following[row]] <= time / DAY:
            row = futures.following[row]
        index, history = min(scored.rows.searchsorted(row), len(scored.rows) - 1), study.history(time)
        zone = forecaster.zone(history, shock, study.radius_km(shock), time)
        if not shock.reaches(study.mainshock_magnitude):
            zone = zone.model_copy(update={"radius_km": max(zone.radius_km, LINK_KM)})
        if (
            futures.largest_magnitude[row] != shock.magnitude
            or (study.within(zone, shock.time, time)[1] > shock.magnitude).any()
        ):
            return
        if scored.rows[index] == row:
            log_hazard, shares, quiet_exponent, _ = (each[index] for each in scored.terms)
            outlook = forecaster.outlook(history, zone, time)
            above, chance = (
                outlook.above(shock.magnitude),
                LargerChance(math.exp(log_hazard), shares, quiet_exponent, 0, 1),
            )
            cluster, usual = (
                ClusterForecast(futures.day[row] * DAY, 0, 0, 0, chance, "", False),
                outlook.ordinary_expected([WEEK], [above]),
            )
            ours = -math.expm1(-cluster.hazard(time, WEEK, 0 if usual is None else usual[0, 0]))
            happened = (study.within(zone, time, time + WEEK * DAY)[1] > shock.magnitude).any()
            yield shock.time, can_be_a_clusters(zone), outlook.probability(WEEK, above), ours, happened


def of_study(study):
    """Every mainshock, and a sample of the earthquakes that are up to a unit smaller."""
    piece, forecaster, rng = PIECES[study.name], study.forecaster(), np.random.default_rng(0)
    scored = Scored.of(futures_of(piece), sizes=(1, math.inf))
    shocks = study.mainshocks(study.mainshock_magnitude - 1, year(piece.since + 3), (scored.futures.day[-1] - 60) * DAY)
    kept_share = MOST_SMALLER / sum(not each.reaches(study.mainshock_magnitude) for each in shocks)
    for shock in shocks:
        if shock.reaches(study.mainshock_magnitude) or rng.random() < kept_share:
            yield from forecasts(study, forecaster, scored, shock)


def rows():
    shock_times, is_narrow, theirs, ours, happened = np.array([row for s in PRESETS for row in of_study(s)], float).T
    for is_later, narrow in product((False, True), (True, False)):
        chosen = ((shock_times >= CUT) == is_later) & (is_narrow == narrow)
        lead = cluster_interval(information_gains(ours[chosen], happened[chosen], theirs[chosen]), shock_times[chosen])
        levels = ", ".join(f"{each[chosen].mean():.1%}" for each in (theirs, ours, happened))
        years, radius = "From 2005" if is_later else "Before 2005", "Up to 45 km" if narrow else "Wider"
        yield years, radius, f"{chosen.sum():,}", levels, worded(lead, 4)
