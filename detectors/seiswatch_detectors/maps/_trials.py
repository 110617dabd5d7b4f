"""One forecast scored every way, and the summary of many."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import TypeVar

import numpy as np

from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.maps._forecast import GriddedForecast, require_out_of_sample
from seiswatch_detectors.maps._statistics import Analysis, Difference, analyse, paired_tests
from seiswatch_detectors.maps.evaluation import (
    Contest,
    Evaluation,
    Gain,
    Roc,
    binned_counts,
    contest,
    evaluate,
    forecast_roc,
    information_gain,
    poisson_log_likelihood,
)

KeyT = TypeVar("KeyT", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Scenario:
    """Where, when and how deep; the grid and the period are labels."""

    grid: str
    period: str
    max_depth_km: float | None


@dataclass(frozen=True, slots=True, eq=False)
class Trial:
    """``slices`` holds the log-likelihood over cells of each unit of magnitude, from the least up."""

    model: str
    scenario: Scenario
    seed: int
    retrospective: bool
    evaluation: Evaluation
    slices: Mapping[str, float]
    roc: Roc | None
    contest: Contest


@dataclass(frozen=True, slots=True)
class Standing:
    """A model on one grid and depth: summed over periods, and averaged over seeds. The tests give shares passed."""

    grid: str
    max_depth_km: float | None
    model: str
    periods: int
    observed: int
    expected: float
    log_likelihood: float
    gain: Gain | None
    number_test_passed: float
    spatial_test_passed: float | None
    roc_area: float | None
    chance_roc_area: float | None


@dataclass(frozen=True, slots=True)
class Comparison:
    """The analyses compare ``models`` and magnitude ``slices`` by log-likelihood; ``paired`` is by grid."""

    standings: Sequence[Standing]
    models: Analysis | None
    paired: Mapping[str, Sequence[Difference]]
    slices: Analysis | None


def run_trial(
    model: str,
    scenario: Scenario,
    forecast: GriddedForecast,
    baseline: GriddedForecast,
    events: Sequence[Event],
    simulations: int = 1000,
) -> Trial:
    """Score a forecast, under the name ``model``, beside its baseline."""
    require_out_of_sample(forecast)
    require_out_of_sample(baseline)
    targets, seed = forecast.targets(events), forecast.request.seed
    rates, counts = forecast.binned_rates(), binned_counts(forecast, targets)
    lower = forecast.magnitude_edges[:-1]
    unit = np.floor(lower - lower[0] + MAGNITUDE_TOLERANCE)
    slices = {}
    for each in np.unique(unit):
        bins = np.flatnonzero(unit == each)
        label = f"M{lower[bins[0]]:g}-{forecast.magnitude_edges[bins[-1] + 1]:g}"
        slices[label] = poisson_log_likelihood(rates[:, bins].sum(axis=1), counts[:, bins].sum(axis=1))
    return Trial(
        model=model,
        scenario=scenario,
        seed=seed,
        retrospective=forecast.retrospective,
        evaluation=evaluate(forecast, targets, simulations, seed),
        slices=slices,
        roc=forecast_roc(forecast, targets),
        contest=contest(forecast, baseline, targets),
    )


def compare(trials: Sequence[Trial], *, slices: bool = False) -> Comparison:
    """Summarise trials in which every model meets every scenario.

    Seeds are averaged first: rerunning a model on the same earthquakes is no new evidence.
    """
    cases = _grouped(trials, lambda trial: (trial.model, trial.scenario))
    likelihoods = [fmean(trial.evaluation.log_likelihood for trial in seeds) for seeds in cases.values()]
    factors: dict[str, list[Hashable]] = {
        "model": [model for model, _ in cases],
        "grid": [scenario.grid for _, scenario in cases],
        "period": [scenario.period for _, scenario in cases],
        "depth": [scenario.max_depth_km for _, scenario in cases],
    }
    by_grid: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for (model, scenario), likelihood in zip(cases, likelihoods, strict=True):
        by_grid[scenario.grid][model].append(likelihood)

    by_slice, scenarios = None, [scenario for _, scenario in cases]
    if slices:
        names = [name for name in trials[0].slices if all(name in trial.slices for trial in trials)]
        values = [fmean(trial.slices[name] for trial in seeds) for name in names for seeds in cases.values()]
        repeated = {factor: levels * (len(names) + 1) for factor, levels in factors.items()}
        magnitudes = [name for name in [*names, "all"] for _ in cases]
        by_slice = analyse(
            values + likelihoods, {**repeated, "magnitude": magnitudes}, "magnitude", scenarios * (len(names) + 1)
        )

    rows = _grouped(trials, lambda trial: (trial.scenario.grid, trial.scenario.max_depth_km, trial.model))
    return Comparison(
        standings=[_standing(row) for row in rows.values()],
        models=analyse(likelihoods, factors, "model", scenarios),
        paired={grid: tests for grid, groups in by_grid.items() if (tests := paired_tests(groups))},
        slices=by_slice,
    )


def _grouped(trials: Iterable[Trial], key: Callable[[Trial], KeyT]) -> dict[KeyT, list[Trial]]:
    groups = defaultdict(list)
    for trial in trials:
        groups[key(trial)].append(trial)
    return groups


def _standing(trials: Sequence[Trial]) -> Standing:
    periods = list(_grouped(trials, lambda trial: trial.scenario).values())
    contests = [
        Contest(
            seeds[0].contest.targets,
            np.mean([trial.contest.log_ratios for trial in seeds], axis=0),
            fmean(trial.contest.excess for trial in seeds),
        )
        for seeds in periods
    ]
    evaluations = [trial.evaluation for trial in trials]
    spatial = [each.passes_spatial_test for each in evaluations if each.passes_spatial_test is not None]
    curves = [trial.roc for trial in trials if trial.roc]
    repeats = len(periods[0])
    return Standing(
        grid=trials[0].scenario.grid,
        max_depth_km=trials[0].scenario.max_depth_km,
        model=trials[0].model,
        periods=len(periods),
        observed=sum(each.observed for each in evaluations) // repeats,
        expected=math.fsum(each.expected for each in evaluations) / repeats,
        log_likelihood=sum(each.log_likelihood for each in evaluations) / repeats,
        gain=information_gain(contests),
        number_test_passed=fmean(each.passes_number_test for each in evaluations),
        spatial_test_passed=fmean(spatial) if spatial else None,
        roc_area=fmean(curve.area for curve in curves) if curves else None,
        chance_roc_area=fmean(curve.chance_area for curve in curves) if curves else None,
    )
