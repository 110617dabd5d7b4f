"""Opening, locking and migrating the database, and running work on it off the event loop."""

import asyncio
import fcntl
import logging
import sqlite3
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from sqlite3 import Connection
from typing import Concatenate, ParamSpec, Self, TypeVar

from seiswatch_detectors.errors import InputError

log = logging.getLogger(__name__)

P = ParamSpec("P")
T = TypeVar("T")

DATABASE_FILE = "seiswatch.db"
WRITE_RETRY_SECONDS = 2
_APPLICATION_ID = 0x53454953  # "SEIS", set by the first migration
_MIGRATIONS = {int(path.name[:4]): path for path in (Path(__file__).parent / "migrations").glob("*.sql")}


def _schema_version(connection: Connection, name: object) -> int:
    try:
        version = connection.execute("PRAGMA user_version").fetchone()[0]
        application = connection.execute("PRAGMA application_id").fetchone()[0]
        is_empty = connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0] == 0
    except sqlite3.DatabaseError as error:
        raise InputError(f"{name} cannot be read as a seiswatch database: {error}") from None
    if application != _APPLICATION_ID and not is_empty:
        raise InputError(f"{name} is another program's database")
    if version > max(_MIGRATIONS):
        raise InputError(f"{name} has schema version {version}, from a newer seiswatch; upgrade to open it")
    return version


def open_for_writing(path: Path | str) -> Connection:
    """Open or create a database and bring its schema up to date, each migration in its own transaction."""
    connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False, timeout=30)
    with ExitStack() as on_failure:
        on_failure.callback(connection.close)
        version = _schema_version(connection, path)
        connection.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
            "PRAGMA cache_size = -32000; PRAGMA wal_autocheckpoint = 4000; PRAGMA journal_size_limit = 67108864;"
        )
        for number in sorted(number for number in _MIGRATIONS if number > version):
            script = _MIGRATIONS[number].read_text(encoding="utf-8")
            connection.executescript(f"BEGIN IMMEDIATE; {script}; PRAGMA user_version = {number}; COMMIT;")
        on_failure.pop_all()
    return connection


def open_for_reading(data_dir: Path) -> Connection:
    """Open the database without the lock, beside a running daemon or not."""
    if not (data_dir / DATABASE_FILE).is_file():
        raise InputError(f"there is no database in {data_dir}; check data_dir, or start the daemon first")
    return open_read_only(data_dir / DATABASE_FILE)


def open_read_only(path: Path) -> Connection:
    address = f"{path.resolve(strict=True).as_uri()}?mode=ro"
    connection = sqlite3.connect(address, uri=True, isolation_level=None, check_same_thread=False)
    if not _schema_version(connection, path):
        raise InputError(f"{path} is not a seiswatch database")
    return connection


@contextmanager
def transaction(connection: Connection, begin: str = "BEGIN") -> Iterator[None]:
    connection.execute(begin)
    with connection:
        yield


@contextmanager
def exclusive(data_dir: Path) -> Iterator[None]:
    """Hold the folder's lock, which the system frees however the process ends."""
    data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    with (data_dir / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(
                f"another seiswatch is already running on {data_dir}; stop it, or use another data_dir"
            ) from None
        yield


class Bell:
    """Wakes listeners. Take `next` before reading and wait on it after, so that no ring is missed."""

    def __init__(self) -> None:
        self.next = asyncio.Event()

    def ring(self) -> None:
        rung, self.next = self.next, asyncio.Event()
        rung.set()


class Database:
    """The daemon's database. Work is a function of a connection, and runs as one transaction.

    All writing, the engine's included, shares one thread: SQLite allows one writer anyway, and two threads would
    trade the interpreter lock at every statement. ``news`` rings once events, signals or alerts have been added.
    ``failure`` says why the last attempt to write failed, if it did. A store that will be thrown away need not be
    durable, and then does not wait for the disk.
    """

    def __init__(self, data_dir: Path, *, is_durable: bool = True) -> None:
        self.data_dir = data_dir
        self.news = Bell()
        self.failure: str | None = None
        self._local = threading.local()
        with ExitStack() as stack:
            stack.enter_context(exclusive(data_dir))
            # Subscriptions made through the API keep their secrets here.
            (data_dir / DATABASE_FILE).touch(mode=0o600)
            self._connection = stack.enter_context(closing(open_for_writing(data_dir / DATABASE_FILE)))
            if not is_durable:
                self._connection.execute("PRAGMA synchronous = OFF")
            self._read_connections = stack.enter_context(ExitStack())
            self._writer = stack.enter_context(ThreadPoolExecutor(1, "store-write"))
            self._readers = stack.enter_context(ThreadPoolExecutor(2, "store-read"))
            self._prompt_reader = stack.enter_context(ThreadPoolExecutor(1, "store-read-promptly"))
            self._resources = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._resources.close()

    async def write(self, work: Callable[Concatenate[Connection, P], T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Return once the work is on disk. An exception rolls it back."""

        def run() -> tuple[T, bool]:
            with transaction(self._connection, "BEGIN IMMEDIATE"):
                before = self._connection.total_changes
                return work(self._connection, *args, **kwargs), self._connection.total_changes != before

        try:
            result, changed = await asyncio.get_running_loop().run_in_executor(self._writer, run)
        except sqlite3.OperationalError as error:
            if self.failure is None:
                log.error("the store cannot be written: %s; is the disk full?", error)
            self.failure = str(error)
            raise
        if changed and self.failure is not None:
            log.info("the store can be written again")
            self.failure = None
        return result

    async def write_eventually(
        self, work: Callable[Concatenate[Connection, P], T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """`write`, tried again for as long as the store cannot be written."""
        while True:
            try:
                return await self.write(work, *args, **kwargs)
            except sqlite3.OperationalError:
                await asyncio.sleep(WRITE_RETRY_SECONDS)

    async def read(self, work: Callable[Concatenate[Connection, P], T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Run the work on a consistent snapshot, without waiting for the writer."""
        return await asyncio.get_running_loop().run_in_executor(self._readers, self._read, work, args, kwargs)

    async def read_promptly(
        self, work: Callable[Concatenate[Connection, P], T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """`read`, for the brief work between an earthquake and its alert, which must not queue behind long reads."""
        return await asyncio.get_running_loop().run_in_executor(self._prompt_reader, self._read, work, args, kwargs)

    def _read(self, work: Callable[..., T], args: Sequence[object], kwargs: Mapping[str, object]) -> T:
        if not hasattr(self._local, "connection"):
            self._local.connection = self._read_connections.enter_context(closing(open_for_reading(self.data_dir)))
        with transaction(self._local.connection):
            return work(self._local.connection, *args, **kwargs)
