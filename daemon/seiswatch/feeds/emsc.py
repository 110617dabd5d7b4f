"""EMSC's push feed. The socket gives speed; the FDSN service, polled alongside, gives completeness."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from seiswatch.feeds.changes import changes
from seiswatch.feeds.contract import Batch, Inlet
from seiswatch.feeds.fdsn.poller import Poller
from seiswatch.feeds.health import FeedHealth
from seiswatch.feeds.messages import read_message
from seiswatch.feeds.retry import FeedError, keep_running
from seiswatch.feeds.settings import EmscFeed
from seiswatch_detectors.geometry import Area
from seiswatch_detectors.times import HOUR

_PING_SECONDS = 15
_HISTORY_WAIT_SECONDS = 5
_MAX_MESSAGE_BYTES = 1 << 20


async def follow_emsc(settings: EmscFeed, inlet: Inlet, areas: Sequence[Area], health: FeedHealth) -> None:
    poller = Poller(settings, inlet, areas, health)
    # Polls alone keep the feed up, so the socket has a health of its own and only adds to the failure count.
    socket_health = FeedHealth()

    async def listen() -> None:
        with suppress(TimeoutError):  # a short history goes first, which spares the detectors a second pass
            await asyncio.wait_for(poller.has_history.wait(), _HISTORY_WAIT_SECONDS)
        try:
            async with connect(
                settings.websocket_url, ping_interval=_PING_SECONDS, close_timeout=1, max_size=_MAX_MESSAGE_BYTES
            ) as socket:
                poller.wake.set()
                while True:
                    await _take(await socket.recv(decode=False), poller, inlet)
                    socket_health.succeeded()
        except (OSError, WebSocketException) as error:
            health.failures += 1
            raise FeedError(f"websocket: {str(error) or 'timed out'}") from None

    first = min(settings.poll_seconds, 1)
    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(poller.follow())
        await keep_running(settings.name, listen, socket_health, first_seconds=first, longest_seconds=300 * first)


async def _take(message: bytes, poller: Poller, inlet: Inlet) -> None:
    """The socket carries the whole world: keep what is selected, and revisions that take an event out of that."""
    records, rejects = read_message(message, "websocket message")
    news = []
    for record in records:
        if record.deleted:
            news.append(record)
        elif record.time is not None:
            stored = await inlet.stored(record.time - HOUR, record.time + HOUR)
            if poller.selection.holds(record) or any(earlier.key == record.key for earlier in stored):
                news += changes([record], stored)
    if news or rejects:
        await inlet.submit(Batch(news, rejects))
