"""Rebuild the bundled general foreshock model, or check its recipe leaving one region out at a time.

python -m benchmarks.skill.foreshock_general [--write]
"""

import argparse

from benchmarks.skill.foreshock_catalogs import load, regions
from benchmarks.skill.results import interval
from seiswatch_detectors.foreshock import ForeshockModel, ForeshockSettings, fit_foreshock, validate_foreshock
from seiswatch_detectors.foreshock._model import GENERAL_MODEL
from seiswatch_detectors.times import YEAR, parse_time

UNTIL = parse_time("2005-01-01")


def fit(catalogs):
    return fit_foreshock(*catalogs, until=UNTIL, location=False, shrink=False)


def score(model, tested):
    events = [event for event in tested.select(None) if event.time >= UNTIL - 2 * YEAR]
    validation = validate_foreshock(events, model, ForeshockSettings(min_magnitude=tested.min_magnitude))
    return "".join(
        f"\n    N = {table.min_size} to {table.max_size}: {table.forecasts} forecasts, "
        f"mean {table.mean_probability:.1%}, observed {table.happened / table.forecasts:.1%}, "
        f"AUC {table.roc_area:.2f}, gain {interval(table.gain_bits)}"
        for sizes in ((2, 20), (21, 1000))
        if (table := validation.table(*sizes))
    )


def leave_one_region_out(by_region):
    for region, tested in by_region.items():
        # The two Japanese catalogs share earthquakes, so they are left out together.
        others = [
            each for name, each in by_region.items() if name != region and not ("Japan" in name and "Japan" in region)
        ]
        print(region)
        print("  bundled:", score(ForeshockModel.general(), tested))
        print("  without the region:", score(fit(others), tested), flush=True)
    chile = load("chile_central_usgs_2000_2025", 4.5, "USGS, Universidad de Chile")
    print("Central Chile M4.5+\n  bundled, which never saw it:", score(ForeshockModel.general(), chile))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="rebuild the bundled model")
    if parser.parse_args().write:
        fit(regions().values()).write(GENERAL_MODEL)
    else:
        leave_one_region_out(regions())
