"""How long a message waits for the engine, so that an earthquake and its forecast come together."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from sqlite3 import Connection

from seiswatch.engine.clock import FUTURE_SECONDS
from seiswatch.engine.progress import Taken
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.store.changes import changes_after
from seiswatch_detectors.events import Event

# A new earthquake waits a little longer than the engine does for a record that may replace another.
_NEWS_SECONDS, _OTHER_SECONDS = 15.0, 60.0
_SETTLING_SECONDS = 10.0
_MOST_CHANGES = 2000
_NEAR_RADII, _NEAR_KM = 2.0, 100.0


@dataclass(frozen=True, slots=True)
class Backlog:
    """By region: the changes to the catalog that its detectors have not read, and the time up to which they have come.

    ``is_current`` is false while the feeds are still bringing what happened before ``lately``, which is an hour ago.
    The regions that are ``up_to_date`` have issued every outlook that was due by then.
    """

    unread: Mapping[str, Sequence[Event]]
    reached: Mapping[str, float]
    lately: float
    is_current: bool
    up_to_date: frozenset[str]

    def patience_seconds(self, message: IncidentMessage) -> float:
        """How long this message may be put off. Zero if nothing is to be gained by that."""
        is_old_news = message.urgent and all(each.time < self.lately for each in message.earthquakes)
        may_be_renewed = (is_old_news or message.no_forecast == "out of date") and message.region not in self.up_to_date
        if message.no_forecast == "pending" or may_be_renewed or self._is_behind(message):
            return _NEWS_SECONDS if message.urgent else _OTHER_SECONDS
        if not message.urgent and (message.provisional or not self.is_current):
            return _OTHER_SECONDS
        # A deleted earthquake may come back under another id, and the engine must follow a clock that went back.
        is_unsettled = "corrected" in message.changes or any(each.deleted for each in message.earthquakes)
        return _SETTLING_SECONDS if is_unsettled else 0.0

    def _is_behind(self, message: IncidentMessage) -> bool:
        """Urgent news waits only for its own earthquakes, since in a busy sequence there are always newer ones."""
        near = message.zone.model_copy(update={"radius_km": _NEAR_RADII * message.zone.radius_km + _NEAR_KM})
        named = {each.id for each in message.notable}
        needed = max((each.time for each in message.earthquakes), default=math.inf) if message.urgent else math.inf

        def matters(change: Event) -> bool:
            return change.id in named or (not message.urgent and near.contains(change.latitude, change.longitude))

        regions = self.reached.keys() & {message.region, *message.nearby_regions}
        return any(self.reached[name] < needed - 1e-3 or any(map(matters, self.unread[name])) for name in regions)


def read_backlog(connection: Connection, taken: Mapping[str, Taken], now: float, settled: float) -> Backlog:
    unread, reached, lately, until = {}, {}, now - FUTURE_SECONDS, now + FUTURE_SECONDS
    for region, (last_change, time, _) in taken.items():
        changes = [*islice(changes_after(connection, last_change, until), _MOST_CHANGES)] if time > -math.inf else []
        unread[region] = [change.event for change in changes]
        reached[region] = time if len(changes) < _MOST_CHANGES else -math.inf
    up_to_date = frozenset(region for region, each in taken.items() if min(each.settled, settled) >= lately)
    return Backlog(unread, reached, lately, settled >= lately, up_to_date)
