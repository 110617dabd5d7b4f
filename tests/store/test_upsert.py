import random
from dataclasses import replace
from itertools import permutations

import pytest

from seiswatch.formats.records import EventRecord, Reject
from seiswatch.store.changes import changes_after, newest_change
from seiswatch.store.events import catalog_records
from seiswatch.store.revisions import add_rejects, feed_records, list_rejects, revisions_of
from seiswatch.store.upsert import MergeRules, upsert_all
from seiswatch_detectors.events import Pick
from tests.support.loading import stored_events
from tests.support.stores import connection_to

QUAKE = EventRecord("ci1", 1000.0, 35.0, -117.0, 8.0, 4.0, "ml", "earthquake")
ECHO = EventRecord("eu9", 1002.0, 35.1, -117.1, 10.0, 4.3, "mb")


class Store:
    def __init__(self):
        self.connection = connection_to()

    def put(self, record, feed="first"):
        [effect] = upsert_all(self.connection, feed, [record], MergeRules(["first", "second"]), 0.0, backfill=False)
        return effect

    @property
    def magnitudes(self):
        return {event.id: event.magnitude for event in stored_events(self.connection)}


@pytest.fixture
def store():
    return Store()


def test_a_repeat_changes_nothing_and_a_revision_is_kept_beside_the_original(store):
    assert [store.put(QUAKE), store.put(QUAKE)] == ["new", "unchanged"]
    assert store.put(replace(QUAKE, magnitude=4.4)) == "revised"
    assert store.magnitudes == {"ci1": 4.4}
    assert [record.magnitude for _, record in revisions_of(store.connection, "ci1")] == [4.0, 4.4]


@pytest.mark.parametrize("order", list(permutations(range(3))))
@pytest.mark.parametrize("ends_deleted", [False, True])
def test_the_latest_version_wins_in_any_order(store, order, ends_deleted):
    versions = [replace(QUAKE, magnitude=4.0 + step, updated=float(step)) for step in range(3)]
    if ends_deleted:
        versions[2] = EventRecord("ci1", updated=2.0, deleted=True)
    for index in order:
        store.put(versions[index])
    assert store.magnitudes == ({} if ends_deleted else {"ci1": 6.0})


def test_a_revision_time_in_the_far_future_does_not_freeze_the_event(store):
    store.put(replace(QUAKE, updated=3e10))
    store.put(replace(QUAKE, magnitude=6.0, updated=2000.0))
    assert store.magnitudes == {"ci1": 6.0}


def test_a_deleted_event_can_come_back(store):
    store.put(replace(QUAKE, updated=5.0))
    assert store.put(EventRecord("ci1", deleted=True)) == "deleted"
    assert store.magnitudes == {}
    assert feed_records(store.connection, "first", 0, 2000) == []
    store.put(replace(QUAKE, updated=5.0))
    assert store.magnitudes == {"ci1": 4.0}


def test_a_new_preferred_id_is_the_same_event_and_outlives_the_old_one(store):
    store.put(QUAKE)
    store.put(replace(QUAKE, id="us7", magnitude=4.2, aliases=("ci1",)))
    store.put(EventRecord("ci1", deleted=True))
    assert store.magnitudes == {"ci1": 4.2}
    assert [record.id for record in feed_records(store.connection, "first", 0, 2000)] == ["us7"]
    store.put(EventRecord("us7", deleted=True))
    assert store.magnitudes == {}


def test_two_events_that_a_feed_later_calls_one_are_merged(store):
    store.put(QUAKE)
    store.put(ECHO)
    assert store.magnitudes == {"ci1": 4.0, "eu9": 4.3}
    store.put(replace(ECHO, aliases=("ci1",)))
    assert store.magnitudes == {"ci1": 4.3}


@pytest.mark.parametrize("order", list(permutations([(QUAKE, "first"), (ECHO, "second")])))
def test_two_feeds_report_one_event_and_the_higher_priority_describes_it(store, order):
    for record, feed in order:
        store.put(record, feed)
    assert store.magnitudes == {order[0][0].id: 4.0}


@pytest.mark.parametrize("change", [{"time": 1020.0}, {"latitude": 36.5}, {"magnitude": 5.5}])
def test_reports_too_far_apart_stay_two_until_a_revision_brings_them_together(store, change):
    store.put(QUAKE)
    store.put(replace(ECHO, **change), "second")
    assert len(store.magnitudes) == 2
    store.put(ECHO, "second")
    assert store.magnitudes == {"ci1": 4.0}


def test_a_doublet_in_two_feeds_is_two_events_in_any_order():
    twins = replace(QUAKE, id="ci2", time=1005.0, magnitude=4.5), replace(ECHO, id="eu10", time=1006.0)
    for order in permutations([(QUAKE, "first"), (twins[0], "first"), (ECHO, "second"), (twins[1], "second")]):
        store = Store()
        for record, feed in order:
            store.put(record, feed)
        assert sorted(store.magnitudes.values()) == [4.0, 4.5]


@pytest.mark.slow
@pytest.mark.parametrize("shared_ids", [False, True])
def test_a_dense_sequence_from_two_late_feeds_ends_as_the_true_catalog(store, shared_ids):
    rng = random.Random(1)
    truth = [
        replace(QUAKE, id=f"ci{index}", time=rng.uniform(0, 3000), magnitude=round(rng.uniform(2, 3), 2))
        for index in range(300)
    ]
    echoes = [record if shared_ids else replace(record, id=f"eu-{record.id}") for record in truth]
    arrivals = [(record, "first") for record in truth] + [(record, "second") for record in echoes]
    for record, feed in sorted(arrivals, key=lambda arrival: arrival[0].time + rng.uniform(0, 120)):
        store.put(record, feed)
    stored = {event.id.removeprefix("eu-"): (event.time, event.magnitude) for event in stored_events(store.connection)}
    assert len(store.magnitudes) == len(truth)
    assert stored == {record.id: (record.time, record.magnitude) for record in truth}


