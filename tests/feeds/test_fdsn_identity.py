"""Services that rename, split and reuse ids, followed into a real store."""

from dataclasses import replace

import pytest

from tests.feeds.harness import StoreInlet, fdsn_settings, following, heartbeats, quake, until
from tests.support.fdsn import FdsnServer


@pytest.mark.parametrize(
    ("agency", "old_id"),
    [("ingv", "answers"), ("ingv", "is unknown"), ("bare", "is unknown"), ("seiscomp", "is deleted")],
)
@pytest.mark.parametrize("moved_seconds", [0, 70])
async def test_an_event_that_quakeml_gives_a_new_id_is_never_counted_twice(agency, old_id, moved_seconds):
    old = quake("first", magnitude=5.9)
    new = replace(old, id="second", time=old.time + moved_seconds, magnitude=6.0 if moved_seconds else 5.9)
    with FdsnServer(agency, [quake("other", 1), old]) as server:
        async with following(fdsn_settings(server), StoreInlet()) as (inlet, _):
            await heartbeats(inlet, 1)
            events = {"other": server.events["other"], "second": new}
            if old_id == "answers":
                events["second"] = replace(new, aliases=("first",))
            elif old_id == "is deleted":
                events["first"] = replace(old, deleted=True)
            first_look, server.events = len(inlet.catalogs), events
            await heartbeats(inlet)
    assert all(catalog.keys() == {"other", "first"} for catalog in inlet.catalogs[first_look:])
    assert inlet.catalogs[-1]["first"] == new.magnitude


async def test_a_new_neighbour_of_an_event_that_a_short_list_leaves_out_is_another_event():
    mainshock = quake("main", magnitude=5.9)
    with FdsnServer("ingv", [mainshock]) as server:
        async with following(fdsn_settings(server), StoreInlet()) as (inlet, _):
            await heartbeats(inlet, 1)
            server.unlisted.add("main")
            server.put(replace(mainshock, id="after", time=mainshock.time + 20, magnitude=4.0))
            await heartbeats(inlet, 2)
    assert inlet.catalogs[-1] == {"main": 5.9, "after": 4.0}


async def test_an_event_that_the_usgs_splits_becomes_two_and_each_is_deleted_alone():
    small = quake("ci100", magnitude=3.1)
    with FdsnServer("usgs", [replace(small, aliases=("us200",))]) as server:
        async with following(fdsn_settings(server), StoreInlet()) as (inlet, _):
            await heartbeats(inlet, 1)
            server.put(small, replace(small, id="us200", time=small.time + 9, magnitude=5.6))
            await until(lambda: inlet.catalogs[-1] == {"ci100": 3.1, "us200": 5.6})
            server.delete("ci100")
            await until(lambda: "ci100" not in inlet.catalogs[-1])
            await heartbeats(inlet, 2)
    assert inlet.catalogs[-1] == {"us200": 5.6}


@pytest.mark.parametrize("public_id", ["smi:example.org/run-{}/event/1", "smi:example.org/event/7{:.0}"])
@pytest.mark.parametrize("step", [0, 0.1])
async def test_ids_that_end_alike_or_are_all_the_same_lose_no_event(public_id, step):
    events = [quake(number, 1 + number, magnitude=round(2 + number * step, 1)) for number in range(6)]
    with FdsnServer("bare", events, public_id=public_id) as server:
        async with following(fdsn_settings(server), StoreInlet()) as (inlet, _):
            await heartbeats(inlet)
    assert sorted(inlet.catalogs[-1].values()) == [event.magnitude for event in events]
