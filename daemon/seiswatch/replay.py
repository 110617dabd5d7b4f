"""A catalog through the engine from start to end. Nothing is delivered."""

import json
import logging
import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import chain, groupby
from operator import attrgetter
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from seiswatch.alerting.announcer import Announcer
from seiswatch.alerting.episodes import Transition
from seiswatch.engine.monitor import Monitor, Output
from seiswatch.engine.plan import Plan
from seiswatch.engine.scorekeeper import is_outgrown
from seiswatch.incidents.cases import LEAST_NOTABLE, zone_about
from seiswatch.incidents.plan import IncidentPlan
from seiswatch.incidents.review import enter, review
from seiswatch.messages.alerts import AlertMessage
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.messages.scores import ScoreEntry
from seiswatch.report import Report
from seiswatch.store.alerts import list_alerts
from seiswatch.store.database import open_for_writing
from seiswatch.store.encoding import json_line
from seiswatch.store.events import put_earthquakes
from seiswatch.store.progress import set_published_until
from seiswatch.store.signals import append_signals, signal_json
from seiswatch_detectors.borders import reach_km
from seiswatch_detectors.clusters import LINK_KM
from seiswatch_detectors.dissimilarity import DissimilarityDetector, rate_profiles
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook.levels import LEVEL_PREFIX
from seiswatch_detectors.scoring import Score, Scorecard
from seiswatch_detectors.statements import Claim, Signal
from seiswatch_detectors.times import DAY, HOUR, parse_time

log = logging.getLogger(__name__)

Gaps = Sequence[tuple[float, float]]
Progress = Callable[[int, int], None]

INCIDENT_LINK = "report.html#"

_EVENTS_PER_PROGRESS = 2000
# A review follows each deadline by this long, as the daemon's does.
_TICK_SECONDS = 1.0
# A change in a swarm's rate is told only from ten earthquakes, so fewer than half of that can wait longer for a review.
_FEW_IN_A_SWARM, _FEW_WAIT_SECONDS, _MANY_WAIT_SECONDS = 5, 6 * HOUR, 0.5 * HOUR
_FEED = "replay"


@dataclass(frozen=True, slots=True)
class ReplayInput:
    """``events`` are sorted, ``places`` holds their sources' place names by id, and ``gaps`` are not scored."""

    title: str
    events: Sequence[Event]
    plan: Plan
    incident_plan: IncidentPlan
    places: Mapping[str, str] = field(default_factory=dict)
    gaps: Gaps = ()


@dataclass(frozen=True, slots=True)
class ReplayResult:
    """``alerts`` and ``incidents`` hold the messages that subscribers would have been sent."""

    signal_count: int
    alerts: Sequence[AlertMessage]
    incidents: Sequence[IncidentMessage]
    scores: Sequence[Score]
    statuses: Mapping[str, Mapping[str, Mapping[str, Any]]]
    report: Report


class _Records:
    """The scorecard as it stood at each moment, so that an alert's record knows nothing of later events."""

    def __init__(self, gaps: Gaps) -> None:
        self.card = Scorecard()
        self._gaps = gaps
        self._now = -math.inf
        self._claims: Counter[tuple[str, str]] = Counter()
        self._latest: dict[tuple[str, str, str], tuple[int, ScoreEntry]] = {}

    def add(self, claim: Claim) -> None:
        self.card.add(claim)
        self._claims[claim.region, claim.detector] += 1
        self._now = claim.time

    def record_of(self, region: str, detector: str, question: str) -> ScoreEntry:
        key, claims = (region, detector, question), self._claims[region, detector]
        if key not in self._latest or is_outgrown(self._latest[key][0], claims):
            score = self.card.record(region, detector, self._now, self._gaps, question=question)
            self._latest[key] = claims, ScoreEntry.of(score, "replay")
        return self._latest[key][1]


@dataclass(slots=True)
class _OpenIncident:
    """Its last message, when it is next to be reviewed, and how many earthquakes have come since it last was."""

    message: IncidentMessage
    review_at: float
    unreviewed_count: int = 0


