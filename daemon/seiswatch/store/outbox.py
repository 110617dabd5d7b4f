"""The messages owed to each subscriber, and what became of them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from sqlite3 import Connection
from typing import Any, Literal

import orjson

from seiswatch.messages.message import Message
from seiswatch.store.encoding import to_json

State = Literal["pending", "delivered", "failed", "superseded"]

_SELECT = """SELECT body, seq, id, subscription, created, due, state, attempts, failing_since, error, finished
             FROM outbox AS o"""
_OF_ALERT = "subscription = ? AND alert_id = ?"
_FOLLOWED = "EXISTS (SELECT 1 FROM followed AS f WHERE f.subscription = o.subscription AND f.alert_id = o.alert_id)"


@dataclass(frozen=True, slots=True)
class Delivery:
    """One message for one subscriber; ``alert`` is the body as that subscriber sees it."""

    alert: Message
    seq: int
    id: str
    subscription: str
    created: float
    due: float
    state: State
    attempts: int
    failing_since: float | None
    error: str | None
    finished: float | None


@dataclass(frozen=True, slots=True)
class Backlog:
    """``failing_since`` is the first failure of any message still being retried."""

    pending: int
    failed: int
    failing_since: float | None


def _select(connection: Connection, clauses: str, values: Sequence[Any] | Mapping[str, Any]) -> list[Delivery]:
    return [
        Delivery(Message.from_json(orjson.loads(row[0])), *row[1:])
        for row in connection.execute(f"{_SELECT} {clauses}", values)
    ]


def enqueue(connection: Connection, subscription: str, message_id: str, alert: Message, now: float, due: float) -> None:
    connection.execute(
        "INSERT OR IGNORE INTO outbox (id, subscription, alert_id, status, body, created, due) VALUES (?,?,?,?,?,?,?)",
        (message_id, subscription, alert.id, alert.status, to_json(alert.to_json()), now, due),
    )


def supersede_updates(connection: Connection, subscription: str, alert_id: str, now: float) -> int:
    """Withdraw the alert's routine updates that still wait; returns how many."""
    return connection.execute(
        f"""UPDATE outbox SET state = 'superseded', finished = ?
            WHERE {_OF_ALERT} AND state = 'pending' AND status = 'updated'
            AND json_extract(body, '$.urgent') IS NOT 1""",
        (now, subscription, alert_id),
    ).rowcount


def last_not_missed(connection: Connection, subscription: str, alert_id: str) -> tuple[Message | None, bool]:
    """The alert's last message that has arrived or still may, and whether a later one was superseded or given up."""
    clauses = (
        f"INDEXED BY outbox_by_alert WHERE {_OF_ALERT} AND state IN ('pending', 'delivered') ORDER BY seq DESC LIMIT 1"
    )
    last = next(iter(_select(connection, clauses, (subscription, alert_id))), None)
    query = f"SELECT 1 FROM outbox INDEXED BY outbox_by_alert WHERE {_OF_ALERT} AND seq > ?"
    has_missed = connection.execute(query, (subscription, alert_id, last.seq if last else 0)).fetchone() is not None
    return last.alert if last else None, has_missed


def upcoming(connection: Connection, subscription: str, now: float, limit: int) -> list[Delivery]:
    """The messages to send now, each alert's in order; if there are none, the one that will be due first."""
    heads = _select(
        connection,
        """WHERE subscription = ? AND state = 'pending' AND NOT EXISTS (
               SELECT 1 FROM outbox AS e WHERE e.subscription = o.subscription AND e.alert_id = o.alert_id
               AND e.state = 'pending' AND e.seq < o.seq
           ) ORDER BY due, seq LIMIT ?""",
        (subscription, limit),
    )
    ready: list[Delivery] = []
    for head in heads:
        clauses = f"INDEXED BY outbox_by_alert WHERE {_OF_ALERT} AND state = 'pending' ORDER BY seq LIMIT ?"
        line = _select(connection, clauses, (subscription, head.alert.id, limit - len(ready)))
        ready += takewhile(lambda delivery: delivery.due <= now, line)
    return ready or heads[:1]


def missed_opening(connection: Connection, delivery: Delivery) -> bool:
    """Whether the ``firing`` message that this one follows was given up."""
    row = connection.execute(
        f"""SELECT state FROM outbox INDEXED BY outbox_openings
            WHERE {_OF_ALERT} AND status = 'firing' AND seq <= ? ORDER BY seq DESC LIMIT 1""",
        (delivery.subscription, delivery.alert.id, delivery.seq),
    ).fetchone()
    return row is not None and row[0] == "failed"


def mark_delivered(connection: Connection, subscription: str, message_id: str, alert: Message, now: float) -> None:
    """Earlier messages of the alert that never arrived are out of date from now on."""
    connection.execute(
        """UPDATE outbox SET state = 'delivered', attempts = attempts + 1, error = NULL, finished = ?, status = ?,
           body = ? WHERE id = ?""",
        (now, alert.status, to_json(alert.to_json()), message_id),
    )
    connection.execute(
        f"""UPDATE outbox SET state = 'superseded', finished = ?
            WHERE {_OF_ALERT} AND state IN ('pending', 'failed') AND seq < (SELECT seq FROM outbox WHERE id = ?)""",
        (now, subscription, alert.id, message_id),
    )


