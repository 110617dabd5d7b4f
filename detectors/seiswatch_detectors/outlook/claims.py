"""The cells of aftershock forecasts that go on the scorecard, kept until their periods end."""

import math
from bisect import insort
from dataclasses import dataclass

from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.odds import short_of_certain
from seiswatch_detectors.outlook.concerns import ALERT_QUESTION
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.table import DAYS
from seiswatch_detectors.outlook.zone import is_within
from seiswatch_detectors.rates.model import PERIOD_DAYS
from seiswatch_detectors.statements import Forecast, Outcome
from seiswatch_detectors.times import DAY

_SCORED = {"aftershock_m4_day": (4, "day"), ALERT_QUESTION: (5, "week"), "aftershock_m6_month": (6, "month")}
_MAGNITUDES = sorted(magnitude for magnitude, _ in _SCORED.values())


@dataclass(slots=True)
class _OpenForecast:
    until: float
    question: str
    key: str
    group: str
    zone: Circle
    happened_at: float | None = None


class OpenForecasts:
    """ETAS's base rate is how often a question has come true so far, a harder rival than the background rate.

    Any other model's base rate is ETAS's probability.
    """

    def __init__(self, region: str, detector: str, min_magnitude: float) -> None:
        self._region, self._detector = region, detector
        self._open: list[_OpenForecast] = []
        self._record = {name: [0, 0] for name, (magnitude, _) in _SCORED.items() if magnitude >= min_magnitude}

    @property
    def due(self) -> float:
        return self._open[0].until if self._open else math.inf

    def make(self, subject: str, issue: int, outlook: Outlook, etas: Outlook | None) -> list[Forecast]:
        time, key, forecasts = outlook.time, f"{subject}/{issue}", []
        by_etas = None if etas is None else etas.probabilities(DAYS, _MAGNITUDES).tolist()
        for question, (happened, settled) in self._record.items():
            magnitude, period = _SCORED[question]
            days = PERIOD_DAYS[period]
            until = time + days * DAY
            asked = _OpenForecast(until=until, question=question, key=key, group=subject, zone=outlook.circle)
            insort(self._open, asked, key=lambda each: each.until)
            rivals = (
                {"etas": short_of_certain(by_etas[DAYS.index(days)][_MAGNITUDES.index(magnitude)])} if by_etas else {}
            )
            forecast = Forecast(
                time=time,
                region=self._region,
                detector=self._detector,
                question=question,
                key=key,
                until=until,
                probability=short_of_certain(outlook.probability(days, magnitude)),
                base_rate=rivals.get("etas", (happened + 1) / (settled + 2)),
                rivals=rivals,
            )
            forecasts.append(forecast)
        return forecasts

    def observe(self, event: Event) -> None:
        if not event.reaches(_MAGNITUDES[0]):
            return
        answered = {question for question, (magnitude, _) in _SCORED.items() if event.reaches(magnitude)}
        for asked in self._open:
            waiting = asked.question in answered and asked.happened_at is None
            if waiting and is_within(asked.zone, event):
                asked.happened_at = event.time

    def settle(self, time: float) -> list[Outcome]:
        outcomes = []
        while self.due <= time:
            asked = self._open.pop(0)
            self._record[asked.question][0] += asked.happened_at is not None
            self._record[asked.question][1] += 1
            outcomes.append(
                Outcome(time, self._region, self._detector, asked.question, asked.key, asked.group, asked.happened_at)
            )
        return outcomes
