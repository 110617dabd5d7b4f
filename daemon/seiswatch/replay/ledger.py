"""A replay's alerts and incidents, made from what the detectors say as the daemon would make them."""

import logging
import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter
from sqlite3 import Connection

from seiswatch.alerting.announcer import Announcer
from seiswatch.alerting.episodes import Transition
from seiswatch.engine.monitor import Output
from seiswatch.engine.scorekeeper import is_outgrown
from seiswatch.incidents.cases import LEAST_NOTABLE, zone_about
from seiswatch.incidents.review import enter, review
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.messages.scores import ScoreEntry
from seiswatch.replay.records import Gaps, ReplayInput
from seiswatch.store.events import put_earthquakes
from seiswatch.store.progress import set_published_until
from seiswatch.store.signals import append_signals
from seiswatch_detectors.borders import reach_km
from seiswatch_detectors.clusters import LINK_KM
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook.levels import LEVEL_PREFIX
from seiswatch_detectors.scoring import Scorecard
from seiswatch_detectors.statements import Claim, Signal
from seiswatch_detectors.times import DAY, HOUR, parse_time

log = logging.getLogger(__name__)

# A review follows each deadline by this long, as the daemon's does.
_TICK_SECONDS = 1.0
# A change in a swarm's rate is told only from ten earthquakes, so fewer than half of that can wait longer for a review.
_FEW_IN_A_SWARM, _FEW_WAIT_SECONDS, _MANY_WAIT_SECONDS = 5, 6 * HOUR, 0.5 * HOUR
_FEED = "replay"


class RunningScorecard:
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


class Ledger:
    """A store in memory that holds only what alerts and incidents read: forecasts, and the earthquakes that count."""

    def __init__(self, connection: Connection, given: ReplayInput, records: RunningScorecard) -> None:
        self._connection, self._given, self._records = connection, given, records
        regions = given.incident_plan.regions.values()
        self._least_large = given.incident_plan.least_large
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
