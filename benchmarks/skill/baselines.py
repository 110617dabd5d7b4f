"""The simple forecasts that a model has to beat. Each gives probabilities for sequences that it was not fitted on."""

import numpy as np
from sklearn.linear_model import LogisticRegression

from seiswatch_detectors.scoring import BASE_RATE_SIZES, entropy

FOLDS = 10
AGE_EDGES_DAYS = (0.01, 1, 7, 30)
LENT_FORECASTS = 5


def table(*columns):
    """The frequency in each cell, leaning on the overall one where a cell is thin."""
    cells = np.unique(np.column_stack(columns), axis=0, return_inverse=True)[1].ravel()

    def forecast(known, happened):
        overall = (happened[known].sum() + 0.5) / (known.sum() + 1)
        hits, counts = np.bincount(cells, happened & known), np.bincount(cells, known)
        return ((hits + LENT_FORECASTS * overall) / (counts + LENT_FORECASTS))[cells]

    return forecast


def regression(*columns):
    terms = np.column_stack(columns)

    def forecast(known, happened):
        if len(set(happened[known])) < 2:
            return table(np.zeros(len(terms)))(known, happened)
        return LogisticRegression(max_iter=500).fit(terms[known], happened[known]).predict_proba(terms)[:, 1]

    return forecast


def fixed(probabilities):
    return lambda known, happened: probabilities


def cluster_terms(sizes, largest_magnitudes):
    lone, magnitudes = sizes == 1, largest_magnitudes - 4
    return lone, magnitudes * lone, magnitudes * ~lone, np.log(sizes)


def for_larger_event(sizes, largest_magnitudes, past=None):
    """``past`` holds the sizes, largest magnitudes and outcomes of the years before the test."""
    terms = cluster_terms(sizes, largest_magnitudes)
    found = {
        "size": table(np.digitize(sizes, BASE_RATE_SIZES)),
        "magnitude": regression(*terms[:-1]),
        "size and magnitude": regression(*terms),
    }
    if past is not None:
        earlier = for_larger_event(np.append(past[0], sizes), np.append(past[1], largest_magnitudes))
        known, outcomes = np.arange(len(past[0]) + len(sizes)) < len(past[0]), np.append(past[2], 0 * sizes) > 0
        found |= {f"{name}, from earlier years": fixed(each(known, outcomes)[~known]) for name, each in earlier.items()}
    return found


def for_aftershocks(ages_days, mainshock_magnitudes):
    return {
        "frequency": table(np.zeros(len(ages_days))),
        "age and magnitude, table": table(np.digitize(ages_days, AGE_EDGES_DAYS), np.floor(2 * mainshock_magnitudes)),
        "age and magnitude, regression": regression(np.log(ages_days + 0.1), mainshock_magnitudes - 6),
    }


def strongest(baselines, happened, groups):
    """The name and the cross-validated probabilities of the baseline that scores best."""
    folds = np.unique(groups, return_inverse=True)[1] % FOLDS
    held_out = {name: np.empty(len(happened)) for name in baselines}
    for name, forecast in baselines.items():
        for fold in np.unique(folds):
            held_out[name][folds == fold] = forecast(folds != fold, happened)[folds == fold]
    return min(held_out.items(), key=lambda item: entropy(item[1], happened))
