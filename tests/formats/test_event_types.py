"""What counts as an earthquake, and the warning when much of a file does not."""

import io
import json

import pytest

from seiswatch.formats import ReadOptions, read_events
from seiswatch.formats.left_out import left_out_warning
from tests.support.documents import event, magnitude, origin, parse, quakeml

REJECTED = "<evaluationStatus>rejected</evaluationStatus>"


def typed(*types):
    return "time,lat,lon,depth,mag,eventtype\n" + "".join(f"2021-03-1{n},1,2,3,4,{t}\n" for n, t in enumerate(types))


@pytest.mark.parametrize(
    "name", ["volcano-tectonic", "Volcano_Tectonic", "fluid injection", "re", "Ke", "BDC", "天然地震"]
)
def test_earthquakes(name):
    assert parse(typed(name))[0][0].is_earthquake


@pytest.mark.parametrize("name", ["outside of network interest", "not locatable", "duplicate", "other", "qb", "Sm"])
def test_others(name):
    assert not parse(typed(name))[0][0].is_earthquake


def test_a_rejected_origin_withdraws_its_event_in_every_format(save):
    message = {"id": "a", "time": "2021-03-14", "lat": 1, "lon": 2, "mag": 3, "evaluationstatus": "rejected"}
    table = ",".join(message) + "\n" + ",".join(map(str, message.values()))
    standing = save(quakeml(event("a", origin(), magnitude())))
    assert len(read_events(standing)) == 1
    for text in (quakeml(event("a", origin(inside=REJECTED), magnitude())), json.dumps(message), table):
        assert read_events([standing, save(text)]) == []


def test_what_is_rejected_is_passed_over_unless_it_is_the_preferred_origin():
    both = origin(latitude=1, name="bad", inside=REJECTED), origin(latitude=2, name="good")
    sizes = magnitude(7, "Mw").replace("</type>", f"</type>{REJECTED}"), magnitude(4, "ML")
    preferring = (
        "<preferredOriginID>smi:x/bad</preferredOriginID>",
        "<preferredMagnitudeID>smi:x/Mw</preferredMagnitudeID>",
    )
    passed, withdrawn = parse(quakeml(event("a", *both, *sizes, preferring[1]), event("b", *both, preferring[0])))[0]
    assert (passed.latitude, passed.magnitude, passed.deleted, withdrawn.deleted) == (2, 4, False, True)


@pytest.mark.filterwarnings("ignore")
def test_seiscomp_xml_keeps_its_own_types_and_statuses():
    import obspy

    events = [
        event(name, origin(name=name, inside=inside), magnitude(scale=name), "<type>explosion</type>")
        for name, inside in (("a", ""), ("b", REJECTED))
    ]
    written = io.BytesIO()
    obspy.read_events(io.BytesIO(quakeml(*events).encode()), format="QUAKEML").write(written, format="SCML")
    volcanic, rejected = parse(written.getvalue().replace(b">explosion<", b">volcano-tectonic<"))[0]
    assert (volcanic.is_earthquake, volcanic.deleted, rejected.deleted) == (True, False, True)


@pytest.mark.parametrize("format_name", ["table", "quakeml"])
def test_a_large_share_left_out_is_said_with_a_remedy_that_works(format_name, save, caplog):
    types = ["other"] * 3 + ["earthquake"] * 7
    events = (event(f"e{n}", origin(), magnitude(), f"<type>{name}</type>") for n, name in enumerate(types))
    path = save(typed(*types) if format_name == "table" else quakeml(*events))
    assert len(read_events(path)) == 7
    assert "3 of 10 events (30%) are kept from the detectors: 3 of type 'other'." in caplog.text
    assert "--columns type=none" in caplog.text
    caplog.clear()
    assert len(read_events(path, ReadOptions(columns="type=none"))) == len(read_events(path, any_type=True)) == 10
    assert not caplog.text


def test_the_warning():
    assert left_out_warning(100, {"other": 20}) is None
    assert left_out_warning(0, {}) is None
    for_a_feed = left_out_warning(100, {"a": 9, "b": 5, "c": 3, "d": 2, "e": 1}, 10)
    assert for_a_feed.startswith("30 of 100 events (30%)")
    assert "3 of other types, 10 without a magnitude" in for_a_feed
    assert "include_non_earthquakes" in for_a_feed
    assert "--columns" not in for_a_feed
    for_files = left_out_warning(4, {"a": 2}, 2, options=ReadOptions(columns="mag=ML"))
    assert "--columns magnitude=ML,type=none" in for_files
    assert "--columns 'magnitude=ML|HEADER'" in for_files
