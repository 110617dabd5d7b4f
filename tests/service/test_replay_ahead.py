"""A long replay runs its detectors in a second process."""

import multiprocessing
from dataclasses import replace

import pytest

from seiswatch.engine.plan import Plan, RegionPlan
from seiswatch.replay.detection import Conclusion, detect, detect_ahead
from seiswatch_detectors.errors import InputError
from tests.support.scenario import catalog, region_plan

PLAN = Plan([region_plan("bvalue", "foreshock")])

pytestmark = pytest.mark.slow


def test_the_other_process_says_what_this_one_would():
    *parts, conclusion = detect_ahead(PLAN, catalog(), 3.0)
    assert [*parts, conclusion] == [*detect(PLAN, catalog(), 3.0)]
    assert isinstance(conclusion, Conclusion)
    assert len(parts) > 1
    assert all(part.moments for part in parts)


def test_a_replay_that_is_abandoned_leaves_no_process():
    before, parts = {*multiprocessing.active_children()}, detect_ahead(PLAN, catalog(), 3.0)
    next(parts)
    (child,) = {*multiprocessing.active_children()} - before
    parts.close()
    child.join(30)
    assert not child.is_alive()


def test_a_refusal_there_is_a_refusal_here():
    (region,) = PLAN.regions
    plan = replace(PLAN, regions=[RegionPlan(region.site, {"ensemble": {}})])
    with pytest.raises(InputError, match="ensemble builds on"):
        next(detect_ahead(plan, catalog(), 3.0))
