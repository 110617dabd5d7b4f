"""Brings a region's active alerts in line with its detectors, once those have recomputed a span that has changed.

Only the end result is compared with the ledger, so subscribers hear nothing of the steps that led to it.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from operator import attrgetter
from sqlite3 import Connection

from seiswatch.alerting.announcer import Announcer
from seiswatch.alerting.episodes import FELL_BELOW, PERIOD_OVER, Episode, Transition
from seiswatch.formats.matching import REVISION
from seiswatch.messages.alerts import AlertMessage
from seiswatch.store.alerts import LedgerEntry, active_alerts, alert_by_cause, alerts_during, rebind_alert
from seiswatch.store.changes import events_reaching, stored_event
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.contract import Region
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import distance_km
from seiswatch_detectors.records import Shock
from seiswatch_detectors.rules import RULES
from seiswatch_detectors.times import DAY, YEAR, parse_time

# An ordinary review moves a magnitude by no more than this. A larger fall means that the alert was mistaken.
_REVIEW_MAGNITUDE = 0.5
_SAME_CLUSTER_KM = 50.0
_ROUNDING_SECONDS = 0.001  # of the times in a message


@dataclass(frozen=True, slots=True)
class EpisodeSnapshot:
    """The episodes that are open, and those that ended on the way, with the clock at ``time``.

    It covers the events up to ``events_until``. One made from recent history alone has ``news_after``: what it says
    of earlier signals is less well founded than the ledger, and is used only where that is silent.
    ``unchanged`` holds the causes of the open episodes that came out of the recomputing just as they went in.
    """

    open: Sequence[Episode]
    endings: Sequence[Transition]
    time: float
    events_until: float
    news_after: float | None = None
    unchanged: frozenset[str] = frozenset()


def event_ids_of(alert: AlertMessage) -> list[str]:
    """The ids of the events that an alert's message names: its mainshock, and the event that last moved it."""
    details = alert.details
    return [name for name in (details.get("mainshock", {}).get("id"), details.get("event_id")) if name]


def reconcile(
    announcer: Announcer, snapshot: EpisodeSnapshot, region: Region, detectors: Collection[str], any_type: bool
) -> None:
    """Make these detectors' active alerts equal the open episodes. An alert on the same earthquake keeps its id."""
    connection, open_causes = announcer.connection, {episode.cause for episode in snapshot.open}
    entries = {entry.cause: entry for entry in active_alerts(connection, region.name)}
    unmatched = [episode for episode in snapshot.open if episode.cause not in entries]
    active = {
        cause: entry
        for cause, entry in entries.items()
        if cause not in open_causes and entry.alert.detector in detectors
    }
    # An alert that ended after its last message has simply ended. Any other may go on as a new episode.
    for ending in snapshot.endings:
        if (entry := active.get(ending.episode.cause)) and ending.time > entry.alert.time:
            del active[entry.cause]
    _reassign_alert_ids(connection, unmatched, active)
    for ending in snapshot.endings:
        active.pop(ending.episode.cause, None)
    _reassign_alert_ids(
        connection, [e.episode for e in snapshot.endings if not alert_by_cause(connection, e.episode.cause)], active
    )

    for ending in snapshot.endings:
        entry = alert_by_cause(connection, ending.episode.cause)
        if entry is None:
            if snapshot.news_after is None:
                enter_past_alert(announcer, ending)
        elif not entry.active or entry.cause in open_causes:
            continue
        elif snapshot.news_after is None or ending.reason not in (FELL_BELOW, PERIOD_OVER):
            announcer.end(entry, "resolved", ending.time, ending.reason, ending.change)
        else:
            active[entry.cause] = entry

    stated = snapshot.unchanged & entries.keys()
    for episode in (each for each in snapshot.open if each.cause not in stated):
        if (
            snapshot.news_after is None
            or episode.signal.time > snapshot.news_after
            or _is_unannounced(announcer, episode, open_causes)
        ):
            announcer.restate(episode)
    for entry in active.values():
        _end_unfounded(announcer, entry, snapshot, region, any_type)


