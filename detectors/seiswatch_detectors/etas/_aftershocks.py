"""Which sequences are active, and when each gets a new forecast."""

import math
from dataclasses import dataclass, field, replace

from seiswatch_detectors.contract import Site
from seiswatch_detectors.etas._outlook import PERIOD_DAYS, PROBABILITY, cell, describe, outlook_for
from seiswatch_detectors.etas._promises import Promises
from seiswatch_detectors.etas._sequence import AftershockSequence, SequenceLaws, within
from seiswatch_detectors.events import Event
from seiswatch_detectors.statements import Signal, Statement
from seiswatch_detectors.times import DAY, HOUR

_FIRST_WAIT_SECONDS = HOUR
_LONGEST_WAIT_SECONDS = 6 * DAY  # less than a week, so that an alert is renewed before it lapses
_LIFE_DAYS = (7, 365)
_QUIET_PER_WEEK = 0.5
_ROUSING_FACTOR = 1.25


@dataclass(slots=True)
class Active:
    """The sequences, largest mainshock first, and their open claims."""

    promises: Promises
    sequences: list[AftershockSequence] = field(default_factory=list)
    refresh: float = math.inf

    @property
    def due(self) -> float:
        return min(self.refresh, self.promises.due)


class Aftershocks:
    """A forecast goes out on a mainshock, on a shock that raises the week's rate by a quarter, and then whenever
    the time since has tripled. Claims are made only from ``claims_from``, and on mainshocks that the site holds.
    """

    def __init__(
        self, site: Site, name: str, laws: SequenceLaws, mainshock_magnitude: float, hold: float, claims_from: float
    ) -> None:
        self._site, self._names, self.laws = site, (site.name, name), laws
        self._mainshock_magnitude, self._hold_probability, self._claims_from = mainshock_magnitude, hold, claims_from
        self._in_week = laws.decay.paid_within(PERIOD_DAYS["week"])

    def is_large(self, event: Event) -> bool:
        return event.reaches(self._mainshock_magnitude)

    def observe(self, active: Active, event: Event, background_per_day: float | None) -> list[Statement]:
        """``background_per_day`` is that of the event's own zone, and is needed only if it `is_large`."""
        active.promises.observe(event)
        host = next((sequence for sequence in active.sequences if sequence.covers(event)), None)
        if self.is_large(event) and (host is None or event.magnitude > host.mainshock.magnitude):
            return self._open(active, event, background_per_day)
        if host is None:
            return []
        self.laws.advance(host, event.time)
        before = self._next_week(host) if self.is_large(event) else math.inf
        self.laws.add(host, event)
        if before == math.inf or self._next_week(host) < _ROUSING_FACTOR * before:
            return []
        host.roused = event.time
        return self._issue(active, host, event)

    def advance(self, active: Active, time: float) -> list[Statement]:
        said: list[Statement] = [*active.promises.settle(time)]
        for sequence in [sequence for sequence in active.sequences if sequence.refresh <= time]:
            self.laws.advance(sequence, time)
            said += self._issue(active, sequence, None)
        return said

    def _open(self, active: Active, event: Event, background_per_day: float | None) -> list[Statement]:
        radius_km = self.laws.radius_km(event.magnitude)
        parts = [
            part
            for part in active.sequences
            if part.mainshock.magnitude < event.magnitude and within(event, radius_km, part.mainshock)
        ]
        sequence = self.laws.open(replace(event, picks=()), parts, background_per_day)
        kept = [each for each in active.sequences if not any(each is part for part in parts)]
        active.sequences = sorted([*kept, sequence], key=lambda each: -each.mainshock.magnitude)
        return self._issue(active, sequence, event, tuple(part.subject for part in parts))

    def _issue(
        self, active: Active, sequence: AftershockSequence, cause: Event | None, absorbed: tuple[str, ...] = ()
    ) -> list[Statement]:
        time = sequence.issued = sequence.debt.time
        outlook = outlook_for(self.laws.parameters.after(sequence.mainshock.magnitude))
        table = sequence.table = outlook.table(sequence)
        sequence.issues += 1
        age, probability = time - sequence.roused, float(cell(table, "week", 5)[PROBABILITY])
        quiet = self._next_week(sequence) < max(_QUIET_PER_WEEK, (sequence.background_per_day or 0) * 7)
        ended = age >= _LIFE_DAYS[1] * DAY or (age >= _LIFE_DAYS[0] * DAY and quiet)
        worrying = not ended and (age < PERIOD_DAYS["week"] * DAY or probability >= self._hold_probability)
        concern = outlook.concern(sequence, table, raises=cause is not None) if worrying else None
        details = {"kind": "aftershocks", **describe(sequence, table), "ended": ended}
        if cause:
            details["event_id"] = cause.id
        said: list[Statement] = [Signal(time, *self._names, sequence.subject, probability, details, concern, absorbed)]
        if time >= self._claims_from and self._site.holds(sequence.mainshock.latitude, sequence.mainshock.longitude):
            said += active.promises.make(sequence, table)
        sequence.fade()
        sequence.refresh = time + min(max(2 * age, _FIRST_WAIT_SECONDS), _LONGEST_WAIT_SECONDS)
        if ended:
            active.sequences = [each for each in active.sequences if each is not sequence]
        active.refresh = min((each.refresh for each in active.sequences), default=math.inf)
        return said

    def _next_week(self, sequence: AftershockSequence) -> float:
        """The direct aftershocks expected in the next week."""
        return sequence.productivity * float(sequence.debt.owed @ self._in_week)
