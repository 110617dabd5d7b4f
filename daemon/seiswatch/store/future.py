"""Finding and undoing what a wrong system clock has left in the store."""

from sqlite3 import Connection

from seiswatch.store.changes import time_of_nth_latest

# One or two events may bear a mistyped date. More show that it is the clock which is wrong.
_DOUBTFUL_EVENTS = 2


def time_known_to_have_passed(connection: Connection, horizon: float) -> float | None:
    """The time of the newest event that has been published, if the clock's ``horizon`` lies before several such."""
    query = "SELECT max(CAST(value AS REAL)) FROM facts WHERE name GLOB 'spoken/*'"
    (published,) = connection.execute(query).fetchone()
    if published is None or time_of_nth_latest(connection, _DOUBTFUL_EVENTS, horizon, published) is None:
        return None
    return time_of_nth_latest(connection, 0, horizon, published)


def forget_future(connection: Connection, now: float, horizon: float) -> None:
    """Drop the forecasts, maps and models dated after ``horizon``, and bring later marks of progress back to ``now``.

    Signals and alerts are not touched here. Each region withdraws its own, in the ledger.
    """
    connection.execute(
        """UPDATE facts SET value = ? WHERE CAST(value AS REAL) > ?
           AND (name IN ('first_start', 'history_until') OR name GLOB 'refit/*')""",
        (repr(now), horizon),
    )
    connection.execute("DELETE FROM uptime WHERE start > ?", (horizon,))
    connection.execute("UPDATE uptime SET stop = max(start, ?) WHERE stop > ?", (now, horizon))
    connection.execute("DELETE FROM claims WHERE live AND time > ?", (horizon,))
    connection.execute("DELETE FROM adoptions WHERE time > ?", (horizon,))
    connection.execute("DELETE FROM map_files WHERE map_id IN (SELECT id FROM maps WHERE start > ?)", (horizon,))
    connection.execute("DELETE FROM maps WHERE start > ?", (horizon,))