class _Ledger:
    """A store in memory that holds only what alerts and incidents read: forecasts, and the earthquakes that count."""

    def __init__(self, connection: Connection, given: ReplayInput, records: _Records) -> None:
        self._connection, self._given, self._records = connection, given, records
        regions = given.incident_plan.regions.values()
        self._least_large = min(LEAST_NOTABLE, *(region.mainshock_magnitude for region in regions))
        self._least_mainshock = min(region.mainshock_magnitude for region in regions)
        counted = (-math.inf if region.counted_from is None else region.counted_from for region in regions)
        levels = (rule.level for region in regions for rule in region.rules if rule.level is not None)
        cutoffs = (region.cutoff for region in regions)
        self.least_magnitude = min(LEAST_NOTABLE, *cutoffs, *counted, *levels) - MAGNITUDE_TOLERANCE
        self._open: dict[str, _OpenIncident] = {}
        self._next_review = math.inf
        self._stored_count = 0

    def take(self, time: float, outputs: Iterable[Output], event: Event | None) -> None:
        """Take all that was said at one time, and the earthquake of that time if there was one."""
        is_news = event is not None and event.magnitude >= self.least_magnitude and self._is_news(event)
        news = [zone_about(event)] if event is not None and is_news else []
        is_everywhere = False
        for output in outputs:
            if type(output) is Transition:
                self._store_named(output.episode.signal)
                Announcer(
                    connection=self._connection, now=time, record_of=self._records.record_of, is_news=lambda _: True
                ).announce(output)
                concern, zone = output.episode.concern, output.episode.signal.details.get("zone")
                if concern.latitude is None or concern.longitude is None:
                    is_everywhere = True
                else:
                    reach = {"latitude": concern.latitude, "longitude": concern.longitude}
                    news.append(Circle(**zone or reach | {"radius_km": max(reach_km(concern.magnitude), LINK_KM)}))
            elif type(output) is Signal and "zone" in output.details:
                self._store_named(output)
                append_signals(self._connection, [output], time)
                circle = Circle(**output.details["zone"])
                news += [circle] if self._hosts(circle.latitude, circle.longitude) else []
            elif type(output) is Signal and output.subject.startswith(LEVEL_PREFIX):
                append_signals(self._connection, [output], time)
        if news or is_everywhere:
            self._review(time, None if is_everywhere else news)

    def pass_time(self, time: float) -> None:
        """While an incident is open, review it whenever time alone could change it."""
        while self._next_review < time:
            now = self._next_review
            self._review(now, [each.message.zone for each in self._open.values() if each.review_at == now])

    def _is_news(self, event: Event) -> bool:
        """Any other earthquake in a swarm's zone is looked at soon, with those that follow it."""
        hosts = self._hosts(event.latitude, event.longitude)
        for host in hosts:
            if host.message.swarm:
                host.unreviewed_count += 1
                wait = _FEW_WAIT_SECONDS if host.unreviewed_count < _FEW_IN_A_SWARM else _MANY_WAIT_SECONDS
                host.review_at = min(host.review_at, event.time + wait)
                self._next_review = min(self._next_review, host.review_at)
        is_notable = any(event.reaches(min(each.message.magnitude or 0.0, self._least_large)) for each in hosts)
        return event.is_sized and (is_notable or event.reaches(self._least_mainshock))

    def _hosts(self, latitude: float, longitude: float) -> list[_OpenIncident]:
        return [each for each in self._open.values() if each.message.zone.contains(latitude, longitude)]

    def _review(self, time: float, news: Sequence[Circle] | None) -> None:
        connection, plan = self._connection, self._given.incident_plan
        self._store_until(time)
        for region in plan.regions:
            set_published_until(connection, region, time)
        found = review(connection, plan, self._records.record_of, time, news=news)
        for name, error in found.failures.items():
            log.error("the incident review has set aside %s", name, exc_info=error)
        later = found.next_change + _TICK_SECONDS
        for name, each in self._open.items():
            if name in found.reviewed:
                each.review_at, each.unreviewed_count = later, 0
            elif each.review_at <= time:  # it has been set aside
                each.review_at = time + DAY
        entries = [*chain.from_iterable(found.proposals)]
        enter(connection, entries)
        for message in (entry.message for entry in entries):
            # Nothing has yet asked when a new incident could end.
            review_at = min(later, time + DAY) if message.status == "firing" else later
            self._open[message.id] = _OpenIncident(message, review_at)
            if message.has_ended:
                del self._open[message.id]
        self._next_review = min((each.review_at for each in self._open.values()), default=math.inf)

    def _store_named(self, signal: Signal) -> None:
        if shock := signal.details.get("mainshock") or signal.details.get("largest_event"):
            events, time = self._given.events, parse_time(shock["time"])
            first, last = (bisect_left(events, time + margin, key=attrgetter("time")) for margin in (-1e-3, 1e-3))
            put_earthquakes(self._connection, _FEED, events[first:last], self._given.places)

    def _store_until(self, time: float) -> None:
        events, first = self._given.events, self._stored_count
        self._stored_count = bisect_right(events, time, lo=first, key=attrgetter("time"))
        counted = (each for each in events[first : self._stored_count] if each.magnitude >= self.least_magnitude)
        put_earthquakes(self._connection, _FEED, counted, self._given.places)


