"""Saved detector states to go back to: dense near the present, sparse in the past."""

from collections.abc import Collection, Iterator
from itertools import pairwise
from sqlite3 import Connection

# Going back by some age redoes at most this share more than that age.
_SLACK = 0.25


def add_checkpoint(connection: Connection, region: str, time: float, fingerprint: str, state: bytes) -> None:
    connection.execute("DELETE FROM checkpoints WHERE region = ? AND fingerprint != ?", (region, fingerprint))
    connection.execute("INSERT OR REPLACE INTO checkpoints VALUES (?, ?, ?, ?)", (region, time, fingerprint, state))
    times = [
        row[0] for row in connection.execute("SELECT time FROM checkpoints WHERE region = ? ORDER BY time", (region,))
    ]
    kept = times[0]
    for middle, later in pairwise(times[1:]):
        if later - kept <= _SLACK * (time - later):
            connection.execute("DELETE FROM checkpoints WHERE region = ? AND time = ?", (region, middle))
        else:
            kept = middle


def checkpoints_before(
    connection: Connection, region: str, fingerprint: str, before: float
) -> Iterator[tuple[float, bytes]]:
    """The states saved under this code and these settings, each with its time, newest first."""
    query = """SELECT time, CAST(state AS BLOB) FROM checkpoints WHERE region = ? AND fingerprint = ? AND time < ?
               ORDER BY time DESC"""
    yield from connection.execute(query, (region, fingerprint, before))


def drop_checkpoints(connection: Connection, region: str, since: float) -> None:
    connection.execute("DELETE FROM checkpoints WHERE region = ? AND time >= ?", (region, since))


def keep_checkpoints_of(connection: Connection, regions: Collection[str]) -> None:
    """Drop other regions' checkpoints, which nothing would keep in step with the catalog."""
    connection.execute(f"DELETE FROM checkpoints WHERE region NOT IN ({', '.join('?' * len(regions))})", [*regions])
