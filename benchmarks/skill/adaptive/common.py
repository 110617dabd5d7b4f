"""What the parts of the adaptive model's study share."""

import json
import os
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.data import DATA
from seiswatch.formats import read_events
from seiswatch_detectors.adaptive import AdaptiveModel, fit_adaptive
from seiswatch_detectors.etas import EtasModel, fit_etas
from seiswatch_detectors.scoring import cluster_interval
from seiswatch_detectors.times import DAY, parse_time

BLOCK_DAYS = 30


def kept(kind, name, fit):
    """A fitted model, from the folder of kept models if it is there."""
    if not (folder := os.environ.get("SEISWATCH_MODELS")):
        return fit()
    if not (path := Path(folder, f"{name}.{kind.kind}.json")).exists():
        fit().write(path)
    return kind.read(path)


@cache
def benchmark_sets():
    return json.loads((DATA / "benchmark" / "sets.json").read_text())


@cache
def benchmark_events(name):
    return read_events([DATA / "benchmark" / f"{name}.csv.gz"])


def benchmark_models(name):
    """The adaptive model and our own ETAS, both fitted on a set's training years."""
    terms = benchmark_sets()[name]
    arguments = benchmark_events(name), terms["min_magnitude"]
    period = {"since": parse_time(terms["train_from"]), "until": parse_time(terms["test_from"]), "source": name}
    adaptive = kept(AdaptiveModel, name, lambda: fit_adaptive(*arguments, **period))
    return adaptive, kept(EtasModel, name, lambda: fit_etas(*arguments, **period))


def block_gain(differences, times):
    """The mean, with a 95% interval from resampling blocks of 30 days."""
    return cluster_interval(differences, np.asarray(times) // (BLOCK_DAYS * DAY))


def gain(ours, theirs, min_magnitude=None):
    """Nats an event between two `Likelihood`s.

    With ``min_magnitude`` it is for the larger events alone, both rates being scaled down to them alike.
    """
    times, magnitudes = np.array([(event.time, event.magnitude) for event in ours.targets]).T
    differences = ours.temporal + ours.spatial - theirs.temporal - theirs.spatial
    if min_magnitude is None:
        return block_gain(differences, times)
    large, excess = magnitudes >= min_magnitude - 1e-6, ours.expected - theirs.expected
    return block_gain((differences + excess)[large] - excess.mean(), times[large]) if large.any() else None


def worded(interval, digits=2):
    if interval is None:
        return "none"
    estimate, low, high = (f"{value:.{digits}f}".replace("-", "−") for value in interval)
    return estimate if np.isnan(interval[1]) else f"{estimate} ({low} to {high})"


def verdict(met):
    return "met" if met else "**missed**"
