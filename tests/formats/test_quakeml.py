"""QuakeML, and the bulletins that ObsPy translates to it."""

import io

import pytest

from seiswatch_detectors.events import Pick
from seiswatch_detectors.times import parse_time
from tests.support.documents import HYPODD, ORIGINS, QUAKEML, event, magnitude, origin, origins, parse, quakeml


def only(*parts):
    (record,), rejects = parse(quakeml(event("a", *parts)))
    assert rejects == []
    return record


def test_the_preferred_origin_is_matched_within_the_event():
    both = origin(latitude=1, name="first"), origin(latitude=2, name="second")
    assert only(*both, "<preferredOriginID> smi:x/second </preferredOriginID>").latitude == 2
    assert only(*both, "<preferredOriginID>smi:x/elsewhere</preferredOriginID>").latitude == 1


def test_the_magnitude_is_the_preferred_then_mw_then_the_largest():
    mb, ms, mw = magnitude(5, "mb"), magnitude(6, "Ms"), magnitude(5.5, "Mww")
    assert only(origin(), ms, mb, mw, "<preferredMagnitudeID>smi:x/mb</preferredMagnitudeID>").magnitude == 5
    assert only(origin(), ms, mb, mw).magnitude_type == "Mww"
    assert only(origin(), mb, ms).magnitude == 6


def test_an_event_waits_for_its_origin_and_magnitude():
    assert only(origin()).to_event() is None
    assert only(magnitude()).to_event() is None


def test_types():
    assert only("<type>not existing</type>").deleted
    assert only(origin(), "<type>induced earthquake</type>").is_earthquake
    assert not only(origin(), "<type>quarry_blast</type>").is_earthquake
    assert only(origin(), '<type>earthquake</type><x:type xmlns:x="urn:x">L</x:type>').event_type == "earthquake"


def test_the_place_is_the_most_telling_description():
    def place(*kinds, inside=""):
        texts = {"felt report": "Felt", "region name": "Utah", "nearest cities": "Ogden\nProvo", "earthquake name": "a"}
        parts = (f"<description><text>{texts[kind]}</text><type>{kind}</type></description>" for kind in kinds)
        return only(origin(inside=inside), *parts).place

    assert place("felt report", "region name", "nearest cities") == "Ogden"
    assert place("earthquake name", "region name") == "Utah"
    assert place("felt report", inside="<region>Nevada</region>") == "Nevada"


def test_what_fails_the_whole_document_in_obspy_costs_at_most_one_event():
    info = "<creationInfo><creationTime>2021-05-01T00:00:00Z</creationTime></creationInfo>"
    records, (reject,) = parse(
        quakeml(
            event("comment", "<!-- note -->", origin(latitude="<!-- x -->35")),
            event("nan", origin(latitude="NaN")),
            event("doubled", origin(), info, info),
        )
    )
    assert [(record.key, record.updated) for record in records] == [
        ("comment", None),
        ("doubled", parse_time("2021-05-01")),
    ]
    assert (reject.key, reject.reason) == ("nan", "the latitude is missing")


def test_a_pick_takes_its_phase_from_the_arrival():
    picks = "".join(
        f'<pick publicID="smi:x/{name}"><time><value>2021-03-14T15:09:30Z</value></time>'
        f'<waveformID networkCode="{network}" stationCode="{name}"/><phaseHint>P</phaseHint></pick>'
        for name, network in (("AAA", "CI"), ("BBB", ""))
    )
    record = only(picks, origin(inside="<arrival><phase>Pg</phase><pickID>smi:x/AAA</pickID></arrival>"))
    time = parse_time("2021-03-14T15:09:30Z")
    assert record.picks == (Pick("CI.AAA", "Pg", time), Pick("BBB", "P", time))


def test_a_declared_encoding_is_believed():
    data = quakeml(event("Сочи", origin())).replace("UTF-8", "windows-1251").encode("cp1251")
    assert parse(data)[0][0].key == "Сочи"


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("format_name", ["NORDIC", "SCML"])
def test_bulletins_read_alike_each_time(format_name, tmp_path):
    from obspy import read_events

    path = tmp_path / "bulletin"
    catalog = read_events(io.BytesIO(QUAKEML.replace("smi:x/o", "smi:x/p/o", 1).encode()), format="QUAKEML")
    for each in catalog:
        each.magnitudes[0].origin_id, each.magnitudes[0].magnitude_type = each.origins[0].resource_id, "ML"
    catalog.write(str(path), format=format_name)
    assert origins(path.read_bytes()) == [pytest.approx(row, abs=0.051) for row in ORIGINS]
    assert parse(path.read_bytes()) == parse(path.read_bytes())
    assert [record.place for record in parse(path.read_bytes())[0]] == ["Peñón" if format_name == "SCML" else "", ""]


def test_a_bad_event_in_a_phase_file_leaves_the_others():
    records, (reject,) = parse(HYPODD + "# 2021 13 1 0 0 0 1 1 1 1 0 0 0 300\n" + HYPODD.replace("00\n", "01\n"))
    assert [(record.key, len(record.picks)) for record in records] == [("100", 1), ("200", 1), ("101", 1), ("201", 1)]
    assert reject.where == "line 5"
