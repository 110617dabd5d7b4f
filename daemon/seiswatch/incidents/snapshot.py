"""All that one review reads, at one moment."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from sqlite3 import Connection, OperationalError

from seiswatch.alerting.announcer import RecordLookup
from seiswatch.incidents.catalog import Catalog
from seiswatch.incidents.outlooks import Outlooks
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.incidents.present import Present
from seiswatch.messages.alerts import AlertMessage
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.messages.message import DECODED
from seiswatch.messages.outlooks import WEEK_SECONDS
from seiswatch.store.alerts import standing_messages

_OTHER_MESSAGES = 64


@dataclass(slots=True)
class Snapshot:
    """``failures`` holds, by the id of an incident or an alert, the error for which it has been set aside."""

    connection: Connection
    plan: IncidentPlan
    record_of: RecordLookup
    present: Present
    incidents: list[IncidentMessage]
    alerts: list[AlertMessage]
    catalog: Catalog
    outlooks: Outlooks
    failures: dict[str, Exception]

    @property
    def now(self) -> float:
        return self.present.time


@contextmanager
def set_aside(failures: dict[str, Exception], name: str) -> Iterator[None]:
    """Note a failure under this name, and go on. Trouble with the store is not any one incident's."""
    try:
        yield
    except OperationalError:
        raise
    except Exception as error:
        failures.setdefault(name, error)


def take_snapshot(connection: Connection, plan: IncidentPlan, record_of: RecordLookup, now: float) -> Snapshot:
    incidents, alerts, failures = list[IncidentMessage](), list[AlertMessage](), dict[str, Exception]()
    incident_texts, alert_texts = standing_messages(connection, "incident"), standing_messages(connection, "alert")
    # A review reads each incident's last message, and also the last one that was sent.
    DECODED.size = 2 * len(incident_texts) + len(alert_texts) + _OTHER_MESSAGES
    for name, text in incident_texts:
        with set_aside(failures, name):
            incidents.append(IncidentMessage.from_text(text))
    for name, text in alert_texts:
        with set_aside(failures, name):
            alerts.append(AlertMessage.from_text(text))
    since = min([now - WEEK_SECONDS, *(each.forecast_issued - 1 for each in incidents if each.forecast_issued)])
    return Snapshot(
        connection=connection,
        plan=plan,
        record_of=record_of,
        present=Present(now),
        incidents=incidents,
        alerts=alerts,
        catalog=Catalog(connection, now, plan),
        outlooks=Outlooks(connection, plan, alerts, since, now),
        failures=failures,
    )
