"""The ledger of messages, and where each alert now stands.

Incidents' messages share the ledger, and so are delivered and replicated alike. Their ids tell them apart.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from sqlite3 import Connection
from typing import Literal, Self

from seiswatch.messages.alerts import AlertMessage
from seiswatch.messages.message import INCIDENT, Message
from seiswatch.messages.stored import StoredMessage
from seiswatch.store.encoding import to_json

Kind = Literal["alert", "incident", "any"]
IS_OF_KIND = {"alert": f"id NOT GLOB '{INCIDENT}-*'", "incident": f"id GLOB '{INCIDENT}-*'", "any": "1"}

_LATEST = "SELECT cause, paged, body FROM episodes CROSS JOIN alerts USING (seq)"
_OPEN_INCIDENTS = "WHERE ended IS NULL AND detector = ? ORDER BY started, episodes.id"
_ACTIVE_ALERTS = "WHERE ended IS NULL AND detector != ? AND region = coalesce(?, region) ORDER BY episodes.seq DESC"


@dataclass(frozen=True, slots=True)
class LedgerEntry:
    """The latest message about an alert, and whether it went to subscribers."""

    cause: str
    paged: bool
    body: StoredMessage

    @classmethod
    def of(cls, cause: str, paged: bool, message: Message) -> Self:
        return cls(cause, paged, StoredMessage.from_json(message.to_json()))

    @property
    def message(self) -> Message:
        return self.body.message

    @property
    def alert(self) -> AlertMessage:
        return self.body.alert

    @property
    def active(self) -> bool:
        return not self.message.has_ended


def _entry(row: tuple[str, int, str]) -> LedgerEntry:
    return LedgerEntry(row[0], bool(row[1]), StoredMessage(row[2]))


def append_alert(connection: Connection, entry: LedgerEntry) -> None:
    said = entry.message
    seq = connection.execute("INSERT INTO alerts VALUES (NULL, ?, ?, ?)", (said.id, entry.paged, entry.body.text))
    ended = said.time if said.has_ended else None
    connection.execute(
        "INSERT OR REPLACE INTO episodes VALUES (?, ?, ?, ?, ?, ?, ?)",
        (said.id, said.region, said.detector, entry.cause, said.started, ended, seq.lastrowid),
    )


def rebind_alert(connection: Connection, alert_id: str, cause: str) -> None:
    """Note that another signal now opens the alert."""
    connection.execute("UPDATE OR REPLACE episodes SET cause = ? WHERE id = ?", (cause, alert_id))


def alert_by_cause(connection: Connection, cause: str) -> LedgerEntry | None:
    row = connection.execute(f"{_LATEST} WHERE cause = ?", (cause,)).fetchone()
    return row and _entry(row)


def last_sent(connection: Connection, alert_id: str) -> str | None:
    """The alert's latest message that went to subscribers, as JSON."""
    query = "SELECT body FROM alerts WHERE id = ? AND paged ORDER BY seq DESC LIMIT 1"
    row = connection.execute(query, (alert_id,)).fetchone()
    return row and row[0]


def alert_exists(connection: Connection, alert_id: str) -> bool:
    return connection.execute("SELECT 1 FROM alerts WHERE id = ?", (alert_id,)).fetchone() is not None


def active_alerts(connection: Connection, region: str | None = None) -> list[LedgerEntry]:
    """Newest first."""
    return [_entry(row) for row in connection.execute(f"{_LATEST} {_ACTIVE_ALERTS}", (INCIDENT, region))]


def active_alert_numbers(connection: Connection, region: str) -> list[int]:
    """The ``seq`` of each active alert's last message, which is never rewritten."""
    query = "SELECT seq FROM episodes WHERE ended IS NULL AND detector != ? AND region = ?"
    return [seq for (seq,) in connection.execute(query, (INCIDENT, region))]


def numbered_message(connection: Connection, seq: int) -> StoredMessage:
    return StoredMessage(connection.execute("SELECT body FROM alerts WHERE seq = ?", (seq,)).fetchone()[0])


def count_active_alerts(connection: Connection) -> dict[tuple[str, str], int]:
    """By region and detector."""
    query = "SELECT region, detector, count(*) FROM episodes WHERE ended IS NULL AND detector != ? GROUP BY 1, 2"
    rows = connection.execute(query, (INCIDENT,))
    return {(region, detector): count for region, detector, count in rows}


