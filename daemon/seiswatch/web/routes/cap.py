"""The feeds of subscriptions of type ``cap``. Anyone may read them."""

import time
from sqlite3 import Connection
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Request, Response

from seiswatch.delivery.cap import CAP_MEDIA_TYPE, atom_feed, cap_document
from seiswatch.delivery.settings import CapSettings
from seiswatch.store import outbox
from seiswatch.web.backend import Behind
from seiswatch_detectors.times import DAY

router = APIRouter(prefix="/cap", tags=["cap"])

_ENDED_LISTED_SECONDS = 2 * DAY
_REFERENCES = 100


class _Atom(Response):
    media_type = "application/atom+xml"


class _Cap(Response):
    media_type = CAP_MEDIA_TYPE


async def _feed(backend: Behind, name: str) -> CapSettings:
    courier = (await backend.dispatcher.couriers()).get(name)
    if courier is None or courier.subscription.type != "cap":
        raise HTTPException(404, "there is no CAP feed with this name; a subscription of type cap makes one")
    return courier.subscription


Feed = Annotated[CapSettings, Depends(_feed)]


@router.get("/{name}", response_class=_Atom)
async def cap_feed(backend: Behind, feed: Feed, request: Request) -> Response:
    """An Atom feed with the latest CAP message of each alert that is open, or ended in the last two days."""
    daemon, public_url = backend.daemon, backend.settings.public_url
    url = public_url.rstrip("/") + request.url.path if public_url else str(request.url.replace(query=""))

    def read(connection: Connection) -> bytes:
        messages = outbox.last_words(connection, feed.name, time.time() - _ENDED_LISTED_SECONDS)
        stale = next(filter(None, (daemon.staleness(each.alert.region) for each in messages)), None)
        return atom_feed(feed, messages, url, exercise=daemon.is_exercise, stale=stale)

    return _Atom(await backend.read(read))


@router.get("/{name}/{id}", response_class=_Cap)
async def cap_message(backend: Behind, feed: Feed, id: str) -> Response:
    """One CAP 1.2 message."""

    def read(connection: Connection) -> bytes:
        message = outbox.get_delivery(connection, feed.name, id)
        if message is None or message.state != "delivered":
            raise HTTPException(404, "the feed has no message with this id")
        return cap_document(feed, message, outbox.delivered_before(connection, message, _REFERENCES))

    return _Cap(await backend.read(read))
