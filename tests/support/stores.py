"""Empty stores. They are copies of one, since the migrations would take longer than most tests do."""

import functools
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from seiswatch.store.database import DATABASE_FILE, Database, open_for_writing


@functools.cache
def _empty_file():
    with tempfile.TemporaryDirectory() as folder:
        open_for_writing(path := Path(folder, DATABASE_FILE)).close()
        return path.read_bytes()


@functools.cache
def _empty_memory():
    with closing(open_for_writing(":memory:")) as connection:
        return connection.serialize()


def database_in(folder, is_durable=False):
    """The folder's database, or an empty one. Unless it is durable, it does not wait for the disk."""
    if not (path := folder / DATABASE_FILE).exists():
        folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(_empty_file())
    return Database(folder, is_durable=is_durable)


def connection_to(path=":memory:"):
    if path != ":memory:":
        return open_for_writing(path)
    connection = sqlite3.connect(path, isolation_level=None, check_same_thread=False)
    connection.deserialize(_empty_memory())
    return connection
