"""Two records are one event only when they can be one earthquake."""

import random
import sqlite3
from dataclasses import replace
from itertools import combinations, permutations
from pathlib import Path

import pytest

from seiswatch.formats.ids import short_id, twin_id
from seiswatch.formats.matching import can_be_one_earthquake
from seiswatch.formats.records import EventRecord
from seiswatch.store.database import _MIGRATIONS
from seiswatch.store.events import catalog_records
from seiswatch.store.revisions import revisions_of
from seiswatch.store.upsert import MergeRules, upsert_all
from seiswatch_detectors.times import DAY, HOUR, YEAR, format_time
from tests.support.loading import stored_events
from tests.support.stores import connection_to

START = 1.6e9
SMALL = EventRecord("ci100", START, 35.0, -117.0, 8.0, 3.1, "ml", "earthquake")
LARGE = EventRecord("us200", START + 9, 35.1, -117.1, 10.0, 5.6, "mww", "earthquake")


class Store:
    def __init__(self, path=":memory:"):
        self.connection = connection_to(path)

    def put(self, *records, feed="first", is_listing=False):
        rules = MergeRules(["first", "second"])
        return upsert_all(self.connection, feed, records, rules, 0.0, backfill=False, is_listing=is_listing)

    @property
    def magnitudes(self):
        return {event.id: event.magnitude for event in stored_events(self.connection)}

    def history(self, event_id):
        return [record.magnitude for _, record in revisions_of(self.connection, event_id)]


@pytest.fixture
def store():
    return Store()


def daily(name, count=6):
    return [
        EventRecord(name(day), START + day * DAY, 46 + day / 100, 7.0, 5.0, round(2 + day / 10, 1))
        for day in range(count)
    ]


def swiss(day):
    return f"smi:ch.example/KP2020{day}.MANUAL/20210101/event/1"


@pytest.mark.parametrize(
    ("public_id", "key"),
    [
        (swiss(3), "KP20203.MANUAL/20210101/event/1"),
        ("smi:example.org/run-a/17", "run-a/17"),
        ("smi:example.org/event/17", "17"),
        ("smi:example.org/17", "17"),
        ("smi:example.org/fdsnws/event/1/query?eventId=17", "17"),
        ("smi:local/0b1c2d3e-aaaa-4bbb-8ccc-123456789abc/event/17", "17"),
    ],
)
def test_an_id_that_ends_in_a_counter_keeps_its_path(public_id, key):
    assert short_id(public_id) == short_id(key) == key


def test_ids_that_end_alike_are_different_events_even_seconds_apart(store):
    store.put(replace(SMALL, id=swiss(1)), replace(LARGE, id=swiss(2)))
    assert sorted(store.magnitudes.values()) == [3.1, 5.6]


def test_a_reused_id_keeps_every_event_says_so_and_revises_the_right_one(store, caplog):
    records = daily(lambda _: "7", 30)
    assert store.put(*records) == {"new": 30}
    assert "29 events have the id of another" in caplog.text
    assert store.put(*records) == {"unchanged": 30}
    assert store.put(replace(records[2], time=records[2].time + 4, magnitude=6.0)) == {"revised": 1}
    assert len(store.magnitudes) == 30
    assert (store.magnitudes["7"], store.magnitudes[f"7@{format_time(records[2].time)}"]) == (2.0, 6.0)


def test_an_id_that_many_events_have_does_not_join_those_a_minute_apart(store):
    records = daily(lambda _: "1", 3)
    store.put(*records, replace(records[0], time=START + 60), replace(records[1], time=START + YEAR))
    assert len(store.magnitudes) == 5


def test_a_reused_id_deletes_its_newest_event_and_a_dated_id_any(store):
    records = daily(lambda _: "7", 3)
    store.put(*records, EventRecord("7", deleted=True), EventRecord("7", deleted=True))
    assert sorted(store.magnitudes.values()) == [2.0, 2.1]
    store.put(replace(records[1], id=f"7@{format_time(records[1].time)}", magnitude=4.0))
    store.put(EventRecord(f"7@{format_time(START)}", deleted=True))
    assert list(store.magnitudes.values()) == [4.0]


@pytest.mark.parametrize(
    "change",
    [
        {"time": START + 70, "latitude": 38.0, "magnitude": 5.0},
        {"time": START - YEAR},
        {"time": START + 9 * HOUR},
        {"longitude": 117.0},
        {"latitude": -35.0, "depth_km": 3.0},
    ],
)
@pytest.mark.parametrize("feed", ["first", "second"])
def test_a_large_revision_or_a_corrected_slip_is_the_same_event(store, change, feed):
    store.put(SMALL, feed=feed)
    store.put(replace(SMALL, **change))
    [event] = stored_events(store.connection)
    assert (event.id, {name: getattr(event, name) for name in change}) == ("ci100", change)


