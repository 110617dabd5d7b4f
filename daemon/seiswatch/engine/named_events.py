"""Which events a region's active alerts name."""

from sqlite3 import Connection

from seiswatch.alerting.reconciliation import event_ids_of
from seiswatch.store.alerts import active_alert_numbers, numbered_message


class NamedEvents:
    """A worker asks at many steps, and hundreds of alerts can be active, so each message is read only once."""

    def __init__(self, connection: Connection, region: str) -> None:
        self._connection, self._region = connection, region
        self._by_message: dict[int, list[str]] = {}

    def ids(self) -> set[str] | None:
        """None if no alert is active."""
        known = self._by_message
        self._by_message = {
            seq: known[seq] if seq in known else event_ids_of(numbered_message(self._connection, seq).alert)
            for seq in active_alert_numbers(self._connection, self._region)
        }
        return set[str]().union(*self._by_message.values()) if self._by_message else None