def assume_delivered(connection: Connection, alert_id: str, finished: float) -> None:
    """Note that another replica has delivered the alert's waiting messages."""
    connection.execute(
        """UPDATE outbox SET state = 'delivered', created = ?1, due = ?1, finished = ?1
           WHERE subscription IN (SELECT name FROM subscriptions) AND alert_id = ?2 AND state = 'pending'""",
        (finished, alert_id),
    )


def postpone(connection: Connection, message_id: str, error: str, now: float, due: float) -> None:
    connection.execute(
        """UPDATE outbox SET attempts = attempts + 1, failing_since = coalesce(failing_since, ?), error = ?, due = ?
           WHERE id = ? AND state = 'pending'""",
        (now, error, due, message_id),
    )


def give_up(connection: Connection, message_id: str, error: str, now: float, *, attempted: bool) -> None:
    connection.execute(
        """UPDATE outbox SET state = 'failed', attempts = attempts + ?, error = ?, finished = ?
           WHERE id = ? AND state = 'pending'""",
        (attempted, error, now, message_id),
    )


def retry(connection: Connection, subscription: str, now: float, alert_id: str | None = None) -> int:
    """Make due every message, or every one of an alert, that failed or waits to be retried; returns how many."""
    return connection.execute(
        """UPDATE outbox SET state = 'pending', due = ?, finished = NULL,
           failing_since = CASE state WHEN 'pending' THEN failing_since END
           WHERE subscription = ? AND state IN ('pending', 'failed') AND error NOT NULL
           AND alert_id = coalesce(?, alert_id)""",
        (now, subscription, alert_id),
    ).rowcount


def hurry(connection: Connection, subscription: str, now: float) -> None:
    """End the waits between attempts, because the subscriber may be back."""
    query = "UPDATE outbox SET due = ? WHERE subscription = ? AND state = 'pending' AND attempts AND due > ?"
    connection.execute(query, (now, subscription, now))


def undo_future(connection: Connection, subscription: str, now: float) -> None:
    """Make due the messages that wait for another attempt, and those queued while the clock ran ahead."""
    connection.execute(
        """UPDATE outbox SET due = ?1, created = min(created, ?1), failing_since = min(failing_since, ?1)
           WHERE subscription = ?2 AND state = 'pending' AND (created > ?1 OR (attempts AND due > ?1))""",
        (now, subscription),
    )


def backlog(connection: Connection, subscription: str) -> Backlog:
    count = "SELECT count(*), min(failing_since) FROM outbox WHERE subscription = ? AND state = ?"
    pending, failing_since = connection.execute(count, (subscription, "pending")).fetchone()
    return Backlog(pending, connection.execute(count, (subscription, "failed")).fetchone()[0], failing_since)


def get_delivery(connection: Connection, subscription: str, message_id: str) -> Delivery | None:
    found = _select(connection, "WHERE id = ? AND subscription = ?", (message_id, subscription))
    return found[0] if found else None


def list_deliveries(
    connection: Connection, subscription: str, state: State | None, before: int | None, limit: int
) -> list[Delivery]:
    """Newest first."""
    clauses = f"WHERE subscription = :name {'AND state = :state' if state else ''} AND seq < :before"
    values = {"name": subscription, "state": state, "before": 2**62 if before is None else before, "limit": limit}
    return _select(connection, f"{clauses} ORDER BY seq DESC LIMIT :limit", values)


def delivered_before(connection: Connection, delivery: Delivery, limit: int) -> list[Delivery]:
    """The messages of the same alert that were delivered last before this one, oldest first."""
    clauses = f"WHERE {_OF_ALERT} AND state = 'delivered' AND seq < ? ORDER BY seq DESC LIMIT ?"
    return _select(connection, clauses, (delivery.subscription, delivery.alert.id, delivery.seq, limit))[::-1]


def last_words(connection: Connection, subscription: str, ended_after: float) -> list[Delivery]:
    """The latest delivered message of each alert that is open, or was until lately; newest first."""
    return _select(
        connection,
        f"""WHERE seq IN (SELECT max(seq) FROM outbox WHERE subscription = ? AND state = 'delivered' GROUP BY alert_id)
            AND (finished > ? OR {_FOLLOWED}) ORDER BY seq DESC""",
        (subscription, ended_after),
    )


def prune_outbox(connection: Connection, before: float, now: float) -> None:
    """Drop what finished ``before``, unless its alert is still open; superseded messages go after an hour."""
    connection.execute(
        f"""DELETE FROM outbox AS o
            WHERE finished < ? AND NOT {_FOLLOWED} OR state = 'superseded' AND finished < ? - 3600""",
        (before, now),
    )
