"""What time it is, and up to what time the catalog is complete."""

import logging
import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from seiswatch_detectors.times import YEAR

log = logging.getLogger(__name__)

# How far ahead of the wall clock an event may lie. A later one waits, or a mistyped year would end every alert.
FUTURE_SECONDS = 3600
# A smaller step of the system clock is an ordinary correction.
JUMP_SECONDS = 60
# A jump of the system clock is believed once it has lasted this long.
_PROBATION_SECONDS = 30
# While old events keep coming the clock waits, since each would undo its work.
_QUIET_SECONDS = 3
# A backfill that has been silent this long holds nothing up any more.
_STALLED_SECONDS = 900
# After an outage, whoever posts the events has this long to try again.
_SENDER_SECONDS = 600


@dataclass(frozen=True, slots=True)
class ClockReading:
    """The clock at one moment, as a worker is told it. Each field is the property of `Clock` with that name."""

    now: float
    settled: float
    horizon: float
    elapsed: float
    taking_history: bool
    follows_events: bool


@dataclass(slots=True)
class _FeedProgress:
    complete_until: float = -math.inf
    backfilling: bool = False
    heard_at: float = -math.inf


class _SystemTime:
    """The system clock, checked against the monotonic one so that a brief jump goes unheeded."""

    def __init__(self, wall: Callable[[], float], elapsed: Callable[[], float]) -> None:
        self._wall, self._elapsed = wall, elapsed
        self._offset = self._earlier_offset = wall() - elapsed()
        self._jumped_at = math.inf

    def __call__(self) -> float:
        now, elapsed = self._wall(), self._elapsed()
        offset = now - elapsed
        if abs(jump := offset - self._offset) > JUMP_SECONDS:
            if self._jumped_at == math.inf:
                self._jumped_at = elapsed
                log.warning("the system clock has jumped by %+.0f seconds", jump)
            is_undone = abs(offset - self._earlier_offset) <= JUMP_SECONDS
            if not is_undone and elapsed < self._jumped_at + _PROBATION_SECONDS:
                return elapsed + self._offset
            self._earlier_offset = self._offset
        self._offset, self._jumped_at = offset, math.inf
        return now


class Clock:
    """Follows the wall clock or, with ``wall`` None, the newest event. ``elapsed`` never jumps, and times the waits."""

    def __init__(
        self, wall: Callable[[], float] | None = time.time, elapsed: Callable[[], float] = time.monotonic
    ) -> None:
        self.elapsed = elapsed
        self._wall = wall and _SystemTime(wall, elapsed)
        self._feeds: dict[str, _FeedProgress] = {}
        self._known_past = -math.inf
        self._held_until = self._post_awaited_until = -math.inf

    @property
    def follows_events(self) -> bool:
        return self._wall is None

    @property
    def system_time(self) -> float:
        return time.time() if self._wall is None else self._wall()

    @property
    def now(self) -> float:
        if self._wall is not None:
            return max(self._wall(), self._known_past)
        return self._known_past if self._known_past > -math.inf else 0.0

    @property
    def horizon(self) -> float:
        """The latest event time that detectors may see. A simulation may run ahead, but not by a year at a leap."""
        if self._wall is None:
            return max(self._known_past, time.time()) + YEAR
        return self.now + FUTURE_SECONDS

    @property
    def settled(self) -> float:
        """The time to which detectors may advance with no event: it stands still while all feeds are down."""
        if self._wall is None:
            return self._known_past
        if self.elapsed() < self._held_until or self.awaits_post:
            return -math.inf
        now, behind = self.now, [feed.complete_until for feed in self._backfilling]
        reached = min(behind) if behind else max((feed.complete_until for feed in self._feeds.values()), default=now)
        return min(reached, now)

    @property
    def is_current(self) -> bool:
        """Whether the catalog reaches the present, near enough to fit or forecast from."""
        backfilling = any(feed.backfilling for feed in self._feeds.values())
        return not backfilling and self.settled >= self.now - FUTURE_SECONDS

    @property
    def taking_history(self) -> bool:
        """Whether more old events are to be expected soon."""
        return self._wall is not None and (self.elapsed() < self._held_until or bool(self._backfilling))

    @property
    def awaits_post(self) -> bool:
        """Whether what happened during an outage is still unknown, because there is no feed to ask."""
        return self._wall is not None and not self._feeds and self.elapsed() < self._post_awaited_until

    @property
    def _backfilling(self) -> list[_FeedProgress]:
        stalled = self.elapsed() - _STALLED_SECONDS
        return [feed for feed in self._feeds.values() if feed.backfilling and feed.heard_at > stalled]

    def read(self) -> ClockReading:
        return ClockReading(
            now=self.now,
            settled=self.settled,
            horizon=self.horizon,
            elapsed=self.elapsed(),
            taking_history=self.taking_history,
            follows_events=self.follows_events,
        )

    def expect(self, feeds: Iterable[str]) -> None:
        self._feeds = {name: self._feeds.get(name, _FeedProgress()) for name in feeds}

    def complete_until(self, feed: str) -> float | None:
        reached = self._feeds.get(feed, _FeedProgress()).complete_until
        return reached if reached > -math.inf else None

    def note_progress(self, feed: str, complete_until: float, backfilling: bool) -> None:
        if feed in self._feeds:
            # A feed reads the system clock for itself, and may have believed a jump.
            reached = complete_until if self._wall is None else min(complete_until, self.now)
            self._feeds[feed] = _FeedProgress(reached, backfilling, self.elapsed())

    def note_outage(self) -> None:
        """The daemon has been down for long, so the lack of events since then is no sign of calm."""
        self._post_awaited_until = self.elapsed() + _SENDER_SECONDS

    def note_post(self) -> None:
        self._post_awaited_until = -math.inf

    def note_past(self, event_time: float | None) -> None:
        """Take from the catalog a time that is known to have passed, or None if it shows none."""
        self._known_past = -math.inf if event_time is None else event_time

    def release(self) -> None:
        """Wait for no more history."""
        self._held_until = -math.inf

    def hold(self) -> None:
        """Wait a moment for more history."""
        self._held_until = self.elapsed() + _QUIET_SECONDS
