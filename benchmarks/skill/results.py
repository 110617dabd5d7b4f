"""What several studies do with their results."""

from itertools import pairwise

import numpy as np

from benchmarks.pages import markdown
from seiswatch_detectors.scoring import Interval, Scorecard, settled_pairs
from seiswatch_detectors.scoring._bootstrap import blocks_of
from seiswatch_detectors.statements import Alarm, Target


def interval(values):
    return "{:.3f} ({:.3f} to {:.3f})".format(*values)


def signed(value, digits=3):
    return f"{value:+z.{digits}f}".replace("-", "−")


def worded(lead, digits=3):
    """In bold if it is above zero beyond its interval."""
    text = "{} ({} to {})".format(*(signed(each, digits) for each in lead))
    return f"**{text}**" if lead.low > 0 else text


def pooled(regions):
    """Join several regions' columns. The second holds each one's sequences, which are kept apart."""
    apart = [(first, groups + 10**7 * number, *rest) for number, (first, groups, *rest) in enumerate(regions)]
    return [np.concatenate(column) for column in zip(*apart, strict=True)]


def mean_of_regions(regions):
    """The mean of the regions' mean leads, with a 95% interval from resampling whole sequences within each."""
    rng, means = np.random.default_rng(0), []
    for leads, groups in regions:
        sums, counts = np.bincount(blocks := blocks_of(groups), leads), np.bincount(blocks)
        draws = rng.integers(len(sums), size=(4000, len(sums)))
        means.append(sums[draws].sum(axis=1) / counts[draws].sum(axis=1))
    estimate = np.mean([leads.mean() for leads, _ in regions])
    return Interval(estimate, *np.quantile(np.mean(means, axis=0), [0.025, 0.975]))


def reliability(probabilities, happened, groups):
    """Stated against observed frequencies, in the scorecard's tenths with the first split finer."""
    rows = []
    for low, high in pairwise((0, 0.02, 0.05, *np.arange(1, 11) / 10)):
        if (band := (low <= probabilities) & (probabilities < high)).any():
            stated, came = probabilities[band].mean(), happened[band].sum()
            counts = f"{band.sum():,}", f"{came:,}, in {len(np.unique(groups[band & happened])):,} sequences"
            figures = f"{stated:.1%}", f"{came / band.sum():.1%}", f"{came / band.sum() / stated:.2f}"
            rows.append([f"{low:.0%} to {high:.0%}", *counts, *figures])
    return markdown(["Band", "Forecasts", "Came true", "Stated", "Observed", "Observed over stated"], rows)


def settled(said, detector, question):
    """Each forecast with its outcome."""
    return [pair for pair in settled_pairs(said) if (pair[0].detector, pair[0].question) == (detector, question)]


def alarm_score(statements, until):
    card = Scorecard()
    for claim in statements:
        if isinstance(claim, Alarm | Target):
            card.add(claim)
    (score,) = card.scores(until)
    return score
