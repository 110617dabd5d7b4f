"""Which reports are of one earthquake: those of different feeds, and those of different networks within ComCat.

The reports around a change are matched afresh, best pair first, so a report that joined the wrong event of a dense
sequence moves when the right one arrives.
"""

from collections.abc import Sequence
from itertools import combinations, product

from pydantic import Field

from seiswatch.formats.ids import can_be_one_earthquake
from seiswatch.formats.networks import provisional_misfit
from seiswatch.store.reports import Report
from seiswatch_detectors.geometry import distance_km
from seiswatch_detectors.settings import Settings

# Reports once joined part only at this multiple of the limits, so that a revision by one feed makes no duplicate.
_PARTING = 2
# Two of ComCat's networks often list smaller earthquakes that are seconds apart and yet distinct.
_LEAST_COPIED_MAGNITUDE = 5.0


class AssociationSettings(Settings):
    """How close two feeds' reports must be to count as one earthquake."""

    seconds: float = Field(16, ge=0, le=600)
    """The most that origin times may differ."""
    distance_km: float = Field(100, ge=0)
    """The most that epicentres may differ."""
    magnitude: float = Field(1.0, ge=0)
    """The most that magnitudes may differ."""


def _misfit(a: Report, b: Report, limits: AssociationSettings) -> tuple[int, float] | None:
    """Orders pairs from the surest to the least sure; None for a pair that is not one earthquake."""
    if a.keys & b.keys and can_be_one_earthquake(a, b, same_id=True):
        return 0, 0.0
    if (a.is_provisional or b.is_provisional) and (misfit := provisional_misfit(a, b)) is not None:
        return 1 + a.deleted + b.deleted, misfit
    if a.time is None or a.latitude is None or a.longitude is None:
        return None
    if b.time is None or b.latitude is None or b.longitude is None:
        return None
    gaps = (
        (abs(a.time - b.time), limits.seconds),
        (distance_km(a.latitude, a.longitude, b.latitude, b.longitude), limits.distance_km),
        (0 if a.magnitude is None or b.magnitude is None else abs(a.magnitude - b.magnitude), limits.magnitude),
    )
    slack = _PARTING if a.event_id == b.event_id else 1
    if any(gap > slack * limit + 1e-9 for gap, limit in gaps):
        return None
    return 1 + a.deleted + b.deleted, sum((gap / limit) ** 2 for gap, limit in gaps if limit)


def _have_different_authors(a: Report, b: Report) -> bool:
    """An author lists an earthquake once, so two of its reports are two earthquakes, however close they are."""
    if a.feed != b.feed:
        return True
    if not (a.networks and b.networks and a.networks.isdisjoint(b.networks)):
        return False
    return a.is_provisional or b.is_provisional or min(a.magnitude or 0, b.magnitude or 0) >= _LEAST_COPIED_MAGNITUDE


def associate(reports: Sequence[Report], limits: AssociationSettings) -> list[list[Report]]:
    """Group reports into events, each with at most one report of an author, the oldest first."""
    pairs = [
        (misfit, a.id, b.id)
        for a, b in combinations(reports, 2)
        if _have_different_authors(a, b) and (misfit := _misfit(a, b, limits)) is not None
    ]
    group_of = {report.id: [report] for report in reports}
    for _, first, second in sorted(pairs):
        joined = sorted(group_of[first] + group_of[second], key=lambda report: report.id)
        # A chain of pairs, or a report with no origin, must not link two that are far apart.
        if group_of[first] is not group_of[second] and all(
            _have_different_authors(a, b) and (can_be_one_earthquake(a, b) or _misfit(a, b, limits))
            for a, b in product(group_of[first], group_of[second])
        ):
            group_of |= {report.id: joined for report in joined}
    return [group for report_id, group in group_of.items() if group[0].id == report_id]
