"""When a rate model's map no longer says what the region's outlooks do."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from sqlite3 import Connection

import orjson

from seiswatch.engine.clock import FUTURE_SECONDS
from seiswatch.maps.series import Series
from seiswatch.messages.outlooks import WEEK_SECONDS
from seiswatch.store.signals import latest_outlooks
from seiswatch_detectors.outlook.records import Table

# A map is reissued for an outlook that has moved by this factor and by this many of the map's earthquakes.
_MOVED_FACTOR, _MOVED_COUNT = 1.15, 0.25
# Within this time of the last map, it takes a new mainshock or a change by this factor.
_SPACING_SECONDS, _PRESSING_FACTOR = 600.0, 2.0
_FOLLOWED = ("sequence-", "standby-", "cluster-")


@dataclass(frozen=True, slots=True)
class Expectations:
    """By subject, how many of a map's earthquakes each standing outlook expects. The newest was issued at ``time``."""

    counts: Mapping[str, float]
    time: float

    def have_moved_from(self, known: Mapping[str, float], age_seconds: float) -> bool:
        """``known`` are the counts that stood when a map of this age was made."""
        for subject in {*self.counts, *known}:
            if subject not in known and subject.startswith("sequence-"):
                return True
            count, before = self.counts.get(subject, 0.0), known.get(subject, 0.0)
            has_moved = max(count, before) >= _MOVED_FACTOR * min(count, before)
            is_timely = (
                age_seconds >= _SPACING_SECONDS or not before / _PRESSING_FACTOR < count < _PRESSING_FACTOR * before
            )
            if has_moved and is_timely and abs(count - before) >= _MOVED_COUNT:
                return True
        return False


def read_expectations(connection: Connection, series: Series, now: float, until: float = math.inf) -> Expectations:
    """Those of the outlooks that were issued ``until`` a time, and whose zones are centred on the map."""
    if (model := series.followed_model) is None:
        return Expectations({}, -math.inf)
    counts, newest, box = {}, -math.inf, series.grid.box
    period = now - WEEK_SECONDS, min(until, now + FUTURE_SECONDS)
    for subject, time, text, _ in latest_outlooks(connection, series.region, model, *period):
        if subject.startswith(_FOLLOWED) and "zone" in (details := orjson.loads(text)):
            table = Table.model_validate(details)
            if box.contains(table.zone.latitude, table.zone.longitude):
                counts[subject] = _expected(table, series.settings.days, series.settings.min_magnitude)
                newest = max(newest, time)
    return Expectations(counts, newest)


def _expected(table: Table, days: float, magnitude: float) -> float:
    """Roughly: from the table's nearest row, with a b-value of 1."""
    row = min(table.forecast, key=lambda each: abs(math.log(each.days / days)) + abs(each.magnitude - magnitude))
    return float(row.expected * 10 ** (row.magnitude - magnitude))
