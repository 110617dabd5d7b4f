"""An aftershock sequence: its zone, what is still expected of it, and how productive it has proved."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas._rates import RateModel
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, distance_km
from seiswatch_detectors.mainshocks import completeness_after, days_until_complete, rupture_length_km
from seiswatch_detectors.times import DAY

_ZONE_MARGIN_KM = 10.0
_ZONE_WIDTHS = 3.0
_BLIND_STEP = 1.5  # the ratio of ages over which completeness is taken as constant

# Productivity relative to the model's is gamma-distributed, with mean 1 before any aftershock.
_PRIOR_SHAPE = 1.0
_MAX_SHAPE = 6.0  # real sequences stray from the model, so many aftershocks never give certainty
_REMEMBERED_EVENTS = 30.0


@dataclass(slots=True)
class Expectation:
    """What one of a model's terms expects of a sequence; ``remaining`` is laid out as `RateModel.aftershocks` says.

    ``seen`` and ``due_seen`` are the detectable aftershocks observed and expected, fading as forecasts go out.
    """

    remaining: Floats
    seen: float = 0.0
    due_seen: float = 0.0

    @property
    def productivity(self) -> float:
        return (_PRIOR_SHAPE + self.seen) / (_PRIOR_SHAPE + self.due_seen)

    @property
    def productivity_shape(self) -> float:
        return min(_PRIOR_SHAPE + self.seen, _MAX_SHAPE)

    def fade(self) -> None:
        """Make room for new evidence, so that productivity follows the sequence as it changes."""
        if (most := min(self.seen, self.due_seen)) > _REMEMBERED_EVENTS:
            self.seen, self.due_seen = (count * _REMEMBERED_EVENTS / most for count in (self.seen, self.due_seen))


@dataclass(slots=True)
class AftershockSequence:
    """``expectations`` are as of ``time``, one for each term of the model, with these ``shares``.

    ``blinding`` is the time and magnitude of the shock that hides small events for longest, ``restarted_at`` the time
    of the last shock that called for a new forecast, and ``table`` the forecast made at ``issued``.
    """

    mainshock: Event
    radius_km: float
    time: float
    expectations: list[Expectation]
    shares: tuple[float, ...]
    background_per_day: float | None
    blinding: tuple[float, float]
    restarted_at: float
    observed: int = 0
    issued: float = -math.inf
    issues: int = 0
    refresh: float = math.inf
    table: Floats | None = None

    @property
    def subject(self) -> str:
        return f"sequence-{self.mainshock.id}"

    @property
    def productivity(self) -> float:
        return sum(share * each.productivity for share, each in zip(self.shares, self.expectations, strict=True))

    def first_generation(self, shares: tuple[float, ...] | None = None) -> Floats:
        """The direct aftershocks expected in each period of the table."""
        terms = zip(shares or self.shares, self.expectations, strict=False)
        return np.sum([share * each.productivity * each.remaining[1:].sum(axis=1) for share, each in terms], axis=0)

    def covers(self, event: Event) -> bool:
        return within(self.mainshock, self.radius_km, event)


def within(centre: Event, radius_km: float, event: Event) -> bool:
    return (
        abs(event.latitude - centre.latitude) * KM_PER_DEGREE <= radius_km
        and distance_km(centre.latitude, centre.longitude, event.latitude, event.longitude) <= radius_km
    )


class SequenceTracker:
    """Moves sequences forward, counting as evidence only the events that no shock hides."""

    def __init__(self, model: RateModel, incompleteness_offset: float) -> None:
        self.parameters, self._offset = model.etas.sequence_parameters, incompleteness_offset
        self._shares, self._exponents = model.term_shares, [-per_day / DAY for per_day in model.term_per_day]

    def radius_km(self, magnitude: float) -> float:
        """A rupture length and a margin, or ETAS's zone if that is wider."""
        modelled_km = _ZONE_WIDTHS * math.sqrt(self.parameters.spread_km2(magnitude))
        return max(rupture_length_km(magnitude) + _ZONE_MARGIN_KM, modelled_km)

    def open(
        self,
        mainshock: Event,
        triggered: list[Floats],
        parts: list[AftershockSequence],
        background_per_day: float | None,
    ) -> AftershockSequence:
        """Start a sequence that takes over what is still expected of the smaller ones in ``parts``."""
        expectations = [Expectation(each.copy()) for each in triggered]
        for part in parts:
            for whole, taken, exponents in zip(expectations, part.expectations, self._exponents, strict=True):
                whole.remaining += taken.remaining * np.exp(exponents * (mainshock.time - part.time))
        return AftershockSequence(
            mainshock=mainshock,
            radius_km=self.radius_km(mainshock.magnitude),
            time=mainshock.time,
            expectations=expectations,
            shares=self._shares,
            background_per_day=background_per_day,
            blinding=(mainshock.time, mainshock.magnitude),
            restarted_at=mainshock.time,
        )

    def add(self, sequence: AftershockSequence, event: Event, triggered: list[Floats]) -> None:
        """Count an aftershock, and what it triggers. Call `advance` to its time first."""
        sequence.observed += event.reaches(self.parameters.min_magnitude)
        is_evidence = event.reaches(self._completeness(sequence.blinding, event.time))
        for expectation, more in zip(sequence.expectations, triggered, strict=True):
            expectation.seen += is_evidence
            expectation.remaining += more
        if self._blind_until(event.time, event.magnitude) > self._blind_until(*sequence.blinding):
            sequence.blinding = event.time, event.magnitude

    def advance(self, sequence: AftershockSequence, time: float) -> None:
        """Add up the detectable aftershocks that the model expected since the sequence last moved."""
        shock_time, edges = sequence.blinding[0], [sequence.time]
        while (edge := shock_time + max(edges[-1] - shock_time, 1.0) * _BLIND_STEP) < min(
            time, self._blind_until(*sequence.blinding)
        ):
            edges.append(edge)
        for start, end in pairwise([*edges, time]):
            middle = min((start + end) / 2, shock_time + max(start - shock_time, 1.0) * _BLIND_STEP)
            hidden = self._completeness(sequence.blinding, middle) - self.parameters.min_magnitude
            detectable = math.exp(-self.parameters.beta * hidden)
            ordinary = (sequence.background_per_day or 0) * (end - start) / DAY
            for expectation, exponents in zip(sequence.expectations, self._exponents, strict=True):
                change = np.expm1(exponents * (end - start))
                expectation.due_seen += detectable * (ordinary - float(expectation.remaining[0] @ change))
                expectation.remaining = expectation.remaining * (1 + change)
        sequence.time = time

    def _completeness(self, blinding: tuple[float, float], time: float) -> float:
        days = max(time - blinding[0], 1.0) / DAY
        return max(completeness_after(blinding[1], days, self._offset), self.parameters.min_magnitude)

    def _blind_until(self, time: float, magnitude: float) -> float:
        return time + DAY * days_until_complete(magnitude, self.parameters.min_magnitude, self._offset)
