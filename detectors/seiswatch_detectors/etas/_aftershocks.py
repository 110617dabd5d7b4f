"""Which sequences are active, and when each gets a new forecast."""

import math
from dataclasses import dataclass, field, replace

from seiswatch_detectors.contract import Site
from seiswatch_detectors.etas._claims import OpenForecasts
from seiswatch_detectors.etas._outlook import PROBABILITY, cell, describe, outlook_for
from seiswatch_detectors.etas._rates import PERIOD_DAYS, RateModel, Triggered
from seiswatch_detectors.etas._sequence import AftershockSequence, SequenceTracker, within
from seiswatch_detectors.etas._settings import AftershockSettings
from seiswatch_detectors.events import Event
from seiswatch_detectors.statements import Signal, Statement
from seiswatch_detectors.times import DAY, HOUR

_DEFAULT_MAINSHOCK_MAGNITUDE = 5.0
_MAINSHOCK_MARGIN = 1.5
_FIRST_WAIT_SECONDS = HOUR
_LONGEST_WAIT_SECONDS = 6 * DAY  # less than a week, so that an alert is renewed before it lapses
_LIFE_DAYS = (7, 365)
_QUIET_PER_WEEK = 0.5
_RESTARTING_FACTOR = 1.25
_WEEK = list(PERIOD_DAYS).index("week")
_ETAS_ALONE = (1.0,)


@dataclass(slots=True)
class Active:
    """The sequences, largest mainshock first, and their open claims."""

    forecasts: OpenForecasts
    sequences: list[AftershockSequence] = field(default_factory=list)
    refresh: float = math.inf

    @property
    def due(self) -> float:
        return min(self.refresh, self.forecasts.due)


class Aftershocks:
    """A forecast goes out on a mainshock, on a shock that raises the week's rate by a quarter, and then whenever
    the time since has tripled. Claims are made only after the model's training, on mainshocks that the site holds.
    """

    def __init__(self, site: Site, name: str, model: RateModel, settings: AftershockSettings) -> None:
        self._site, self._name, self._model, self._settings = site, name, model, settings
        self.tracker = SequenceTracker(model, settings.incompleteness_offset)
        usual = max(_DEFAULT_MAINSHOCK_MAGNITUDE, model.min_magnitude + _MAINSHOCK_MARGIN)
        chosen = usual if settings.mainshock_magnitude is None else settings.mainshock_magnitude
        self._mainshock_magnitude = max(chosen, model.min_magnitude)

    def is_large(self, event: Event) -> bool:
        return event.reaches(self._mainshock_magnitude)

    def observe(
        self, active: Active, event: Event, triggered: Triggered, background_per_day: float | None
    ) -> list[Statement]:
        """``background_per_day`` is that of the event's own zone, and is needed only if it `is_large`."""
        active.forecasts.observe(event)
        host = next((sequence for sequence in active.sequences if sequence.covers(event)), None)
        if self.is_large(event) and (host is None or event.magnitude > host.mainshock.magnitude):
            return self._open(active, event, triggered, background_per_day)
        if host is None:
            return []
        self.tracker.advance(host, event.time)
        before = host.first_generation()[_WEEK] if self.is_large(event) else math.inf
        self.tracker.add(host, event, triggered(host.radius_km))
        if before == math.inf or host.first_generation()[_WEEK] < _RESTARTING_FACTOR * before:
            return []
        host.restarted_at = event.time
        return self._issue(active, host, event)

    def advance(self, active: Active, time: float) -> list[Statement]:
        said: list[Statement] = [*active.forecasts.settle(time)]
        for sequence in [sequence for sequence in active.sequences if sequence.refresh <= time]:
            self.tracker.advance(sequence, time)
            said += self._issue(active, sequence, None)
        return said

    def _open(
        self, active: Active, event: Event, triggered: Triggered, background_per_day: float | None
    ) -> list[Statement]:
        radius_km = self.tracker.radius_km(event.magnitude)
        parts = [
            part
            for part in active.sequences
            if part.mainshock.magnitude < event.magnitude and within(event, radius_km, part.mainshock)
        ]
        sequence = self.tracker.open(replace(event, picks=()), triggered(radius_km), parts, background_per_day)
        kept = [each for each in active.sequences if not any(each is part for part in parts)]
        active.sequences = sorted([*kept, sequence], key=lambda each: -each.mainshock.magnitude)
        return self._issue(active, sequence, event, tuple(part.subject for part in parts))

    def _issue(
        self, active: Active, sequence: AftershockSequence, cause: Event | None, absorbed: tuple[str, ...] = ()
    ) -> list[Statement]:
        time = sequence.issued = sequence.time
        mainshock, model, settings = sequence.mainshock, self._model, self._settings
        outlook = outlook_for(self.tracker.parameters.after(mainshock.magnitude))
        table = sequence.table = outlook.table(sequence)
        sequence.issues += 1
        age, probability = time - sequence.restarted_at, float(cell(table, "week", 5)[PROBABILITY])
        ordinary_week = (sequence.background_per_day or 0) * PERIOD_DAYS["week"]
        quiet = bool(sequence.first_generation()[_WEEK] < max(_QUIET_PER_WEEK, ordinary_week))
        ended = age >= _LIFE_DAYS[1] * DAY or (age >= _LIFE_DAYS[0] * DAY and quiet)
        worrying = not ended and (age < PERIOD_DAYS["week"] * DAY or probability >= settings.hold_probability)
        alerting = worrying and settings.aftershock_alerts
        details = {"kind": "aftershocks", **describe(sequence, table), "ended": ended}
        if cause:
            details["event_id"] = cause.id
        signal = Signal(
            time=time,
            region=self._site.name,
            detector=self._name,
            subject=sequence.subject,
            value=probability,
            details=details,
            concern=outlook.concern(sequence, table, raises=cause is not None) if alerting else None,
            absorbed=absorbed,
        )
        said: list[Statement] = [signal]
        if time >= model.trained_until and self._site.holds(mainshock.latitude, mainshock.longitude):
            baseline = None if model is model.etas else outlook.probabilities(sequence, _ETAS_ALONE)
            said += active.forecasts.make(sequence, table, baseline)
        for expectation in sequence.expectations:
            expectation.fade()
        sequence.refresh = time + min(max(2 * age, _FIRST_WAIT_SECONDS), _LONGEST_WAIT_SECONDS)
        if ended:
            active.sequences = [each for each in active.sequences if each is not sequence]
        active.refresh = min((each.refresh for each in active.sequences), default=math.inf)
        return said