def alerts_during(connection: Connection, region: str, start: float, end: float) -> list[LedgerEntry]:
    """The alerts that were active at some time from ``start`` to ``end``."""
    query = f"{_LATEST} WHERE (ended IS NULL OR ended >= ?) AND started <= ? AND region = ? AND detector != ?"
    rows = connection.execute(f"{query} ORDER BY episodes.seq", (start, end, region, INCIDENT))
    return [_entry(row) for row in rows]


def latest_message(connection: Connection, message_id: str) -> LedgerEntry | None:
    """Of an alert or of an incident."""
    row = connection.execute(f"{_LATEST} WHERE episodes.id = ?", (message_id,)).fetchone()
    return row and _entry(row)


def latest_revision(connection: Connection, message_id: str) -> int:
    """Zero if there has been no message."""
    query = "SELECT json_extract(body, '$.revision') FROM episodes CROSS JOIN alerts USING (seq) WHERE episodes.id = ?"
    row = connection.execute(query, (message_id,)).fetchone()
    return row[0] if row else 0


def open_incidents(connection: Connection) -> list[LedgerEntry]:
    """The oldest first."""
    return [_entry(row) for row in connection.execute(f"{_LATEST} {_OPEN_INCIDENTS}", (INCIDENT,))]


def standing_messages(connection: Connection, kind: Literal["alert", "incident"]) -> list[tuple[str, str]]:
    """The `open_incidents` or the `active_alerts`, each as its id and its JSON, which is left unread."""
    which, values = (_OPEN_INCIDENTS, [INCIDENT]) if kind == "incident" else (_ACTIVE_ALERTS, [INCIDENT, None])
    query = f"SELECT episodes.id, body FROM episodes CROSS JOIN alerts USING (seq) {which}"
    return connection.execute(query, values).fetchall()


def ended_incidents_naming(connection: Connection, name: str, since: float) -> list[LedgerEntry]:
    """Those ended since a time whose last message holds this id, of an earthquake or an alert; the latest first."""
    query = f"{_LATEST} WHERE ended >= ? AND detector = ? AND instr(body, ?) ORDER BY episodes.seq DESC"
    return [_entry(row) for row in connection.execute(query, (since, INCIDENT, to_json(name)))]


def incidents_ended_since(connection: Connection, since: float) -> list[str]:
    """The last message of each, as JSON."""
    query = "SELECT body FROM episodes CROSS JOIN alerts USING (seq) WHERE ended >= ? AND detector = ?"
    return [body for (body,) in connection.execute(query, (since, INCIDENT))]


def incidents_begun_by(
    connection: Connection, time: float, before: int | None, *, open_only: bool
) -> list[tuple[int, str]]:
    """The ``seq`` of each incident's first message, and its id; the newest first. ``before`` is such a ``seq``."""
    query = """SELECT (SELECT min(seq) FROM alerts WHERE alerts.id = episodes.id) AS first, id FROM episodes
               WHERE detector = ? AND started <= ? AND (ended IS NULL OR NOT ?) AND first < ? ORDER BY first DESC"""
    return connection.execute(query, (INCIDENT, time, open_only, 2**62 if before is None else before)).fetchall()


def count_open_incidents(connection: Connection) -> dict[tuple[str, str, bool], int]:
    """By region, severity and whether they are acknowledged."""
    query = """SELECT region, json_extract(body, '$.severity'), json_extract(body, '$.acknowledged') NOT NULL, count(*)
               FROM episodes CROSS JOIN alerts USING (seq) WHERE ended IS NULL AND detector = ? GROUP BY 1, 2, 3"""
    rows = connection.execute(query, (INCIDENT,))
    return {(region, severity, bool(acknowledged)): count for region, severity, acknowledged, count in rows}


def list_alerts(
    connection: Connection,
    *,
    kind: Kind = "alert",
    alert_id: str | None = None,
    after: int = 0,
    before: int | None = None,
    newest_first: bool = False,
) -> Iterator[tuple[int, bool, StoredMessage]]:
    """Messages as ``(seq, paged, body)`` in the order said, between two ``seq`` that are left out."""
    rows = connection.execute(
        f"""SELECT seq, paged, body FROM alerts WHERE seq > :after AND seq < :before AND {IS_OF_KIND[kind]}
            {"" if alert_id is None else "AND id = :id"} ORDER BY seq {"DESC" if newest_first else "ASC"}""",
        {"after": after, "before": 2**62 if before is None else before, "id": alert_id},
    )
    for seq, paged, body in rows:
        yield seq, bool(paged), StoredMessage(body)
