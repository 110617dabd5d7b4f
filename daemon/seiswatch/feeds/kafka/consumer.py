"""The Kafka feed: messages and their offsets reach the store together."""

import asyncio
import logging
import time
import uuid
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from aiokafka import ConsumerRecord

from seiswatch.feeds.contract import Batch, Inlet
from seiswatch.feeds.health import FeedHealth
from seiswatch.feeds.kafka.dead_letters import send_dead_letters
from seiswatch.feeds.kafka.messages import decode
from seiswatch.feeds.kafka.reader import GroupDeniedError, TopicReader, open_reader, positions_after
from seiswatch.feeds.retry import keep_running
from seiswatch.feeds.settings import KafkaFeed
from seiswatch_detectors.times import DAY

log = logging.getLogger(__name__)

_HEARTBEAT_SECONDS = 1
_GAP_SHOWN_SECONDS = 7 * DAY


async def follow_kafka(settings: KafkaFeed, inlet: Inlet, health: FeedHealth) -> None:
    run = _Consumer(settings, inlet, health).run
    await keep_running(settings.name, run, health, first_seconds=0.5, longest_seconds=20)


class _Consumer:
    """The cursor's ``history_before_ms`` marks older messages as backfill, until the feed first catches up.

    Its ``gap`` is the last warning of expired messages, with the time at which they were missed.
    """

    def __init__(self, settings: KafkaFeed, inlet: Inlet, health: FeedHealth) -> None:
        self._settings = settings
        self._inlet = inlet
        self._health = health
        self._cursor: dict[str, Any] = {}
        self._positions: dict[int, tuple[int, int]] = {}
        self._unchecked: set[int] = set()

    async def run(self) -> None:
        settings = self._settings
        self._cursor = dict(await self._inlet.cursor())
        if self._cursor.get("topic") != settings.topic:
            store = self._cursor.get("store", uuid.uuid4().hex[:8])
            self._cursor = {"store": store, "topic": settings.topic, "history_before_ms": time.time() * 1000}
            await self._inlet.submit(Batch(cursor=dict(self._cursor), backfill=True))
        self._positions = {number: (offset, stamp) for number, offset, stamp in self._cursor.get("positions", ())}
        group_id = settings.group_id or f"seiswatch-{settings.name}-{self._cursor['store']}"
        shared = settings.group_id is not None
        self._unchecked = set(self._positions)
        self._health.warnings.pop("group", None)
        try:
            async with open_reader(
                settings, settings.topic, self._positions, group_id=group_id, shared=shared
            ) as reader:
                await self._read(reader)
        except GroupDeniedError as error:
            if shared:
                raise
            self._health.warnings["group"] = warning = f"{error}; events are read, but lag monitors see no offsets"
            log.warning("feed %s: %s", settings.name, warning)
        async with open_reader(settings, settings.topic, self._positions, group_id=None, shared=False) as reader:
            await self._read(reader)

    async def _read(self, reader: TopicReader) -> None:
        heartbeat_at, taken = 0.0, 0
        while True:
            asked_at = time.time()
            messages = await reader.fetch()
            lag, connected = await reader.lag(), reader.is_connected
            await self._look_for_gaps(reader, messages)
            for backfill, run in groupby(messages, self._is_history):
                await self._store(reader, list(run), backfill=backfill)
            if lag is None:
                continue
            self._health.lag_messages, taken = lag, taken + len(messages)
            caught_up = connected and lag == 0
            if "history_before_ms" in self._cursor and (connected or messages):
                self._health.backfill_progress = taken / (taken + lag) if lag else 1
                if caught_up:
                    del self._cursor["history_before_ms"]
                    await self._inlet.submit(Batch(cursor=dict(self._cursor)))
            if time.monotonic() >= heartbeat_at and (connected or messages or reader.is_spare):
                heartbeat_at = time.monotonic() + _HEARTBEAT_SECONDS
                await self._inlet.submit(Batch(complete_until=asked_at if caught_up else None))
                await reader.commit()
                self._health.succeeded()

    async def _look_for_gaps(self, reader: TopicReader, messages: Sequence[ConsumerRecord]) -> None:
        """Offsets also skip for compaction and transactions, so only a partition's beginning shows a loss."""
        firsts = {message.partition: message.offset for message in reversed(messages)}
        wanted = {number: offset + 1 for number, (offset, _) in self._positions.items()}
        skipping = {number for number, first in firsts.items() if first > wanted.get(number, first)}
        oldest = await reader.oldest_offsets(self._unchecked | skipping)
        self._unchecked -= oldest.keys()
        lost = [
            f"offsets {wanted[number]} to {offset - 1} of partition {number}"
            for number, offset in sorted(oldest.items())
            if offset > wanted[number]
        ]
        missed_at, warning = self._cursor.get("gap", (0, ""))
        if lost and (found := _gap_warning(self._settings.topic, lost)) != warning:
            missed_at, warning = self._cursor["gap"] = time.time(), found
            log.warning("feed %s: %s", self._settings.name, warning)
            self._health.failures += 1
            await self._inlet.submit(Batch(cursor=dict(self._cursor)))
        if time.time() - missed_at < _GAP_SHOWN_SECONDS:
            self._health.warnings["gap"] = warning
        else:
            self._health.warnings.pop("gap", None)

    def _is_history(self, message: ConsumerRecord) -> bool:
        return message.timestamp < self._cursor.get("history_before_ms", -1)

    async def _store(self, reader: TopicReader, messages: Sequence[ConsumerRecord], *, backfill: bool) -> None:
        contents = await asyncio.to_thread(decode, messages)
        if contents.unreadable and self._settings.dead_letter_topic:
            self._health.failures += not await send_dead_letters(self._settings, contents.unreadable)
        self._positions |= positions_after(messages)
        self._cursor["positions"] = [[number, *position] for number, position in self._positions.items()]
        await self._inlet.submit(
            Batch(
                contents.records,
                contents.rejects,
                dict(self._cursor),
                backfill=backfill,
                reused_ids=contents.reused_ids,
            )
        )
        reader.stored(messages)
        self._health.succeeded()


def _gap_warning(topic: str, lost: Sequence[str]) -> str:
    return (
        f"messages of topic {topic} expired before they were read ({', '.join(lost)}), so the catalog has a gap; "
        "send those events again, and lengthen the topic's retention"
    )
