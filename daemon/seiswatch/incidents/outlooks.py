"""The outlooks that the regions' rate models last issued."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from sqlite3 import Connection

import orjson

from seiswatch.engine.clock import FUTURE_SECONDS
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.messages.alerts import AlertMessage
from seiswatch.messages.outlooks import IssuedOutlook
from seiswatch.store.progress import published_until
from seiswatch.store.signals import latest_outlooks


@dataclass(frozen=True, slots=True)
class Standing:
    """The last outlook on a subject. With one that has ``ended``, the model has stopped following the sequence."""

    outlook: IssuedOutlook
    ended: bool
    kind: str
    """``sequence``, ``standby``, ``cluster`` or ``site``."""
    mainshock_id: str | None

    @classmethod
    def of(cls, outlook: IssuedOutlook, *, ended: bool) -> "Standing":
        mainshock_id = outlook.mainshock.id if outlook.mainshock else None
        return cls(outlook, ended, outlook.subject.partition("-")[0], mainshock_id)


class Outlooks:
    """Those issued ``since`` a time. An alert's own table stands in for a missing signal, as after a takeover."""

    def __init__(
        self, connection: Connection, plan: IncidentPlan, alerts: Sequence[AlertMessage], since: float, now: float
    ) -> None:
        self._connection, self._plan, self._alerts = connection, plan, alerts
        self._period = since, now + FUTURE_SECONDS
        self._by_region: dict[str, list[Standing]] = {}

    def of(self, regions: Sequence[str]) -> list[Standing]:
        """In the order of the regions."""
        for region in regions:
            if region not in self._by_region:
                self._by_region[region] = self._read(region)
        return [each for region in regions for each in self._by_region[region]]

    def about(self, regions: Sequence[str], event_ids: Collection[str]) -> list[Standing]:
        """Those whose mainshock is one of these earthquakes."""
        return [each for each in self.of(regions) if each.mainshock_id in event_ids]

    def is_abandoned(self, outlook: IssuedOutlook) -> bool:
        """Whether its region has gone past the end of its week without issuing another."""
        return published_until(self._connection, outlook.region) > outlook.until

    def _read(self, region: str) -> list[Standing]:
        if (model := self._plan.regions[region].rate_model) is None:
            return []
        rows = latest_outlooks(self._connection, region, model, *self._period)
        found = {row[0]: _decoded(region, *row) for row in rows}
        for alert in self._alerts:
            is_missing = (alert.region, alert.detector) == (region, model) and found.get(alert.subject) is None
            if is_missing and (outlook := alert.outlook) and outlook.time <= self._period[1]:
                found[alert.subject] = Standing.of(outlook, ended=False)
        return [each for each in found.values() if each]


@lru_cache(maxsize=1024)
def _decoded(region: str, subject: str, time: float, text: str, provisional: bool) -> Standing | None:
    """None for a signal of an earlier release, whose table has another layout. Each is read by many reviews."""
    details = orjson.loads(text)
    if "zone" not in details:
        return None
    outlook = IssuedOutlook.from_signal(region, subject, time, details, provisional)
    return Standing.of(outlook, ended=bool(details.get("ended")))
