"""Every sentence is true when it is sent, and what stops being true is corrected."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from lxml import etree

from seiswatch.delivery.cap import cap_document
from seiswatch.delivery.settings import CapSettings
from seiswatch.formats.records import EventRecord
from seiswatch.incidents import duty as on_duty
from seiswatch.incidents import review
from seiswatch.incidents.bulletin import bulletin_page
from seiswatch.incidents.history import incident_at
from seiswatch.messages.message import Message
from seiswatch.store.outbox import Delivery
from seiswatch_detectors.outlook.usgs import usgs_forecast
from seiswatch_detectors.times import DAY, HOUR, parse_time
from tests.support.duty import DETECTORS, RIDGECREST

RELEASED = Path(__file__).parents[1] / "promises/released"
GLOBE = [{"name": "world", "detectors": {"etas": {"min_magnitude": 5, "max_depth_km": 70}}}]
ABRA = (17.7, 120.8)


def cap_of(body):
    delivery = Delivery(Message.from_json(body), 1, "msg", "public", 0, 0, "delivered", 1, None, None, 0)
    root = etree.fromstring(cap_document(CapSettings(name="public", type="cap"), delivery, []))
    return {etree.QName(each).localname: each.text for each in root.iter()}


def region(name="here", **box):
    return {"name": name, "box": {"south": 32, "north": 37, "west": -122, "east": -114} | box, "detectors": DETECTORS}


async def with_ordinary_rate(rig):
    past = (EventRecord(f"p{n}", rig.now - (n + 1) * 9 * DAY, *RIDGECREST, 8.0, 3.2) for n in range(60))
    await rig.post(*past, backfill=True)


@pytest.mark.slow
@pytest.mark.parametrize("days", [9, 40])
@pytest.mark.parametrize("has_history", [False, True])
async def test_an_outage_ends_in_one_message_about_the_present(duty, days, has_history):
    rig = duty()
    if has_history:
        await with_ordinary_rate(rig)
    await rig.quake("main", 7.1)
    rig.now += days * DAY
    rig.restart()
    (message,) = await rig.post()
    assert parse_time(message["outlook"]["time"]) > rig.now - 7 * DAY
    assert "a larger earthquake there" not in message["summary"]


async def test_a_forecast_that_is_out_of_date_says_so_and_gives_no_all_clear(duty):
    rig = duty()
    (opened,) = await rig.quake("main", 7.1)
    rig.now += 9 * DAY
    rig.restart()
    await rig.review()  # the engine never comes
    stale = (await rig.said())[-1]
    assert (stale["change"], stale["status"], stale["no_forecast"]) == ("no forecast", "updated", "out of date")
    assert (stale["probability"], stale["outlook"], stale["severity"]) == (None, None, opened["severity"])
    assert "%" not in stale["summary"]
    (back,) = await rig.post()
    assert (back["change"], back["id"]) == ("forecast", opened["id"])


@pytest.mark.slow
@pytest.mark.parametrize("days", [0, 9])
@pytest.mark.parametrize("schema", [4, 6, 7])
async def test_a_released_store_opens_with_a_sequence_in_progress(duty, tmp_path, schema, days):
    with closing(sqlite3.connect(tmp_path / "seiswatch.db")) as connection:
        connection.executescript((RELEASED / f"sequence-{schema}.sql").read_text())
    rig = duty()
    rig.now += days * DAY
    before = await rig.said(sent=False)
    sent = await rig.post()
    assert len(sent) == 1 if schema == 4 or days else len(sent) <= 1
    (name,) = {each["id"] for each in await rig.said(sent=False)}
    assert (await rig.said(sent=False))[: len(before)] == before
    history = await rig.history(name)
    assert (history.message.title[:4], history.message.has_ended) == ("M7.1", False)
    assert history.message.probability == history.message.outlook.week(5).probability
    assert [each.magnitude for each in history.message.large_aftershocks] == [6.2]
    assert not any("a larger earthquake there" in each["summary"] or (schema >= 6 and each["urgent"]) for each in sent)
    assert "M7.1" in bulletin_page(await rig.history(name, parse_time((before or sent)[-1]["issued"])))
    (revised,) = await rig.post(EventRecord("sim2", parse_time("2020-06-01T11:30"), 35.72, -117.5, 8.0, 6.5))
    assert "from M6.2 to M6.5" in revised["news"]


async def test_an_incident_outside_the_shrunken_region_lapses_and_cancels_nothing(duty):
    rig = duty(regions=[region()])
    await rig.quake("main", 7.1)
    rig.reload(regions=[region(south=25, north=28)])
    (last,) = await rig.wait(60)
    assert (last["change"], last["all_clear"], last["no_forecast"]) == ("lapsed", False, "outside regions")
    assert "no all-clear" in last["summary"]
    cap = cap_of(last)
    assert (cap["msgType"], cap["areaDesc"], "expires" in cap) == ("Update", last["place"], True)
    rig.reload(regions=[region()])
    (back,) = await rig.wait(60)
    assert (back["id"], back["status"]) == (last["id"], "firing")


@pytest.mark.parametrize("restarts", [False, True])
async def test_a_renamed_region_says_nothing_and_goes_on(duty, restarts):
    rig = duty(regions=[region("old")])
    (opened,) = await rig.quake("main", 7.1)
    alerts = await rig.sent()
    rig.reload(regions=[region("new")])
    if restarts:
        rig.restart()
    assert await rig.wait(60) == []
    assert await rig.sent() == alerts
    assert {each["region"] for each in await rig.active()} == {"new"}
    (later,) = await rig.quake("later", 6.8)
    assert (later["id"], later["region"], later["change"]) == (opened["id"], "new", "large aftershock")


@pytest.mark.slow
@pytest.mark.parametrize("aliases", [(), ("at00rkbdmh",)])
async def test_an_earthquake_revised_below_the_threshold_keeps_its_incident_and_a_forecast(duty, aliases):
    rig = duty(regions=GLOBE)
    (opened,) = await rig.quake("at00rkbdmh", 6.8, ABRA)
    reviewed = EventRecord("us6000iwds", parse_time(opened["earthquake"]["time"]) + 2, *ABRA, 6.0, 6.4, aliases=aliases)
    rig.now += 600
    (revised,) = await rig.post(*([] if aliases else [EventRecord("at00rkbdmh", deleted=True)]), reviewed)
    assert (revised["id"], revised["status"], revised["earthquake"]["id"]) == (opened["id"], "updated", "us6000iwds")
    assert "revised from M6.8 to M6.4" in revised["news"]
    assert (revised["outlook"]["mainshock"]["magnitude"], revised["severity"]) == (6.4, "high")
    sent = [each for _ in range(12) for each in await rig.wait(3 * DAY)]
    assert (sent[-1]["change"], sent[-1]["all_clear"]) == ("quiet", True)


async def test_an_earthquake_revised_far_down_is_no_longer_called_large(duty):
    rig = duty()
    (opened,) = await rig.quake("main", 6.0)
    (last,) = await rig.quake("main", 3.2)
    assert (last["title"][:4], last["status"], last["all_clear"]) == ("M3.2", "retracted", False)
    page = bulletin_page(await rig.history(opened["id"]))
    assert "An M3.2 earthquake happened" in page
    assert "An M6.0" not in page


async def test_a_deleted_earthquake_is_withdrawn_and_told_again_if_it_comes_back(duty):
    rig = duty()
    (opened,) = await rig.quake("main", 6.0)
    (last,) = await rig.delete("main")
    assert last["title"] == f"Withdrawn earthquake, {opened['place']}"
    assert (last["change"], last["all_clear"], cap_of(last)["msgType"]) == ("withdrawn", False, "Cancel")
    assert [each["deleted"] for each in last["earthquakes"]] == [True]
    assert "earthquake happened" not in bulletin_page(await rig.history(opened["id"]))
    (back,) = await rig.quake("main", 6.0)
    assert (back["id"], back["status"], back["title"]) == (opened["id"], "firing", opened["title"])


async def test_deleting_the_second_of_two_earthquakes_is_no_revision_of_it(duty):
    rig = duty()
    await rig.quake("first", 5.8)
    await rig.quake("second", 7.1, later=180)
    (message,) = await rig.delete("second")
    assert "revised from" not in message["news"]
    assert "The M7.1 is no longer in the catalog. The largest earthquake is now the M5.8" in message["news"]
    assert "is no calming" in message["news"]
    assert (message["magnitude"], message["urgent"]) == (5.8, True)


async def test_the_chance_that_is_quoted_is_the_one_that_was_sent(duty):
    rig = duty()
    (opened,) = await rig.quake("first", 6.6)
    assert await rig.quake("small", 4.0, later=60) + await rig.wait(1500) == []
    unsent = (await rig.said(sent=False))[-1]["outlook"]
    told, untold = (f"{each['larger']['probability']['week']:.1%}" for each in (opened["outlook"], unsent))
    assert told != untold
    (larger,) = await rig.quake("second", 7.4, later=60)
    assert f"The outlook had given that a chance of {told}." in larger["news"]


async def test_what_was_issued_is_kept_as_issued_and_marked_when_it_becomes_void(duty):
    rig = duty()
    (opened,) = await rig.quake("main", 5.6)
    (raised,) = await rig.quake("false", 7.0, later=HOUR)

    async def as_issued():
        message = await rig.database.read(incident_at, opened["id"], parse_time(raised["issued"]))
        return usgs_forecast(message.outlook, message.outlook.time, "")

    document = await as_issued()
    rig.now += 60
    (fallen,) = await rig.delete("false")
    assert await as_issued() == document
    assert document["forecast"][1]["bins"][2]["probability"] == raised["probability"]
    forecasts = (await rig.history(opened["id"])).forecasts
    assert [each.week[0].probability for each in forecasts if each.void] == [raised["probability"]]
    assert (forecasts[0].week[0].probability, forecasts[-1].week[0].probability) == (
        opened["probability"],
        fallen["probability"],
    )


async def test_a_playback_is_marked_as_an_exercise(duty):
    rig = duty(clock="events")
    (opened,) = await rig.quake("main", 6.0)
    for message in (opened, *await rig.messages()):
        cap = cap_of(message)
        assert (message["exercise"], cap["status"]) == (True, "Exercise")
        for text in (message["summary"], cap["headline"], cap["description"]):
            assert (text.startswith("[EXERCISE] "), text.count("EXERCISE")) == (True, 1)
    assert "EXERCISE" in bulletin_page(await rig.history(opened["id"]))


@pytest.mark.slow
@pytest.mark.parametrize("days", [5, 400])
async def test_a_clock_that_was_ahead_leaves_nothing_in_the_future(duty, days):
    rig = duty()
    (opened,) = await rig.quake("main", 6.4)
    rig.clock_error = days * DAY
    await rig.wait(1)
    assert parse_time((await rig.wait(35))[-1]["issued"]) > rig.now + DAY
    rig.clock_error = 0
    (corrected,) = await rig.wait(60)
    assert (corrected["id"], corrected["outlook"]["mainshock"]["id"]) == (opened["id"], "main")
    assert "The clock has been set back" in corrected["news"]
    (later,) = await rig.quake("later", 6.0)
    for message in (corrected, later):
        assert max(parse_time(message[key]) for key in ("time", "started", "issued")) <= rig.now
        assert parse_time(message["outlook"]["time"]) <= rig.now


@pytest.mark.slow
async def test_a_busy_week_is_not_called_quiet(duty):
    rig = duty()
    await rig.quake("main", 5.3)
    sent = [each for number in range(60) for each in await rig.quake(f"a{number}", 3.1, later=7 * DAY / 12)]
    assert not any(each["all_clear"] for each in sent)
    sent = [each for _ in range(30) for each in await rig.wait(4 * DAY)]
    (last,) = (each for each in sent if each["all_clear"])
    cap = cap_of(last)
    assert (last["severity"], cap["msgType"], cap["responseType"]) == ("low", "Cancel", "AllClear")
    assert parse_time(last["outlook"]["time"]) > parse_time(last["issued"]) - 7 * DAY


async def test_a_held_revision_is_entered_once(duty):
    rig = duty()
    (opened,) = await rig.quake("main", 6.4)
    await rig.database.write(on_duty.hold, opened["id"], 48, "duty", rig.now)
    await rig.quake("main", 6.3)
    for _ in range(4):
        assert await rig.wait(2 * HOUR) == []
    assert sum("revised from" in each.news for each in (await rig.history(opened["id"])).timeline) == 1


async def test_an_incident_that_fails_is_set_aside_and_the_others_go_on(duty, monkeypatch):
    rig = duty()
    (broken,) = await rig.quake("one", 6.0)
    describe = review.describe

    def fails_for_one(snapshot, case, *others, **named):
        if case.id == broken["id"]:
            raise TypeError("a fault")
        return describe(snapshot, case, *others, **named)

    rig.expects_failures = True
    with monkeypatch.context() as patch:
        patch.setattr(review, "describe", fails_for_one)
        await rig.store(rig.record("one", 6.6))
        (other,) = await rig.quake("other", 6.0, (10, 10))
        assert (other["earthquake"]["id"], [*rig.desk.set_aside]) == ("other", [broken["id"]])
        patch.setattr(review, "gather_cases", lambda *_: 1 / 0)
        await rig.look()
        assert [*rig.desk.set_aside] == ["all"]
    (mended,) = await rig.post()
    assert (mended["id"], mended["magnitude"], rig.desk.set_aside) == (broken["id"], 6.6, {})


async def test_a_stored_message_that_cannot_be_read_is_set_aside_and_not_repeated(duty):
    rig = duty()
    (opened,) = await rig.quake("main", 6.0)
    damage = "UPDATE alerts SET body = json_remove(body, '$.zone') WHERE id = ?"
    await rig.database.write(lambda connection: connection.execute(damage, (opened["id"],)))
    rig.expects_failures = True
    assert (await rig.wait(60), [*rig.desk.set_aside]) == ([], [opened["id"]])


async def test_the_name_of_an_earthquake_is_not_taken_for_its_place(duty):
    (opened,) = await duty().quake("main", 7.1, (35.77, -117.6), place="2019 Ridgecrest Earthquake Sequence")
    assert opened["title"] == "M7.1, 18 km NNE of Ridgecrest, California"


@pytest.mark.slow
async def test_no_all_clear_comes_while_the_severity_is_above_low(duty):
    """In a catalog from M5, the model's sequence ends while another M5 is still likely."""
    rig = duty(regions=GLOBE)
    await rig.quake("main", 7.5, (37.5, 137.2))
    sent = [each for _ in range(80) for each in await rig.wait(5 * DAY)]
    assert (sent[-1]["all_clear"], sent[-1]["severity"], sent[-1]["probability"] < 0.15) == (True, "low", True)
    assert all(each["outlook"] for each in sent)


