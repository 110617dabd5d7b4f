"""What stands behind the routes, and who may write to it."""

import asyncio
import hmac
from collections.abc import Callable
from dataclasses import dataclass, field
from sqlite3 import Connection
from typing import Annotated, Any, TypeVar

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from prometheus_client import CollectorRegistry

from seiswatch.delivery.dispatcher import Dispatcher
from seiswatch.store.database import Database
from seiswatch.web.contract import Daemon
from seiswatch.web.settings import HttpSettings
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.geometry import Area

T = TypeVar("T")


@dataclass(slots=True)
class Backend:
    settings: HttpSettings
    token: str | None = field(repr=False)
    database: Database
    dispatcher: Dispatcher
    daemon: Daemon
    registry: CollectorRegistry
    overlays: list[dict[str, Any]]
    streams: int = 0
    closing: bool = False
    large_upload: asyncio.Lock = field(default_factory=asyncio.Lock)
    drawing: asyncio.Lock = field(default_factory=asyncio.Lock)
    parsers: asyncio.Semaphore = field(default_factory=lambda: asyncio.Semaphore(2))
    _reading: asyncio.Lock = field(default_factory=asyncio.Lock)

    async def read(self, work: Callable[[Connection], T]) -> T:
        """One query at a time, so that clients cannot take every reader from the delivery of alerts."""
        async with self._reading:
            return await self.database.read(work)

    def area(self, region: str) -> Area:
        regions = self.dispatcher.regions
        if region not in regions:
            raise InputError(f"there is no region {region!r}; choose from {', '.join(regions)}")
        return regions[region]

    def close(self) -> None:
        """End the event streams, which would otherwise hold up a shutdown."""
        self.closing = True
        self.database.news.ring()


async def _backend(request: Request) -> Backend:
    return request.app.state.backend


Behind = Annotated[Backend, Depends(_backend)]

_BEARER = HTTPBearer(scheme_name="token", auto_error=False)


async def _require_token(
    backend: Behind, given: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]
) -> None:
    if backend.token is None:
        raise HTTPException(403, "this route is off, because the daemon has no token; see http.token_env")
    if given is None or not hmac.compare_digest(given.credentials.encode("latin-1"), backend.token.encode()):
        raise HTTPException(401, "send the daemon's token as Authorization: Bearer ...", {"www-authenticate": "Bearer"})


NEEDS_TOKEN = Depends(_require_token)
