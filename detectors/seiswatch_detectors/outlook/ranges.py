"""Checks the ranges that were issued against the counts that came, so that a sequence which defies the model says so.

The checks belong to a place, since a swarm's subject changes with each larger earthquake.
"""

from dataclasses import dataclass, field
from typing import Any

from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle, distance_km
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.records import BrokenRanges, OutlookTable
from seiswatch_detectors.outlook.table import DAYS, whole_as_json
from seiswatch_detectors.outlook.zone import is_within
from seiswatch_detectors.times import DAY

# A warning needs three of the last six ranges broken on one side, and one of those among the last three.
_CHECKED, _BROKEN, _LATEST = 6, 3, 3
_KEPT_SECONDS = 21 * DAY


@dataclass(slots=True)
class _Check:
    """``latitude`` is the zone's, which is slow to read for each of a busy region's hundreds of checks."""

    zone: Circle
    latitude: float
    until: float
    magnitude: float
    low: int
    high: int
    count: int = 0

    def is_decided(self, time: float) -> bool:
        return time >= self.until or self.count > self.high


@dataclass(slots=True)
class RangeChecks:
    """A region's checks, oldest first. A place has one day's range under way at a time."""

    checks: list[_Check] = field(default_factory=list)

    def observe(self, event: Event) -> None:
        for check in reversed(self.checks):
            if check.until < event.time:
                return
            check.count += event.reaches(check.magnitude) and is_within(check.zone, event)

    def issue(self, outlook: Outlook, mainshock: Event | None) -> dict[str, Any]:
        """An `OutlookTable` as JSON, with any warning that it must carry. Its own range will be checked in turn."""
        table = whole_as_json(outlook, mainshock)
        broken = self._note(outlook, table["distribution"]["counted"]["magnitude"])
        return OutlookTable.model_validate(table | {"broken_ranges": broken}).to_json() if broken else table

    def _note(self, outlook: Outlook, magnitude: float) -> BrokenRanges | None:
        time = outlook.time
        while self.checks and self.checks[0].until < time - _KEPT_SECONDS:
            del self.checks[0]
        circle, here = outlook.circle, list[_Check]()
        south, north = (circle.latitude + side * circle.radius_km / KM_PER_DEGREE for side in (-1, 1))
        ended = 0
        for check in reversed(self.checks):
            if south <= check.latitude <= north and _is_same_place(check.zone, circle):
                here.insert(0, check)
                if (ended := ended + (check.until <= time)) == _CHECKED:
                    break
        decided = [check for check in here if check.is_decided(time)]
        if len(decided) == len(here):
            low, _, high = outlook.chances_and_ranges(DAYS, [magnitude])[1][0, 0].tolist()
            self.checks.append(_Check(circle, circle.latitude, time + DAY, magnitude, low, high))
        last = decided[-_CHECKED:]
        above, below = [each.count > each.high for each in last], [each.count < each.low for each in last]
        if sum(above) >= _BROKEN and any(above[-_LATEST:]):
            return BrokenRanges(side="above", broken=sum(above), checked=len(last))
        if sum(below) >= _BROKEN and any(below[-_LATEST:]):
            return BrokenRanges(side="below", broken=sum(below), checked=len(last))
        return None


def _is_same_place(one: Circle, other: Circle) -> bool:
    return distance_km(one.latitude, one.longitude, other.latitude, other.longitude) <= min(
        one.radius_km, other.radius_km
    )
