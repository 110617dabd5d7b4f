"""Is a local fit worth making? Each region's 2005-2011, which the bundled model never saw, tested on the years after.

python -m benchmarks.skill.foreshock_local
"""

from dataclasses import replace

import numpy as np

from benchmarks.skill.foreshock_catalogs import load, regions
from benchmarks.skill.foreshock_general import UNTIL
from benchmarks.skill.results import interval
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.foreshock import ForeshockModel, fit_foreshock
from seiswatch_detectors.foreshock._features import settled_examples
from seiswatch_detectors.foreshock._forecaster import Forecaster
from seiswatch_detectors.scoring import cluster_interval, frequency_by_size, information_gains
from seiswatch_detectors.times import parse_time

CUT = parse_time("2012-01-01")


def gains(catalog):
    """By model, each later forecast's gain over the observed frequency; and each one's cluster and size."""
    models = {
        "bundled": ForeshockModel.general(),
        "corrected": fit_foreshock(catalog, until=CUT),
        "from nothing": fit_foreshock(catalog, until=CUT, shrink=False),
    }
    examples = settled_examples(catalog.select(None), catalog.min_magnitude)
    later = [example for example in examples if example.time >= CUT and example.features.size > 1]
    happened = [example.foreshock for example in later]
    baseline = frequency_by_size(happened, [example.features.size for example in later])
    found = {}
    for name, model in models.items():
        forecaster = Forecaster(model)
        found[name] = information_gains([forecaster.probability(each.features) for each in later], happened, baseline)
    return found, np.array([(example.cluster, example.features.size) for example in later]).T


def main():
    catalogs = regions() | {
        "Japan M4.5+": load("jma_m4_1960_2015", 4.5, "JMA"),
        "Central Chile M4.5+": load("chile_central_usgs_2000_2025", 4.5, "USGS, Universidad de Chile"),
    }
    means = {"N = 2 to 20": [], "N = 2 to 1,000": []}
    for region, catalog in catalogs.items():
        try:
            found, (clusters, sizes) = gains(replace(catalog, since=UNTIL))
        except InputError as error:
            print(f"{region}: {error}")
            continue
        for label, rows in zip(means, (sizes <= 20, sizes > 1), strict=True):
            means[label].append([each[rows].mean() for each in found.values()])
            ahead = cluster_interval((found["corrected"] - found["bundled"])[rows], clusters[rows])
            print(f"{region}, {label}:", named(found, means[label][-1]), "correction less bundled", interval(ahead))
    for label, rows in means.items():
        print(f"Mean of the regions, {label}:", named(found, np.mean(rows, axis=0)))


def named(names, values):
    return " ".join(f"{name} {value:.3f};" for name, value in zip(names, values, strict=True))


if __name__ == "__main__":
    main()
