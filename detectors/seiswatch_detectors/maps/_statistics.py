"""Analysis of variance, Tukey's HSD and paired t-tests (Lavinas et al., section 3.6)."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import stats


@dataclass(frozen=True, slots=True)
class Effect:
    """A row of the ANOVA table."""

    factor: str
    degrees_of_freedom: int
    sum_of_squares: float
    f_value: float
    p_value: float


@dataclass(frozen=True, slots=True)
class Difference:
    """The mean of ``first`` less that of ``second``, with its 95% interval."""

    first: str
    second: str
    mean: float
    low: float
    high: float
    p_value: float


@dataclass(frozen=True, slots=True)
class Analysis:
    """The main effects, and Tukey's comparisons between the levels of one factor."""

    effects: Sequence[Effect]
    residual_degrees_of_freedom: int
    residual_sum_of_squares: float
    tukey: Sequence[Difference]


def analyse(
    values: Sequence[float],
    factors: Mapping[str, Sequence[Hashable]],
    compared: str,
    scenarios: Sequence[Hashable] | None = None,
) -> Analysis | None:
    """ANOVA of additive factors with type II sums of squares, then Tukey's HSD on its residual variance.

    ``scenarios`` are blocks. What sets them apart beyond the factors, such as one grid's great earthquake in one year,
    is common to all that is compared, so it gets a row of its own and does not count as error.

    Each level of ``compared`` must meet the other factors' levels equally often. None if it has one level, or if no
    variance is left over to test against.
    """
    observed = np.array(values)
    dummies = {name: _dummies(levels) for name, levels in factors.items() if len(set(levels)) > 1}
    if compared not in dummies or not np.isfinite(observed).all():
        return None
    additive = _fit(observed, list(dummies.values()))
    residual, freedom = blocked = _fit(observed, [*dummies.values(), _dummies(scenarios)]) if scenarios else additive
    if freedom == 0 or residual <= 1e-20 * (observed @ observed):
        return None
    variance = residual / freedom
    fits = {
        name: (_fit(observed, [columns for other, columns in dummies.items() if other != name]), additive)
        for name in dummies
    }
    effects = []
    for name, ((without, freed), (within, left)) in (fits | {"scenario": (additive, blocked)}).items():
        if (used := freed - left) > 0:
            explained = max(without - within, 0)
            f_value = explained / used / variance
            effects.append(
                Effect(
                    factor=name,
                    degrees_of_freedom=used,
                    sum_of_squares=explained,
                    f_value=f_value,
                    p_value=float(stats.f.sf(f_value, used, freedom)),
                )
            )
    levels = map(str, dict.fromkeys(factors[compared]))
    groups = {level: observed[member] for level, member in zip(levels, dummies[compared].T, strict=True)}
    return Analysis(
        effects=effects,
        residual_degrees_of_freedom=freedom,
        residual_sum_of_squares=residual,
        tukey=_tukey(groups, variance, freedom),
    )


def _dummies(levels: Sequence[Hashable]) -> NDArray[np.bool_]:
    return np.array([[each == level for each in levels] for level in dict.fromkeys(levels)]).T


def _fit(observed: NDArray[np.float64], dummies: Sequence[NDArray[np.bool_]]) -> tuple[float, int]:
    """The residual sum of squares, and its degrees of freedom."""
    design = np.column_stack([np.ones(len(observed)), *dummies])
    coefficients, _, rank, _ = np.linalg.lstsq(design, observed, rcond=1e-10)
    residuals = observed - design @ coefficients
    return float(residuals @ residuals), len(observed) - int(rank)


def _tukey(groups: Mapping[str, NDArray[np.float64]], variance: float, freedom: int) -> list[Difference]:
    critical = float(stats.studentized_range.ppf(0.95, len(groups), freedom))
    differences = []
    for (first, a), (second, b) in combinations(groups.items(), 2):
        mean, error = float(a.mean() - b.mean()), math.sqrt(variance / 2 * (1 / len(a) + 1 / len(b)))
        p_value = float(stats.studentized_range.sf(abs(mean) / error, len(groups), freedom))
        differences.append(
            Difference(
                first=first,
                second=second,
                mean=mean,
                low=mean - critical * error,
                high=mean + critical * error,
                p_value=p_value,
            )
        )
    return differences


def paired_tests(groups: Mapping[str, Sequence[float]]) -> list[Difference]:
    """Student's t-test for each two groups, whose values are in matching order. Pairs that never vary are left out."""
    differences = []
    for (first, a), (second, b) in combinations(groups.items(), 2):
        gaps = np.subtract(a, b)
        if np.isfinite(gaps).all() and np.ptp(gaps) > 1e-9:
            test = stats.ttest_1samp(gaps, 0)
            low, high = map(float, test.confidence_interval())
            differences.append(
                Difference(
                    first=first, second=second, mean=float(gaps.mean()), low=low, high=high, p_value=float(test.pvalue)
                )
            )
    return differences
