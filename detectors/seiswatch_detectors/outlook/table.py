"""An outlook's figures, put into its table."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.records import Counted, Distribution, Larger, OutlookTable
from seiswatch_detectors.rates.model import PERIOD_DAYS
from seiswatch_detectors.records import Shock
from seiswatch_detectors.times import DAY, format_time

MAGNITUDES = (3, 4, 5, 6, 7)
DAYS = tuple(PERIOD_DAYS.values())

# Smaller earthquakes than this are missed too often after a large shock.
_COUNTED_BELOW_LEADER = 3.5
_FIGURES = 5
_PERIOD_NAMES: dict[float, str] = {days: name for name, days in PERIOD_DAYS.items()}


def period_name(days: float) -> str:
    return _PERIOD_NAMES.get(days) or f"{days:g} days"


def rounded(value: float) -> float:
    return float(f"{value:.{_FIGURES}g}")


def tabulate(
    outlook: Outlook, mainshock: Event | None, days: Sequence[float] = DAYS, magnitudes: Sequence[float] = MAGNITUDES
) -> OutlookTable:
    return OutlookTable.model_validate(_fields(outlook, mainshock, days, magnitudes))


def tabulate_whole(outlook: Outlook, mainshock: Event | None) -> OutlookTable:
    """The usual table, with its distribution."""
    cutoff = outlook.model.min_magnitude
    known = [magnitude for magnitude in MAGNITUDES if magnitude >= cutoff - MAGNITUDE_TOLERANCE]
    counted = max(cutoff, round(outlook.leading_magnitude - _COUNTED_BELOW_LEADER, 1))
    shares = outlook.shares([counted, *MAGNITUDES, *([outlook.above(mainshock.magnitude)] if mainshock else [])])
    shares_by_period, (central, spread, tail) = _rounded_rows(shares, 7), _rounded_rows(np.array(outlook.at_cutoff), 7)
    distribution = Distribution(
        min_magnitude=cutoff,
        b=rounded(outlook.model.etas.sequence_parameters.beta / math.log(10)),
        observed={str(each): outlook.observed(mainshock.time, each) for each in known} if mainshock else {},
        central=central,
        spread=spread,
        tail=tail,
        shares=[each[1:] for each in shares_by_period],
        counted=Counted(
            magnitude=counted, max_depth_km=outlook.max_depth_km, shares=[each[0] for each in shares_by_period]
        ),
        age_days=rounded(outlook.evidence.age_days),
        steady=outlook.evidence.is_steady,
    )
    return OutlookTable.model_validate(_fields(outlook, mainshock, DAYS, MAGNITUDES) | {"distribution": distribution})


def _rounded_rows(values: Floats, figures: int = _FIGURES) -> list[list[float]]:
    from seiswatch_detectors.outlook.sums import to_figures

    rows: list[list[float]] = to_figures(np.ascontiguousarray(values), figures).tolist()
    return rows


def _fields(
    outlook: Outlook, mainshock: Event | None, days: Sequence[float], magnitudes: Sequence[float]
) -> dict[str, object]:
    """Those of an `OutlookTable`. It makes its rows in one step, which is much quicker than making each."""
    return {
        "model": outlook.model.name,
        "mainshock": mainshock and Shock.of(mainshock),
        "zone": outlook.circle,
        "radius_km": outlook.circle.radius_km,
        "observed": mainshock and outlook.observed(mainshock.time, outlook.model.min_magnitude),
        "productivity": round(outlook.evidence.productivity, 3),
        "forecast": _rows(outlook, days, magnitudes),
        "larger": mainshock and _larger(outlook, mainshock.magnitude, days),
    }


def _rows(outlook: Outlook, days: Sequence[float], magnitudes: Sequence[float]) -> list[dict[str, object]]:
    chances, ranges = outlook.chances_and_ranges(days, magnitudes)
    figures = [outlook.expected(days, magnitudes), chances]
    if (ordinary := outlook.ordinary_expected(days, magnitudes)) is not None:
        figures += [ordinary, -np.expm1(-ordinary)]
    periods = [(period_name(length), length, format_time(outlook.time + length * DAY)) for length in days]
    cells = zip(
        product(periods, magnitudes),
        _rounded_rows(np.array(figures).reshape(len(figures), -1).T),
        ranges.reshape(-1, 3).tolist(),
        strict=True,
    )
    return [
        {
            "period": period,
            "days": length,
            "until": until,
            "magnitude": magnitude,
            "expected": expected,
            "probability": probability,
            "low": low,
            "median": median,
            "high": high,
            "ordinary_expected": usual[0] if usual else None,
            "ordinary_probability": usual[1] if usual else None,
        }
        for ((period, length, until), magnitude), (expected, probability, *usual), (low, median, high) in cells
    ]


def _larger(outlook: Outlook, magnitude: float, days: Sequence[float]) -> Larger:
    chances = outlook.probabilities(days, [outlook.above(magnitude)])[:, 0]
    probabilities = {
        period_name(length): rounded(chance) for length, chance in zip(days, chances.tolist(), strict=True)
    }
    if not ((rescaling := outlook.rescaling) and math.isclose(rescaling.cluster.magnitude, magnitude, abs_tol=1e-4)):
        return Larger(magnitude=magnitude, probability=probabilities, evidence=None)
    evidence = {
        "days": HORIZON_DAYS,
        "rate_model": rounded(rescaling.rate_model),
        "foreshock_model": rounded(-math.expm1(-rescaling.cluster.hazard(outlook.time, HORIZON_DAYS, 0))),
        "foreshock_weight": 1.0,
    }
    return Larger(magnitude=magnitude, probability=probabilities, evidence=evidence, reasons=rescaling.cluster.reasons)