def _moments(
    monitors: Sequence[Monitor], events: Sequence[Event], least_magnitude: float, progress: Progress
) -> Iterator[tuple[float, list[Output], Event | None]]:
    """Each time at which something happened, with what was said, and with its earthquake if it had one.

    An earthquake under ``least_magnitude`` of which nothing was said is left out.
    """
    others = monitors[1:]
    for start in range(0, len(events), _EVENTS_PER_PROGRESS):
        part = events[start : start + _EVENTS_PER_PROGRESS]
        for event in part:
            outputs = monitors[0].observe(event)
            if others:
                outputs += [output for monitor in others for output in monitor.observe(event)]
            if len(outputs) > 1:  # an alert that has expired is reported after what the detectors said
                outputs.sort(key=attrgetter("time"))
            if outputs and outputs[0].time < event.time:
                earlier = [output for output in outputs if output.time < event.time]
                yield from ((time, [*group], None) for time, group in groupby(earlier, attrgetter("time")))
                outputs = [output for output in outputs if output.time >= event.time]
            if outputs or event.magnitude >= least_magnitude:
                yield event.time, outputs, event
        progress(start + len(part), len(events))


def run_replay(given: ReplayInput, on_signal: Callable[[Signal], object], progress: Progress) -> ReplayResult:
    """Signals can be millions, so each goes to ``on_signal`` and is not kept."""
    monitors, records, signal_count = [Monitor(region) for region in given.plan.regions], _Records(given.gaps), 0
    report = Report(given.title, given.incident_plan.areas)
    report.add_events([event for event in given.events if event.is_sized])
    with closing(open_for_writing(":memory:")) as connection:
        ledger = _Ledger(connection, given, records)
        for time, outputs, event in _moments(monitors, given.events, ledger.least_magnitude, progress):
            ledger.pass_time(time)
            for output in outputs:
                if isinstance(output, Signal):
                    on_signal(output)
                    report.add_signal(output)
                    signal_count += 1
                elif not isinstance(output, Transition):
                    records.add(output)
                    report.add_claim(output)
            ledger.take(time, outputs, event)
        ledger.pass_time(given.events[-1].time)
        alerts = [body.alert for _, _, body in list_alerts(connection)]
        incidents = [body.incident for _, paged, body in list_alerts(connection, kind="incident") if paged]
    for alert in alerts:
        report.add_alert(alert)
    report.add_incidents(incidents)
    end, scores = given.events[-1].time, []
    statuses = {monitor.pipeline.site.name: monitor.statuses(end) for monitor in monitors}
    for region, monitor in zip(statuses, monitors, strict=True):
        for name, detector in monitor.pipeline.detectors.items():
            if note := statuses[region][name].get("note"):
                log.warning("region %s, %s: %s", region, name, note)
            scores += records.card.scores(end, given.gaps, region=region, detector=name) or [Score.empty(region, name)]
            if isinstance(detector, DissimilarityDetector):
                inside = [event for event in given.events if monitor.pipeline.accepts(event)]
                report.add_rate_profiles(region, rate_profiles(inside, detector))
    return ReplayResult(
        signal_count=signal_count, alerts=alerts, incidents=incidents, scores=scores, statuses=statuses, report=report
    )


def replay_to_files(given: ReplayInput, out: Path, progress: Progress) -> ReplayResult:
    """Write the signals, alerts, incidents, scorecard and report into a folder."""
    out.mkdir(parents=True, exist_ok=True)
    with (out / "signals.jsonl").open("wb") as signals:
        result = run_replay(given, lambda signal: signals.write(json_line(signal_json(signal))), progress)
    for name, messages in (("alerts", result.alerts), ("incidents", result.incidents)):
        (out / f"{name}.jsonl").write_bytes(b"".join(json_line(message.to_json()) for message in messages))
    card = [ScoreEntry.of(score, "replay").to_json() for score in result.scores]
    (out / "scorecard.json").write_text(json.dumps(card, indent=1) + "\n", encoding="utf-8")
    result.report.write(out / "report.html", result.scores, result.statuses)
    return result