def enter_past_alert(announcer: Announcer, ending: Transition) -> None:
    """Enter an episode that is already over, unless the ledger has it. No active alert is touched."""
    connection, episode = announcer.connection, ending.episode
    if alert_by_cause(connection, episode.cause) is not None:
        return
    overlapping = alerts_during(connection, episode.signal.region, episode.started, ending.time)
    for entry in overlapping:
        if (entry.active or entry.alert.time > episode.started) and _is_alert_of(episode, entry):
            if not entry.active:
                rebind_alert(connection, entry.alert.id, episode.cause)
            return
    announcer.restate(episode)
    announcer.announce(ending)


def _is_unannounced(announcer: Announcer, episode: Episode, open_causes: Collection[str]) -> bool:
    """Whether the episode's signal is news, and later than any message on its subject, as after a replica's death.

    The alert of another open episode is not on its subject, however close their earthquakes are.
    """
    time = episode.signal.time
    alerts = alerts_during(announcer.connection, episode.signal.region, episode.started, math.inf)
    own = (entry for entry in alerts if entry.cause == episode.cause or entry.cause not in open_causes)
    times = [entry.alert.time for entry in own if _is_alert_of(episode, entry)]
    return announcer.is_news(time) and time > max(times, default=-math.inf) + _ROUNDING_SECONDS


def _is_alert_of(episode: Episode, entry: LedgerEntry) -> bool:
    """A rule names every earthquake that meets it, however close two of them are."""
    cost = _match_cost(episode, entry)
    return cost <= 0 if episode.signal.detector == RULES else cost < math.inf


def _reassign_alert_ids(connection: Connection, episodes: Sequence[Episode], alerts: dict[str, LedgerEntry]) -> None:
    """Give each episode the id of the alert that it continues, closest pairs first, and take that from ``alerts``."""
    pairs = [
        (_match_cost(episode, entry), episode.cause, cause) for episode in episodes for cause, entry in alerts.items()
    ]
    served = set()
    for cost, new_cause, old_cause in sorted(pairs):
        if cost < math.inf and old_cause in alerts and new_cause not in served:
            rebind_alert(connection, alerts.pop(old_cause).alert.id, new_cause)
            served.add(new_cause)


def _match_cost(episode: Episode, entry: LedgerEntry) -> float:
    """How far an episode is from being an earlier alert seen anew: 0 or less by name, infinite if it cannot be."""
    signal, concern, alert = episode.signal, episode.concern, entry.alert
    if (alert.detector, alert.details.get("rule")) != (signal.detector, signal.details.get("rule")):
        return math.inf
    if alert.subject == signal.subject:
        return -1.0
    same_opening = episode.cause.rpartition("/")[2] == entry.cause.rpartition("/")[2]
    if same_opening or signal.details.get("event_id", "") == alert.details.get("event_id"):
        return 0.0
    if concern.latitude is None or concern.longitude is None or alert.latitude is None or alert.longitude is None:
        return math.inf
    apart_km = distance_km(concern.latitude, concern.longitude, alert.latitude, alert.longitude)
    if "mainshock" in signal.details and "mainshock" in alert.details:
        times = [parse_time(details["mainshock"]["time"]) for details in (signal.details, alert.details)]
    elif apart_km <= _SAME_CLUSTER_KM:
        return apart_km
    else:
        times = [episode.started, alert.started]
    is_one_earthquake = abs(times[0] - times[1]) <= REVISION.seconds and apart_km <= REVISION.distance_km
    return apart_km if is_one_earthquake else math.inf


