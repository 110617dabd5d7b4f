"""Agencies' own exports, read with no option."""

import csv
import shlex

import pytest

from seiswatch.formats import ReadOptions, read_events, read_picks, read_records
from seiswatch.formats.catalog import read_catalog
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Pick
from seiswatch_detectors.times import parse_time
from tests.support.agency_exports import (
    CENC,
    EXPORTS,
    FIRST,
    ISC_CATALOGUE,
    ISF_EVENTS,
    JMA_SEARCH,
    KOERI_LIST,
    isf_event,
    isf_origin,
)
from tests.support.data import real_data
from tests.support.documents import origins, parse


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_reads_right_and_reaches_the_detectors(name, save):
    text, place = EXPORTS[name]
    assert origins(text)[0] == FIRST
    assert parse(text)[0][0].place == place
    assert parse(text.replace("\n", "\r\n").encode("utf-16")) == parse(text)
    assert len(read_events(save(text))) == 2


@pytest.mark.parametrize(
    ("text", "code_page"), [(CENC, "gbk"), (JMA_SEARCH, "shift_jis"), (KOERI_LIST.replace("TUZ", "İZ"), "cp1254")]
)
def test_a_code_page_is_known_by_the_header(text, code_page):
    assert parse(text.encode(code_page)) == parse(text)


def test_a_customary_zone_is_announced_and_yields_to_the_option(caplog):
    assert origins(JMA_SEARCH, timezone="UTC")[0][0] == parse_time("2021-03-15T00:09")
    assert not caplog.text
    parse(JMA_SEARCH)
    assert "assumed that times are at UTC+09:00" in caplog.text
    assert origins(CENC, timezone="UTC")[0] == FIRST


def test_scedc_keeps_its_types_and_its_missing_magnitudes():
    text = EXPORTS["scedc"][0].replace("re  r 3.10 l", "qb  l 0.00 n")
    assert [(r.id, r.is_earthquake, r.magnitude, r.magnitude_type) for r in parse(text)[0]] == [
        ("39000001", True, 4.6, "w"),
        ("39000002", False, None, "n"),
    ]


def test_scsn_rows_have_degrees_and_minutes():
    records, (reject,) = parse(
        "year: 2021\n#YYY MM DD  HH mm SS.ss  LATITUDE LONGITUDE Q MAG     DEPTH NPH    RMS   EVID\n"
        "2021 03 14  15 09 00.00  35  7.50-117 30.00 A 4.6      8.00 30     0.17 39000001\n"
        "2021 03 15  05 00 00.00  32 30.00-115  0.00 D 0.0     -0.50123     0.07  3900002\n"
        "2021 03 15  06 00 00.00  32 30.00\n"
    )
    assert [(r.id, r.time, r.latitude, r.longitude, r.depth_km, r.magnitude) for r in records] == [
        ("39000001", FIRST[0], 35.125, -117.5, 8, 4.6),
        ("3900002", parse_time("2021-03-15T05:00"), 32.5, -115, -0.5, None),
    ]
    assert (reject.where, reject.reason) == ("line 5", "the line is not a row of SCEDC's SCSN format")


def test_noaa_has_early_years_and_incomplete_times(caplog):
    more = "".join(f"\t{date}\t\t\t\tX\t40\t14\t\t6\t\n" for date in ("62\t2\t5", "1902\t8\t", "-426\t6\t1"))
    records, rejects = parse(EXPORTS["noaa search"][0] + more)
    assert [record.time for record in records[1:]] == [parse_time("0869-07-13"), parse_time("0062-02-05")]
    assert [reject.reason for reject in rejects] == [
        "the day is missing",
        "the time is not between the years 2 and 3000",
    ]
    assert caplog.text.count("no hour or no minute") == 1


def test_an_isc_row_may_have_no_magnitude_and_keeps_its_type():
    text = ISC_CATALOGUE.replace(",ISC      ,mb    , 4.0", "").replace("612345672,ke", "612345672,km")
    records, rejects = parse(text * 2)
    assert [(r.magnitude, r.magnitude_type, r.is_earthquake) for r in records] == [
        (4.6, "MW", True),
        (None, "", False),
    ] * 2
    assert rejects == []


def test_isf_ids_are_kept_whole():
    assert [record.key for record in parse(ISF_EVENTS)[0]] == ["612345671", "612345672"]


def test_isf_takes_the_prime_origin_or_else_the_last_hypocentre():
    def chosen(*lines):
        return parse(isf_event(1, *lines))[0][0]

    first, second = isf_origin(latitude=1, kind="sm"), isf_origin(latitude=2, kind="uk")
    assert chosen(first, " (#PRIME)", second).latitude == 1
    assert chosen(first, second).latitude == 2
    assert chosen(first, second, " (#CENTROID)").latitude == 1
    assert chosen(first, second).event_type == "mining explosion"
    assert chosen(second).is_earthquake


def test_isf_magnitudes_and_picks(save):
    text = isf_event(
        7,
        isf_origin("2021/03/14 23:59:50"),
        magnitudes=("MS     6.1          ABC", " (a remark)", "Mw     5.9          ABC", "Year Volume", "2021   9.9"),
        phases=("AAA     0.73  30.0 Pg       23:59:58.5", "BBB     9.73       S        00:02:00", "CCC     1.00"),
    )
    assert parse(text)[0][0].magnitude == 5.9
    assert read_picks(save(text)) == {
        "7": (Pick("AAA", "Pg", parse_time("2021-03-14T23:59:58.5")), Pick("BBB", "S", parse_time("2021-03-15T00:02")))
    }


def test_a_bad_isf_event_leaves_the_others():
    text = isf_origin() + "\n" + isf_event(5, isf_origin(latitude=95)) + ISF_EVENTS + isf_event(6, isf_origin()[:48])
    records, rejects = parse(text)
    assert len(records) == 2
    assert [(reject.key, reject.reason) for reject in rejects] == [
        ("", "the origin has no line 'Event ID' above it"),
        ("5", "the latitude 95 is not between -90 and 90"),
        ("6", "the origin line is cut short"),
    ]


def test_numbers_in_the_columns_of_ndk_do_not_make_it_ndk():
    with pytest.raises(InputError, match="its format is unknown"):
        parse(" PDE   1997 0305112233.44  -20.500 170.250 35  N  0.905.1405.2Z505.60MwHRV  5.50MwGS   100200\n" * 6)


def test_the_cases_in_real_layouts():
    folder = real_data("cases")
    for case in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        flags = shlex.split(case["options"])
        options = ReadOptions(**{f[2:].replace("-", "_"): v for f, v in zip(flags[::2], flags[1::2], strict=True)})
        if case["n_events"]:
            first = next(read_records(folder / case["file"], options))
            numbers = [float(case[name]) for name in ("latitude", "longitude", "depth_km", "magnitude")]
            assert [first.latitude, first.longitude, first.depth_km, first.magnitude] == numbers, case
            assert first.time == parse_time(case["time"]), case
            assert len(read_catalog([folder / case["file"]], options)) == int(case["n_events"]), case
