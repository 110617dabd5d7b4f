"""What passes between a region's runner and its workers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from seiswatch.alerting.episodes import Episode, Transition
from seiswatch.alerting.reconciliation import EpisodeSnapshot
from seiswatch.engine.clock import ClockReading
from seiswatch.engine.limits import Limits
from seiswatch.engine.plan import RegionPlan
from seiswatch.engine.replacements import Waiting
from seiswatch.messages.scores import ScoreEntry
from seiswatch.store.claims import ClaimEdits
from seiswatch.store.signals import SignalEdits
from seiswatch_detectors.sites import SiteSettings
from seiswatch_detectors.times import HOUR

# A forecast is live by how promptly it was made. Asking whether it beat its outcome would drop only the hits.
_PROMPT_SECONDS = HOUR


@dataclass(frozen=True, slots=True)
class Assignment:
    """What a worker is to run: those of the region's ``detectors`` that are not set aside.

    ``fingerprint`` is that of the whole region. A worker that is ``urgent`` may start from recent history alone.
    """

    data_dir: Path
    region: RegionPlan
    detectors: tuple[str, ...]
    fingerprint: str
    any_type: bool
    urgent: bool
    limits: Limits


@dataclass(frozen=True, slots=True)
class Request:
    """What a worker is told for each step.

    A worker that is catching up leaves the ledger after ``live_boundary`` to the live one. ``claims_scored`` says by
    detector how many claims the scorecard has counted. ``places`` are the region's sites, which can change under a
    worker.
    """

    clock: ClockReading
    live_seconds: float
    retention_seconds: float | None
    simulated: bool
    waiting: Waiting | None
    live_boundary: float
    claims_scored: Mapping[str, int]
    places: Mapping[str, Sequence[SiteSettings]]


@dataclass(frozen=True, slots=True)
class Freshness:
    """Tells news from history. ``fresh`` holds the times, up to ``history_until``, of events not backfilled."""

    now: float
    live_seconds: float
    follows_events: bool
    simulated: bool
    first_start: float
    history_until: float
    fresh: frozenset[float]

    def is_news(self, time: float) -> bool:
        """Whether an alert on a signal of this time pages."""
        return self._is_playback or (self._is_fresh(time) and time >= self.now - self.live_seconds)

    def is_overdue(self, time: float) -> bool:
        """Whether a signal of this time makes an alert page that began as history: it is news, or fell in an outage."""
        return self.is_news(time) or (self._is_fresh(time) and time > self.first_start)

    def is_live(self, time: float) -> bool:
        """Whether a forecast of this time counts on the live record."""
        allowed = self.live_seconds if self.simulated else min(self.live_seconds, _PROMPT_SECONDS)
        return not self._is_playback and self._is_fresh(time) and time >= self.now - allowed

    @property
    def _is_playback(self) -> bool:
        return self.follows_events and not self.simulated

    def _is_fresh(self, time: float) -> bool:
        return time > self.history_until or time in self.fresh


@dataclass(frozen=True, slots=True)
class WorkerState:
    """Where a worker stands after a step.

    It found the checkpoint at ``checkpoint_time`` to be the last sound one, and began there unless it is ``partial``.
    It has not applied the changes from ``stale_since`` on that lay before its ``boundary``. ``settled`` is the
    clock's, if it has ``finished`` with the events.
    """

    checkpoint_time: float
    partial: bool
    reached: float
    boundary: float
    stale_since: float
    last_change: int
    finished: bool
    settled: float

    @property
    def provisional(self) -> bool:
        return self.stale_since < math.inf

    @property
    def relies_on_all_before(self) -> float:
        return math.nextafter(self.checkpoint_time, math.inf)


@dataclass(slots=True)
class OutputBatch:
    """What came of one step. The ledger's edits are worked out already, so that the writer has little to do.

    ``old_changes`` counts the changes left to a rebuild, and ``alert_is_stale`` says that an active alert names one
    of them. ``backlogged`` says that a live event waits behind much history.
    """

    freshness: Freshness
    signals: SignalEdits = field(default_factory=SignalEdits)
    claims: ClaimEdits = field(default_factory=ClaimEdits)
    past_endings: Sequence[Transition] = ()
    episodes: EpisodeSnapshot | None = None
    transitions: Sequence[Transition] = ()
    overdue: Sequence[Episode] = ()
    checkpoint: tuple[float, bytes] | None = None
    scores: Mapping[str, tuple[int, list[ScoreEntry]]] = field(default_factory=dict)
    statuses: Mapping[str, Mapping[str, Any]] | None = None
    statuses_are_current: bool = True
    refit_days: Mapping[str, float] = field(default_factory=dict)
    waiting: Waiting | None = None
    events: int = 0
    rewinds: int = 0
    old_changes: int = 0
    alert_is_stale: bool = False
    backlogged: bool = False
    warnings: Sequence[str] = ()

    @property
    def rows(self) -> int:
        return len(self.signals.rows) + len(self.claims.rows) + len(self.claims.gone)

    @property
    def is_empty(self) -> bool:
        alerts = self.past_endings or self.episodes or self.transitions or self.overdue
        return not (self.rows or alerts or self.checkpoint)
