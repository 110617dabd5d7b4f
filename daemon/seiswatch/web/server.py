"""Serving the app inside the daemon's event loop."""

import asyncio
import socket
from collections.abc import Iterator
from contextlib import contextmanager

import uvicorn
from fastapi import FastAPI

from seiswatch.web.settings import HttpSettings
from seiswatch_detectors.errors import InputError

_GRACE_SECONDS = 5


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals are the daemon's to handle."""
        yield


def listen(settings: HttpSettings) -> socket.socket:
    """Take the port, so that a clash shows before anything else starts."""
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        listener = socket.create_server((settings.host, settings.port), family=family)
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (while")[0]
        where = f"{settings.host}:{settings.port}"
        raise InputError(f"cannot listen on {where}: {reason}; choose another http.host or http.port") from None
    # Connections inherit this. Without it, a reply's body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def page_address(settings: HttpSettings, listener: socket.socket) -> str:
    """Where people reach the page, with no closing slash."""
    host, port = listener.getsockname()[:2]
    host = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return (settings.public_url or f"http://{host}:{port}").rstrip("/")


async def serve(app: FastAPI, listener: socket.socket) -> None:
    """Serve until cancelled; then let the requests in hand finish."""
    config = uvicorn.Config(
        app,
        lifespan="off",
        ws="none",
        log_config=None,
        access_log=False,
        server_header=False,
        headers=[("x-content-type-options", "nosniff")],
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    server = _Server(config)
    serving = asyncio.create_task(server.serve([listener]))
    try:
        await asyncio.shield(serving)
    finally:
        app.state.backend.close()
        server.should_exit = True
        await serving
