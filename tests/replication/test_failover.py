"""A relay and two replicas, each a real process, on the real broker."""

import asyncio
from contextlib import ExitStack

from tests.replication.world import config, create_topic, deletion, pair, stories
from tests.support.daemon import Daemon


def regions_of(replica):
    status = replica.get("status")
    return [region["name"] for region in status["regions"]] if status["ready"] else None


def test_a_killed_replica_is_taken_over_with_no_alert_missed(tmp_path, broker, receiver):
    settings = config(broker, asyncio.run(create_topic(broker)), receiver)
    relay, first, second = (Daemon(tmp_path / name, settings) for name in ("relay", "first", "second"))
    relay.command[0] = "relay"
    with ExitStack() as stack:
        for daemon in (relay, first, second):
            stack.enter_context(daemon)
        first.wait_for(lambda: {*map(str, map(regions_of, (first, second)))} == {"['north']", "['south']"})
        victim, survivor = (first, second) if regions_of(first) == ["north"] else (second, first)

        held, revised = pair("h", "north", -125), pair("r", "north", -115)
        relay.post_events([*held, *revised, *pair("s", "south")])
        expected = {"north/h": ["firing"], "north/r": ["firing"], "south/s": ["firing"]}
        victim.wait_for(lambda: stories(receiver) == expected)
        # The alert keeps its id, which the catalog alone no longer gives.
        relay.post_events([deletion("r1"), revised[1] | {"id": "r2", "magnitude": 4.3, "longitude": -115.01}])
        expected["north/r"].append("updated")
        victim.wait_for(lambda: stories(receiver) == expected)

        incidents = victim.wait_for(lambda: victim.get("incidents", active=True)["items"])
        noted = f"incidents/{next(each['id'] for each in incidents if each['longitude'] == -125)}"
        for action, body in {"acknowledge": {"by": "duty"}, "notes": {"text": "Seen."}, "hold": {"hours": 2}}.items():
            victim.client.post(f"{victim.url}/api/v1/{noted}/{action}", json=body).raise_for_status()

        receiver.status = 500
        relay.post_events(pair("u", "north", -105))
        victim.wait_for(lambda: receiver.calls[-1].status == 500)
        victim.kill()
        receiver.status = 200
        relay.post_events([deletion("r2"), *pair("g", "both")])
        expected["north/r"].append("retracted")
        expected |= {"north/u": ["firing"], "north/g": ["firing"], "south/g": ["firing"]}
        survivor.wait_for(lambda: stories(receiver) == expected)
        survivor.wait_for(lambda: regions_of(survivor) == ["north", "south"])
        kept = survivor.get(noted)
        assert (kept["status"], kept["acknowledged"]["by"], bool(kept["held_until"])) == ("updated", "duty", True)
        assert "Seen." in [each["news"] for each in kept["timeline"]]

        relay.kill()
        relay.start()
        relay.post_events([deletion("h1")])
        expected["north/h"].append("retracted")
        survivor.wait_for(lambda: stories(receiver) == expected)
        survivor.wait_idle()
        assert len(survivor.get("alerts", active=True)["items"]) == 4
        assert survivor.metric("seiswatch_feed_up", feed="relay") == 1
        refusal = survivor.client.post(f"{survivor.url}/api/v1/events", json=pair("x", "south"))
        assert (refusal.status_code, "relay" in refusal.text) == (422, True)
        assert (survivor.stop(), relay.stop()) == (0, 0)
        assert stories(receiver) == expected
        assert "Traceback" not in survivor.log + victim.log + relay.log
