"""The experiment of Lavinas et al.: every model on four Japanese grids, each year of 2005-2010 from the five before.

All options are the defaults, so the genetic algorithm has the paper's 500 individuals and 100 generations.

python -m benchmarks.skill.riskmodels [inland|offshore]
"""

import sys
from dataclasses import replace

from benchmarks.data import catalog
from seiswatch.formats import read_events
from seiswatch.maps.tables import as_text, format_gain
from seiswatch_detectors.maps.evaluation import information_gain
from seiswatch_detectors.maps.experiment import Experiment, Period, compare

EVOLVED = Experiment(
    models=["ga", "reduced-ga", "emp-ga", "emp-reduced-ga"],
    grids=["kanto", "kansai", "tohoku", "east-japan"],
    periods=[Period.year(year) for year in range(2005, 2011)],
    terms={"min_magnitude": 3},
    depths_km=[100],
    declusterings=["none", "window", "single-link"],
)
OTHERS = replace(EVOLVED, models=["uniform", "ri", "smoothed", "pi", "etas"], declusterings=["none"])


def run(name, min_magnitude, grids):
    events = [event for event in read_events(catalog(name)) if event.reaches(min_magnitude)]
    terms = {"min_magnitude": min_magnitude}
    others, _ = replace(OTHERS, grids=grids, terms=terms | {"history_years": 5}).run(events)
    evolved, _ = replace(EVOLVED, grids=grids, terms=terms).run(events)
    print(as_text(others, compare(others), "ri"))
    print(as_text(evolved, compare(evolved, slices=True), "ri"))

    print("Gain over ri on the grids together, but for tohoku, which lies mostly within east-japan")
    apart = [each for each in others + evolved if each.scenario.grid != "tohoku"]
    for model in dict.fromkeys(trial.model for trial in apart):
        gain = information_gain([trial.contest for trial in apart if trial.model == model])
        print(f"{model:28}{format_gain(gain)}  {gain.events} earthquakes in {gain.sequences} sequences", flush=True)
    return events


def inland():
    events = run("jma_inland_1990_2016", 3, EVOLVED.grids)
    kanto = replace(EVOLVED, models=["reduced-ga"], grids=["kanto"], declusterings=["none"])
    for options in ({"smoothing_km": 0}, {"generations": 0}, {"rates": "integer"}):
        (standing,) = compare(replace(kanto, options=options).run(events)[0]).standings
        print(f"kanto, reduced-ga with {options}: {standing.log_likelihood:.0f}")


def offshore():
    """The grids that reach out to sea. This catalog is complete there from M4.5."""
    run("jma_m4_1960_2015", 4.5, ["kanto", "tohoku", "east-japan"])


if __name__ == "__main__":
    for study in sys.argv[1:] or ("inland", "offshore"):
        {"inland": inland, "offshore": offshore}[study]()
