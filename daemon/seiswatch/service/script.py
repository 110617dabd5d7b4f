"""What a rehearsal plays: the history before it, and then each record at the time of its arrival."""

import logging
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from seiswatch.config.schema import Config
from seiswatch.formats.arrivals import Arrival, read_arrivals
from seiswatch.formats.catalog import read_catalog
from seiswatch.formats.options import ReadOptions
from seiswatch.formats.records import EventRecord
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.times import format_minute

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
    arrivals = [each for each in _fetched(catalogued + logged, config) if each.time <= end]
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


def _fetched(arrivals: Sequence[Arrival], config: Config) -> list[Arrival]:
    """Each earthquake's records from the first that the config's feeds would have asked for."""
    least = min((getattr(feed, "min_magnitude", None) or -math.inf for feed in config.feeds), default=-math.inf)
    areas, wanted, fetched = config.areas_with_margins.values(), set(), []
    for arrival in arrivals:
        record = arrival.record
        if record.latitude is not None and record.longitude is not None:
            is_large = (-math.inf if record.magnitude is None else record.magnitude) >= least - MAGNITUDE_TOLERANCE
            if is_large and any(area.contains(record.latitude, record.longitude) for area in areas):
                wanted.add(record.key)
        if record.key in wanted:
            fetched.append(arrival)
    return fetched
