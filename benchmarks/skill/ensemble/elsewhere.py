"""Catalogs that the networks never saw, and familiar ones with less to go on."""

import numpy as np

from benchmarks.skill.adaptive_general import Piece
from benchmarks.skill.ensemble.catalogs import futures_of
from benchmarks.skill.ensemble.scored import CUT_DAY, WHOLE_CATALOGS, Scored
from benchmarks.skill.results import worded
from seiswatch_detectors.scoring import cluster_interval, information_gains

COLUMNS = ("Catalog, from 2005", "Forecasts, sequences", "Mean forecast, observed", "Lead")
UNSEEN = {
    "Switzerland M2.3+": Piece("switzerland_sed_1972_2022", 2.3, 1.6, 1992, 2023),
    "Central Chile M4.5+": Piece("chile_central_usgs_2000_2025", 4.5, 3.8, 2000, 2026),
    "Japan M3.5+, 2021–2025": Piece("jma_m15_2021_2025", 3.5, 2.8, 2021, 2026),
    "Campi Flegrei M1.5+": Piece("campi_flegrei_2014_2024", 1.5, 0.8, 2014, 2025),
}


def afresh_each_year(piece):
    """The baseline still knows all the years."""
    whole = Scored.of(futures_of(piece), since_day=CUT_DAY)
    baseline = dict(zip(whole.futures.day[whole.rows], whole.baseline, strict=True))
    parts = []
    for first in range(2005, piece.until):
        year = Scored.of(futures_of(piece._replace(since=first, until=first + 1)))
        days = year.futures.day[year.rows]
        is_shared = np.array([day in baseline for day in days], bool)
        ours, happened = year.probabilities[is_shared], year.happened[is_shared]
        leads = information_gains(ours, happened, [baseline[day] for day in days[is_shared]])
        parts.append((leads, year.sequences[is_shared] + 10**6 * first, ours, happened))
    leads, sequences, ours, happened = map(np.concatenate, zip(*parts, strict=True))
    counts, level = f"{len(leads):,}, {len(np.unique(sequences)):,}", f"{ours.mean():.1%}, {happened.mean():.1%}"
    return counts, level, worded(cluster_interval(leads, sequences))


def rows():
    pieces = dict(UNSEEN)
    for name in ("California", "Italy"):
        pieces[f"{name} M3+, learning from M2.3"] = piece = WHOLE_CATALOGS[name]
        pieces[f"{name} M3+, with no smaller earthquakes"] = piece._replace(trigger_magnitude=piece.min_magnitude)
    for name, piece in pieces.items():
        scored = Scored.of(futures_of(piece), since_day=CUT_DAY)
        yield name, scored.counts, scored.level, worded(scored.lead)
    for name in ("California", "Italy"):
        yield f"{name} M3+, with no history each January", *afresh_each_year(WHOLE_CATALOGS[name])
