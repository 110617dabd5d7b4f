"""What an alert means for an incident: whether it can hold one open, and where it lies."""

from collections.abc import Mapping
from typing import Any

from seiswatch_detectors.borders import reach_km
from seiswatch_detectors.clusters import LINK_KM
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle, distance_km

Message = Mapping[str, Any]

# A site's ordinary chance is uncertain, so it must be well exceeded.
_RAISED_SITE_FACTOR = 2.0


def role(alert: Message) -> str:
    """``aftershocks``, ``foreshocks`` or ``site`` for the alerts that can open an incident; otherwise empty."""
    if alert["detector"] == "foreshock":
        return "foreshocks"
    return kind if (kind := alert["details"].get("kind")) in ("aftershocks", "site") else ""


def is_grounds(alert: Message) -> bool:
    """Whether an alert opens an incident, or holds it open. A chance that is no more than usual does neither."""
    if alert["status"] not in ("firing", "updated") or not role(alert):
        return False
    usual = (alert["base_rate"] or 0.0) * (_RAISED_SITE_FACTOR if role(alert) == "site" else 1)
    return role(alert) == "aftershocks" or alert["probability"] > usual


def precedence(alert: Message) -> tuple[bool, float, bool, str]:
    """Sorts first the alert that should lead: that of the largest earthquake, and of those the aftershock alert."""
    return not is_grounds(alert), -(alert["magnitude"] or -9), role(alert) != "aftershocks", alert["id"]


def zone_of(alert: Message) -> Circle | None:
    """The area that an alert speaks of. None for one about a whole region."""
    details = alert["details"]
    if "zone" in details:
        return Circle(**details["zone"])
    if alert["latitude"] is None:
        return None
    radius_km = details.get("radius_km") or round(max(LINK_KM, reach_km(alert["magnitude"])))
    return Circle(latitude=alert["latitude"], longitude=alert["longitude"], radius_km=radius_km)


def earthquake_of(alert: Message) -> dict[str, Any] | None:
    """The largest earthquake behind an alert. A site's has none, and an earlier release's cluster does not name it."""
    if named := alert["details"].get("mainshock") or alert["details"].get("largest_event"):
        return named
    position = {key: alert[key] for key in ("latitude", "longitude", "magnitude")}
    return None if alert["magnitude"] is None else {"id": "", "time": alert["started"], **position}


def gap_km(one: Circle, other: Circle, *, touching: bool = False) -> float | None:
    """The distance between two centres, if either lies in the other's zone, or with ``touching`` if they overlap."""
    limit_km = one.radius_km + other.radius_km if touching else max(one.radius_km, other.radius_km)
    if abs(one.latitude - other.latitude) * KM_PER_DEGREE > limit_km:
        return None
    apart_km = distance_km(one.latitude, one.longitude, other.latitude, other.longitude)
    return apart_km if apart_km <= limit_km else None
