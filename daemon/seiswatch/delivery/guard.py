"""Keeps subscriptions made through the API away from private addresses.

Checking a URL is not enough: a name can resolve differently later, a server can redirect, and a Kafka broker names
further brokers. So the address is judged as each socket connects, through Python's ``socket.connect`` audit event
(PEP 578). That covers every client library alike, in the tasks and threads that inherit a guarded context.
"""

import asyncio
import functools
import socket
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address
from typing import Any

from seiswatch_detectors.errors import InputError

Network = IPv4Network | IPv6Network

_NAT64 = IPv6Network("64:ff9b::/96")
_GLOBAL_UNICAST = IPv6Network("2000::/3")
_PROTOCOL_ASSIGNMENTS = IPv4Network("192.0.0.0/24")  # Python before 3.11.10 calls most of it global
_LOOKUP_SECONDS = 5.0


def is_permitted(host: str, allowed: Sequence[Network]) -> bool:
    """Whether ``host`` is a numeric address that is public, or within an allowed network."""
    try:
        address = ip_address(host)
    except ValueError:
        return False
    if isinstance(address, IPv6Address):
        translated = IPv4Address(address.packed[-4:]) if address in _NAT64 else None
        address = address.ipv4_mapped or address.sixtofour or translated or address
    if any(address in network for network in allowed):
        return True
    if isinstance(address, IPv6Address):
        return address.is_global and address in _GLOBAL_UNICAST
    return address.is_global and not address.is_multicast and address not in _PROTOCOL_ASSIGNMENTS


def _refusal(host: str) -> str:
    return f"{host} is not a public address; to reach it, list its network under delivery.allowed_networks"


@dataclass(slots=True)
class Guard:
    """``refusal`` says why a connection was last stopped, since client libraries lose the reason."""

    allowed: Sequence[Network]
    refusal: str | None = None

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Judge every connection made from here, and from tasks and threads that inherit this context."""
        _install_hook()
        self.refusal = None
        token = _current.set(self)
        try:
            yield
        finally:
            _current.reset(token)

    async def check(self, host: str) -> None:
        """Refuse early a host that is private now. One that cannot be looked up is judged when it is used."""
        try:
            async with asyncio.timeout(_LOOKUP_SECONDS):
                found = await asyncio.get_running_loop().getaddrinfo(host, None, type=socket.SOCK_STREAM)
        except (OSError, ValueError):
            return
        if found and not any(is_permitted(str(address[0]), self.allowed) for *_, address in found):
            raise InputError(_refusal(host))


_current: ContextVar[Guard | None] = ContextVar("guard", default=None)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "socket.connect" and (guard := _current.get()) is not None:
        host = arguments[1][0] if isinstance(arguments[1], tuple) else "a local socket"
        if not is_permitted(host, guard.allowed):
            guard.refusal = _refusal(host)
            raise PermissionError(guard.refusal)


@functools.cache
def _install_hook() -> None:
    # A hook cannot be removed and hears every audit event, so a daemon with nothing to guard goes without.
    sys.addaudithook(_audit)
