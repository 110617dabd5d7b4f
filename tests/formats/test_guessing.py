"""Tables whose headers do not say enough: what is assumed, and hints that lead to the right result."""

import json
import re
import shlex

import pytest

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.times import parse_time
from tests.support.documents import FDSN_TEXT, event, origin, origins, parse, quakeml

TIME = parse_time("2021-03-14T15:09:26")


def table(header, *rows):
    return "\n".join([f"{header},lat,lon,depth", *(f"{row},35,-117,8" for row in rows), ""])


def refusal(text, **options):
    with pytest.raises(InputError) as caught:
        parse(text, **options)
    return str(caught.value)


def hinted_columns(message):
    return shlex.split(re.search(r"\(--columns (.*)\)", message)[1])[0]


@pytest.mark.parametrize(
    ("header", "cells", "assumed"),
    [
        ("dag,ot", "2021/03/14,15:09:26", ["'dag' is the date"]),
        ("date,klokke", "2021-03-14,15:09:26", ["'klokke' is the time of day"]),
        ("kod,klokke,dag", "20210314150926,3:09:26 PM,14.03.2021", ["'dag' is the date", "'klokke' is the time of"]),
        ("occurred", "2021-03-14 15:09:26", ["'occurred' is the date and time"]),
        ("here,occurred UTC", "2021-03-14 18:09:26,2021-03-14 15:09:26", ["'occurred UTC' is the date and time"]),
        ("occurred (UTC+3)", "2021-03-14 18:09:26", ["is the date and time"]),
        ("year,month,day,klokke", "2021,3,14,15:09:26", ["'klokke' is the time of day"]),
        ("date,klokke", "2021-03-14,15.09.26", ["'klokke' is the time of day"]),
        ("date,entered,at", "2021-03-14,2021-04-20 08:00,2021-03-14 15:09:26", ["'at' is the date and time"]),
        ("time,klokke", "2021-03-14,15:09:26", ["'klokke' is the time of day"]),
        ("dag,hour,minute,second", "20210314,15,9,26", ["'dag' is the date"]),
        ("date,year,month,day,hour,minute,second", "2021-03-14 15:09:26,2021,3,14,15,9,2", []),
        ("date,duration", "2021-03-14 15:09:26,00:01:30", []),
        ("date,time", "2021-03-14T00:00:00.000Z,15:09:26", []),
        ("Date-Time,Month,Year", "14 March 2021 - 03:09:26 PM,March,2021", []),
        ("time", "2021年3月14日15时09分26秒", []),
    ],
)
def test_dates_and_times_are_found_by_their_values(header, cells, assumed, caplog):
    assert origins(table(f"{header},mag", f"{cells},3"))[0][0] == TIME
    assert len(caplog.records) == len(assumed)
    for words in assumed:
        assert words in caplog.text


def test_times_are_found_in_a_table_with_no_header():
    assert origins("2021-03-14,15:09:26,35,-117,3\n", columns="lat=3,lon=4,mag=5") == [(TIME, 35, -117, None, 3)]


def test_two_columns_of_times_are_not_chosen_between():
    text = table("occurred,entered,size", "2021-03-14 15:09:26,2021-03-20 08:00:00,3")
    message = refusal(text, columns="mag=size")
    assert "both 'occurred' and 'entered'" in message
    assert origins(text, columns=hinted_columns(message))[0][0] == TIME


def test_times_of_day_with_no_date_are_refused():
    message = refusal(table("day number,ot,mag", "73,15:09:26,3"))
    assert "no date column" in message
    assert "--columns date=HEADER" in message


def test_a_table_with_an_event_id_is_not_taken_for_seismic_handlers_format():
    text = "Event ID\tDate time\tLatitude\tLongitude\tMagnitude\tMag Type\nbmg1\t2021-03-14 15:09:26\t-7\t110\t3\tM\n"
    assert origins(text) == [(TIME, -7, 110, None, 3)]
    with pytest.raises(InputError, match="no latitude column"):
        parse(text.replace("Latitude", "Y"))


def test_seconds_may_lack_their_leading_zero():
    assert origins("YEAR MONTH DAY HOUR MIN SEC LAT LON Mw\n2021 3 14 15 9 .5 35 -117 3\n")[0][0] == TIME - 25.5


def test_a_place_may_end_a_row_of_spaces():
    records, _ = parse(
        "date time lat lon mag place\n" + "2021-03-14 15:09 35 -117 3 Salt Lake, CA\n2021-03-14 16:09 1 2 3\n"
    )
    assert [record.place for record in records] == ["Salt Lake, CA", ""]