def test_a_slip_that_comes_again_after_its_correction_is_no_new_event(store):
    slip = replace(SMALL, time=START - YEAR, updated=1.0)
    store.put(slip, replace(SMALL, updated=2.0), replace(SMALL, magnitude=3.3, updated=3.0), slip)
    assert store.magnitudes == {"ci100": 3.3}


def test_the_id_of_a_deleted_event_can_be_used_again(store):
    store.put(SMALL, EventRecord("ci100", deleted=True), replace(LARGE, id="ci100", time=START + YEAR))
    assert store.magnitudes == {"ci100": 5.6}


def test_small_steps_do_not_carry_an_event_far(store):
    store.put(*(replace(SMALL, time=START + 200 * step, magnitude=3.0 + step) for step in range(3)))
    assert sorted(store.magnitudes.values()) == [4.0, 5.0]


@pytest.mark.parametrize("stamps", [(None, None, None), (1.0, 2.0, 2.0), (2.0, 3.0, 1.0)])
@pytest.mark.parametrize("order", list(permutations(range(2))))
@pytest.mark.parametrize("magnitude", [5.6, 3.2])
@pytest.mark.parametrize("was_apart", [False, True])
def test_an_event_that_the_agency_splits_becomes_two(store, stamps, order, magnitude, was_apart):
    if was_apart:
        store.put(SMALL, replace(LARGE, magnitude=magnitude))
    joined = replace(SMALL, aliases=("us200",), updated=stamps[0])
    store.put(joined)
    assert store.magnitudes == {"ci100": 3.1}
    halves = replace(SMALL, updated=stamps[1]), replace(LARGE, magnitude=magnitude, updated=stamps[2])
    store.put(*(halves[index] for index in order))
    assert store.magnitudes == {"ci100": 3.1, "us200": magnitude}
    assert set(store.history("us200")) == {magnitude}
    if joined.updated:
        assert store.put(joined) == {"unchanged": 1}
    store.put(EventRecord("ci100", aliases=("us200",), deleted=True))
    assert store.magnitudes == {"us200": magnitude}


def test_a_former_id_splits_off_at_once_only_if_its_event_is_plainly_another(store):
    store.put(replace(SMALL, aliases=("us200", "nc300")), LARGE, replace(SMALL, id="nc300", magnitude=3.3))
    assert store.magnitudes == {"ci100": 3.3, "us200": 5.6}


def test_an_old_message_under_a_former_id_is_no_split_but_a_listing_is(store):
    first, renamed = replace(SMALL, updated=1.0), replace(SMALL, id="us200", magnitude=3.4)
    store.put(first, replace(renamed, aliases=("ci100",), updated=2.0), first, replace(renamed, updated=3.0), first)
    assert store.magnitudes == {"ci100": 3.4}
    store.put(first, is_listing=True)
    assert store.magnitudes == {"ci100": 3.1, "us200": 3.4}


def test_a_split_takes_the_other_feeds_report_along(store):
    store.put(replace(SMALL, aliases=("us200",)))
    store.put(replace(LARGE, id="eu1", magnitude=5.5), feed="second")
    store.put(SMALL, LARGE)
    assert sorted(store.magnitudes.values()) == [3.1, 5.6]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_no_choice_of_ids_merges_two_distant_earthquakes(store, seed):
    rng = random.Random(seed)
    names = ["", "1", "2", "70012340", "700123401", "700123402", swiss(1), swiss(2), "smi:x/event/1", "first:1"]
    names += [f"1@{format_time(START)}"]
    # Some are just beyond a revision's reach of their neighbours, in time alone or in space alone.
    cells = rng.sample([(step, row) for step in (0, 1, 2, 3, 10_000) for row in range(4)], 10)
    truth = [
        EventRecord("", START + 330 * step + rng.random(), 5.0 * row + rng.random() / 10, 20.0, 9.0, 3 + index / 10)
        for index, (step, row) in enumerate(cells)
    ]
    assert not any(can_be_one_earthquake(a, b) for a, b in combinations(truth, 2))
    for quake in rng.sample(truth * 3, 30):
        feed, aliases = rng.choice(["first", "second", "third"]), tuple(rng.sample(names[1:], rng.randrange(3)))
        moved = replace(quake, time=quake.time + rng.random(), latitude=quake.latitude + rng.random() / 10)
        stamp = rng.choice([None, rng.random()])
        store.put(replace(moved, id=rng.choice(names), aliases=aliases, updated=stamp), feed=feed)

    assert set(store.magnitudes.values()) == {quake.magnitude for quake in truth}
    assert all(set(store.history(event_id)) == {magnitude} for event_id, magnitude in store.magnitudes.items())


