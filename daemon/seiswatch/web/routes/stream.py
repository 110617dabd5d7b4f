"""Server-sent events. An event's id is a position in the ledgers, so a client resumes across restarts."""

import asyncio
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from sqlite3 import Connection
from typing import Annotated, Any

from fastapi import APIRouter, Header, HTTPException, Query
from fastapi.responses import StreamingResponse
from pydantic import Field
from starlette.types import Receive, Scope, Send

from seiswatch.messages.message import INCIDENT
from seiswatch.store.encoding import to_json
from seiswatch.web import queries
from seiswatch.web.backend import Backend, Behind
from seiswatch_detectors.geometry import WORLD, Area
from seiswatch_detectors.settings import Settings

router = APIRouter(tags=["stream"])

_LEDGERS = (
    ({"alert", INCIDENT}, queries.alerts_after),
    ({"signal"}, queries.signals_after),
    ({"event"}, queries.events_after),
)
_POSITION = r"^(0|[0-9]{1,18}-[0-9]{1,18}-[0-9]{1,18})?$"
_ROWS_AT_ONCE = 500
_HEARTBEAT_SECONDS = 15.0
_PAUSE_SECONDS = 0.1


class StreamQuery(Settings):
    topics: str = Field("alert,signal", pattern=r"^(incident|alert|signal|event)(,(incident|alert|signal|event))*$")
    """Which of ``incident``, ``alert``, ``signal`` and ``event`` to send, with commas between."""
    region: str | None = None
    """Only this region's."""
    detector: str | None = None
    """Only this detector's alerts and signals."""
    backfilled: bool = False
    """Also the alerts about backfilled history."""
    last_event_id: str | None = Field(None, pattern=_POSITION)
    """For a client that cannot set the header, which wins over this. 0 is the very start."""

    def passes(self, topic: str, item: dict[str, Any], area: Area) -> bool:
        if topic == "event":
            return item["latitude"] is None or area.contains(item["latitude"], item["longitude"])
        return (
            self.region in (None, item["region"])
            and self.detector in (None, item["detector"])
            and (self.backfilled or not item.get("backfilled"))
        )


class _Stream(StreamingResponse):
    media_type = "text/event-stream"

    def __init__(self, backend: Backend, content: AsyncIterator[str]) -> None:
        super().__init__(content, headers={"cache-control": "no-store", "x-accel-buffering": "no"})
        self._backend = backend

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        limit = self._backend.settings.max_streams
        if self._backend.streams >= limit:
            detail = f"{limit} clients follow the stream already; http.max_streams raises the limit"
            raise HTTPException(503, detail, {"retry-after": "30"})
        self._backend.streams += 1
        try:
            await super().__call__(scope, receive, send)
        finally:
            self._backend.streams -= 1


@router.get("/stream", response_class=_Stream, status_code=200)
async def stream(
    backend: Behind,
    query: Annotated[StreamQuery, Query()],
    resume: Annotated[str | None, Header(alias="last-event-id", pattern=_POSITION)] = None,
) -> _Stream:
    """Incidents, alerts, signals and events as they come: from now, or from just after ``Last-Event-ID``."""
    area = WORLD if query.region is None else backend.area(query.region)
    position = await backend.read(queries.ledger_ends)
    if last := resume or query.last_event_id:
        seen = map(int, ("0-0-0" if last == "0" else last).split("-"))
        position = [min(pair) for pair in zip(seen, position, strict=True)]  # a restored backup may be shorter
    return _Stream(backend, _follow(backend, query, area, position))


def _id(position: list[int]) -> str:
    return f"id: {'-'.join(map(str, position))}\n"


async def _follow(backend: Backend, query: StreamQuery, area: Area, position: list[int]) -> AsyncIterator[str]:
    """Reads only as fast as the client does, so a slow one holds no queue and misses nothing."""
    yield f"retry: 2000\n{_id(position)}\n"
    spoke = time.monotonic()
    while not backend.closing:
        news = backend.database.news.next
        text, more = await backend.read(lambda connection: _advance(connection, query, area, position))
        if text or time.monotonic() - spoke >= _HEARTBEAT_SECONDS:
            yield text or f": alive\n{_id(position)}\n"
            spoke = time.monotonic()
        if not more:
            await asyncio.sleep(_PAUSE_SECONDS)
            with suppress(TimeoutError):
                await asyncio.wait_for(news.wait(), spoke + _HEARTBEAT_SECONDS - time.monotonic())


def _advance(connection: Connection, query: StreamQuery, area: Area, position: list[int]) -> tuple[str, bool]:
    """Move ``position`` over the next rows; return their events, and whether more are waiting."""
    events, more = [], False
    wanted = set(query.topics.split(","))
    for index, (topics, rows_after) in enumerate(_LEDGERS):
        rows = rows_after(connection, position[index], _ROWS_AT_ONCE) if topics & wanted else []
        more |= len(rows) == _ROWS_AT_ONCE
        for seq, item in rows:
            position[index] = seq
            topic = INCIDENT if item.get("detector") == INCIDENT else min(topics)
            if topic in wanted and query.passes(topic, item, area):
                events.append(f"event: {topic}\n{_id(position)}data: {to_json(item)}\n\n")
    return "".join(events), more
