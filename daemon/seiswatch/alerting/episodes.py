"""From signals to alert episodes. Like a detector, this only moves forward, and is rewound with them."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from seiswatch.messages.message import LARGER_EARTHQUAKE, MERGED
from seiswatch_detectors.statements import Concern, Signal
from seiswatch_detectors.times import DAY

FELL_BELOW = "the signal has fallen below the alert level"
PERIOD_OVER = "its period is over"
_PROBABILITY_STEP = 0.1
_PROBABILITY_FACTOR = 2


@dataclass(frozen=True, slots=True)
class Episode:
    """An open alert as last announced. ``cause`` names the signal that opened it."""

    cause: str
    started: float
    signal: Signal
    concern: Concern


@dataclass(frozen=True, slots=True)
class Transition:
    """A change worth a message. ``reason`` says why an episode ended; ``change`` marks an end as no all-clear."""

    time: float
    status: Literal["firing", "updated", "resolved"]
    episode: Episode
    reason: str = ""
    change: str | None = None


def cause_of(signal: Signal) -> str:
    trigger = signal.details.get("event_id") or float(signal.time)
    return f"{signal.region}/{signal.detector}/{signal.subject}/{trigger}"


def is_material(said: Concern, now: Concern) -> bool:
    """Whether a change deserves a message."""
    if (said.severity, said.magnitude) != (now.severity, now.magnitude) or abs(now.until - said.until) >= DAY:
        return True
    if said.probability is None or now.probability is None:
        return False
    low, high = sorted((said.probability, now.probability))
    return high - low >= _PROBABILITY_STEP or high > _PROBABILITY_FACTOR * low


class Episodes:
    """The open episodes of one region, by detector and subject."""

    def __init__(self) -> None:
        self.open: dict[tuple[str, str], Episode] = {}
        self.due = math.inf
        # A change too small to announce waits here, and renews its episode if that would otherwise lapse.
        self._unannounced: dict[tuple[str, str], Episode] = {}

    def take(self, signal: Signal) -> list[Transition]:
        transitions = self.expire(signal.time) if self.due < signal.time else []
        if signal.absorbed and (heir := self._inherit(signal)):
            transitions.append(heir)
        for subject in signal.absorbed:
            if part := self.open.get((signal.detector, subject)):
                ending = _outgrown(part, signal) or ("it has merged with neighbouring activity", MERGED)
                transitions.append(self._end((signal.detector, subject), signal.time, *ending))
        key, concern = (signal.detector, signal.subject), signal.concern
        said = self.open.get(key)
        if said is None:
            if concern is not None and concern.raises:
                episode = Episode(cause=cause_of(signal), started=signal.time, signal=signal, concern=concern)
                transitions.append(self._announce(key, signal.time, episode))
        elif concern is None:
            reason = "its site is no longer watched" if signal.details.get("removed") else FELL_BELOW
            transitions.append(self._end(key, signal.time, *(_outgrown(said, signal) or (reason, None))))
        elif is_material(said.concern, concern):
            transitions.append(self._announce(key, signal.time, Episode(said.cause, said.started, signal, concern)))
        else:
            self._unannounced[key] = Episode(said.cause, said.started, signal, concern)
        return transitions

    def keep_only(self, detectors: Collection[str]) -> None:
        """Forget the episodes of the other detectors."""
        for key in [key for key in self.open if key[0] not in detectors]:
            del self.open[key]
            self._changed(key)

    def heard_since(self, since: float) -> list[tuple[Episode, float]]:
        """The open episodes with a signal after ``since``, announced or not, each with its latest signal's time."""
        times = {key: episode.signal.time for key, episode in (self.open | self._unannounced).items()}
        return [(self.open[key], time) for key, time in times.items() if time > since]

    def expire(self, time: float) -> list[Transition]:
        """End or renew the episodes whose period ran out before ``time``."""
        transitions = []
        while (due := self.due) < time:
            key = next(key for key, episode in self.open.items() if _ending(episode) == due)
            latest = self._unannounced.get(key)
            if latest is not None and _ending(latest) > due:
                transitions.append(self._announce(key, due, latest))
            else:
                transitions.append(self._end(key, due, PERIOD_OVER))
        return transitions

    def _inherit(self, signal: Signal) -> Transition | None:
        """A merged cluster takes its oldest part's name. The alert on the part with its largest earthquake goes on."""
        key, largest = (signal.detector, signal.subject), signal.details.get("largest_event_id")
        if key in self.open or signal.concern is None or largest is None:
            return None
        for part_key in ((signal.detector, subject) for subject in signal.absorbed):
            if (part := self.open.get(part_key)) and part.signal.details["largest_event_id"] == largest:
                self.open[key] = self.open.pop(part_key)
                self._changed(part_key)
                return self._announce(key, signal.time, replace(part, signal=signal, concern=signal.concern))
        return None

    def _announce(self, key: tuple[str, str], time: float, episode: Episode) -> Transition:
        transition = Transition(time, "updated" if key in self.open else "firing", episode)
        self.open[key] = episode
        self._changed(key)
        return transition

    def _end(self, key: tuple[str, str], time: float, reason: str, change: str | None = None) -> Transition:
        transition = Transition(time=time, status="resolved", episode=self.open.pop(key), reason=reason, change=change)
        self._changed(key)
        return transition

    def _changed(self, key: tuple[str, str]) -> None:
        self._unannounced.pop(key, None)
        self.due = min(map(_ending, self.open.values()), default=math.inf)


def larger_earthquake(signal: Signal, magnitude: float | None) -> float | None:
    """The size of the signal's own earthquake, if that now leads its sequence and is above ``magnitude``."""
    details, shock = signal.details, signal.details.get("mainshock", {})
    event_id = details.get("largest_event_id", shock.get("id"))
    largest = details.get("largest_magnitude", shock.get("magnitude"))
    has_come = event_id is not None and event_id == details.get("event_id")
    return largest if has_come and magnitude is not None and largest > magnitude else None


def _outgrown(episode: Episode, signal: Signal) -> tuple[str, str] | None:
    """The reason and the change, for an alert that ends beside a larger earthquake than its own."""
    before = episode.concern.magnitude
    if larger := larger_earthquake(signal, before):
        return f"a larger earthquake has come, an M{larger:.1f} after the M{before:.1f}", LARGER_EARTHQUAKE
    if before is not None and (largest := signal.details.get("largest_magnitude", before)) > before:
        return f"its cluster has merged with that of an earlier M{largest:.1f}", MERGED
    return None


def _ending(episode: Episode) -> float:
    return max(episode.concern.until, episode.signal.time)
