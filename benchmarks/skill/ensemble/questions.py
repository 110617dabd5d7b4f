"""Other periods, sizes and quiet spells, from 2005, with six catalogs pooled."""

import numpy as np

from benchmarks.skill import baselines
from benchmarks.skill.ensemble.scored import WHOLE_CATALOGS, from_the_cut
from benchmarks.skill.results import pooled, worded
from seiswatch_detectors.clusters._chance import share_of_hazard
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.scoring import cluster_interval, information_gains

COLUMNS = ("Question", "Forecasts", "Came true", "Stated, observed", "Lead")
# The days, the quiet days before them, and how many units above the cut-off the larger earthquake must also be.
QUESTIONS = {
    "Larger, in 30 days": (30, 0, 0),
    "Larger, in a week": (7, 0, 0),
    "Larger, in a day": (1, 0, 0),
    "Larger, in 30 days, after a quiet day": (30, 1, 0),
    "Larger, in 30 days, after a quiet week": (30, 7, 0),
    "Larger, in 30 days, after 20 quiet days": (30, 20, 0),
    "Larger and a unit over the cut-off, in 30 days": (30, 0, 1),
    "Larger and two units over the cut-off, in 30 days": (30, 0, 2),
    "Larger and two units over the cut-off, in a week": (7, 0, 2),
}


def answered(name, days, quiet_days, units):
    """The baseline is fitted to each question and catalog."""
    scored, target = from_the_cut(name), WHOLE_CATALOGS[name].min_magnitude + units
    futures, terms, (sizes, largest) = scored.futures, scored.terms, scored.size_and_magnitude
    above = np.maximum(target - largest - np.maximum(futures.magnitude_step[scored.chosen], 0.01), 0)
    share = share_of_hazard(terms.shares, terms.quiet_exponent, quiet_days, days)
    ours = -np.expm1(-np.exp(terms.log_hazard) * share * 10 ** (-terms.magnitude_exponent * above))
    needed = np.maximum(largest + MAGNITUDE_TOLERANCE, target - MAGNITUDE_TOLERANCE)
    happened = futures.largest_to_come(scored.rows, quiet_days + days) >= needed
    asked = futures.quiet_days(scored.rows) >= quiet_days
    ours, happened, sequences = ours[asked], happened[asked], scored.sequences[asked]
    theirs = baselines.strongest(baselines.for_larger_event(sizes[asked], largest[asked]), happened, sequences)[1]
    return information_gains(ours, happened, theirs), sequences, ours, happened


def rows():
    for title, question in QUESTIONS.items():
        leads, sequences, ours, happened = pooled(answered(name, *question) for name in WHOLE_CATALOGS)
        came = f"{happened.sum():,}, in {len(np.unique(sequences[happened])):,} sequences"
        level = f"{ours.mean():.2%}, {happened.mean():.2%}"
        yield title, f"{len(leads):,}", came, level, worded(cluster_interval(leads, sequences), 4)
