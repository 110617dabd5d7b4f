"""Incidents that a cluster's chance of a larger earthquake opens."""

import pytest

from seiswatch_detectors.times import DAY

SWARM = (3.1, 3.4, 3.0, 3.9, 3.2, 3.8)


def region(foreshock, ensemble, **others):
    return [{"name": "here", "detectors": {"foreshock": foreshock, "ensemble": ensemble, **others}}]


async def swarm(rig):
    return [each for number, size in enumerate(SWARM) for each in await rig.quake(f"s{number}", size)]


@pytest.mark.parametrize(
    ("ensemble", "opener"),
    [({}, "ensemble"), ({"alert_probability": 0.99}, None), ({"alert_probability": None}, "foreshock")],
)
async def test_the_ensemble_opens_incidents_unless_it_is_silenced(duty, ensemble, opener):
    rig = duty(regions=region({"alert_probability": 0.1}, ensemble))
    sent = await swarm(rig)
    assert "foreshock" in {alert["detector"] for alert in await rig.active()}
    assert {each["record"]["detector"] for each in sent} == {opener} - {None}


@pytest.mark.slow
async def test_a_cluster_is_told_with_its_reasons_and_followed_to_an_all_clear(duty):
    rig = duty(regions=region({"alert_probability": None}, {"alert_probability": 0.3}, etas={}))
    opened, *_ = await swarm(rig)
    (alert,) = await rig.active()
    assert opened["outlook"]["larger"]["evidence"]["foreshock_model"] >= 0.3
    assert "the chance of a larger earthquake is raised by" in opened["reasons"]
    assert opened["reasons"] in opened["summary"]

    sent = await rig.wait(5 * DAY)
    assert alert["detector"] == "ensemble"
    assert not await rig.active()
    sent += [each for _ in range(8) for each in await rig.wait(2 * DAY)]
    assert [each["all_clear"] for each in sent if each["status"] != "updated"] == [True]


async def test_a_fall_that_a_new_model_brings_is_not_blamed_on_the_catalog(duty):
    rig = duty(regions=[{"name": "here", "detectors": {"foreshock": {}, "etas": {}}}])
    for number, size in enumerate((4.1, 4.3, 4.2, 4.4, 4.4)):
        await rig.quake(f"s{number}", size)
    rig.reload(regions=region({}, {}, etas={}))
    (fell,) = await rig.wait(1)
    assert "That comes from late changes in the catalog or in the model, and is no calming." in fell["news"]


@pytest.mark.slow
async def test_a_small_cluster_late_in_a_quiet_sequence_does_not_open_its_incident_only_to_end_it(duty):
    rig = duty(regions=[{"name": "here", "detectors": {"foreshock": {"alert_probability": 0.02}, "etas": {}}}])
    sent = await rig.quake("main", 6.4)
    sent += [each for _ in range(11) for each in await rig.wait(5 * DAY)]
    assert sent[-1]["change"] == "quiet"
    assert await rig.quake("a", 3.0) + await rig.quake("b", 3.1) + await rig.wait(60) == []
    assert [alert["detector"] for alert in await rig.active()] == ["foreshock"]
    (again,) = await rig.quake("large", 5.6)
    assert (again["id"], again["status"]) == (sent[0]["id"], "firing")
