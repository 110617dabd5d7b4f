"""How often a client may ask, and how much it may send."""

import asyncio
import math
import time
from collections import OrderedDict
from typing import Any

import orjson
from fastapi import HTTPException, Request
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from seiswatch.web.replies import Json
from seiswatch_detectors.errors import InputError

BURST_SECONDS = 10.0
BODY_SECONDS = 120.0

_SMALL_BODY_BYTES = 65536
_CLIENTS_REMEMBERED = 10_000
_NEVER_LIMITED = frozenset({"/healthz", "/readyz"})


class Allowance:
    """A token bucket for each client, kept as the time at which it will be full again."""

    def __init__(self, per_second: float) -> None:
        self._interval = 1 / per_second
        self._full_at: OrderedDict[str, float] = OrderedDict()

    def take(self, client: str, now: float) -> float:
        """Spend a request and return 0, or return the seconds until there is one to spend."""
        full_at = max(self._full_at.pop(client, now), now)
        wait = max(full_at - now - max(BURST_SECONDS - self._interval, 0), 0)
        self._full_at[client] = full_at if wait else full_at + self._interval
        if len(self._full_at) > _CLIENTS_REMEMBERED:
            self._full_at.popitem(last=False)
        return wait


class RateLimit:
    """ASGI middleware that answers 429."""

    def __init__(self, app: ASGIApp, per_second: float) -> None:
        self._app = app
        self._allowance = Allowance(per_second)
        self._detail = f"more than {per_second:g} requests a second; http.max_requests_per_second raises the limit"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] == "http" and scope["path"] not in _NEVER_LIMITED:
            client = scope["client"][0] if scope.get("client") else ""
            if wait := self._allowance.take(client, time.monotonic()):
                answer = Json({"detail": self._detail}, 429, {"retry-after": str(math.ceil(wait))})
        await answer(scope, receive, send)


def declared_bytes(request: Request) -> int | None:
    length = request.headers.get("content-length", "")
    return int(length) if length.isdecimal() and "transfer-encoding" not in request.headers else None


async def read_body(request: Request, max_bytes: int, advice: str) -> bytes:
    """Refuse a long body by its declared length or, lacking one, as soon as it passes the limit."""
    too_large = HTTPException(413, f"the body is larger than the limit of {max_bytes:,} bytes; {advice}")
    if (declared_bytes(request) or 0) > max_bytes:
        raise too_large
    body = bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > max_bytes:
                    raise too_large
    except TimeoutError:
        raise HTTPException(408, f"the body took more than {BODY_SECONDS:g} s", {"connection": "close"}) from None
    except ClientDisconnect:
        raise HTTPException(400, "the body was cut short") from None
    return bytes(body)


async def read_json_object(request: Request, advice: str, *, may_be_empty: bool = False) -> dict[str, Any]:
    """A small body of JSON. ``advice`` is for one that is too large."""
    content = await read_body(request, _SMALL_BODY_BYTES, advice)
    try:
        body = {} if may_be_empty and not content else orjson.loads(content)
    except orjson.JSONDecodeError as error:
        raise InputError(f"the body is not JSON: see line {error.lineno}, column {error.colno}") from None
    if not isinstance(body, dict):
        raise InputError("the body must be a JSON object")
    return body
