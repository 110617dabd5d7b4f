"""When the desk looks at an incident, and when it stops waiting for the engine."""

from seiswatch.incidents import review
from seiswatch_detectors.times import DAY, parse_time

FAR = (10.0, 40.0)


async def test_a_review_that_is_not_whole_takes_only_what_is_near_the_news(duty, monkeypatch):
    rig, described, describe = duty(), [], review.describe
    await rig.quake("far", 6.5, FAR)

    def noting(snapshot, case, *arguments, **keys):
        described.append(case.principal.id)
        return describe(snapshot, case, *arguments, **keys)

    async def after(*records):
        before, described[:] = len(await rig.said()), []
        await rig.feed(*records)
        await rig.desk.step(is_whole=False)
        return [each["change"] for each in (await rig.said())[before:]]

    monkeypatch.setattr(review, "describe", noting)
    assert (await after(), described) == ([], [])
    assert (await after(rig.record("main", 7.1)), described) == (["opened"], ["main"])
    assert not rig.desk.idle
    await rig.desk.step()
    assert rig.desk.idle
    assert "far" in described


async def test_a_large_earthquake_that_raises_no_alert_is_news_all_the_same(duty):
    rig = duty(regions=[{"name": "here", "detectors": {"etas": {"max_depth_km": 70}}}])
    await rig.post()
    await rig.feed(rig.record("deep", 7.5, depth_km=500.0))
    await rig.desk.step(is_whole=False)
    assert not await rig.active()
    assert [each["no_forecast"] for each in await rig.said()] == ["too deep"]


async def test_no_forecast_is_awaited_from_an_engine_that_has_reached_the_present(duty):
    rig = duty(regions=[{"name": "here", "detectors": {"foreshock": {"alert_probability": 0.02}, "etas": {}}}])
    await rig.quake("first", 3.0)
    await rig.quake("second", 3.1)
    rig.now += 60 * DAY
    await rig.look()
    assert rig.desk.is_waiting
    await rig.settle()
    await rig.look()
    last = (await rig.said())[-1]
    assert (last["change"], last["no_forecast"], rig.desk.is_waiting) == ("lapsed", "out of date", False)


async def after_five_days_down(rig, ago):
    """Returns the changes that are sent once a larger earthquake is known, though the feed has not yet caught up."""
    await rig.quake("fore", 5.5)
    rig.now += 5 * DAY
    rig.restart()
    rig.clock.expect(["agency"])
    await rig.feed(rig.record("main", 7.6, ago=ago))
    await rig.look()
    return [each["change"] for each in (await rig.said())[1:]]


async def test_old_news_after_an_outage_waits_for_a_forecast_of_the_present(duty):
    rig = duty()
    assert await after_five_days_down(rig, ago=4 * DAY) == []
    rig.now += 5
    rig.clock.note_progress("agency", rig.now, backfilling=False)
    await rig.settle()
    await rig.look()
    _, news = await rig.said()
    assert news["change"] == "larger earthquake"
    assert parse_time(news["forecast_issued"]) > rig.now - 2 * DAY


async def test_a_new_earthquake_after_an_outage_does_not_wait_for_the_feed(duty):
    assert await after_five_days_down(duty(), ago=30) == ["larger earthquake"]
