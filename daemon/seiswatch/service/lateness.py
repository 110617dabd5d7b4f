"""How late events arrive, by magnitude, and whether that leaves a region's cut-off too low.

Events are sampled by when they arrive. Sampled by origin time, the latest of them would still be missing.
"""

import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from sqlite3 import Connection
from statistics import median

from seiswatch.engine.plan import RegionPlan
from seiswatch.store.adoptions import list_adoptions
from seiswatch.store.arrivals import Arrival
from seiswatch_detectors.contract import lateness_at
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.times import DAY, HOUR

MEASURED_DAYS = 90
_BAND = 0.5
# An event that comes later than this is part of an import, and no sign of the feed's habits.
_LONGEST_DELAY_SECONDS = 180 * DAY
_FEWEST_EVENTS = 20
_LEAST_FIRST_DAY_SHARE = 0.8
# A region's lateness is adopted anew once it has moved by this factor and by this long.
_MOVED_FACTOR, _MOVED_SECONDS = 1.5, 120.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Lateness:
    """The delays of events from ``magnitude`` to just under half a unit more."""

    magnitude: float
    events: int
    median_seconds: float
    first_day_share: float

    @property
    def is_late(self) -> bool:
        return self.events >= _FEWEST_EVENTS and self.first_day_share < _LEAST_FIRST_DAY_SHARE


def telling_arrivals(arrivals: Iterable[Arrival], outages: Sequence[tuple[float, float]]) -> list[Arrival]:
    """Leave out imports, and events that had to wait for the end of one of the outages, which are in order."""
    long_outages = [(start - HOUR, end) for start, end in outages if end - start > HOUR]

    def waited(arrival: Arrival) -> bool:
        index = bisect_right(long_outages, (arrival.time, math.inf))
        return index > 0 and arrival.time < long_outages[index - 1][1]

    return [each for each in arrivals if each.delay_seconds <= _LONGEST_DELAY_SECONDS and not waited(each)]


def lateness_by_magnitude(arrivals: Iterable[Arrival], from_magnitude: float = 0.0) -> list[Lateness]:
    """One entry for each band that has events, smallest first. ``from_magnitude`` is the edge of a band."""
    delays = defaultdict[int, list[float]](list)
    for arrival in arrivals:
        delays[math.floor((arrival.magnitude - from_magnitude + 1e-6) / _BAND)].append(arrival.delay_seconds)
    return [
        Lateness(
            magnitude=round(from_magnitude + band * _BAND, 2),
            events=len(seconds),
            median_seconds=round(median(seconds), 1),
            first_day_share=sum(each <= DAY for each in seconds) / len(seconds),
        )
        for band, seconds in sorted(delays.items())
    ]


def changed_lateness(
    connection: Connection, regions: Sequence[RegionPlan], cutoffs: Mapping[str, float], arrivals: Sequence[Arrival]
) -> dict[str, float]:
    """The median delay in each region of ``cutoffs`` where it is far from what the outlooks assume.

    Earthquakes that miss their first day are left out. They make a catalog incomplete, which `late_warning` reports.
    """
    changed, prompt = {}, [each for each in arrivals if each.is_first and each.delay_seconds <= DAY]
    for site in (region.site for region in regions if region.site.name in cutoffs):
        counted = (each for each in prompt if each.magnitude >= cutoffs[site.name] - MAGNITUDE_TOLERANCE)
        delays = [each.delay_seconds for each in counted if site.area.contains(each.latitude, each.longitude)]
        if len(delays) >= _FEWEST_EVENTS:
            assumed = lateness_at(replace(site, adoptions=list_adoptions(connection, site.name)), math.inf)
            low, high = sorted((assumed, measured := float(round(median(delays)))))
            if high > max(_MOVED_FACTOR * low, low + _MOVED_SECONDS):
                changed[site.name] = measured
    return changed


def late_warning(
    arrivals: Iterable[Arrival], region: str, detectors: Sequence[str], cut_off: float
) -> tuple[str, str] | None:
    """The feed to blame and the warning, if many of a region's ``arrivals`` above the cut-off miss their first day.

    Each event counts once, from whichever feed gave it first.
    """
    seen = [each for each in arrivals if each.is_first and each.magnitude >= cut_off - 1e-6]
    bands = lateness_by_magnitude(seen, cut_off)
    if not (late := [band for band in bands if band.is_late]):
        return None
    [(feed, _)] = Counter(each.feed for each in seen if each.delay_seconds > DAY).most_common(1)
    worst, prompt_from = late[0], late[-1].magnitude + _BAND
    larger = [each.delay_seconds <= DAY for each in seen if each.magnitude >= prompt_from - 1e-6]
    remedy = "Add a quicker feed."
    if larger and sum(larger) >= _LEAST_FIRST_DAY_SHARE * len(larger):
        remedy = f"Raise min_magnitude to {prompt_from:g}, or add a quicker feed."
    return feed, (
        f"In {region}, only {worst.first_day_share:.0%} of {worst.events:,} events of M{worst.magnitude:g} to "
        f"M{worst.magnitude + _BAND - 0.1:g} arrived within a day. With a cut-off of M{cut_off:g}, "
        f"the last days look quieter than they are to {', '.join(detectors)}. {remedy}"
    )
