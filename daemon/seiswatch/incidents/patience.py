"""How long a message waits for the engine, so that an earthquake and its forecast come together."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from sqlite3 import Connection

from seiswatch.incidents.review import Entry
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.store.changes import changes_after
from seiswatch_detectors.events import Event

# A new earthquake waits a little longer than the engine does for a record that may replace another.
_NEWS_SECONDS, _OTHER_SECONDS = 15.0, 60.0
_REPLACEMENT_SECONDS = 10.0
_MOST_CHANGES = 2000
_NEAR_RADII, _NEAR_KM = 2.0, 100.0


@dataclass(frozen=True, slots=True)
class Backlog:
    """By region, the changes to the catalog that its detectors have not yet taken in; None if they are far behind.

    ``is_current`` is false while the feeds are still bringing what happened over an hour ago.
    """

    changes: Mapping[str, Sequence[Event] | None]
    is_current: bool

    def patience_seconds(self, entry: Entry) -> float:
        """How long this message may be put off. Zero if nothing is to be gained by that."""
        message = entry.message
        if message.no_forecast in ("pending", "out of date") or self._is_behind(message):
            return _NEWS_SECONDS if message.urgent else _OTHER_SECONDS
        if not (self.is_current or message.urgent):
            return _OTHER_SECONDS
        return _REPLACEMENT_SECONDS if any(each.deleted for each in message.earthquakes) else 0.0

    def _is_behind(self, message: IncidentMessage) -> bool:
        near = message.zone.model_copy(update={"radius_km": _NEAR_RADII * message.zone.radius_km + _NEAR_KM})
        named = {each.id for each in message.notable}
        for region in (message.region, *message.nearby_regions):
            changes = self.changes.get(region, ())
            if changes is None or any(
                each.id in named or near.contains(each.latitude, each.longitude) for each in changes
            ):
                return True
        return False


def read_backlog(connection: Connection, taken: Mapping[str, int | None], until: float, *, is_current: bool) -> Backlog:
    """``taken`` gives, by region, the number of the last change that its detectors have spoken of."""
    changes: dict[str, Sequence[Event] | None] = {}
    for region, number in taken.items():
        found = [] if number is None else [*islice(changes_after(connection, number, until), _MOST_CHANGES)]
        changes[region] = None if number is None or len(found) == _MOST_CHANGES else [change.event for change in found]
    return Backlog(changes, is_current)