@pytest.mark.slow
async def test_a_sequence_beside_a_city_ends_with_an_all_clear_and_not_for_want_of_an_outlook(duty):
    """The model stops following it while the week's chance is still half as much again as an ordinary one's."""
    rig, miyazaki = duty(regions=GLOBE), (31.8, 131.5)
    earlier = (rig.record(f"old{n}", 5.1, (31.3 + n % 5 / 4, 131.9), ago=(40 + 120 * n) * DAY) for n in range(12))
    await rig.post(*earlier, backfill=True)
    await rig.quake("main", 7.1, miyazaki)
    sent = [each for _ in range(60) for each in await rig.wait(5 * DAY)]
    assert (sent[-1]["change"], sent[-1]["severity"]) == ("quiet", "low")
    routine = [each for each in await rig.said(sent=False) if each["change"] in ("renewed", "reissued")]
    late = [each for each in routine if each["severity"] != "low" and each["probability"] < 3 * each["base_rate"]]
    assert {each["change"] for each in late} == {"reissued"}


@pytest.mark.slow
async def test_once_a_sequence_keeps_breaking_its_ranges_every_message_and_the_bulletin_say_so(duty):
    rig = duty()
    (opened,) = await rig.quake("main", 5.4)
    for count in (25, 90, 300):
        await rig.wait(2 * DAY)
        rig.now += HOUR
        await rig.post(*(rig.record(f"{count}-{n}", 3 + n % 7 / 10, ago=HOUR * (1 - n / count)) for n in range(count)))
    (told,) = await rig.quake("strong", 5.2)
    assert "too low" not in opened["summary"]
    assert "These figures may be too low: more earthquakes have been recorded than" in told["summary"]
    page = bulletin_page(await rig.history(opened["id"]))
    assert "may be too low" in page
    assert "19 times in 20" not in page
