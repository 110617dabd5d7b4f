"""How far each region's detectors have come, so that a new worker knows what it can rely on."""

import math
import sys
from collections.abc import Collection
from dataclasses import dataclass, replace
from sqlite3 import Connection

from seiswatch.store.checkpoints import keep_checkpoints_of
from seiswatch.store.facts import get_fact, set_fact

_LARGEST = sys.float_info.max  # JSON has no infinity


@dataclass(frozen=True, slots=True)
class SavedProgress:
    """The ledger and the checkpoints before ``stale_since`` are right for the catalog as of ``last_change``.

    ``fingerprint`` names the code and the settings that they are right for.
    """

    fingerprint: str
    last_change: int
    stale_since: float


def saved_progress(connection: Connection, region: str) -> SavedProgress | None:
    if (saved := get_fact(connection, f"progress/{region}")) is None:
        return None
    fingerprint, last_change, since = saved
    return SavedProgress(fingerprint, last_change, since * math.inf if abs(since) == _LARGEST else since)


def save_progress(connection: Connection, region: str, progress: SavedProgress) -> None:
    since = min(max(progress.stale_since, -_LARGEST), _LARGEST)
    set_fact(connection, f"progress/{region}", [progress.fingerprint, progress.last_change, since])


def mark_stale(connection: Connection, region: str, since: float) -> None:
    if (saved := saved_progress(connection, region)) is not None and since < saved.stale_since:
        save_progress(connection, region, replace(saved, stale_since=since))


def forget_progress(connection: Connection, region: str) -> None:
    """Have the region's next worker rely on nothing."""
    set_fact(connection, f"progress/{region}", None)


def keep_progress_of(connection: Connection, regions: Collection[str]) -> None:
    """Forget the other regions, whose checkpoints nothing would keep in step with the catalog."""
    keep_checkpoints_of(connection, regions)
    for (name,) in connection.execute("SELECT name FROM facts WHERE name GLOB 'progress/*'").fetchall():
        if name.removeprefix("progress/") not in regions:
            connection.execute("DELETE FROM facts WHERE name = ?", (name,))


def published_until(connection: Connection, region: str) -> float:
    """The event time up to which the region's signals and alerts have been entered in the ledger."""
    time = get_fact(connection, f"spoken/{region}")
    return -math.inf if time is None else time


def set_published_until(connection: Connection, region: str, time: float) -> None:
    set_fact(connection, f"spoken/{region}", time)
