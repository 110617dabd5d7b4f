"""Webhooks, signed as the Standard Webhooks specification lays down."""

import base64
import hmac
import time

import orjson

from seiswatch.delivery.channels.contract import Channel
from seiswatch.delivery.channels.endpoint import Endpoint
from seiswatch.delivery.settings import WebhookSettings
from seiswatch.messages.message import Message
from seiswatch_detectors.errors import InputError


class WebhookChannel(Channel):
    def __init__(self, settings: WebhookSettings, timeout_seconds: float, *, trusted: bool) -> None:
        self._keys = [_signing_key(secret) for secret in (settings.reveal("secret") or "").split()]
        self._endpoint = Endpoint(settings.reveal("url") or "", timeout_seconds, trusted=trusted)
        self.target = self._endpoint.origin
        self.hosts = [self._endpoint.host]

    async def send(self, message_id: str, alert: Message) -> None:
        body, timestamp = orjson.dumps(alert.to_json()), str(int(time.time()))
        headers = {"webhook-id": message_id, "webhook-timestamp": timestamp}
        if self._keys:
            signed = f"{message_id}.{timestamp}.".encode() + body
            digests = (base64.b64encode(hmac.digest(key, signed, "sha256")).decode() for key in self._keys)
            headers["webhook-signature"] = " ".join(f"v1,{digest}" for digest in digests)
        await self._endpoint.post(body, headers)

    async def close(self) -> None:
        await self._endpoint.close()


def _signing_key(secret: str) -> bytes:
    encoded = secret.removeprefix("whsec_").rstrip("=")
    try:
        key = base64.b64decode(encoded + "=" * (-len(encoded) % 4), validate=True)
    except ValueError:
        key = b""
    if not 24 <= len(key) <= 64:
        raise InputError(
            "the secret must be whsec_ and then 24 to 64 bytes in base64; "
            'make one with: echo "whsec_$(openssl rand -base64 32)"'
        )
    return key
