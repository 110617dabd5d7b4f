"""Prometheus Alertmanager, through its v2 API."""

import asyncio
import logging
import time
from collections.abc import Sequence
from typing import Any

import orjson

from seiswatch.delivery.channels.contract import Channel, DeliveryError
from seiswatch.delivery.channels.endpoint import Endpoint
from seiswatch.delivery.messages import TEST_SECONDS
from seiswatch.delivery.settings import AlertmanagerSettings
from seiswatch.messages.labels import marked, subject_line
from seiswatch.messages.message import Message
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.times import HOUR, format_time

log = logging.getLogger(__name__)

REPEAT_END_SECONDS = 300.0

_ROUTE = "/api/v2/alerts"
_LEASE_SECONDS = HOUR  # outlasts a restart, and is four times the longest resend_seconds
_CLOCK_SKEW_SECONDS = 5.0


class AlertmanagerChannel(Channel):
    """Posts to every replica. One that takes the message is enough, since `post` repeats it to the others."""

    def __init__(self, settings: AlertmanagerSettings, timeout_seconds: float, *, trusted: bool) -> None:
        urls = (url.get_secret_value().rstrip("/").removesuffix(_ROUTE) + _ROUTE for url in settings.urls)
        self._replicas = [Endpoint(url, timeout_seconds, trusted=trusted) for url in urls]
        token = settings.reveal("token")
        if token and not (token.isascii() and token.isprintable()):
            raise InputError("the token must be one line of ASCII")
        self._headers = {"authorization": f"Bearer {token}"} if token else {}
        self._labels = settings.labels
        self.resend_seconds = settings.resend_seconds
        self.target = " ".join(replica.origin for replica in self._replicas)
        self.hosts = [replica.host for replica in self._replicas]

    async def send(self, message_id: str, alert: Message) -> None:
        await self.post([alert])

    async def post(self, alerts: Sequence[Message]) -> None:
        now = time.time()
        body = orjson.dumps([self._postable(alert, now) for alert in alerts])
        errors = [error for error in await asyncio.gather(*(self._try(r, body) for r in self._replicas)) if error]
        if len(errors) == len(self._replicas):
            raise DeliveryError("; ".join(errors))
        for error in errors:
            log.warning("an Alertmanager replica missed a message: %s", error)

    async def _try(self, replica: Endpoint, body: bytes) -> str | None:
        try:
            await replica.post(body, self._headers)
        except DeliveryError as error:
            return str(error)
        return None

    def _postable(self, alert: Message, now: float) -> dict[str, Any]:
        """Labels are an alert's identity there, so all that can be revised, severity included, is an annotation."""
        body, past = alert.to_json(), now - _CLOCK_SKEW_SECONDS
        ends = past if alert.has_ended else now + (TEST_SECONDS if alert.test else _LEASE_SECONDS)
        revisable = ("status", "severity", "subject", "until", "magnitude", "probability", "base_rate", "place", "url")
        return {
            "labels": {
                "alertname": "SeiswatchTest" if alert.test else "SeismicIndicator",
                **self._labels,
                "alert_id": alert.id,
                "region": alert.region,
                "detector": alert.detector,
                "simulated": "true" if alert.simulated else "false",
                **({"exercise": "true"} if alert.exercise else {}),
            },
            "annotations": {
                "summary": subject_line(alert),
                "description": marked(alert, alert.summary),
                "verdict": alert.record.verdict,
                **{key: str(body[key]) for key in (*revisable, "latitude", "longitude") if body.get(key) is not None},
            },
            "startsAt": format_time(min(alert.started, past - 1)),
            "endsAt": format_time(ends),
        }

    async def close(self) -> None:
        for replica in self._replicas:
            await replica.close()
