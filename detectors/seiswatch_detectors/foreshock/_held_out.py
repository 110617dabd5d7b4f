"""A local fit beside the bundled model, on time that neither has seen and against one baseline."""

import math
from dataclasses import dataclass

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.foreshock._features import MAX_SCORED_SIZE, settled_examples
from seiswatch_detectors.foreshock._fit import TrainingCatalog, fit_foreshock
from seiswatch_detectors.foreshock._forecaster import Forecaster
from seiswatch_detectors.foreshock._model import ForeshockModel
from seiswatch_detectors.foreshock._refit import HELD_OUT_SHARE
from seiswatch_detectors.scoring import LEAST_OUTCOMES, Interval, cluster_interval, frequency_by_size, information_gains

_SIZES = ((1, 1), (2, 20), (21, MAX_SCORED_SIZE))


@dataclass(frozen=True, slots=True)
class HeldOutRow:
    """Both models' gains over the frequency observed, in bits per forecast, and the local fit's lead."""

    min_size: int
    max_size: int
    forecasts: int
    clusters: int
    local_gain_bits: float
    bundled_gain_bits: float
    lead_bits: Interval


@dataclass(frozen=True, slots=True)
class HeldOut:
    """``is_trial`` means that a fit on the time before ``since`` stood in for the model."""

    since: float
    is_trial: bool
    rows: list[HeldOutRow]


def compare_with_bundled(catalog: TrainingCatalog, model: ForeshockModel, *, location: bool = True) -> HeldOut:
    """Score both after the model's training or, if the catalog ends there, hold out its last quarter and fit again."""
    examples, bundled = settled_examples(catalog.select(None), catalog.min_magnitude), ForeshockModel.general()
    since = max(model.trained_until, bundled.trained_until).timestamp()
    if not examples or examples[-1].time < bundled.trained_until.timestamp():
        raise InputError(f"the catalog lies within the bundled model's training, before {bundled.trained_until:%Y}")
    if is_trial := examples[-1].time < since:
        first, last = examples[0].time, examples[-1].time
        since = max(last - HELD_OUT_SHARE * (last - first), bundled.trained_until.timestamp())
        model = fit_foreshock(catalog, until=since, location=location, shrink=model.corrects_bundled)

    later = [example for example in examples if example.time >= since]
    happened, clusters, sizes = np.array([(each.foreshock, each.cluster, each.features.size) for each in later]).T
    baseline = frequency_by_size(happened, sizes)
    ours, theirs = (
        information_gains([forecaster.probability(each.features) for each in later], happened, baseline)
        for forecaster in (Forecaster(model), Forecaster(bundled))
    )
    rows = [
        HeldOutRow(
            min_size=low,
            max_size=high,
            forecasts=int(chosen.sum()),
            clusters=len(np.unique(clusters[chosen])),
            local_gain_bits=float(ours[chosen].mean()),
            bundled_gain_bits=float(theirs[chosen].mean()),
            lead_bits=_lead((ours - theirs)[chosen], clusters[chosen]),
        )
        for low, high in _SIZES
        if (chosen := (low <= sizes) & (sizes <= high)).any()
    ]
    return HeldOut(since=since, is_trial=is_trial, rows=rows)


def _lead(differences: Floats, clusters: Floats) -> Interval:
    """A handful of clusters would give a falsely narrow interval, so they give none."""
    if len(np.unique(clusters)) < LEAST_OUTCOMES:
        return Interval(float(differences.mean()), math.nan, math.nan)
    return cluster_interval(differences, clusters)
