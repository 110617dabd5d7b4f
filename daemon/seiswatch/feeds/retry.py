"""Keeping a feed going through failures."""

import asyncio
import logging
import random
from collections.abc import Awaitable, Callable

from seiswatch.feeds.health import FeedHealth
from seiswatch_detectors.errors import InputError

log = logging.getLogger(__name__)


class FeedError(Exception):
    """The source, not the program, failed. The message is fit to show to an operator."""


def backoff_seconds(failures: int, first: float, longest: float) -> float:
    """Double with each failure in a row, and add up to half at random so that clients do not return in step."""
    return min(first * 2.0 ** min(failures - 1, 32), longest) * random.uniform(1, 1.5)


async def keep_running(
    name: str, run: Callable[[], Awaitable[None]], health: FeedHealth, *, first_seconds: float, longest_seconds: float
) -> None:
    """Call ``run`` again whenever it fails, until it returns. A success noted in ``health`` resets the backoff."""
    failures = 0
    while True:
        try:
            await run()
        except Exception as error:
            expected = isinstance(error, FeedError | InputError)
            failures = 1 if health.up else failures + 1
            health.failed(str(error) if expected else f"{type(error).__name__}: {error}")
            delay = backoff_seconds(failures, first_seconds, longest_seconds)
            log.warning("feed %s: %s; trying again in %.1f s", name, health.last_error, delay, exc_info=not expected)
            await asyncio.sleep(delay)
        else:
            return
