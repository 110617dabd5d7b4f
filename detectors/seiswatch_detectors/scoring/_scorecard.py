"""Collects claims, and scores them on demand."""

import math
import zlib
from array import array
from collections import defaultdict

import numpy as np

from seiswatch_detectors.scoring._alarms import QUESTION as ALARMS
from seiswatch_detectors.scoring._alarms import AlarmBook
from seiswatch_detectors.scoring._forecasts import Settled, score_forecasts
from seiswatch_detectors.scoring._pairing import Pairing
from seiswatch_detectors.scoring._periods import Outages, Periods
from seiswatch_detectors.scoring._score import Score
from seiswatch_detectors.statements import Claim, Forecast, Outcome

_HEADLINES = ("larger_event", ALARMS)
_COLUMNS = 9


class _ForecastBook:
    """The settled forecasts on one question, each as a row of floats."""

    def __init__(self) -> None:
        self._rows = array("d")
        self._rivals: defaultdict[str, array[float]] = defaultdict(_floats)

    def add(self, forecast: Forecast, outcome: Outcome) -> None:
        for name, probability in forecast.rivals.items():
            self._rivals[name].extend((len(self._rows) // _COLUMNS, probability))
        self._rows.extend(
            (
                max(forecast.until, outcome.time),
                forecast.until,
                forecast.time,
                forecast.probability,
                forecast.base_rate,
                forecast.alarm,
                forecast.size,
                zlib.crc32(outcome.group.encode(errors="replace")),
                math.nan if outcome.happened_at is None else outcome.happened_at,
            )
        )

    def settled(self, until: float, outages: Periods) -> Settled:
        columns = np.array(self._rows).reshape(-1, _COLUMNS).T
        settled_at, untils, times, probabilities, _, _, _, groups, _ = columns
        rows = np.flatnonzero((settled_at <= until) & ~outages.spoil(times, untils))
        rows = rows[np.lexsort((probabilities[rows], groups[rows], times[rows]))]
        rivals = {}
        for name, pairs in self._rivals.items():
            row, probability = np.array(pairs).reshape(-1, 2).T
            rival = np.full(len(times), np.nan)
            rival[row.astype(int)] = probability
            rivals[name] = rival[rows]
        return Settled(*columns[2:, rows], rivals=rivals)  # type: ignore[misc]


def _floats() -> "array[float]":
    return array("d")


class Scorecard:
    """The records of any regions and detectors. The same claims, in any order, give the same scores.

    A claim is counted once its horizon has passed. ``outages`` are ``(start, end)`` times when a feed was down: they
    are cut out of alarm time, and void a forecast made in one or with over a tenth of its horizon in them.
    """

    def __init__(self) -> None:
        self._forecasts: defaultdict[tuple[str, str, str], _ForecastBook] = defaultdict(_ForecastBook)
        self._pairing = Pairing()
        self._alarms: defaultdict[tuple[str, str, str], AlarmBook] = defaultdict(AlarmBook)

    def add(self, claim: Claim) -> None:
        """Take a claim, once. A forecast or an outcome without its partner is not counted."""
        if isinstance(claim, Forecast | Outcome):
            book = self._forecasts[claim.region, claim.detector, claim.question]
            if pair := self._pairing.add(claim):
                book.add(*pair)
        else:
            self._alarms[claim.region, claim.detector, ALARMS].add(claim)

    def scores(
        self, until: float, outages: Outages = (), *, region: str | None = None, detector: str | None = None
    ) -> list[Score]:
        """Score what had settled by ``until``: by region and detector, each one's headline question first."""
        down = Periods.of_outages(outages, until)
        return [self._score(key, until, down, tables=True) for key in self._keys(region, detector)]

    def record(self, region: str, detector: str, until: float, outages: Outages = (), *, question: str = "") -> Score:
        """A detector's score on one question, by default its headline one, without the tables."""
        if keys := [key for key in self._keys(region, detector) if question in ("", key[2])]:
            return self._score(keys[0], until, Periods.of_outages(outages, until), tables=False)
        return Score.empty(region, detector, question)

    def _keys(self, region: str | None, detector: str | None) -> list[tuple[str, str, str]]:
        keys = [key for key in (*self._forecasts, *self._alarms) if region in (None, key[0])]
        keys = [key for key in keys if detector in (None, key[1])]
        return sorted(keys, key=lambda key: (key[0], key[1], key[2] not in _HEADLINES, key[2]))

    def _score(self, key: tuple[str, str, str], until: float, outages: Periods, *, tables: bool) -> Score:
        if key in self._alarms:
            return self._alarms[key].score(key[0], key[1], until, outages, tables=tables)
        return score_forecasts(*key, self._forecasts[key].settled(until, outages), tables=tables)
