"""An alert message as a subscriber gets it."""

import hashlib
import uuid
from collections.abc import Mapping
from typing import Any, get_args

import orjson

from seiswatch_detectors.statements import Severity
from seiswatch_detectors.times import format_time

Alert = Mapping[str, Any]

TEST_SECONDS = 60.0
DISCLAIMER = "This is a statistical indicator, not an official warning."

_IDENTIFYING_FIELDS = ("subject", "time", "severity", "magnitude", "probability")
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
    "test": "Test message",
}


def has_ended(alert: Alert) -> bool:
    return alert["status"] in ("resolved", "retracted")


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
    state = alert["status"] if has_ended(alert) else f"{alert['status']}, {alert['severity']} severity"
    return f"{mark(alert)}{topic(alert)} in {alert['region']} ({state})"


def trial_alert(now: float) -> Alert:
    """A message in the shape of an alert, for trying a subscription."""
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
