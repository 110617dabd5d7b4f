"""What passes between a feed and the rest of the daemon."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any, Protocol

from seiswatch.formats.records import EventRecord, Reject


@dataclass(frozen=True, slots=True)
class Batch:
    """What a feed hands over at once. An empty batch says that the feed is alive.

    ``cursor`` is JSON saved in the same transaction as the records. ``complete_until`` is the event time up to which
    the feed has now delivered all it knows; it drives the detectors' clock. ``backfill`` marks history from before
    the feed was first followed, which pages nobody and is scored apart. ``history_to_come`` marks news from a feed
    that is also fetching history, so that the detectors go back over that once rather than at each poll.
    ``is_listing`` marks records that the source lists now, as opposed to messages, which may be old ones come again.
    ``reused_ids`` are those that one document gives to distant events, of which none then corrects another.
    """

    records: Sequence[EventRecord] = ()
    rejects: Sequence[Reject] = ()
    cursor: Mapping[str, Any] | None = None
    complete_until: float | None = None
    backfill: bool = False
    history_to_come: bool = False
    is_listing: bool = False
    reused_ids: Set[str] = frozenset()


class Inlet(Protocol):
    """One feed's way into the store."""

    async def submit(self, batch: Batch) -> None:
        """Return once the batch is on disk."""

    async def cursor(self) -> Mapping[str, Any]:
        """The cursor last submitted; empty at first."""

    async def stored(self, start: float, end: float) -> Sequence[EventRecord]:
        """This feed's latest undeleted record of each event with ``start <= time <= end``."""
