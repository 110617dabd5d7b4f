"""An alert message as a subscriber gets it."""

import hashlib
import logging
import uuid
from collections.abc import Mapping
from typing import Any, get_args

import orjson

from seiswatch.alerting.episodes import LARGER_EARTHQUAKE, MERGED
from seiswatch.store.alerts import INCIDENT
from seiswatch_detectors.statements import Severity
from seiswatch_detectors.times import format_time

log = logging.getLogger(__name__)

Alert = Mapping[str, Any]

TEST_SECONDS = 60.0
DISCLAIMER = "This is a statistical indicator, not an official warning."

_IDENTIFYING_FIELDS = ("subject", "time", "severity", "magnitude", "probability")
_CHANGES = {
    "opened": "new",
    LARGER_EARTHQUAKE: "a larger earthquake came",
    "large aftershock": "a large aftershock came",
    "revised": "magnitude revised",
    "rose": "forecast risen",
    "fell": "forecast fallen",
    MERGED: "merged, no all-clear",
    "quiet": "quietened",
    "lapsed": "its alerts have ended",
}
_TOPICS = {
    "bvalue": "b-value",
    "traffic_light": "b-value traffic light",
    "foreshock": "Possible foreshocks",
    "sequences": "Precursory sequence",
    "dissimilarity": "Station dissimilarity",
    "etas": "Aftershock forecast",
    "adaptive": "Aftershock forecast",
    "ensemble": "Possible foreshocks (ensemble)",
    "maps": "Forecast map",
    INCIDENT: "Earthquake sequence",
    "test": "Test message",
}


def has_ended(alert: Alert) -> bool:
    return alert["status"] in ("resolved", "retracted")


def is_incident(alert: Alert) -> bool:
    return alert["detector"] == INCIDENT


def is_all_clear(alert: Alert) -> bool:
    """False for an open alert, and for one that ended because a larger earthquake came or it merged with another."""
    return has_ended(alert) and alert.get("change") not in (LARGER_EARTHQUAKE, MERGED)


def is_urgent(alert: Alert) -> bool:
    """Whether an update must not wait behind the coalescing of routine ones."""
    return bool(alert.get("urgent")) or alert.get("change") == LARGER_EARTHQUAKE


def severity_rank(severity: str) -> int:
    return get_args(Severity).index(severity)


def message_id(subscription: str, alert: Alert) -> str:
    """A digest of the subscription's name and of what the message says, in which an opening counts as an update.

    It leaves out when the message was issued and how it was worded, which differ when a restored store says it again.
    """
    said = [alert["status"]] if has_ended(alert) else [alert[name] for name in _IDENTIFYING_FIELDS]
    content = orjson.dumps([alert["id"], alert["revision"], *said])
    digest = hashlib.sha256(f"{subscription}\n".encode() + content)
    return f"msg_{digest.hexdigest()[:32]}"


def topic(alert: Alert) -> str:
    return _TOPICS.get(alert["detector"]) or alert["detector"]


def mark(alert: Alert) -> str:
    """What goes before any text that a person might take for a real alert."""
    if alert.get("test"):
        return "[TEST] "
    return "[SIMULATED] " if alert["simulated"] else ""


def headline(alert: Alert) -> str:
    """One line, for a mail's subject or a phone's lock screen."""
    state: str = _CHANGES.get(alert.get("change") or "") or alert["status"]
    if not has_ended(alert):
        state += f", {alert['severity']} severity"
    if is_incident(alert):
        return f"{mark(alert)}{alert['title']} ({state})"
    where = f", {alert['place']}" if alert.get("place") else f" in {alert['region']}"
    return f"{mark(alert)}{topic(alert)}{where} ({state})"


def log_message(alert: Alert) -> None:
    """A line in the log. An alert's updates are many, so they show only when debugging."""
    if is_incident(alert):
        log.info("%(id)s %(status)s (%(severity)s): %(summary)s", alert)
    else:
        level = logging.DEBUG if alert["status"] == "updated" else logging.INFO
        log.log(level, "alert %(id)s %(status)s (%(region)s, %(detector)s): %(summary)s", alert)


def trial_alert(now: float) -> Alert:
    """A message for trying a subscription. It has the main fields of an alert and of an incident."""
    moment = format_time(now)
    return {
        "id": f"test-{uuid.uuid4().hex[:16]}",
        "revision": 1,
        "status": "firing",
        "region": "seiswatch",
        "nearby_regions": [],
        "detector": "test",
        "subject": "test",
        "severity": "low",
        "change": None,
        "title": "Test message",
        "place": None,
        "url": None,
        "alerts": [],
        "summary": "This is a test of a seiswatch subscription. Nothing has happened.",
        "time": moment,
        "started": moment,
        "until": format_time(now + TEST_SECONDS),
        "issued": moment,
        **dict.fromkeys(("latitude", "longitude", "magnitude", "probability", "base_rate")),
        "value": 0.0,
        "details": {},
        "record": {"verdict": "too few outcomes", "sentence": "A test has no record.", "basis": "live"},
        "backfilled": False,
        "provisional": False,
        "simulated": True,
        "test": True,
    }
