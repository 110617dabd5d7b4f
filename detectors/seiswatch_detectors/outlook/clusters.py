"""Outlooks for the clusters that the ensemble or the foreshock model is concerned about, if no sequence has one."""

from dataclasses import dataclass, field

from seiswatch_detectors.clusters import HORIZON_DAYS, LINK_KM
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Circle, distance_km
from seiswatch_detectors.mainshocks import describe_shock
from seiswatch_detectors.outlook.forecaster import Forecaster
from seiswatch_detectors.outlook.history import History
from seiswatch_detectors.outlook.sequences import Active
from seiswatch_detectors.outlook.watch import Pace, ReissuePolicy
from seiswatch_detectors.outlook.zone import is_within
from seiswatch_detectors.rates.model import PERIOD_DAYS
from seiswatch_detectors.statements import Signal, Statement
from seiswatch_detectors.times import DAY, parse_time

_MARGIN_KM = 10.0


@dataclass(slots=True)
class WatchedCluster:
    """``until`` is the end of the last concern's period."""

    largest: Event
    zone: Circle
    until: float
    reissue: ReissuePolicy = field(default_factory=ReissuePolicy)


class Clusters:
    """These outlooks open no alert and are not scored. Only the detector whose sequences alert makes them."""

    def __init__(self, region: str, name: str, forecaster: Forecaster) -> None:
        self._region, self._name, self._forecaster = region, name, forecaster

    def observe(
        self, watched: dict[str, WatchedCluster], active: Active, history: History, event: Event, heard: Signal | None
    ) -> list[Statement]:
        """Take an earthquake that ``history`` already holds, and a signal about its cluster."""
        if heard is not None and self._forecaster.settings.aftershock_alerts:
            self._follow(watched, heard, event)
        said: list[Statement] = []
        hosts = active.hosts(cluster.largest for cluster in watched.values())
        for (subject, cluster), host in zip(list(watched.items()), hosts, strict=True):
            if host:
                del watched[subject]
            elif not cluster.reissue.issued_rate or self._is_moved_by(cluster, event):
                said += self._look(subject, cluster, active, history, event.time, event)
        return said

    def advance(
        self, watched: dict[str, WatchedCluster], active: Active, history: History, time: float
    ) -> list[Statement]:
        said: list[Statement] = []
        for subject, cluster in [item for item in watched.items() if item[1].reissue.next_look <= time]:
            (host,) = active.hosts([cluster.largest])
            if not host:
                said += self._look(subject, cluster, active, history, time, None)
            if host or time > cluster.until:
                del watched[subject]
        return said

    def _follow(self, watched: dict[str, WatchedCluster], heard: Signal, event: Event) -> None:
        """A cluster is watched on after its concern has ended, so that its incident can end with a forecast."""
        parts = [watched.pop(subject) for subject in (heard.subject, *heard.absorbed) if subject in watched]
        if parts:
            watched[heard.subject] = max(parts, key=lambda part: part.largest.magnitude)
        cluster, concern, details = watched.get(heard.subject), heard.concern, heard.details
        if cluster is None and not (concern and concern.raises):
            return
        shock = details.get("largest_event") or (details["largest_event_id"] == event.id and describe_shock(event))
        if shock and (cluster is None or cluster.largest.id != shock["id"]):
            largest = Event(**shock | {"time": parse_time(shock["time"]), "depth_km": None})
            reach_km = distance_km(details["latitude"], details["longitude"], largest.latitude, largest.longitude)
            radius_km = round(max(self._forecaster.zone_radius_km(largest.magnitude), reach_km + _MARGIN_KM, LINK_KM))
            zone = Circle(latitude=details["latitude"], longitude=details["longitude"], radius_km=radius_km)
            watched[heard.subject] = WatchedCluster(largest=largest, zone=zone, until=event.time + HORIZON_DAYS * DAY)
        if concern:
            watched[heard.subject].until = concern.until

    def _is_moved_by(self, cluster: WatchedCluster, event: Event) -> bool:
        is_counted = event.reaches(self._forecaster.min_magnitude) and is_within(cluster.zone, event)
        return is_counted and cluster.reissue.note(
            self._forecaster.reference.first_week(event.magnitude), is_inside=True
        )

    def _look(
        self, subject: str, cluster: WatchedCluster, active: Active, history: History, time: float, cause: Event | None
    ) -> list[Statement]:
        outlook, ended = self._forecaster.outlook(history, cluster.zone, time), not cause and time > cluster.until
        if not cluster.reissue.should_issue(outlook, Pace(), must_issue=ended):
            return []
        table = active.ranges.issue(outlook, cluster.largest)
        signal = Signal(
            time=time,
            region=self._region,
            detector=self._name,
            subject=f"cluster-{subject}",
            value=outlook.probability(PERIOD_DAYS["week"], 5),
            details={"kind": "cluster", **table, "ended": ended} | ({"event_id": cause.id} if cause else {}),
        )
        return [signal]
