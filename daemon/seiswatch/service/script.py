"""What a rehearsal plays: the history before it, and then each record at the time of its arrival."""

import logging
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from seiswatch.config.schema import Config
from seiswatch.feeds.settings import FeedSettings, PolledFeed
from seiswatch.formats.arrivals import Arrival, read_arrivals
from seiswatch.formats.catalog import read_catalog
from seiswatch.formats.options import ReadOptions
from seiswatch.formats.records import EventRecord
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.times import DAY, format_minute

log = logging.getLogger(__name__)

# A catalog does not say when its earthquakes arrived. Those of one minute come together, at the time of the last.
_POLL_SECONDS = 60


@dataclass(frozen=True, slots=True)
class Script:
    """``history`` is what was known at ``start``. The ``arrivals`` are in order, and may be endless."""

    start: float
    end: float
    history: Sequence[EventRecord]
    arrivals: Iterable[Arrival]


def read_script(paths: Sequence[Path], options: ReadOptions, config: Config, start: float, end: float | None) -> Script:
    """A catalog was revised in hindsight, so it gives way to a log of arrivals from where that begins."""
    if end is not None and end <= start:
        raise InputError("--until must be later than --from")
    logs = {path: read_arrivals(path, options) for path in paths}
    logged = sorted((each for found in logs.values() for each in found or ()), key=attrgetter("time"))
    catalogs = [path for path, found in logs.items() if found is None]
    records = read_catalog(catalogs, options) if catalogs else []
    catalogued = list(_polled(records, start, logged[0].time if logged else math.inf))
    if not (logged or catalogued):
        raise InputError("the files hold no earthquake")
    last = (logged or catalogued)[-1].time
    if end is None and last < start:
        raise InputError(f"the files end at {format_minute(last)}, which is before --from")
    end = last if end is None else end
    arrivals = [each for each in _fetched(catalogued + logged, config, start) if each.time <= end]
    if not arrivals:
        log.warning(
            "up to %s, the files hold no earthquake that the config's regions and feeds take", format_minute(end)
        )
    history = [each.record for each in arrivals if each.time < start]
    return Script(start=start, end=end, history=history, arrivals=arrivals[len(history) :])


def _polled(records: Sequence[EventRecord], start: float, until: float) -> Iterator[Arrival]:
    dated = (Arrival(each.time, each) for each in records if each.time is not None and each.time < until)
    for _, minute in groupby(dated, key=lambda each: (each.time - start) // _POLL_SECONDS):
        together = list(minute)
        yield from (Arrival(together[-1].time, each.record) for each in together)


def _fetched(arrivals: Sequence[Arrival], config: Config, start: float) -> list[Arrival]:
    """What the config's feeds would have brought: an earthquake's records, from the first that they ask for.

    A record that only has a later time of update is left out.
    """
    least = min((getattr(feed, "min_magnitude", None) or -math.inf for feed in config.feeds), default=-math.inf)
    since = min((_history_start(feed, start) for feed in config.feeds), default=-math.inf)
    areas, latest, fetched = config.areas_with_margins.values(), dict[str, EventRecord](), []
    for arrival in arrivals:
        record, key = replace(arrival.record, updated=None), arrival.record.key
        if key not in latest:
            if record.time is None or record.latitude is None or record.longitude is None or record.time < since:
                continue
            is_large = (-math.inf if record.magnitude is None else record.magnitude) >= least - MAGNITUDE_TOLERANCE
            if not (is_large and any(area.contains(record.latitude, record.longitude) for area in areas)):
                continue
        if latest.get(key) != record:
            latest[key] = record
            fetched.append(arrival)
    return fetched


def _history_start(feed: FeedSettings, start: float) -> float:
    """Only a config that says how much history to fetch limits it."""
    if not isinstance(feed, PolledFeed):
        return -math.inf
    if "backfill_days" in feed.model_fields_set:
        return start - feed.backfill_days * DAY
    return -math.inf if feed.backfill_start is None else feed.backfill_start
