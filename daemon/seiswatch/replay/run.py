"""Passes what a replay's detectors say to its ledger, its scorecard, its report and its files."""

import json
import logging
import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from pathlib import Path

from seiswatch.alerting.episodes import Transition
from seiswatch.engine.plan import Plan
from seiswatch.messages.scores import ScoreEntry
from seiswatch.replay.detection import Conclusion, Part, Parts, detect, detect_ahead
from seiswatch.replay.ledger import Ledger, RunningScorecard
from seiswatch.replay.records import Gaps, ReplayInput, ReplayResult
from seiswatch.report import Report
from seiswatch.store.alerts import list_alerts
from seiswatch.store.database import open_for_writing
from seiswatch.store.encoding import json_line
from seiswatch.store.signals import signal_json
from seiswatch_detectors.events import Event
from seiswatch_detectors.registry import DETECTORS
from seiswatch_detectors.scoring import Score, Scorecard
from seiswatch_detectors.statements import Signal

log = logging.getLogger(__name__)

Progress = Callable[[int, int], None]
Detect = Callable[[Plan, Sequence[Event], float], Parts]

# With fewer earthquakes above the cut-off, a second process takes longer to start than it saves.
_FEWEST_FOR_TWO_CORES = 2000


def run_replay(
    given: ReplayInput, on_signal: Callable[[Signal], object], progress: Progress, detect: Detect = detect
) -> ReplayResult:
    """Signals can be millions, so each goes to ``on_signal`` and is not kept."""
    records, signal_count, end = RunningScorecard(given.gaps), 0, given.events[-1].time
    report = Report(given.title, given.incident_plan.areas)
    report.add_events([event for event in given.events if event.is_sized])
    with closing(open_for_writing(":memory:")) as connection:
        ledger = Ledger(connection, given, records)
        with closing(detect(given.plan, given.events, ledger.least_magnitude)) as parts:
            while isinstance(part := next(parts), Part):
                for time, outputs, event in part.moments:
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
                progress(part.events_taken, len(given.events))
        ledger.pass_time(end)
        alerts = [body.alert for _, _, body in list_alerts(connection)]
        incidents = [body.incident for _, paged, body in list_alerts(connection, kind="incident") if paged]
    for alert in alerts:
        report.add_alert(alert)
    report.add_incidents(incidents)
    for region, profiles in part.rate_profiles.items():
        report.add_rate_profiles(region, profiles)
    scores = [*_scores(records.card, part, end, given.gaps)]
    return ReplayResult(signal_count, alerts, incidents, scores, part.statuses, report)


def _scores(card: Scorecard, conclusion: Conclusion, end: float, gaps: Gaps) -> Iterator[Score]:
    """A detector's note, which may say why it has no score, goes to the log."""
    for region, statuses in conclusion.statuses.items():
        for name, status in statuses.items():
            if note := status.get("note"):
                log.warning("region %s, %s: %s", region, name, note)
            yield from card.scores(end, gaps, region=region, detector=name) or [Score.empty(region, name)]


def _gains_from_two_cores(given: ReplayInput) -> bool:
    """Outlooks and incidents each take about half of the time. A user's own detector stays where it can be debugged."""
    cutoffs = [region.cutoff for region in given.incident_plan.regions.values() if region.rate_model]
    least = min(cutoffs, default=math.inf)
    is_long = sum(event.magnitude >= least for event in given.events) >= _FEWEST_FOR_TWO_CORES
    return is_long and (os.cpu_count() or 1) > 1 and all(name in DETECTORS for _, name in given.plan.running)


def replay_to_files(given: ReplayInput, out: Path, progress: Progress) -> ReplayResult:
    """Write the signals, alerts, incidents, scorecard and report into a folder."""
    out.mkdir(parents=True, exist_ok=True)
    chosen = detect_ahead if _gains_from_two_cores(given) else detect
    with (out / "signals.jsonl").open("wb") as signals:
        result = run_replay(given, lambda signal: signals.write(json_line(signal_json(signal))), progress, chosen)
    for name, messages in (("alerts", result.alerts), ("incidents", result.incidents)):
        (out / f"{name}.jsonl").write_bytes(b"".join(json_line(message.to_json()) for message in messages))
    card = [ScoreEntry.of(score, "replay").to_json() for score in result.scores]
    (out / "scorecard.json").write_text(json.dumps(card, indent=1) + "\n", encoding="utf-8")
    result.report.write(out / "report.html", result.scores, result.statuses)
    return result
