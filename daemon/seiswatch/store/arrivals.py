"""What the store shows of each feed's habits: when its events arrive, and how many are kept from the detectors."""

from collections import Counter
from dataclasses import dataclass, field
from sqlite3 import Connection

_MOST_ARRIVALS = 50_000
# Versions older than the backfill column count as history if they are of its time.
_ARRIVALS = f"""
    SELECT reports.feed, reports.time, reports.latitude, reports.longitude, reports.magnitude, r.received,
           NOT EXISTS (SELECT 1 FROM reports AS other JOIN revisions AS earlier ON earlier.report_id = other.id
                       WHERE other.event_id = reports.event_id AND earlier.seq < r.seq AND earlier.magnitude NOT NULL)
    FROM revisions AS r CROSS JOIN reports ON reports.id = r.report_id CROSS JOIN events ON events.id = event_id
    WHERE r.received >= :since AND NOT coalesce(r.backfill, r.time <= :history_until) AND r.magnitude NOT NULL
      AND r.seq = (SELECT min(seq) FROM revisions WHERE report_id = r.report_id AND magnitude NOT NULL)
      AND reports.time NOT NULL AND reports.latitude NOT NULL AND reports.magnitude NOT NULL
      AND NOT reports.deleted AND (earthquake OR :any_type)
    ORDER BY r.seq DESC LIMIT {_MOST_ARRIVALS}"""


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrival:
    """The moment, ``received``, at which a feed first gave an event with a magnitude. The rest is its latest word.

    ``is_first`` says that no other feed had given the event yet.
    """

    feed: str
    time: float
    latitude: float
    longitude: float
    magnitude: float
    received: float
    is_first: bool

    @property
    def delay_seconds(self) -> float:
        return max(self.received - self.time, 0)


@dataclass(slots=True)
class Census:
    """A feed's undeleted events. ``by_type`` counts those left out for their type."""

    events: int = 0
    by_type: Counter[str] = field(default_factory=Counter)
    without_magnitude: int = 0

    @property
    def left_out_share(self) -> float:
        return (self.by_type.total() + self.without_magnitude) / max(self.events, 1)


def list_arrivals(connection: Connection, *, since: float, history_until: float, any_type: bool) -> list[Arrival]:
    """The latest arrivals of earthquakes that were not history, newest first."""
    rows = connection.execute(_ARRIVALS, {"since": since, "history_until": history_until, "any_type": any_type})
    return [
        Arrival(feed=feed, time=time, latitude=north, longitude=east, magnitude=size, received=received, is_first=first)
        for feed, time, north, east, size, received, first in rows
    ]


def take_census(connection: Connection, *, since: float | None = None, any_type: bool) -> dict[str, Census]:
    """The catalog's events by the feed whose version each is, from an origin time on or all."""
    rows = connection.execute(
        f"""SELECT feed, event_type, earthquake OR ?, magnitude IS NULL, count(*) FROM events
            WHERE NOT deleted {"" if since is None else "AND time >= ?"} GROUP BY 1, 2, 3, 4""",
        (any_type,) if since is None else (any_type, since),
    )
    censuses: dict[str, Census] = {}
    for feed, event_type, counts_as_earthquake, lacks_magnitude, count in rows:
        census = censuses.setdefault(feed, Census())
        census.events += count
        if not counts_as_earthquake:
            census.by_type[event_type] += count
        elif lacks_magnitude:
            census.without_magnitude += count
    return censuses
