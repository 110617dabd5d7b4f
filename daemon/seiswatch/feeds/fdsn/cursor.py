"""How far an FDSN feed has got, and what history it still lacks."""

import logging
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from seiswatch.feeds.fdsn.selection import Selection
from seiswatch.feeds.settings import PolledFeed
from seiswatch_detectors.times import DAY, HOUR

log = logging.getLogger(__name__)

# Agencies publish distant events up to an hour or so late, and revise most often in the first hours.
RECENT_SECONDS = 3 * HOUR
CLOCK_SKEW_SECONDS = 300


@dataclass(frozen=True, slots=True, kw_only=True)
class Cursor:
    """``newest`` is the time of the newest event received. Unlike the time of the last poll, no empty reply moves it.

    ``backfill_until`` is set until the first history is in, and till then only that history moves ``newest``.
    ``question`` describes what is asked for; when it changes, the time already covered is fetched again, and
    ``refetch`` holds the ends of what is left of it.
    """

    question: str
    first_followed: float
    newest: float
    backfill_until: float | None = None
    refetch: Sequence[float] | None = None

    @property
    def history_left(self) -> Sequence[float] | None:
        """The start and end of the history that is yet to be fetched."""
        return self.refetch if self.backfill_until is None else (self.newest, self.backfill_until)

    @property
    def is_ahead_of_clock(self) -> bool:
        return max(self.first_followed, self.newest) > time.time() + CLOCK_SKEW_SECONDS


def history_start(settings: PolledFeed, first_followed: float) -> float:
    start = settings.backfill_start
    return first_followed - settings.backfill_days * DAY if start is None else start


def resume(saved: Mapping[str, Any], settings: PolledFeed, selection: Selection, running_seconds: float) -> Cursor:
    """The cursor to go on from, given the one last saved and how long the feed has been running."""
    old = Cursor(**saved) if saved else None
    if old and old.is_ahead_of_clock:
        old = _set_back(old, settings, running_seconds)
    first_followed = old.first_followed if old else time.time()
    start = history_start(settings, first_followed)
    edges = [(box.south, box.north, box.west, box.east) for box in selection.boxes]
    question = f"{settings.url} {edges} {settings.min_magnitude} {settings.picks} {start}"
    if old and old.question == question:
        return old
    if old and old.backfill_until is None:
        # Whatever a poll would have brought, from an outage too, is still news.
        covered = max(old.newest, first_followed)
        refetch = (start, max(covered - RECENT_SECONDS, start))
        return Cursor(question=question, first_followed=first_followed, newest=covered, refetch=refetch)
    return Cursor(question=question, first_followed=first_followed, newest=start, backfill_until=first_followed)


def _set_back(cursor: Cursor, settings: PolledFeed, running_seconds: float) -> Cursor:
    """Undo what was written while the wall clock was ahead, since polls would skip all before those times."""
    log.warning("feed %s: the clock has gone back; asking about the last days again", settings.name)
    now = time.time()
    cursor = replace(cursor, newest=min(cursor.newest, now - settings.reconcile_days * DAY))
    if cursor.first_followed > now:
        return replace(cursor, first_followed=now - max(running_seconds, RECENT_SECONDS), question="")
    return cursor
