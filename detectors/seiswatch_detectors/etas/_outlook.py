"""A sequence's forecast: the table of magnitudes and periods, and the sentence that goes with it."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas._families import families
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.etas._rates import PERIOD_DAYS
from seiswatch_detectors.etas._sequence import AftershockSequence
from seiswatch_detectors.geometry import format_place
from seiswatch_detectors.mainshocks import describe_mainshock
from seiswatch_detectors.statements import Concern, Severity
from seiswatch_detectors.times import DAY, format_minute, format_time
from seiswatch_detectors.wording import format_percent

MAGNITUDES = (3, 4, 5, 6, 7)
ALERT_QUESTION = "aftershock_m5_week"
EXPECTED, PROBABILITY, LOW, HIGH = range(4)

_TAIL = 0.025
_RUNS = 400
_SEVERE_PROBABILITY = 0.1


def cell(table: Floats, period: str, magnitude: int) -> Floats:
    return table[list(PERIOD_DAYS).index(period), MAGNITUDES.index(magnitude)]


class Outlook:
    """Expected numbers and probabilities are computed; the 95% ranges are drawn from simulated families."""

    def __init__(self, parameters: EtasParameters) -> None:
        self._parameters = parameters
        self._families = [families(parameters, days) for days in PERIOD_DAYS.values()]
        self._days = np.array(list(PERIOD_DAYS.values()))
        self._shares = parameters.share_reaching(MAGNITUDES)
        self._sizes = np.array([family.mean_size for family in self._families])
        chances = [[family.chance_of_reaching(magnitude) for magnitude in MAGNITUDES] for family in self._families]
        # Below the cut-off, Gutenberg-Richter supplies several smaller events for each modelled one.
        self._chances = np.maximum(chances, self._shares)

    def probabilities(self, sequence: AftershockSequence, shares: tuple[float, ...] | None = None) -> Floats:
        """By period and magnitude, the probability of at least one. ``shares`` reweights the model's terms."""
        direct, shape = sequence.first_generation(shares), sequence.expectations[0].productivity_shape
        background = (sequence.background_per_day or 0) * self._days
        hazard = shape * np.log1p(direct[:, None] * self._chances / shape) + background[:, None] * self._chances
        return -np.expm1(-hazard)

    def table(self, sequence: AftershockSequence) -> Floats:
        """By period and magnitude: the expected number, the probability of at least one, and the range."""
        direct, shape = sequence.first_generation(), sequence.expectations[0].productivity_shape
        background = (sequence.background_per_day or 0) * self._days
        table = np.zeros((len(PERIOD_DAYS), len(MAGNITUDES), 4))
        table[..., EXPECTED] = np.outer((direct + background) * self._sizes, self._shares)
        table[..., PROBABILITY] = self.probabilities(sequence)

        rng = np.random.default_rng(0)
        means = np.outer(direct, rng.gamma(shape, 1 / shape, _RUNS)) + background[:, None]
        founders = rng.poisson(means)
        totals = [family.draw_totals(counts, rng) for family, counts in zip(self._families, founders, strict=True)]
        period, magnitude = (table[..., PROBABILITY] > _TAIL).nonzero()
        counts = np.sort(rng.poisson((means + totals - founders)[period] * self._shares[magnitude, None]))
        edge = int(_TAIL * _RUNS)
        table[period, magnitude, LOW] = counts[:, edge] * (table[period, magnitude, PROBABILITY] > 1 - _TAIL)
        table[period, magnitude, HIGH] = np.maximum(counts[:, -1 - edge], 1)
        table[..., LOW:] = np.maximum.accumulate(table[..., LOW:])  # a longer period never has a lower range
        return table

    def concern(self, sequence: AftershockSequence, table: Floats, raises: bool) -> Concern:
        mainshock, until = sequence.mainshock, sequence.issued + PERIOD_DAYS["week"] * DAY
        felt = cell(table, "week", 3)
        damaging, strong = (float(cell(table, "week", magnitude)[PROBABILITY]) for magnitude in (5, 6))
        base_rate = None
        if sequence.background_per_day is not None:
            share = float(self._parameters.share_reaching(5))
            base_rate = -math.expm1(-sequence.background_per_day * PERIOD_DAYS["week"] * share)
        ordinary = (
            "no ordinary rate is known yet" if base_rate is None else f"{format_percent(base_rate)} in an ordinary week"
        )
        place = format_place(mainshock.latitude, mainshock.longitude)
        summary = (
            f"Aftershocks of the M{mainshock.magnitude:.1f} at {place}: "
            f"within {sequence.radius_km:.0f} km in the week to {format_minute(until)}, the chance of M5+ is "
            f"{format_percent(damaging)} ({ordinary}) and of M6+ {format_percent(strong)}; "
            f"expect {felt[LOW]:,.0f} to {felt[HIGH]:,.0f} of M3+."
        )
        severity: Severity = "moderate" if damaging >= _SEVERE_PROBABILITY else "low"
        return Concern(
            raises=raises,
            until=until,
            severity="high" if strong >= _SEVERE_PROBABILITY else severity,
            summary=summary,
            latitude=mainshock.latitude,
            longitude=mainshock.longitude,
            magnitude=mainshock.magnitude,
            probability=damaging,
            base_rate=base_rate,
            question=ALERT_QUESTION,
        )


outlook_for = lru_cache(maxsize=16)(Outlook)


def describe(sequence: AftershockSequence, table: Floats) -> dict[str, Any]:
    """The sequence and its forecast as JSON."""
    ends = [format_time(sequence.issued + days * DAY) for days in PERIOD_DAYS.values()]
    return {
        **describe_mainshock(sequence.mainshock, sequence.radius_km),
        "observed": sequence.observed,
        "productivity": round(sequence.productivity, 3),
        "forecast": [
            {
                "period": period,
                "until": until,
                "magnitude": magnitude,
                "expected": expected,
                "probability": probability,
                "low": int(low),
                "high": int(high),
            }
            for period, until, row in zip(PERIOD_DAYS, ends, table.round(5).tolist(), strict=True)
            for magnitude, (expected, probability, low, high) in zip(MAGNITUDES, row, strict=True)
        ],
    }
