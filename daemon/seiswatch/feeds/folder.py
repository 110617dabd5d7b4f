"""The watched folder."""

import asyncio
import os
import stat
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from urllib.parse import quote, unquote_to_bytes

from seiswatch.feeds.changes import reused_ids
from seiswatch.feeds.contract import Batch, Inlet
from seiswatch.feeds.health import FeedHealth
from seiswatch.feeds.retry import FeedError, keep_running
from seiswatch.feeds.settings import FolderFeed
from seiswatch.feeds.threads import in_own_thread
from seiswatch.formats import read_records
from seiswatch.formats.records import EventRecord, Reject
from seiswatch_detectors.errors import InputError

Listing = dict[str, list[int]]
"""Each file's name, percent-encoded since it may not be Unicode, with its modification time, size and mode."""

_BATCH_RECORDS = 5000
_UNFINISHED = (".tmp", ".part", ".partial", ".crdownload", ".swp", "~")


async def follow_folder(settings: FolderFeed, inlet: Inlet, health: FeedHealth) -> None:
    first = min(settings.poll_seconds, 5)
    run = _Folder(settings, inlet, health).run
    await keep_running(settings.name, run, health, first_seconds=first, longest_seconds=10 * first)


class _Folder:
    """The cursor lists the files that have been ``read``, and those of the first look that are still ``history``."""

    def __init__(self, settings: FolderFeed, inlet: Inlet, health: FeedHealth) -> None:
        self._settings = settings
        self._inlet = inlet
        self._health = health
        self._read: Listing = {}
        self._history: set[str] = set()
        self._reused_ids: set[str] = set()

    async def run(self) -> None:
        before = await in_own_thread(self._list)
        cursor = await self._inlet.cursor()
        self._read, self._history = dict(cursor.get("read", {})), set(cursor.get("history", before))
        await self._submit([], backfill=True)
        while True:
            await asyncio.sleep(self._settings.poll_seconds)
            looked_at, listing = time.time(), await in_own_thread(self._list)
            changed = [name for name in listing if listing[name] != self._read.get(name)]
            settled = sorted((listing[name], name) for name in changed if listing[name] == before.get(name))
            history = [name for _, name in settled if name in self._history]
            await self._take(history, listing, backfill=True)
            await self._take([name for _, name in settled if name not in history], listing, backfill=False)
            # An empty folder may be a share that is not mounted; forgetting its files would have them read again.
            if listing and (gone := (self._read.keys() | self._history) - listing.keys()):
                self._read = {name: version for name, version in self._read.items() if name not in gone}
                self._history -= gone
                await self._submit([], backfill=False)
            await self._inlet.submit(Batch(complete_until=looked_at))
            self._health.succeeded()
            before = listing

    async def _take(self, names: list[str], listing: Listing, *, backfill: bool) -> None:
        """Small files share a batch; a large one is streamed in several."""
        items: list[EventRecord | Reject] = []
        for done, name in enumerate(names, 1):
            stream = self._items(name)
            while part := await in_own_thread(partial(_next_part, stream)):
                if len(items) >= _BATCH_RECORDS:
                    await self._submit(items, backfill=backfill)
                    items = []
                items += part
                self._reused_ids |= reused_ids(item for item in part if isinstance(item, EventRecord))
            self._read[name] = listing[name]
            self._history.discard(name)
            if backfill:
                self._health.backfill_progress = done / len(names)
        if names:
            await self._submit(items, backfill=backfill)

    async def _submit(self, items: list[EventRecord | Reject], *, backfill: bool) -> None:
        records = [item for item in items if isinstance(item, EventRecord)]
        rejects = [item for item in items if isinstance(item, Reject)]
        cursor = {"read": dict(self._read), "history": sorted(self._history)}
        reused, self._reused_ids = self._reused_ids, set()
        await self._inlet.submit(Batch(records, rejects, cursor, backfill=backfill, reused_ids=reused))
        self._health.succeeded()

    def _items(self, name: str) -> Iterator[EventRecord | Reject]:
        path = self._settings.path / os.fsdecode(unquote_to_bytes(name))
        try:
            for item in read_records(path, self._settings.options):
                yield replace(item, where=f"{path.name}, {item.where}") if isinstance(item, Reject) else item
        except InputError as error:
            yield Reject(path.name, str(error), "")

    def _list(self) -> Listing:
        folder, listing = self._settings.path, {}
        try:
            next(folder.iterdir(), None)  # glob alone is silent about a folder that it cannot read
            for path in folder.glob(self._settings.pattern):
                name = path.relative_to(folder)
                if not _is_scratch(name) and (version := _version(path)):
                    listing[quote(bytes(name))] = version
        except OSError as error:
            raise FeedError(f"cannot list {folder}: {error.strerror}") from None
        return listing


def _next_part(stream: Iterator[EventRecord | Reject]) -> list[EventRecord | Reject]:
    return list(islice(stream, _BATCH_RECORDS))


def _is_scratch(name: Path) -> bool:
    return name.name.endswith(_UNFINISHED) or any(part.startswith(".") for part in name.parts)


def _version(path: Path) -> list[int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    has_content = stat.S_ISREG(status.st_mode) and status.st_size > 0
    return [status.st_mtime_ns, status.st_size, status.st_mode] if has_content else None
