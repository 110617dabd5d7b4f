"""An outlook as JSON."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.mainshocks import describe_shock
from seiswatch_detectors.outlook.counts import quantiles
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.rates.model import PERIOD_DAYS
from seiswatch_detectors.times import DAY, format_time

MAGNITUDES = (3, 4, 5, 6, 7)
DAYS = tuple(PERIOD_DAYS.values())
LEVELS = np.array([0.025, 0.5, 0.975])

_PERIOD_NAMES: dict[float, str] = {days: name for name, days in PERIOD_DAYS.items()}


def period_name(days: float) -> str:
    return _PERIOD_NAMES.get(days, f"{days:g} days")


def rounded(value: float) -> float:
    return float(f"{value:.5g}")


def describe(
    outlook: Outlook, mainshock: Event | None, days: Sequence[float] = DAYS, magnitudes: Sequence[float] = MAGNITUDES
) -> dict[str, Any]:
    """The table and its circle. What concerns a mainshock is null if there is none."""
    document = {
        "model": outlook.model.name,
        "mainshock": None,
        "zone": outlook.circle.model_dump(),
        "radius_km": outlook.circle.radius_km,
        "observed": None,
        "productivity": round(outlook.evidence.productivity, 3),
        "forecast": _rows(outlook, days, magnitudes),
        "larger": None,
    }
    if mainshock is not None:
        document["mainshock"] = describe_shock(mainshock)
        document["observed"] = observed_since(outlook, mainshock, outlook.model.min_magnitude)
        document["larger"] = _larger(outlook, mainshock.magnitude, days)
    return document


def distribution(outlook: Outlook, mainshock: Event) -> dict[str, Any]:
    """The few numbers from which the whole distribution of each count can be had again, as it was issued.

    The last of each period's ``shares`` is for an earthquake larger than the mainshock.
    """
    cutoff, precise = outlook.model.min_magnitude, np.vectorize(lambda value: float(f"{value:.7g}"))
    counted = [magnitude for magnitude in MAGNITUDES if magnitude >= cutoff - MAGNITUDE_TOLERANCE]
    return {
        "min_magnitude": cutoff,
        "b": rounded(outlook.model.etas.sequence_parameters.beta / math.log(10)),
        "observed": {str(magnitude): observed_since(outlook, mainshock, magnitude) for magnitude in counted},
        **{name: precise(values).tolist() for name, values in outlook.at_cutoff._asdict().items()},
        "shares": precise(outlook.shares([*MAGNITUDES, outlook.above(mainshock.magnitude)])).tolist(),
    }


def observed_since(outlook: Outlook, mainshock: Event, magnitude: float) -> int:
    inside = outlook.inside
    after = inside.day > (mainshock.time - outlook.time) / DAY
    return int(np.count_nonzero(after & (inside.magnitude >= magnitude - MAGNITUDE_TOLERANCE)))


def _rows(outlook: Outlook, days: Sequence[float], magnitudes: Sequence[float]) -> list[dict[str, Any]]:
    at_most, expected = outlook.cumulative(days, magnitudes), outlook.expected(days, magnitudes)
    ranges, ordinary = quantiles(at_most, LEVELS).tolist(), outlook.ordinary_expected(days, magnitudes)
    rows = []
    for period, length in enumerate(days):
        until = format_time(outlook.time + length * DAY)
        for size, magnitude in enumerate(magnitudes):
            (low, median, high), usual = ranges[period][size], None if ordinary is None else ordinary[period, size]
            rows.append(
                {
                    "period": period_name(length),
                    "days": length,
                    "until": until,
                    "magnitude": magnitude,
                    "expected": rounded(expected[period, size]),
                    "probability": rounded(1 - at_most[period, size, 0]),
                    "low": low,
                    "median": median,
                    "high": high,
                    "ordinary_expected": None if usual is None else rounded(usual),
                    "ordinary_probability": None if usual is None else rounded(-math.expm1(-usual)),
                }
            )
    return rows


def _larger(outlook: Outlook, magnitude: float, days: Sequence[float]) -> dict[str, Any]:
    """``evidence`` and ``reasons`` are there if the chance is the ensemble's."""
    chances = outlook.probabilities(days, [outlook.above(magnitude)])[:, 0]
    probabilities = {period_name(length): rounded(chance) for length, chance in zip(days, chances, strict=True)}
    larger = {"magnitude": magnitude, "probability": probabilities, "evidence": None}
    if not ((rescaling := outlook.rescaling) and math.isclose(rescaling.cluster.magnitude, magnitude, abs_tol=1e-4)):
        return larger
    evidence = {
        "days": HORIZON_DAYS,
        "rate_model": rounded(rescaling.rate_model),
        "foreshock_model": rounded(-math.expm1(-rescaling.cluster.hazard(outlook.time, HORIZON_DAYS, 0))),
        "foreshock_weight": 1.0,
    }
    return larger | {"evidence": evidence, "reasons": rescaling.cluster.reasons}