def test_only_the_higher_priority_feed_can_delete_a_shared_event(store):
    store.put(QUAKE)
    store.put(ECHO, "second")
    store.put(EventRecord("eu9", deleted=True), "second")
    assert store.magnitudes == {"ci1": 4.0}
    store.put(ECHO, "second")
    store.put(EventRecord("ci1", deleted=True))
    assert store.magnitudes == {}


def test_agencies_that_use_one_number_for_different_events_do_not_collide(store):
    store.put(replace(QUAKE, id="123"))
    store.put(replace(ECHO, id="123", time=9e6), "second")
    store.put(replace(ECHO, id="123", time=9e6, magnitude=5.0), "second")
    assert store.magnitudes == {"123": 4.0, "second:123": 5.0}


def test_another_feed_supplies_what_the_preferred_one_lacks(store):
    picks = (Pick("CCC", "P", 1003.0),)
    store.put(replace(QUAKE, magnitude=None))
    store.put(replace(ECHO, picks=picks), "second")
    assert store.magnitudes == {"ci1": 4.3}
    store.put(QUAKE)
    [event] = stored_events(store.connection)
    assert (event.magnitude, event.picks) == (4.0, picks)


def test_blasts_and_events_without_a_magnitude_are_stored_but_not_seen(store):
    store.put(replace(QUAKE, event_type="quarry blast"))
    store.put(replace(ECHO, magnitude=None))
    assert store.magnitudes == {}
    assert [record.id for _, record in catalog_records(store.connection)] == ["ci1", "eu9"]
    assert [event.id for event in stored_events(store.connection, any_type=True)] == ["ci1"]


def test_changes_name_both_the_old_and_the_new_version_and_skip_what_no_detector_sees(store):
    store.put(QUAKE)
    first = newest_change(store.connection)
    store.put(replace(QUAKE, magnitude_type="mw", updated=3.0))
    assert newest_change(store.connection) == first
    store.put(replace(QUAKE, time=900.0))
    assert [change.event.time for change in changes_after(store.connection, first, 9999)] == [1000.0, 900.0]


def test_a_reject_met_at_every_poll_is_kept_once(store):
    reject = Reject("line 3", "latitude 95 is out of range", "x,95,\udc80")
    assert add_rejects(store.connection, "first", [reject], 0.0) == [reject]
    assert add_rejects(store.connection, "first", [replace(reject, where="line 4")], 60.0) == []
    assert [(row.where, row.reason) for row in list_rejects(store.connection)] == [("line 3", reject.reason)]


REVISED = replace(QUAKE, magnitude=4.6)
GONE = EventRecord("ci1", deleted=True)


@pytest.mark.parametrize(
    ("arrivals", "magnitudes"),
    [
        # The trusted feed's copy is one that the other has left behind, whichever came last.
        ([(QUAKE, "first"), (QUAKE, "second"), (REVISED, "second")], [4.6]),
        ([(QUAKE, "second"), (REVISED, "second"), (QUAKE, "first")], [4.6]),
        ([(QUAKE, "second"), (GONE, "second"), (QUAKE, "first")], []),
        ([(QUAKE, "first"), (GONE, "second")], []),
        ([(QUAKE, "first"), (QUAKE, "second"), (replace(QUAKE, event_type="quarry blast"), "second")], []),
        ([(replace(QUAKE, time=1000.7, magnitude=4.03), "first"), (QUAKE, "second"), (REVISED, "second")], [4.6]),
        # The stamps tell, or else they are the same for every version, as INGV's are.
        ([(replace(REVISED, updated=9.0), "second"), (replace(QUAKE, updated=8.0), "first")], [4.6]),
        ([(replace(REVISED, updated=9.0), "first"), (replace(QUAKE, updated=8.0), "second")], [4.6]),
        ([(replace(QUAKE, updated=8.0), "first"), (replace(REVISED, updated=8.0), "second")], [4.6]),
        # A revision that is taken back, and a deletion.
        ([(QUAKE, "second"), (REVISED, "second"), (REVISED, "first"), (QUAKE, "second")], [4.0]),
        ([(QUAKE, "first"), (GONE, "first"), (QUAKE, "second"), (GONE, "second"), (QUAKE, "second")], [4.0]),
        # The other feed's copy is the stale one, or is only rounded; or the trusted one is a correction of its own.
        ([(QUAKE, "first"), (REVISED, "first"), (QUAKE, "second")], [4.6]),
        ([(replace(QUAKE, magnitude=4.03), "first"), (QUAKE, "second")], [4.03]),
        ([(QUAKE, "second"), (replace(QUAKE, magnitude=4.3), "first"), (REVISED, "second")], [4.3]),
    ],
)
def test_a_stale_copy_never_outranks_a_newer_one(store, arrivals, magnitudes):
    for record, feed in arrivals:
        store.put(record, feed)
    assert list(store.magnitudes.values()) == magnitudes


def test_a_revision_keeps_the_picks_of_a_stale_copy(store):
    picks = (Pick("CCC", "P", 1003.0),)
    for record, feed in [(replace(QUAKE, picks=picks), "first"), (QUAKE, "second"), (REVISED, "second")]:
        store.put(record, feed)
    assert [(event.magnitude, event.picks) for event in stored_events(store.connection)] == [(4.6, picks)]
