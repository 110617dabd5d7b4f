"""Base rate, ETAS, the foreshock model and the ensemble on the same held-out forecasts of a larger event.

Both models are fitted before the cut. The ensemble starts there with no weights and learns as outcomes settle.

python -m benchmarks.skill.ensemble
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy.special import expit, logit

from benchmarks.data import catalog
from benchmarks.skill.results import interval, settled
from seiswatch.formats import read_events
from seiswatch_detectors.clusters import LARGER_EVENT
from seiswatch_detectors.contract import Site
from seiswatch_detectors.etas import fit_etas
from seiswatch_detectors.foreshock import TrainingCatalog, fit_foreshock
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.scoring import cluster_interval, information_gains, roc_area
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import YEAR, parse_time

STUDIES = (  # the catalog, its cut-off, the start of the ETAS fit and the cut
    ("jma_m45_1926_2007", 4.5, "1936-01-01", "1990-01-01"),
    ("scedc_m25_1932_2026", 3.0, "1981-01-01", "2000-01-01"),
    ("global_neic_m5_1976_2019", 5.0, "1980-01-01", "2005-01-01"),
)
PRECURSORS = ("bvalue", "traffic_light", "sequences")
WARM_UP = 10 * YEAR


def replay(events, min_magnitude, since, cut):
    with TemporaryDirectory() as folder:
        etas, foreshock = Path(folder, "etas.json"), Path(folder, "foreshock.json")
        fit_etas(events, min_magnitude, since=since, until=cut).write(etas)
        fit_foreshock(TrainingCatalog(events, min_magnitude), until=cut, shrink=False).write(foreshock)
        detectors = {name: {"min_magnitude": min_magnitude} for name in PRECURSORS}
        detectors["sequences"]["target_magnitude"] = min_magnitude + 1.5
        detectors |= {"foreshock": {"model": foreshock}, "etas": {"model": etas}, "ensemble": {}}
        pipeline = Pipeline(Site("study"), detectors)
    said = pipeline.run(event for event in events if event.time >= cut - WARM_UP)
    return [each for each in said if each.detector == "ensemble"], pipeline.detectors["ensemble"].status(cut)


def compare(pairs, pushes):
    happened, groups = [o.happened_at is not None for _, o in pairs], [o.group for _, o in pairs]
    rows = [(f.base_rate, f.rivals["etas"], f.rivals["foreshock"], f.probability, pushes[f.key]) for f, _ in pairs]
    base, etas, foreshock, ensemble, push = np.array(rows).T

    def gain(ours, theirs):
        return interval(cluster_interval(information_gains(ours, happened, theirs), groups))

    print(f"{len(pairs):,} forecasts, {np.mean(happened):.1%} came true, base rate {base.mean():.1%}")
    for name, ours in (("etas", etas), ("foreshock", foreshock), ("ensemble", ensemble)):
        print(f"    {name}: mean {ours.mean():.1%}, AUC {roc_area(ours, happened):.3f}, over base {gain(ours, base)}")
    print(f"    foreshock over etas {gain(foreshock, etas)}")
    print(f"    ensemble over etas {gain(ensemble, etas)}, over foreshock {gain(ensemble, foreshock)}")
    print(f"    ensemble over itself without {', '.join(PRECURSORS)} {gain(ensemble, expit(logit(ensemble) - push))}")


def main():
    for name, min_magnitude, since, cut in STUDIES:
        events = [event for event in read_events([catalog(name)]) if event.reaches(min_magnitude)]
        said, status = replay(events, min_magnitude, parse_time(since), parse_time(cut))
        pushes = {
            signal.details["event_id"]: sum(signal.details["contributions"].get(each, 0) for each in PRECURSORS)
            for signal in said
            if isinstance(signal, Signal)
        }
        pairs = settled(said, "ensemble", LARGER_EVENT)
        print(f"{name}, M{min_magnitude:g}+, from {cut}; gains in bits per forecast")
        for label, sizes in (("2 to 20 events", range(2, 21)), ("every size", range(1, 1001))):
            print(f"  {label}: ", end="")
            compare([pair for pair in pairs if pair[0].size in sizes], pushes)
        errors = status["weight_errors"]
        print("  weights:", ", ".join(f"{key} {w:.2f} ± {errors[key]:.2f}" for key, w in status["weights"].items()))


if __name__ == "__main__":
    main()
