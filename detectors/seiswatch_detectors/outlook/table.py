"""An outlook's figures, put into its table.

The table is written as JSON first, since that is all that most signals need, and its records take long to make.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.mainshocks import describe_shock
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.records import OutlookTable
from seiswatch_detectors.rates.model import PERIOD_DAYS
from seiswatch_detectors.times import DAY, format_time

MAGNITUDES = (3, 4, 5, 6, 7)
DAYS = tuple(PERIOD_DAYS.values())

# Smaller earthquakes than this are missed too often after a large shock.
_COUNTED_BELOW_LEADER = 3.5
_FIGURES, _PRECISE_FIGURES = 5, 7
_PERIOD_NAMES: dict[float, str] = {days: name for name, days in PERIOD_DAYS.items()}


def period_name(days: float) -> str:
    return _PERIOD_NAMES.get(days) or f"{days:g} days"


def rounded(value: float) -> float:
    return float(f"{value:.{_FIGURES}g}")


def tabulate(
    outlook: Outlook, mainshock: Event | None, days: Sequence[float] = DAYS, magnitudes: Sequence[float] = MAGNITUDES
) -> OutlookTable:
    return OutlookTable.model_validate(_table(outlook, mainshock, days, magnitudes))


def tabulate_whole(outlook: Outlook, mainshock: Event | None) -> OutlookTable:
    """The usual table, with its distribution."""
    return OutlookTable.model_validate(whole_as_json(outlook, mainshock))


def whole_as_json(outlook: Outlook, mainshock: Event | None) -> dict[str, Any]:
    """The same as ``tabulate_whole(outlook, mainshock).to_json()``."""
    return _table(outlook, mainshock, DAYS, MAGNITUDES, distribution=_distribution(outlook, mainshock))


def _table(
    outlook: Outlook, mainshock: Event | None, days: Sequence[float], magnitudes: Sequence[float], **more: object
) -> dict[str, Any]:
    circle, cutoff = outlook.circle, outlook.model.min_magnitude
    return {
        "model": outlook.model.name,
        "mainshock": mainshock and _shock(mainshock),
        "zone": {"latitude": circle.latitude, "longitude": circle.longitude, "radius_km": circle.radius_km},
        "observed": mainshock and outlook.observed(mainshock.time, cutoff),
        "forecast": _rows(outlook, days, magnitudes),
        "larger": mainshock and _larger(outlook, mainshock.magnitude, days),
        **more,
        "radius_km": circle.radius_km,
        "productivity": round(outlook.evidence.productivity, 3),
    }


def _shock(event: Event) -> dict[str, Any]:
    """A caller's event may hold integers or NumPy's numbers."""
    return {key: value if isinstance(value, str) else float(value) for key, value in describe_shock(event).items()}


def _distribution(outlook: Outlook, mainshock: Event | None) -> dict[str, Any]:
    cutoff = float(outlook.model.min_magnitude)
    depth_km = None if outlook.max_depth_km is None else float(outlook.max_depth_km)
    known = [magnitude for magnitude in MAGNITUDES if magnitude >= cutoff - MAGNITUDE_TOLERANCE]
    counted = max(cutoff, round(outlook.leading_magnitude - _COUNTED_BELOW_LEADER, 1))
    magnitudes = [counted, *MAGNITUDES, *([outlook.above(mainshock.magnitude)] if mainshock else [])]
    shares = _rounded_rows(outlook.shares(magnitudes), _PRECISE_FIGURES)
    central, spread, tail = _rounded_rows(np.array(outlook.at_cutoff), _PRECISE_FIGURES)
    return {
        "min_magnitude": cutoff,
        "b": rounded(outlook.model.etas.sequence_parameters.beta / math.log(10)),
        "observed": {str(each): outlook.observed(mainshock.time, each) for each in known} if mainshock else {},
        "central": central,
        "spread": spread,
        "tail": tail,
        "shares": [each[1:] for each in shares],
        "counted": {"magnitude": counted, "max_depth_km": depth_km, "shares": [each[0] for each in shares]},
        "age_days": rounded(outlook.evidence.age_days),
        "steady": outlook.evidence.is_steady,
    }


def _rounded_rows(values: Floats, figures: int) -> list[list[float]]:
    from seiswatch_detectors.outlook.sums import to_figures

    rows: list[list[float]] = to_figures(np.ascontiguousarray(values), figures).tolist()
    return rows


def _rows(outlook: Outlook, days: Sequence[float], magnitudes: Sequence[float]) -> list[dict[str, Any]]:
    chances, ranges = outlook.chances_and_ranges(days, magnitudes)
    figures = [outlook.expected(days, magnitudes), chances]
    if (ordinary := outlook.ordinary_expected(days, magnitudes)) is not None:
        figures += [ordinary, -np.expm1(-ordinary)]
    periods = [(period_name(length), length, format_time(outlook.time + length * DAY)) for length in days]
    cells = zip(
        product(periods, magnitudes),
        _rounded_rows(np.array(figures).reshape(len(figures), -1).T, _FIGURES),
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


def _larger(outlook: Outlook, magnitude: float, days: Sequence[float]) -> dict[str, Any]:
    (chances,) = _rounded_rows(outlook.probabilities(days, [outlook.above(magnitude)]).T, _FIGURES)
    larger = {"magnitude": float(magnitude), "probability": dict(zip(map(period_name, days), chances, strict=True))}
    if not ((rescaling := outlook.rescaling) and math.isclose(rescaling.cluster.magnitude, magnitude, abs_tol=1e-4)):
        return larger | {"evidence": None}
    evidence = {
        "days": HORIZON_DAYS,
        "rate_model": rounded(rescaling.rate_model),
        "foreshock_model": rounded(-math.expm1(-rescaling.cluster.hazard(outlook.time, HORIZON_DAYS, 0))),
        "foreshock_weight": 1.0,
    }
    return larger | {"evidence": evidence, "reasons": rescaling.cluster.reasons}
