from dataclasses import replace

from seiswatch.engine.limits import Limits
from seiswatch.engine.monitor import Monitor
from seiswatch.engine.recent import RecentHistory
from tests.support.scenario import START, catalog, region_plan


def test_a_run_of_revisions_does_not_go_back_over_the_same_events_each_time():
    """These limits allow no snapshot on the way forward, as after one that was slow to take."""
    events, plan = catalog()[:200], region_plan("bvalue")
    history = RecentHistory(Monitor(plan), START - 1, replace(Limits(), snapshot_seconds=1e9))
    history.take(events)
    once = history.events_taken
    for _ in range(10):
        assert history.go_back(events[-5].time)
        history.take(events[-5:])
    assert 2 * once <= history.events_taken <= 2 * once + 50

    straight = Monitor(plan)
    for event in events:
        straight.observe(event)
    assert history.monitor.statuses(events[-1].time) == straight.statuses(events[-1].time)
