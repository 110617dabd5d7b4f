"""Keeps the detectors' view of the catalog whole while an agency gives an earthquake a new id.

That takes two messages, in either order. Between them the catalog holds the earthquake twice or not at all, which
would double a forecast or retract an alert. So the first message waits a few seconds for the second.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from operator import attrgetter
from sqlite3 import Connection

from seiswatch.engine.named_events import NamedEvents
from seiswatch.formats.matching import COPY, may_replace
from seiswatch.store.changes import Change, stored_event
from seiswatch.store.events import large_events
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Circle

# A small copy waits only if an alert names its original.
_SMALLEST_COPY = 4.0
# If it proves real, all that followed it is computed again while new earthquakes wait.
# So a small one stops waiting once this many events have followed it.
_MOST_FOLLOWERS = 5


@dataclass(frozen=True, slots=True)
class Wait:
    """A change that the detectors have not been shown. It is a deletion, unless it names the event that it copies."""

    change: Change
    deadline: float
    copy_of: str | None = None


@dataclass(frozen=True, slots=True)
class Waiting:
    """The waits by event id, once the changes up to ``last_change`` have been looked at."""

    last_change: int
    waits: Mapping[str, Wait] = field(default_factory=dict)

    @property
    def last_change_shown(self) -> int:
        return min((wait.change.number - 1 for wait in self.waits.values()), default=self.last_change)

    @property
    def shown_instead(self) -> dict[str, Event | None]:
        """By event id, what the detectors see in place of the catalog's version."""
        return {name: None if wait.copy_of else wait.change.event for name, wait in self.waits.items()}


@dataclass(frozen=True)
class ReplacementWatch:
    """Looks at one region's new changes. ``taken`` holds the recent events that its detectors have seen."""

    connection: Connection
    named: NamedEvents
    taken: Sequence[Event]
    any_type: bool

    def review(
        self, waits: Mapping[str, Wait], changes: Sequence[Change], now: float, seconds: float
    ) -> dict[str, Wait]:
        """The waits that go on, and those that these changes begin. ``now`` is on the monotonic clock."""
        versions = Counter(change.event.id for change in changes)
        added = [event for _, event in changes if self._stored(event.id) == event]
        added += [wait.change.event for wait in waits.values() if wait.copy_of]
        begun = {wait.change.event.id: wait for wait in self._begin(changes, versions, now + seconds)}
        return {name: wait for name, wait in (begun | dict(waits)).items() if self._goes_on(wait, added, now)}

    def _begin(self, changes: Sequence[Change], versions: Counter[str], deadline: float) -> Iterator[Wait]:
        for change in {change.event.id: change for change in reversed(changes)}.values():
            event = change.event
            if self._stored(event.id) is None:
                if (named := self._named_in_alerts) is not None and (event.id in named or event in self.taken):
                    yield Wait(change, deadline)
            elif (
                versions[event.id] == 1
                and event.is_sized
                and (first := self._original_of(event, versions))
                and (event.reaches(_SMALLEST_COPY) or first.id in (self._named_in_alerts or ()))
            ):
                yield Wait(change, deadline, copy_of=first.id)

    @cached_property
    def _named_in_alerts(self) -> set[str] | None:
        return self.named.ids()

    def _goes_on(self, wait: Wait, added: Sequence[Event], now: float) -> bool:
        event = wait.change.event
        if now >= wait.deadline:
            return False
        if wait.copy_of:
            followers = len(self.taken) - bisect_right(self.taken, event.time, key=attrgetter("time"))
            is_worth_it = event.reaches(_SMALLEST_COPY) or followers < _MOST_FOLLOWERS
            return is_worth_it and self._stored(wait.copy_of) is not None
        return self._stored(event.id) is None and not any(may_replace(event, other) for other in added)

    def _original_of(self, event: Event, changed: Counter[str]) -> Event | None:
        period = event.time - COPY.seconds, event.time + COPY.seconds
        near = Circle(latitude=event.latitude, longitude=event.longitude, radius_km=COPY.distance_km).bounds()
        others = large_events(self.connection, event.magnitude - COPY.magnitude, *period, near, any_type=self.any_type)
        return next((other for other in others if other.id not in changed and COPY.allows(event, other)), None)

    def _stored(self, event_id: str) -> Event | None:
        return stored_event(self.connection, event_id, any_type=self.any_type, unsized=True)