def test_an_event_with_no_id_is_revised_when_it_comes_again(store):
    store.put(replace(SMALL, id=""))
    assert store.put(replace(SMALL, id="", magnitude=3.4)) == {"revised": 1}
    assert list(store.magnitudes.values()) == [3.4]


def test_rows_with_no_id_that_differ_in_magnitude_stay_two_events_however_they_come_again(store):
    def rows(*magnitudes):
        first = replace(SMALL, id="")
        return [
            replace(first, id=twin_id(first.key, ordinal) if ordinal > 1 else "", magnitude=magnitude)
            for ordinal, magnitude in enumerate(magnitudes, 1)
        ]

    assert store.put(*rows(3.4, 1.2)) == {"new": 2}
    assert store.put(*rows(1.2, 3.4), *rows(1.2), *rows(3.4)) == {"unchanged": 4}
    store.put(*rows(3.5, 1.2))
    assert sorted(store.magnitudes.values()) == [1.2, 3.5]


def test_a_report_with_no_origin_does_not_link_distant_ones(store):
    store.put(SMALL)
    store.put(replace(LARGE, time=START + YEAR), feed="second")
    store.put(EventRecord("ci100", aliases=("us200",)), feed="third")
    assert store.magnitudes == {"ci100": 3.1, "us200": 5.6}


def test_an_event_keeps_its_place_name_or_takes_another_feeds(store):
    store.put(SMALL, replace(LARGE, time=START + DAY, place="Trona"))
    store.put(replace(SMALL, id="eu1", place="Ridgecrest"), feed="second")
    assert [record.place for _, record in catalog_records(store.connection)] == ["Ridgecrest", "Trona"]


# What schema 4 made of these, each in the feed of its name. The dump was written by the release of that schema.
MERGED = {
    "swiss": daily(swiss),
    "isc": [replace(each, time=each.time + YEAR) for each in daily(lambda day: f"70012340{day}", 3)],
    "reused": [replace(each, time=each.time + 2 * YEAR) for each in daily(lambda _: "x", 3)],
    "usgs": [replace(each, time=each.time + 3 * YEAR, updated=2.0) for each in (LARGE, SMALL)],
    "north": [replace(SMALL, id="77", time=START + 4 * YEAR)],
    "south": [replace(LARGE, id="77", time=START + 4 * YEAR + DAY, latitude=-40.0)],
}


def upgraded(tmp_path, rows):
    with sqlite3.connect(tmp_path / "old.db") as connection:
        connection.execute("PRAGMA synchronous = OFF")
        for number in range(1, 5):
            connection.executescript(f"{_MIGRATIONS[number].read_text()}; PRAGMA user_version = {number}")
        connection.executescript(rows)
    connection.close()
    return Store(tmp_path / "old.db")


@pytest.fixture
def released(tmp_path):
    return upgraded(tmp_path, (Path(__file__).parent / "merged-schema-4.sql").read_text())


def test_a_released_store_keeps_its_ids_and_parts_what_it_merged_when_read_again(released):
    before = released.magnitudes
    assert before == {"1": 2.5, "70012340": 2.2, "x": 2.2, "ci100": 3.1, "77": 3.1}
    for feed, records in MERGED.items():
        released.put(*records, feed=feed)
    events = stored_events(released.connection)
    given = sorted((each.time, each.magnitude) for records in MERGED.values() for each in records)
    assert [(event.time, event.magnitude) for event in events] == given
    assert before.items() <= released.magnitudes.items()
    assert all(set(released.history(event.id)) == {event.magnitude} for event in events)
    assert all(released.put(*records, feed=feed).keys() == {"unchanged"} for feed, records in MERGED.items())


def test_an_upgraded_store_passes_the_integrity_check(released):
    assert released.connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_an_upgrade_corrects_which_types_are_earthquakes(tmp_path):
    were_earthquakes = {"outside of network interest": 1, "Volcano-Tectonic": 0, "BDC": 0, "quarry blast": 0, "": 1}
    rows = [
        f"INSERT INTO events VALUES ('{name}', 'old', 1, 2, 3, 4, 5, '', '{name}', NULL, 0, {was}, 0);"
        for name, was in were_earthquakes.items()
    ]
    assert upgraded(tmp_path, "".join(rows)).magnitudes.keys() == {"Volcano-Tectonic", "BDC", ""}


def test_an_event_under_a_shorter_released_id_is_still_revised_and_deleted(released):
    released.put(EventRecord(swiss(2), deleted=True), replace(MERGED["swiss"][-1], magnitude=4.0), feed="swiss")
    assert released.magnitudes["1"] == 4.0
    released.put(EventRecord(swiss(5), deleted=True), feed="swiss")
    assert "1" not in released.magnitudes