@pytest.mark.parametrize(
    ("cell", "timezone"),
    [
        ("2021-03-14 20:39:26 IST", "Asia/Kolkata"),
        ("2021-03-14 20:39:26 IST", "+05:30"),
        ("2021-03-15 00:09:26 JST", None),
        ("2021-03-15 00:09:26 (JST)", "Europe/Rome"),
        ("2021-03-14 23:09:26 WITA", "Asia/Jakarta"),
    ],
)
def test_zone_letters(cell, timezone):
    assert origins(table("time,mag", f"{cell},3"), timezone=timezone)[0][0] == TIME


def test_zone_letters_with_several_meanings_need_the_option():
    _, (reject,) = parse(table("time,mag", "2021-03-14 20:39:26 IST,3"))
    assert "zone IST" in reject.reason
    assert "--timezone Asia/Kolkata" in reject.reason
    assert "--timezone Asia/Jakarta" in refusal(table("Time (WIB),mag", "2021-03-14 22:09:26,3"))


def test_zone_letters_settle_the_hour_that_came_twice():
    text = table("time,mag", "2021-11-07 01:30 PDT,3", "2021-11-07 01:30 PST,3")
    first, second = origins(text, timezone="America/Los_Angeles")
    assert (first[0], second[0]) == (parse_time("2021-11-07T08:30"), parse_time("2021-11-07T09:30"))


SCALES = table(
    "dag,MD,ML,Mw,Mx", "2021-03-14,0,5.5,5.6,5.6", "2021-03-15,0.0,4.1,0,4.1", "2021-03-16,3.7,0,,3.7"
).replace("dag", "Dag nr")


def test_the_magnitude_hint_is_the_fullest_column_and_keeps_the_choices_given():
    message = refusal(SCALES, columns="date=Dag nr")
    assert "'MD' in 1, 'ML' in 2, 'Mw' in 1, 'Mx' in 3" in message
    assert hinted_columns(message) == "date=Dag nr,magnitude=Mx"


def test_where_no_column_is_full_the_hint_names_several():
    text = SCALES.replace("Mx", "rms")
    records, _ = parse(text, columns=hinted_columns(refusal(text)))
    assert [(record.magnitude, record.magnitude_type) for record in records] == [(5.5, "ml"), (4.1, "ml"), (3.7, "md")]


def test_a_zero_among_scales_is_no_magnitude(caplog):
    assert [row[4] for row in origins(SCALES, columns="mag=MD")] == [None, None, 3.7]
    assert "most values of 'MD' are 0" in caplog.text
    assert "magnitude=Mx" in caplog.text
    assert origins(table("time,mag", "2021-03-14,0.0"))[0][4] == 0


def test_an_unknown_magnitude_header_is_offered_only_if_it_has_values():
    text = table("time,mag_a,mag_b,mag_err", "2021-03-14,0,3.1,0.1", "2021-03-15,0,3.2,0.1")
    assert hinted_columns(refusal(text)) == "magnitude=mag_b"


def test_a_tie_offers_the_column_that_has_values():
    text = "time,lat,lon,depth,Depth,mag\n2021-03-14,35,-117,0,8,3\n"
    assert origins(text, columns=hinted_columns(refusal(text)))[0][3] == 8


def test_a_choice_that_is_not_there_is_not_asked_for_again():
    message = refusal(SCALES, columns="mag=Ms")
    assert "names 'Ms' as the magnitude, but" in message
    assert "'ML'" in message


def test_metres_under_a_header_that_says_kilometres(caplog):
    text = FDSN_TEXT.replace("|8.25|", "|8250|").replace("|110|", "|110000|")
    assert "though the header says km" in refusal(text)
    assert origins(text, depth_unit="m") == origins(FDSN_TEXT) == origins(FDSN_TEXT, depth_unit="m")
    assert caplog.text.count("read as metres") == 1


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table("time,mag", "2021-03-14,3").replace(",8\n", ",8000000\n"), {"depth_unit": "m"}),
        (json.dumps({"time": "2021-03-14", "lat": 1, "lon": 2, "depth_km": 8000}), {"depth_unit": "m"}),
        (json.dumps({"time": "2021-03-14", "lat": 35, "lon": 117}), {"swap_coordinates": True}),
        (quakeml(event("a", origin(depth=8_000_000))), {}),
        (quakeml(event("a", origin(latitude=117, longitude=35))), {}),
    ],
)
def test_no_hint_names_an_option_that_is_given_or_would_do_nothing(text, options):
    _, (reject,) = parse(text, **options)
    assert "(--" not in reject.reason
