"""Finding an incident's outlook among the rate models' signals, and reading its table."""

import math
from collections.abc import Mapping, Sequence
from sqlite3 import Connection
from typing import Any

import numpy as np

from seiswatch.incidents.evidence import Message, role
from seiswatch.store.signals import latest_outlooks
from seiswatch_detectors.geometry import KM_PER_DEGREE, distance_km
from seiswatch_detectors.times import DAY, format_time, parse_time

WEEK_SECONDS = 7 * DAY

Outlook = Mapping[str, Any]

_KEYS = ("model", "mainshock", "zone", "observed", "forecast", "larger")


def standing_outlooks(connection: Connection, region: str, detector: str, now: float) -> dict[str, Outlook | None]:
    """By subject, the region's outlooks of the last week. That of a sequence which has ended is None."""
    return {
        subject: None if details.get("ended") else _outlook(region, subject, time, details, provisional)
        for subject, time, details, provisional in latest_outlooks(connection, region, detector, now - WEEK_SECONDS)
    }


def choose_outlook(
    standing: Mapping[str, Mapping[str, Outlook | None]],
    grounds: Sequence[Message],
    points: Sequence[tuple[float, float]],
) -> Outlook | None:
    """The outlook of the largest earthquake whose zone holds one of the points; or else that of an alerting site.

    ``standing`` is by region, with the region that should speak first. An alert's own table stands in for its signal
    while that is missing, as after a replica's takeover.
    """
    sites = {alert["subject"] for alert in grounds if role(alert) == "site"}
    candidates = [
        outlook
        for outlooks in standing.values()
        for outlook in outlooks.values()
        if outlook and (_holds_any(outlook["zone"], points) if outlook["mainshock"] else outlook["subject"] in sites)
    ]
    for alert in grounds:
        if "zone" in alert["details"] and alert["subject"] not in standing.get(alert["region"], ()):
            time = parse_time(alert["until"]) - alert["details"].get("days", 7) * DAY
            candidates.append(_outlook(alert["region"], alert["subject"], time, alert["details"], alert["provisional"]))
    regions = [*standing]

    def rank(outlook: Outlook) -> tuple[float, bool, int, str]:
        magnitude = outlook["mainshock"]["magnitude"] if outlook["mainshock"] else -math.inf
        place = regions.index(outlook["region"]) if outlook["region"] in regions else len(regions)
        return magnitude, outlook["subject"].startswith("sequence-"), -place, outlook["time"]

    return max(candidates, key=rank, default=None)


def week_row(outlook: Outlook, magnitude: float) -> Mapping[str, Any]:
    """The table's row for a whole magnitude from 3 to 7."""
    return next(row for row in outlook["forecast"] if (row["period"], row["magnitude"]) == ("week", magnitude))


def week_chance(outlook: Outlook, magnitude: float) -> float:
    """The chance of at least one earthquake this large in the week, interpolated between the table's rows."""
    rows = [row for row in outlook["forecast"] if row["period"] == "week"]
    hazards = [-math.log1p(-min(max(row["probability"], 1e-12), 1 - 1e-9)) for row in rows]
    return -math.expm1(-math.exp(np.interp(magnitude, [row["magnitude"] for row in rows], np.log(hazards))))


def _outlook(region: str, subject: str, time: float, details: Mapping[str, Any], provisional: bool) -> Outlook:
    about = {"region": region, "subject": subject, "time": format_time(time), "provisional": provisional}
    return about | {key: details.get(key) for key in _KEYS}


def _holds_any(zone: Mapping[str, float], points: Sequence[tuple[float, float]]) -> bool:
    latitude, longitude, radius_km = zone["latitude"], zone["longitude"], zone["radius_km"]
    return any(
        abs(point[0] - latitude) * KM_PER_DEGREE <= radius_km and distance_km(latitude, longitude, *point) <= radius_km
        for point in points
    )
