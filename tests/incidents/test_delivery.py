"""Incidents from a running daemon, through its routes and channels."""

import time

import httpx
from lxml import etree

from seiswatch.delivery.queueing import fan_out
from seiswatch.store import outbox
from seiswatch.store.subscriptions import set_configured
from seiswatch.web.schemas import Incident, IncidentHistory
from seiswatch_detectors.times import format_time
from tests.delivery.harness import subscription
from tests.support.daemon import Daemon
from tests.support.receiver import Receiver

NAMES = {"a": "http://www.w3.org/2005/Atom", "": "urn:oasis:names:tc:emergency:cap:1.2"}
PUBLIC_URL = "https://example.org/watch/"
NOTE = "<script>alert(1)</script>\n=SUM(A1)"


def quake(name, magnitude, ago):
    return {
        "id": name,
        "time": format_time(time.time() - ago),
        "latitude": 35.7,
        "longitude": -117.5,
        "magnitude": magnitude,
    }


def cap_messages(daemon, name):
    feed = etree.fromstring(daemon.client.get(f"{daemon.url}/api/v1/cap/{name}").content)
    links = feed.findall("a:entry/a:link", NAMES)
    routes = [link.get("href").removeprefix(PUBLIC_URL) for link in links]
    assert all(route.startswith("api/v1/cap/") for route in routes)
    return [etree.fromstring(daemon.client.get(f"{daemon.url}/{route}").content) for route in routes]


def test_each_subscriber_gets_its_own_kind_and_people_can_answer(tmp_path):
    with Receiver() as per_incident, Receiver() as per_alert:
        config = {
            "http": {"public_url": PUBLIC_URL},
            "regions": [{"name": "here", "detectors": ["etas"]}],
            "subscriptions": [
                {"name": "duty", "type": "webhook", "url": per_incident.url, "per": "incident"},
                {"name": "old", "type": "webhook", "url": per_alert.url},
                {"name": "public", "type": "cap", "per": "incident"},
                {"name": "old-cap", "type": "cap"},
            ],
        }
        with Daemon(tmp_path, config) as daemon:
            daemon.post_events([quake("first", 6.4, 900)])
            (opened,) = daemon.wait_for(lambda: per_incident.alerts)
            Incident.model_validate(opened)
            route = f"{daemon.url}/api/v1/incidents/{opened['id']}"
            assert opened["url"] == f"https://example.org/watch/#incident={opened['id']}"

            assert httpx.post(f"{route}/acknowledge", trust_env=False).status_code == 401
            refused = [("notes", {"text": " "}), ("hold", {"hours": -1}), ("hold", {}), ("acknowledge", {"who": "x"})]
            assert {daemon.client.post(f"{route}/{name}", json=body).status_code for name, body in refused} == {422}
            for name in ("nothing", opened["alerts"][0]):
                assert daemon.client.post(f"{daemon.url}/api/v1/incidents/{name}/acknowledge").status_code == 404
                assert daemon.client.get(f"{daemon.url}/api/v1/incidents/{name}/forecast.json").status_code == 404
            daemon.client.post(f"{route}/acknowledge").raise_for_status()
            daemon.client.post(f"{route}/notes", json={"text": NOTE, "by": "duty"}).raise_for_status()
            daemon.client.post(f"{route}/hold", json={"hours": 6}).raise_for_status()
            daemon.wait_for(lambda: daemon.metric("seiswatch_incidents_unacknowledged") == 0)
            assert daemon.metric("seiswatch_incidents_open", region="here") == 1

            daemon.kill()
            daemon.start()
            daemon.post_events([quake("second", 7.1, 60)])
            daemon.wait_for(lambda: per_incident.alerts[-1]["change"] == "larger earthquake")
            daemon.wait_idle()
            daemon.wait_for(lambda: daemon.metric("seiswatch_outbox_messages", state="pending") == 0)
            history = daemon.get(f"incidents/{opened['id']}")
            IncidentHistory.model_validate(history)
            assert [each["news"] for each in history["timeline"] if each["change"] == "note"] == [NOTE]
            assert {each["detector"] for each in per_incident.alerts} == {"incident"}
            assert {each["detector"] for each in per_alert.alerts} == {"etas"}
            assert {each["detector"] for each in daemon.get("alerts", ledger=True)["items"]} == {"etas"}
            assert daemon.export("incidents", "--current")[0]["title"] == history["title"]

            week = daemon.get(f"incidents/{opened['id']}/forecast.json")["forecast"][1]["bins"]
            said = [row["probability"] for row in history["outlook"]["forecast"] if row["period"] == "week"]
            assert [each["probability"] for each in week] == said

            (update,) = cap_messages(daemon, "public")
            assert update.findtext("msgType", namespaces=NAMES) == "Update"
            assert "a larger earthquake came" in update.findtext("info/headline", namespaces=NAMES)
            assert "Cancel" not in [
                each.findtext("msgType", namespaces=NAMES) for each in cap_messages(daemon, "old-cap")
            ]
            assert "Traceback" not in daemon.log


async def test_each_subscriber_is_told_what_it_has_missed(duty):
    """One has its routine updates coalesced, and the other follows only from a high severity."""
    rig, subscriptions = (
        duty(),
        [
            subscription("slow", type="cap", per="incident", coalesce_seconds=3600),
            subscription("late", type="cap", per="incident", min_severity="high"),
        ],
    )
    await rig.database.write(set_configured, ["slow", "late"])

    async def waiting(name):
        await rig.database.write(fan_out, subscriptions, {}, rig.now)
        return [each.alert for each in await rig.database.read(outbox.list_deliveries, name, "pending", None, 99)]

    await rig.quake("main", 5.6, (35.2, -115.9))
    await rig.quake("after", 5.2, (35.2, -115.9))
    await rig.quake("main", 5.7, (35.2, -115.9))
    await rig.quake("after", 5.3, (35.2, -115.9))
    newest = (await waiting("slow"))[0]
    assert "from M5.6 to M5.7" in newest.summary
    assert "from M5.2 to M5.3" in newest.summary
    await rig.quake("great", 7.6, (35.2, -115.9))
    (opening,) = await waiting("late")
    assert (opening.status, opening.change) == ("firing", "opened")
    assert {each["id"] for each in opening.to_json()["earthquakes"]} == {"great", "main", "after"}
