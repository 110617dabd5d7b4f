"""Whatever the order of late events, revisions, deletions and restarts, what stands equals a replay."""

import json
import random
from dataclasses import replace

import pytest

from seiswatch.engine.limits import Limits
from seiswatch.engine.monitor import Monitor
from seiswatch.engine.plan import Plan
from seiswatch.formats.records import EventRecord
from seiswatch.store.claims import list_claims
from seiswatch.store.encoding import to_json
from seiswatch.store.signals import signal_json
from seiswatch_detectors.events import event_order
from seiswatch_detectors.registry import DETECTORS
from seiswatch_detectors.statements import Claim, Signal
from seiswatch_detectors.times import DAY, HOUR
from tests.support.daemon import as_replayed
from tests.support.loading import stored_events
from tests.support.rig import Rig, as_record
from tests.support.scenario import catalog, region_plan


def troubled(events, rng):
    """The catalog as a bad feed would give it: ``(arrival time, record)``, ending in the true events."""
    arrivals = []
    for event in events:
        record, arrival = as_record(event), event.time + rng.expovariate(1 / 600)
        trouble = rng.random()
        if trouble < 0.02:
            arrival += rng.uniform(0, 5 * DAY)
        elif trouble < 0.05:
            wrong = replace(record, magnitude=round(record.magnitude + rng.uniform(-1, 2), 2), time=event.time + 3)
            arrivals.append((arrival, wrong))
            arrival += rng.uniform(0, 2 * DAY)
        elif trouble < 0.07:
            ghost = replace(record, id=f"ghost-{event.id}", magnitude=round(rng.uniform(2, 5), 2))
            arrivals += [(arrival, ghost), (arrival + rng.uniform(0, DAY), EventRecord(ghost.id, deleted=True))]
        elif trouble < 0.1:
            arrivals.append((arrival + HOUR, record))
        arrivals.append((arrival, record))
    return sorted(arrivals, key=lambda arrival: arrival[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("detectors", "seed", "days", "mainshock_day"),
    [
        (("bvalue", "foreshock"), 1, 120, 80),
        (("bvalue", "foreshock"), 2, 70, 62),
        (("foreshock", "etas"), 3, 70, 62),
        (tuple(DETECTORS), 4, 40, 35),
    ],
)
async def test_what_stands_equals_a_replay_of_the_final_catalog(tmp_path, detectors, seed, days, mainshock_day):
    limits = Limits(step_seconds=0.003, snapshot_seconds=0, recent_events=30, quick_start_events=300)
    rng, events, region = random.Random(seed), catalog(days, mainshock_day), region_plan(*detectors)
    arrivals, ledgers = troubled(events, rng), []
    # No claim counts as live, so that all of them must follow the catalog.
    with Rig(tmp_path, Plan([region], live_seconds=-DAY), events[0].time, limits) as rig:
        while arrivals:
            size = rng.randint(1, 80)
            batch, arrivals = arrivals[:size], arrivals[size:]
            rig.now = batch[-1][0]
            await rig.store(*(record for _, record in batch))
            for _ in range(rng.choice([0, 1, 3, 20])):
                await rig.follow()
                await rig.prepare()
            # A step is cut by the clock, so on a busy machine only this makes sure that there is something to correct.
            if rng.random() < 0.1:
                await rig.settle()
            if rng.random() < 0.15:
                rig.restart()
                ledgers.append((await rig.signals(ledger=True), await rig.messages()))
        rig.now += HOUR
        await rig.settle()

        assert await rig.database.read(stored_events) == sorted(events, key=event_order)
        monitor = Monitor(region)
        expected = [output for event in events for output in monitor.observe(event)] + monitor.advance(rig.now)
        signals = [json.loads(to_json(signal_json(item))) for item in expected if isinstance(item, Signal)]
        assert {signal["detector"] for signal in signals} == set(detectors)
        assert as_replayed(await rig.signals()) == as_replayed(signals)

        for name in detectors:
            stored = await rig.database.read(lambda connection, name=name: list(list_claims(connection, "test", name)))
            claims = [item for item in expected if isinstance(item, Claim) and item.detector == name]
            assert sorted(to_json(claim) for claim, _ in stored) == sorted(map(to_json, claims))

        assert sorted((alert["detector"], alert["subject"], alert["probability"]) for alert in await rig.active()) == (
            sorted((*key, episode.concern.probability) for key, episode in monitor.episodes.open.items())
        )
        ledger, messages = await rig.signals(ledger=True), await rig.messages()
        assert len(ledger) > len(signals)
        assert messages
        for earlier_ledger, earlier_messages in ledgers:
            assert ledger[: len(earlier_ledger)] == earlier_ledger
            assert messages[: len(earlier_messages)] == earlier_messages

        rig.restart()
        await rig.settle()
        assert (await rig.signals(ledger=True), await rig.messages()) == (ledger, messages)
