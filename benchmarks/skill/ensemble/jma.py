"""Beside Nomura and Ogata's model, on their cut-off and their sizes of cluster: JMA M4+, 2 to 20 events, 2005–2015."""

import numpy as np

from benchmarks.skill.adaptive_general import UNTIL, Piece, events_in, year
from benchmarks.skill.ensemble.catalogs import futures_of
from benchmarks.skill.ensemble.scored import CUT_DAY, Scored
from benchmarks.skill.results import worded
from seiswatch_detectors.foreshock import TrainingCatalog, fit_foreshock
from seiswatch_detectors.foreshock._features import FeatureTracker
from seiswatch_detectors.foreshock._forecaster import Forecaster
from seiswatch_detectors.scoring import cluster_interval, information_gains, roc_area

COLUMNS = ("Model", "Mean forecast, observed", "ROC area", "Gain over the frequency", "Lead over the baseline")
PIECE = Piece("jma_m4_1960_2015", 4.0, 4.0, 1960, 2016)


def rows():
    scored, events = Scored.of(futures_of(PIECE), since_day=CUT_DAY, sizes=(2, 20)), events_in(PIECE)
    forecaster = Forecaster(fit_foreshock(TrainingCatalog(events, 4.0), until=year(UNTIL), shrink=False))
    tracker, happened = FeatureTracker(4.0), scored.happened
    features = [tracker.add(event)[1] for event in events]
    models = {
        "The paper's splines, fitted on this catalog to 2004": np.array(
            [forecaster.probability(features[row]) for row in scored.rows]
        ),
        "The bundled ensemble": scored.probabilities,
    }
    for name, ours in models.items():
        gains = (information_gains(ours, happened, theirs) for theirs in (happened.mean(), scored.baseline))
        level = f"{ours.mean():.1%}, {happened.mean():.1%}"
        yield (
            name,
            level,
            f"{roc_area(ours, happened):.2f}",
            *(worded(cluster_interval(g, scored.sequences)) for g in gains),
        )
