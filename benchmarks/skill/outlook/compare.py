"""Aftershock forecasts of the bundled models against Reasenberg and Jones, from 2005.

python -m benchmarks.skill.outlook.compare [--validate]

With --validate it scores 1997 to 2004 instead, with a calibration that is fitted on the years before.
"""

import math
import sys
from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise
from operator import attrgetter

import numpy as np

from benchmarks.skill.outlook.cases import CUT, PRESETS
from benchmarks.skill.outlook.reasenberg_jones import ReasenbergJones, completeness_for, regime_at
from seiswatch_detectors.contract import Site
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.outlook.counts import quantiles
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.larger import ClusterForecasts
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import DAY, YEAR

BASELINE = "Reasenberg-Jones"
RANGE = np.array([0.025, 0.975])

_AGES_DAYS = (0, 0.5 / 24, 2 / 24, 6 / 24, 18 / 24, 2, 4, 7)
_BANDS = (0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1.001)


def ensemble_signals(study, since, until):
    """What the ensemble says after each earthquake, in time order, in a region that runs it."""
    settings = {"min_magnitude": study.cutoff, "max_depth_km": study.max_depth_km}
    events = map(study.event, range(*study.times.searchsorted([since - 10 * YEAR, until])))
    said = Pipeline(Site(study.name), {"foreshock": settings, "ensemble": {}}).run(events)
    signals = (each for each in said if isinstance(each, Signal) and each.detector == "ensemble")
    return [each for each in signals if "event_id" in each.details]


def clusters_at(signals, time):
    clusters = ClusterForecasts()
    first, end = (bisect_right(signals, each, key=attrgetter("time")) for each in (time - 30 * DAY, time))
    for signal in signals[first:end]:
        clusters.hear(signal)
    return clusters


def _summary(at_most, larger):
    return 1 - at_most[0], *quantiles(at_most, RANGE), larger


def forecasts(study, since, until, calibrations):
    """A row for each forecast of the next week. A sequence ends when a larger shock takes it over."""
    signals = ensemble_signals(study, since, until)
    for mainshock in study.mainshocks(study.mainshock_magnitude, since, until - 14 * DAY):
        regime = regime_at(mainshock.latitude, mainshock.longitude)
        for age in _AGES_DAYS:
            time = mainshock.time + age * DAY
            past = study.past(time)
            zone = study.zone(mainshock, past, time)
            times, sizes = study.within(zone, mainshock.time, time)
            if (sizes > mainshock.magnitude).any() or not study.covers(mainshock.time, time + 7 * DAY):
                break
            survey, coming = study.survey(past, zone), study.within(zone, time, time + 7 * DAY)[1]
            above, said = mainshock.magnitude + 0.1, {}
            ages = (times - mainshock.time) / DAY
            theirs = ReasenbergJones(regime, completeness_for(study.cutoff), mainshock.magnitude, age, ages, sizes)
            said[BASELINE] = _summary(theirs.cumulative(7, study.counted), 1 - theirs.cumulative(7, above)[0])
            for name, model in study.models.items():
                evidence = survey.evidence(model)
                for label, clusters in ((name, clusters_at(signals, time)), (f"{name} alone", ())):
                    ours = Outlook(model, zone, time, evidence, survey.inside, calibrations.get(name), clusters)
                    said[label] = _summary(ours.cumulative([7], [study.counted])[0, 0], ours.probability(7, above))
            counts = [np.count_nonzero(coming >= least - MAGNITUDE_TOLERANCE) for least in (study.counted, above)]
            yield f"{study.name} {mainshock.id}", age == 0, counts, said


def bits(probability, happened):
    return np.log2(np.where(happened, probability, 1 - probability).clip(1e-4))


def interval_score(low, high, count):
    """Of the 95% range, on ln(1 + count) (Gneiting and Raftery 2007). Lower is better."""
    low, high, count = np.log1p([low, high, count])
    return high - low + 40 * (np.maximum(low - count, 0) + np.maximum(count - high, 0))


def _with_interval(top, bottom, groups):
    """A ratio of sums, with a 95% interval from resampling whole sequences."""
    index = np.unique(groups, return_inverse=True)[1]
    top, bottom = np.bincount(index, top), np.bincount(index, bottom)
    draws = np.random.default_rng(0).integers(len(top), size=(2000, len(top)))
    low, high = np.quantile(top[draws].sum(axis=1) / bottom[draws].sum(axis=1), RANGE)
    return f"{top.sum() / bottom.sum():.3f} ({low:.3f} to {high:.3f})"


def report(title, rows, names, reliability=False):
    groups, (count, larger) = [row[0] for row in rows], np.array([row[2] for row in rows]).T
    said = {name: np.array([row[3][name] for row in rows]).T for name in rows[0][3]}
    theirs, ones = said[BASELINE], np.ones(len(rows))
    print(f"{title}: {len(rows):,} forecasts; any in {(count > 0).mean():.1%}, larger in {(larger > 0).mean():.1%}")
    for name in names:
        probability, low, high, chance_of_larger = said[name]
        gain = _with_interval(bits(probability, count > 0) - bits(theirs[0], count > 0), ones, groups)
        ratio = _with_interval(interval_score(low, high, count), interval_score(*theirs[1:3], count), groups)
        larger_gain = (bits(chance_of_larger, larger > 0) - bits(theirs[3], larger > 0)).mean()
        print(
            f"  {name:17} bits {gain}; interval score {ratio}; above {(count > high).mean():.1%}, below "
            f"{(count < low).mean():.1%}; mean {probability.mean():.1%}; larger {chance_of_larger.mean():.1%}, "
            f"{larger_gain:+.3f} bits"
        )
        if reliability and "alone" not in name:
            bands = [(lower <= probability) & (probability < upper) for lower, upper in pairwise(_BANDS)]
            cells = [f"{probability[b].mean():.0%}→{(count[b] > 0).mean():.0%} ({b.sum()})" for b in bands if b.any()]
            print(f"  {'':17} forecast→seen: {', '.join(cells)}")


def main():
    since, until, calibrations = CUT, math.inf, {}
    if "--validate" in sys.argv:
        from benchmarks.skill.outlook import calibrate

        since, until, data = calibrate.VALIDATION, CUT, calibrate.load()
        calibrations = calibrate.fit_both(data, since)
    pooled = defaultdict(list)
    for study in PRESETS:
        rows = list(forecasts(study, since, until, calibrations))
        for stage, is_first in (("first", True), ("later", False)):
            pooled[stage] += (chosen := [row for row in rows if row[1] == is_first])
            report(f"{study.name}, {stage}", chosen, ("adaptive", "etas"))
    for stage, rows in pooled.items():
        report(f"All, {stage}", rows, rows[0][3], reliability=True)


if __name__ == "__main__":
    main()
