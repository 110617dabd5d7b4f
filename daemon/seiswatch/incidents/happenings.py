"""Where something has happened that may be urgent, for the reviews that have no time for every incident."""

from sqlite3 import Connection

from seiswatch.incidents.cases import zone_about
from seiswatch.incidents.catalog import Catalog
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.store.alerts import list_alerts
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Circle


class Happenings:
    """Notices new messages of alerts, and the recent large earthquakes that have come, changed or gone."""

    def __init__(self) -> None:
        self._last_message = 0
        self._large: set[Event] = set()

    def since_last_look(self, connection: Connection, plan: IncidentPlan, now: float) -> list[Circle]:
        messages = [*list_alerts(connection, after=self._last_message)]
        large = self._large
        self.pass_over(connection, plan, now)
        areas = (body.alert.area for _, _, body in messages)
        return [*filter(None, areas), *map(zone_about, large ^ self._large)]

    def pass_over(self, connection: Connection, plan: IncidentPlan, now: float) -> None:
        """Take all that has happened so far as seen."""
        newest = next(list_alerts(connection, kind="any", newest_first=True), None)
        self._last_message = newest[0] if newest else 0
        self._large = {*Catalog(connection, now, plan).reaching(plan.least_large, now - plan.live_seconds)}
