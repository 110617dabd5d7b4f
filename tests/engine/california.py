"""The California preset's detectors, and small made-up catalogs for them."""

import json
from dataclasses import replace

from seiswatch.config.planning import make_plan
from seiswatch.config.schema import Config
from seiswatch.engine.limits import Limits
from seiswatch.engine.monitor import Monitor
from seiswatch.formats.records import EventRecord
from seiswatch.store.encoding import to_json
from seiswatch.store.signals import signal_json
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import DAY, parse_time
from tests.support.daemon import as_replayed
from tests.support.loading import stored_events

NOW = parse_time("2024-06-01")
SOUTH = {"name": "south", "box": {"south": 32, "north": 37, "west": -122, "east": -114}}
NORTH = {"name": "north", "box": {"south": 37, "north": 42, "west": -125, "east": -114}}
DETECTORS = {
    "bvalue": {"min_magnitude": 2.5, "window": 30},
    "foreshock": {"min_magnitude": 3.0, "alert_min_magnitude": 4.0, "target_alert_probability": 0.05},
    "etas": {"min_magnitude": 3.0},
    "ensemble": {"min_magnitude": 3.0, "alert_min_magnitude": 4.0},
}
# A catalog of a hundred events is long by these, and a worker takes one event a step.
SMALL = Limits(
    recent_events=5, quick_start_events=20, step_seconds=0, snapshot_seconds=0, snapshot_share=1e9, many_rows=5
)


def plan(*regions, detectors=DETECTORS, **changes):
    """``changes`` are settings by detector."""
    detectors = {name: settings | changes.get(name, {}) for name, settings in detectors.items()}
    return make_plan(
        Config.model_validate({"regions": [each | {"detectors": detectors} for each in regions or [SOUTH]]})
    )


def quake(name, magnitude, ago=60.0, latitude=35.7, longitude=-117.6):
    return EventRecord(name, NOW - ago, latitude, longitude, 8.0, magnitude)


def deletion(name):
    return EventRecord(name, deleted=True)


def moved(record, seconds):
    return replace(record, time=record.time + seconds)


def history(count=100, days_apart=33):
    """Small, scattered earthquakes, the last of them a month or more ago."""
    return [
        quake(f"h{n}", 3.0 + n * 7 % 10 / 10, (count - n) * days_apart * DAY, 33 + n * 3 % 7 / 2, -121 + n * 5 % 11 / 2)
        for n in range(count)
    ]


async def assert_equals_replay(rig):
    """The signals that stand and the active alerts are those of a replay of the stored catalog, and not provisional."""
    events = await rig.database.read(stored_events, until=rig.clock.horizon)
    signals, alerts = [], []
    for region in rig.plan.regions:
        monitor = Monitor(region)
        outputs = [output for event in events for output in monitor.observe(event)]
        outputs += monitor.advance(max(rig.clock.now, monitor.reached))
        signals += [json.loads(to_json(signal_json(item))) for item in outputs if isinstance(item, Signal)]
        episodes = monitor.episodes.open.items()
        alerts += [(region.site.name, *key, each.concern.magnitude, each.concern.probability) for key, each in episodes]
    assert as_replayed(await rig.signals()) == as_replayed(signals)
    active, fields = await rig.active(), ("region", "detector", "subject", "magnitude", "probability")
    assert sorted(tuple(alert[name] for name in fields) for alert in active) == sorted(alerts)
    assert not any(alert["provisional"] for alert in active)
