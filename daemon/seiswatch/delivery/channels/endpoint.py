"""An HTTP address that JSON is posted to."""

import asyncio
import functools
import logging
import ssl
from collections.abc import Mapping
from contextlib import aclosing

import httpx

from seiswatch.delivery.channels.contract import DeliveryError
from seiswatch.delivery.settings import http_url
from seiswatch_detectors.errors import InputError

_MAX_ANSWER_BYTES = 65536

# These log whole URLs and headers, which may be secrets.
for _library in ("httpx", "httpcore"):
    logging.getLogger(_library).setLevel(logging.WARNING)


@functools.cache
def _system_trust() -> ssl.SSLContext:
    return ssl.create_default_context()


class Endpoint:
    """Follows no redirect. Only a ``trusted`` one uses the environment's proxy, which the guard cannot see past."""

    def __init__(self, url: str, timeout_seconds: float, *, trusted: bool) -> None:
        try:
            self._url = httpx.URL(http_url(url))
            self.host = self._url.host
        except (httpx.InvalidURL, ValueError):
            raise InputError("url: not an HTTP address; write it as https://host/path") from None
        self.origin = f"{self._url.scheme}://{self._url.netloc.decode()}"
        self._timeout_seconds = timeout_seconds
        self._client = httpx.AsyncClient(verify=_system_trust(), timeout=None, trust_env=trusted)

    async def post(self, body: bytes, headers: Mapping[str, str]) -> None:
        headers = {"content-type": "application/json", "user-agent": "seiswatch", **headers}
        try:
            async with (
                asyncio.timeout(self._timeout_seconds),
                self._client.stream("POST", self._url, content=body, headers=headers) as response,
            ):
                await _discard(response)
        except TimeoutError:
            raise DeliveryError(f"{self.origin} did not answer within {self._timeout_seconds:g} s") from None
        except httpx.ConnectError as error:
            raise DeliveryError(f"cannot connect to {self.origin}: {error}") from None
        except httpx.HTTPError as error:
            raise DeliveryError(f"the exchange with {self.origin} broke off ({type(error).__name__})") from None
        if not response.is_success:
            wait = response.headers.get("retry-after", "")
            hint = "; redirects are not followed" if response.is_redirect else ""
            raise DeliveryError(
                f"{self.origin} answered {response.status_code}{hint}",
                wait_seconds=float(wait) if wait.isdecimal() else 0.0,
                gone=response.status_code == httpx.codes.GONE,
            )

    async def close(self) -> None:
        await self._client.aclose()


async def _discard(response: httpx.Response) -> None:
    """Read a short answer to its end, so that the connection can be used again."""
    async with aclosing(response.aiter_raw()) as chunks:  # type: ignore[type-var]
        async for _ in chunks:
            if response.num_bytes_downloaded > _MAX_ANSWER_BYTES:
                return
