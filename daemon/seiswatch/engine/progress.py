"""How a region is doing, for the status, the metrics and the readiness check."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from time import monotonic
from typing import Any, Literal, NamedTuple

RegionState = Literal["live", "rebuilding", "behind", "failed"]


class Taken(NamedTuple):
    """The ledger reflects the catalog as of this change, up to this time. That is infinite when no event waits.

    The detectors have done the work that needs no event up to ``settled``.
    """

    last_change: int
    until: float
    settled: float


@dataclass(slots=True)
class RegionProgress:
    """``current_at`` is when the live worker last had nothing left to do, by the monotonic clock.

    ``set_aside`` gives the reason for each detector that is not running, and ``error`` why none is.
    """

    statuses: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    behind: bool = True
    rebuilding: bool = False
    provisional: bool = False
    set_aside: Mapping[str, str] = field(default_factory=dict)
    error: str | None = None
    current_at: float = field(default_factory=monotonic)
    events: int = 0
    rewinds: int = 0
    rebuilds: int = 0
    failures: int = 0
    refit_days: Mapping[str, float] = field(default_factory=dict)

    @property
    def state(self) -> RegionState:
        """A region that is live or rebuilding answers a new earthquake at once. The other two states are blind."""
        if self.error:
            return "failed"
        return "behind" if self.behind else "rebuilding" if self.rebuilding else "live"
