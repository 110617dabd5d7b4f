"""Which alerts a subscription wants."""

from seiswatch.delivery.messages import Alert, is_incident, severity_rank
from seiswatch.delivery.settings import Subscription
from seiswatch.store.alerts import INCIDENT
from seiswatch_detectors.geometry import Area, Circle

_SENT_WITHOUT_SKILL = frozenset({"foreshock", "ensemble", "etas", "adaptive", INCIDENT})


def wants(subscription: Subscription, alert: Alert, area: Area) -> bool:
    """Whether the alert passes every filter. ``area`` is its region's, and stands in for a position that it lacks."""
    return (
        is_incident(alert) == (subscription.per == "incident")
        and (not subscription.regions or not _regions_of(alert).isdisjoint(subscription.regions))
        and severity_rank(alert["severity"]) >= severity_rank(subscription.min_severity)
        and _wants_detector(subscription, alert)
        and _is_likely_enough(subscription, alert)
        and (subscription.near is None or _is_near(subscription.near, alert, area))
    )


def _regions_of(alert: Alert) -> set[str]:
    """An earthquake near a border raises its alert in one region, and names the others that it reaches."""
    return {alert["region"], *alert.get("nearby_regions", ())}


def _wants_detector(subscription: Subscription, alert: Alert) -> bool:
    verdict = alert["record"]["verdict"]
    if subscription.verdicts and verdict not in subscription.verdicts:
        return False
    if subscription.detectors:
        return not set(alert.get("detectors", [alert["detector"]])).isdisjoint(subscription.detectors)
    return bool(subscription.verdicts) or verdict == "skilled" or alert["detector"] in _SENT_WITHOUT_SKILL


def _is_likely_enough(subscription: Subscription, alert: Alert) -> bool:
    if not subscription.min_probability:
        return True
    if alert["probability"] is None:
        return alert["detector"] in subscription.detectors
    return bool(alert["probability"] >= subscription.min_probability)


def _is_near(circle: Circle, alert: Alert, area: Area) -> bool:
    if alert["latitude"] is not None and alert["longitude"] is not None:
        return circle.contains(alert["latitude"], alert["longitude"])
    box = area.bounds()
    latitude = min(max(circle.latitude, box.south), box.north)
    longitudes = (circle.longitude,) if box.contains(latitude, circle.longitude) else (box.west, box.east)
    return any(circle.contains(latitude, longitude) for longitude in longitudes)
