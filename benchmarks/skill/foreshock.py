"""The foreshock model fitted on each of four catalogs' early years and scored on the rest, for 2 ≤ N ≤ 20.

python -m benchmarks.skill.foreshock
"""

import numpy as np
from sklearn.linear_model import LogisticRegression

from benchmarks.data import catalog
from benchmarks.skill.results import interval
from seiswatch.formats import read_events
from seiswatch_detectors.foreshock import TrainingCatalog, fit_foreshock, validate_foreshock
from seiswatch_detectors.foreshock._features import settled_examples
from seiswatch_detectors.foreshock._forecaster import Forecaster
from seiswatch_detectors.scoring import cluster_interval, information_gains
from seiswatch_detectors.times import parse_time

STUDIES = (
    ("jma_m4_1960_2015", 4.0, "2000-01-01"),  # Nomura and Ogata's own cut-off and split
    ("jma_m45_1926_2007", 4.5, "1990-01-01"),
    ("scedc_m25_1932_2026", 3.0, "2000-01-01"),
    ("global_neic_m5_1976_2019", 5.0, "2005-01-01"),
)


def describe(table):
    return (
        f"{table.forecasts} forecasts, mean {table.mean_probability:.1%}, observed "
        f"{table.happened / table.forecasts:.1%}, excess {interval(table.excess)}, "
        f"AUC {table.roc_area:.3f}, gain {interval(table.gain_bits)}"
    )


def small_clusters(training, until):
    return [e for e in settled_examples(training.select(until), training.min_magnitude) if 2 <= e.features.size <= 20]


def plain_terms(examples):
    size, magnitude, gap, days, km = np.array([example.features[:5] for example in examples]).T
    return np.column_stack((np.log(size), magnitude, gap, np.log(days + 1e-4), np.log(km + 0.1)))


def against_simple_regressions(training, model, cut):
    """Logistic regressions with no splines and no location, fitted and scored on the same states."""
    past, later = small_clusters(training, cut), [e for e in small_clusters(training, None) if e.time >= cut]
    happened, clusters, forecaster = [e.foreshock for e in later], [e.cluster for e in later], Forecaster(model)
    spline, frequency = [forecaster.probability(e.features) for e in later], np.mean(happened)
    for name, columns in (("the largest magnitude alone", [1]), ("all five features", slice(None))):
        regression = LogisticRegression(C=1e6, max_iter=1000)
        regression.fit(plain_terms(past)[:, columns], [e.foreshock for e in past])
        plain = regression.predict_proba(plain_terms(later)[:, columns])[:, 1]
        ahead = cluster_interval(information_gains(spline, happened, plain), clusters)
        gain = information_gains(plain, happened, frequency).mean()
        print(f"  regression on {name}: gain {gain:.3f}; the spline model is ahead by {interval(ahead)}")
    totals = np.bincount(clusters, information_gains(spline, happened, frequency))
    latitude, longitude = next(e.features.centre for e in later if e.cluster == totals.argmax())
    print(
        f"  the best cluster, at {latitude:.1f}, {longitude:.1f}, gives {totals.max() / totals.sum():.0%} of the gain"
    )


def main():
    for name, min_magnitude, date in STUDIES:
        training, cut = TrainingCatalog(read_events([catalog(name)]), min_magnitude), parse_time(date)
        model = fit_foreshock(training, until=cut, shrink=False)
        validation = validate_foreshock(training.events, model)
        small = validation.table(2, 20)
        print(f"{name}, M{min_magnitude:g}+, from {date}; base rate {model.base_rates[1].rate:.1%}; {model.smoothing}")
        print("  spline:", describe(small))
        print(
            "  reliability:",
            ", ".join(f"{b.mean_probability:.0%}: {b.happened}/{b.forecasts}" for b in small.reliability),
        )
        against_simple_regressions(training, model, cut)
        print(f"  pairwise: AUC {small.pairwise_roc_area:.3f}, gain {interval(small.pairwise_gain_bits)}")
        print("  M6+:", describe(validation.table(2, 20, "larger_event_m6")))
        print("  first events:", describe(first := validation.table(1, 1)))
        print("  first events by place alone: gain", interval(first.pairwise_gain_bits))
        print("  N over 20:", describe(validation.table(21, 1000)))
        for size in (2, 5, 10):
            bins = validation.table(size, size).reliability
            inside = sum(b.frequency_low <= b.mean_probability <= b.frequency_high for b in bins)
            print(f"  N = {size}:", describe(validation.table(size, size)))
            print(f"  N = {size}: the mean forecast is within the 95% interval in {inside} of {len(bins)} bins")


if __name__ == "__main__":
    main()
