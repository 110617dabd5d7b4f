"""The bundled adaptive model's next-day maps beside the models that CSEP ran for California in 2007–2018.

python -m benchmarks.skill.csep

It takes about five minutes, and rewrites its table in docs/results/csep.md.
"""

import numpy as np
import pandas as pd

from benchmarks.data import DATA
from benchmarks.pages import markdown, write_block
from benchmarks.skill.adaptive_general import events_of, year
from benchmarks.skill.outlook.maps import surveys
from benchmarks.skill.results import signed, worded
from seiswatch.formats import read_events
from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.maps import Grid
from seiswatch_detectors.outlook.maps import AdaptiveMapOptions
from seiswatch_detectors.scoring import Interval
from seiswatch_detectors.times import DAY, parse_time

GRID, CUTOFF, TRIGGER, LEAST_TARGET, STEP = Grid.parse("31,43.5,-126,-112.5,0.1"), 3.0, 2.5, 3.95, 0.1
STATIC, BLOCK_DAYS = "HKJ", 30
# A day with no target needs only the map's total, for which far fewer Gaussians are enough.
SAMPLES_FOR_A_TOTAL = 3000


def log_likelihood(rates, cells, targets):
    """CSEP's score for a day. ``rates`` are by cell, from M3.95, and a bin with two earthquakes counts once."""
    bins = {(cell, int((each.magnitude - LEAST_TARGET) / STEP + 1e-6)) for cell, each in targets}
    return sum(np.log(rates[cell] * 10 ** (-STEP * size) * (1 - 10**-STEP)) for cell, size in bins) - rates[cells].sum()


def daily_scores(days, cells, static_rates):
    """For each day: our score, the static model's as we compute it, the targets, and the number that we expected."""
    events = [event for event in events_of("california_comcat_m25_1971_2020") if event.time >= year(1987)]
    model = AdaptiveRates(AdaptiveModel.general(), CUTOFF, TRIGGER)
    targets = read_events(DATA / "csep/targets.csv")
    for day, survey in zip(days, surveys(model, events, GRID, days * DAY), strict=True):
        came = [each for each in targets if day <= each.time / DAY < day + 1]
        samples = AdaptiveMapOptions().samples if came else SAMPLES_FOR_A_TOTAL
        ours = survey.rates(1, LEAST_TARGET, samples, np.random.default_rng(0))
        placed = list(zip(GRID.cells(came), came, strict=True))
        yield *(log_likelihood(rates, cells, placed) for rates in (ours, static_rates)), len(came), ours[cells].sum()


def lead(differences, counts, days):
    """Nats an earthquake, with a 95% interval from resampling blocks of 30 days."""
    blocks = np.unique(days // BLOCK_DAYS, return_inverse=True)[1]
    sums, totals = np.bincount(blocks, differences), np.bincount(blocks, counts)
    draws = np.random.default_rng(0).integers(len(sums), size=(4000, len(sums)))
    ends = np.quantile(sums[draws].sum(axis=1) / totals[draws].sum(axis=1), [0.025, 0.975])
    return Interval(sums.sum() / totals.sum(), *ends)


def main():
    theirs, corners = (pd.read_csv(DATA / "csep" / name) for name in ("log_likelihoods.csv.gz", "cells.csv.gz"))
    days = np.array([parse_time(date) / DAY for date in theirs.pop("date")])
    cells, static_rates = GRID.locate(corners.south + STEP / 2, corners.west + STEP / 2), np.zeros(GRID.size)
    static_rates[cells] = corners.hkj_per_day
    ours, static, counts, expected = np.array(list(daily_scores(days, cells, static_rates))).T
    leads = {}
    for name, scores in theirs.items():
        ran = scores.notna().to_numpy()
        leads[name] = lead((ours - scores.to_numpy())[ran], counts[ran], days[ran]), ran.sum(), counts[ran].sum()
    rows = [
        [f"`{name}`", f"{ran:,}", f"{came:,.0f}", worded(interval, 2)]
        for name, (interval, ran, came) in sorted(leads.items(), key=lambda each: each[1][0].estimate)
    ]
    error = np.nansum(static - theirs[STATIC].to_numpy()) / counts[theirs[STATIC].notna()].sum()
    text = markdown(["Model", "Days", "Earthquakes", "Our lead, in nats an earthquake"], rows) + (
        f"\nOur maps expected {expected.sum():.0f} earthquakes, and {counts.sum():.0f} came. Scored by our code, the "
        f"static model `{STATIC}` differs from its published score by {signed(error, 2)} nats an earthquake.\n"
    )
    print(text)
    write_block("results/csep.md", "leads", text)


if __name__ == "__main__":
    main()
