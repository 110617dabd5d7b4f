"""What the scorecard counts: forecasts and alarms, how they turned out, and when the daemon was watching."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from sqlite3 import Connection
from typing import Any

import orjson

from seiswatch.store.encoding import to_json
from seiswatch.store.signals import Span
from seiswatch_detectors.statements import Alarm, Claim, Forecast, Outcome, Target

_KINDS: dict[str, type[Claim]] = {kind.__name__: kind for kind in (Forecast, Outcome, Alarm, Target)}
# A restart or a failed poll shorter than this is no outage.
_OUTAGE_SECONDS = 600


def _identity(claim: Claim) -> tuple[str, str, str, str]:
    if isinstance(claim, Alarm):
        key = repr(float(claim.time))
    else:
        key = claim.key if isinstance(claim, Target) else f"{claim.question}/{claim.key}"
    return claim.region, claim.detector, type(claim).__name__, key


@dataclass(frozen=True, slots=True)
class ClaimEdits:
    """Rows to put in the table, and the identities and times of those to delete."""

    rows: Sequence[tuple[Any, ...]] = ()
    gone: Sequence[tuple[Any, ...]] = ()


def claim_edits(
    connection: Connection, span: Span, claims: Iterable[Claim], is_live: Callable[[float], bool]
) -> ClaimEdits:
    """The fewest edits that make ``claims`` the span's.

    A forecast or alarm made live stays as first said, safe from hindsight. The rest follow the catalog.
    """
    query = f"""SELECT region, detector, kind, key, time, live, body FROM claims INDEXED BY claims_by_time
                WHERE {span.condition}"""
    stored = {row[:4]: row for row in connection.execute(query, span.values)}
    rows = []
    for claim in claims:
        identity, body = _identity(claim), to_json(claim)
        old = stored.pop(identity, None)
        if old is None or (not old[5] and old[6] != body):
            rows.append((*identity, claim.time, isinstance(claim, Forecast | Alarm) and is_live(claim.time), body))
    return ClaimEdits(rows, [old[:5] for old in stored.values() if not old[5]])


def edit_claims(connection: Connection, edits: ClaimEdits) -> None:
    query = "DELETE FROM claims WHERE region = ? AND detector = ? AND kind = ? AND key = ? AND time = ? AND NOT live"
    connection.executemany(query, edits.gone)
    connection.executemany(
        """INSERT INTO claims VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT (region, detector, kind, key)
           DO UPDATE SET time = excluded.time, body = excluded.body WHERE NOT live AND body != excluded.body""",
        edits.rows,
    )


def list_claims(
    connection: Connection, region: str, detector: str, edits: ClaimEdits | None = None
) -> Iterator[tuple[Claim, bool]]:
    """A detector's claims by time, each with whether it was made live. ``edits`` adds those not yet stored."""
    query = "SELECT kind, key, time, live, body FROM claims WHERE region = ? AND detector = ? ORDER BY time, kind, key"
    rows: Iterable[tuple[Any, ...]] = connection.execute(query, (region, detector))
    if edits is not None:
        unstored = {row[2:4]: row[2:] for row in edits.rows if row[:2] == (region, detector)}
        rows = sorted((unstored | {row[:2]: row for row in rows}).values(), key=lambda row: (row[2], *row[:2]))
    for kind, _, _, live, body in rows:
        yield _KINDS[kind](**orjson.loads(body)), bool(live)


def count_claims(connection: Connection, region: str, detector: str) -> int:
    query = "SELECT count(*) FROM claims WHERE region = ? AND detector = ?"
    return connection.execute(query, (region, detector)).fetchone()[0]


def freeze_live_record(connection: Connection, region: str) -> None:
    """Fix how the live claims have turned out so far, so that new settings cannot tune past misses away."""
    connection.execute(
        """UPDATE claims SET live = 1 WHERE region = ? AND NOT live AND kind = 'Outcome' AND EXISTS (
               SELECT 1 FROM claims AS made WHERE made.region = claims.region AND made.detector = claims.detector
               AND made.kind = 'Forecast' AND made.key = claims.key AND made.live)""",
        (region,),
    )
    first_alarms = "SELECT detector, min(time) FROM claims WHERE region = ? AND kind = 'Alarm' AND live GROUP BY 1"
    connection.executemany(
        "UPDATE claims SET live = 1 WHERE region = ? AND kind = 'Target' AND detector = ? AND time >= ?",
        [(region, *row) for row in connection.execute(first_alarms, (region,))],
    )


def claims_made(connection: Connection) -> int:
    """About how many claims there are, without counting them."""
    return connection.execute("SELECT coalesce(max(rowid), 0) FROM claims").fetchone()[0]


def mark_up(connection: Connection, time: float) -> None:
    """Note that every feed is up at this time."""
    extended = connection.execute(
        "UPDATE uptime SET stop = max(stop, ?1) WHERE start = (SELECT max(start) FROM uptime) AND stop >= ?1 - ?2",
        (time, _OUTAGE_SECONDS),
    )
    if not extended.rowcount:
        connection.execute("INSERT INTO uptime VALUES (?1, ?1)", (time,))


def mark_up_between(connection: Connection, start: float, stop: float) -> None:
    """Note that every feed has been up for this whole period, as a rehearsal's is."""
    connection.execute("INSERT OR REPLACE INTO uptime VALUES (?, ?)", (start, stop))


def seconds_down(connection: Connection, now: float) -> float:
    """How long it is since every feed was last noted to be up. Zero if that has never been noted."""
    return now - connection.execute("SELECT coalesce(max(stop), ?) FROM uptime", (now,)).fetchone()[0]


def list_outages(connection: Connection, now: float) -> list[tuple[float, float]]:
    """The gaps in uptime since it began, one that still lasts included."""
    spells = [*connection.execute("SELECT start, stop FROM uptime ORDER BY start"), (now, now)]
    return [(stop, start) for (_, stop), (start, _) in pairwise(spells) if start - stop > _OUTAGE_SECONDS]