def _end_unfounded(
    announcer: Announcer, entry: LedgerEntry, snapshot: EpisodeSnapshot, region: Region, any_type: bool
) -> None:
    """End an alert that no episode stands behind. It is retracted only if its earthquake is gone or much smaller."""
    alert, time = entry.alert, snapshot.time
    if (until := alert.until) < time:
        announcer.end(entry, "resolved", until, PERIOD_OVER)
        return
    if alert.detector == RULES:
        _end_unmet_rule(announcer, entry, snapshot, any_type)
        return
    event, magnitude = _earthquake_of(announcer.connection, alert, any_type), alert.magnitude
    # What is left of a cluster can be nearly as large as the earthquake that has been deleted from it.
    is_smaller = event is not None and magnitude is not None and not event.reaches(magnitude)
    names = event_ids_of(alert)
    is_gone = names and stored_event(announcer.connection, names[0], any_type=any_type) is None
    if (event is None and (names or magnitude is not None)) or (is_gone and is_smaller and _is_cluster(alert)):
        announcer.end(entry, "retracted", time, "the catalog no longer holds the earthquake that raised it")
    elif event and magnitude is not None and not event.reaches(magnitude - _REVIEW_MAGNITUDE):
        announcer.end(entry, "retracted", time, _downgrade_reason(alert, event))
    elif snapshot.news_after is not None or (event and event.time > snapshot.events_until):
        return
    elif event and not region.holds(event.latitude, event.longitude):
        reason = f"its earthquake, an M{event.magnitude:.1f}, is now located outside the region. This is no all-clear"
        announcer.end(entry, "resolved", time, reason)
    elif event and is_smaller:
        announcer.end(entry, "resolved", time, f"{_downgrade_reason(alert, event)}, which is below the alert level")
    else:
        reason = "with the catalog and the settings as they now stand, the signal is below the alert level"
        announcer.end(entry, "resolved", time, reason)


def _end_unmet_rule(announcer: Announcer, entry: LedgerEntry, snapshot: EpisodeSnapshot, any_type: bool) -> None:
    """A snapshot of recent history alone may not reach back to the alert's earthquakes, and then says nothing of it."""
    alert, reason = entry.alert, "with the catalog and the rules as they now stand, the rule is not met"
    if shock := alert.details.get("mainshock"):
        event = stored_event(announcer.connection, shock["id"], any_type=any_type, unsized=True)
        if event is None:
            reason = "the catalog no longer holds the earthquake that met the rule"
        elif not event.is_sized:
            reason = "its earthquake no longer has a magnitude"
        elif not event.reaches(shock["magnitude"]):
            reason = f"its earthquake has been revised to M{event.magnitude:.1f}, which does not meet the rule"
        elif event.time > snapshot.events_until or (
            snapshot.news_after is not None and Shock.of(event) == Shock(**shock)
        ):
            return
    elif snapshot.news_after is not None:
        return
    announcer.end(entry, "retracted", snapshot.time, reason)


def _downgrade_reason(alert: AlertMessage, event: Event) -> str:
    if _is_cluster(alert):
        return f"after a revision, its largest earthquake is an M{event.magnitude:.1f}"
    return f"its earthquake has been revised to M{event.magnitude:.1f}"


def _is_cluster(alert: AlertMessage) -> bool:
    return "largest_magnitude" in alert.details


def _earthquake_of(connection: Connection, alert: AlertMessage, any_type: bool) -> Event | None:
    """The catalog's present version of the largest earthquake behind an alert, under whatever id."""
    mainshock = alert.details.get("mainshock")
    names = [mainshock["id"]] if mainshock else event_ids_of(alert)
    found = [event for name in names if (event := stored_event(connection, name, any_type=any_type))]
    if (
        alert.latitude is not None
        and alert.longitude is not None
        and alert.magnitude is not None
        and not (mainshock and found)
    ):
        first = parse_time(mainshock["time"]) if mainshock else alert.started
        start, end = first - REVISION.seconds, first if mainshock else alert.time
        period = start - (0 if mainshock else YEAR), end + REVISION.seconds
        for event in events_reaching(connection, alert.magnitude - _REVIEW_MAGNITUDE, *period, any_type=any_type):
            apart_km = distance_km(event.latitude, event.longitude, alert.latitude, alert.longitude)
            # A cluster can be months old, but an earthquake from that far back must be the very one that it named.
            is_member = event.time >= start - HORIZON_DAYS * DAY or event.magnitude == alert.magnitude
            if is_member and apart_km <= (REVISION.distance_km if mainshock else _SAME_CLUSTER_KM):
                found.append(event)
    return max(found, key=attrgetter("magnitude"), default=None)
