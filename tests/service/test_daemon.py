"""The daemon as an operator meets it."""

import csv
import io
import json
import time
from importlib.metadata import version

import pytest

from seiswatch.formats import to_message
from seiswatch_detectors.times import format_time
from tests.support.daemon import Daemon, as_replayed, json_lines, seiswatch
from tests.support.receiver import Receiver
from tests.support.rig import as_record
from tests.support.scenario import SETTINGS, catalog

REGION = {"name": "test", "detectors": {name: SETTINGS[name] for name in ("bvalue", "foreshock")}}
EAGER = {"name": "test", "detectors": {"foreshock": {"alert_probability": 0.01}}}


def swarm(name="s", latitude=35.0):
    start = time.time() - 600
    return [
        {"id": f"{name}{index}", "time": format_time(start + 60 * index), "latitude": latitude, "longitude": -117}
        | {"magnitude": magnitude}
        for index, magnitude in enumerate([4.0, 4.1])
    ]


@pytest.fixture
def receiver():
    with Receiver() as receiver:
        yield receiver


def webhook(receiver):
    return [{"name": "duty", "type": "webhook", "url": receiver.url, "coalesce_seconds": 0}]


def turns(messages):
    return [each["status"] for each in messages if each["status"] != "updated"]


def test_kills_lose_nothing_repeat_nothing_and_end_equal_to_a_replay_of_the_export(tmp_path, receiver):
    messages = [to_message(as_record(event)) for event in catalog()]
    config = {"clock": "events", "regions": [REGION], "subscriptions": webhook(receiver)}
    with Daemon(tmp_path, config, fresh=True) as daemon:
        third = len(messages) // 3 + 1
        for start, pause in ((0, 0.0), (third, 0.1)):
            daemon.post_events(messages[start : start + third])
            time.sleep(pause)
            daemon.kill()
            daemon.start(wait=False)
        daemon.post_events(messages[2 * third :])
        daemon.wait_idle()
        exported = seiswatch("export", "events", "--config", daemon.config_path).stdout
        signals, alerts = daemon.export("signals"), daemon.export("alerts")
        daemon.wait_for(lambda: {alert["id"] for alert in receiver.alerts} == {alert["id"] for alert in alerts})
        scores = daemon.wait_for(lambda: [score for score in daemon.get("scorecard")["items"] if score["outcomes"]])
        assert daemon.metric("seiswatch_score_outcomes", detector="foreshock", basis="backfill") > 0
        assert daemon.stop() == 0

    assert {score["basis"] for score in scores} == {"backfill"}
    assert [row["id"] for row in csv.DictReader(io.StringIO(exported))] == [message["id"] for message in messages]
    (tmp_path / "events.csv").write_text(exported)
    seiswatch("replay", tmp_path / "events.csv", "--config", daemon.config_path, "--out", tmp_path / "out")
    assert as_replayed(signals) == as_replayed(json_lines((tmp_path / "out/signals.jsonl").read_text()))
    replayed = json_lines((tmp_path / "out/alerts.jsonl").read_text())
    assert replayed
    # After a kill amid the backlog, the alerts of a short span are restated as they stand, with no updates between.
    assert {each["id"] for each in alerts} == {each["id"] for each in replayed}
    for name in {each["id"] for each in replayed}:
        said, whole = ([each for each in messages if each["id"] == name] for messages in (alerts, replayed))
        assert [each["revision"] for each in said] == [each["revision"] for each in whole][: len(said)]
        assert turns(said) == turns(whole)


def test_the_version_flag_gives_the_installed_version():
    assert seiswatch("--version", fresh=True).stdout == f"seiswatch {version('seiswatch')}\n"


def test_a_day_on_duty(tmp_path, receiver):
    config = {"regions": [EAGER], "subscriptions": webhook(receiver), "log": {"format": "json"}}
    with Daemon(tmp_path / "live", config) as daemon:
        second = seiswatch("run", "--config", daemon.config_path, check=False)
        assert second.returncode == 1
        assert "already running" in second.stderr
        assert "Traceback" not in second.stderr

        events = swarm()
        daemon.post_events([*events, events[0] | {"id": "bad", "latitude": 95}])
        [firing] = daemon.wait_for(lambda: receiver.alerts)
        assert firing["status"] == "firing"
        assert firing["record"]["sentence"] in firing["summary"]
        daemon.wait_idle()
        assert daemon.metric("seiswatch_feed_rejects_total", feed="api") == 1
        assert daemon.metric("seiswatch_feed_records_total", feed="api", effect="new") == 2
        assert daemon.metric("seiswatch_alerts_active", region="test") == 1
        assert daemon.metric("seiswatch_detector_value", quantity="active_clusters") == 1
        assert [cluster["size"] for cluster in daemon.get("clusters")["items"]] == [2]

        daemon.write_config(config | {"regions": [EAGER | {"detectors": {"foreshok": {}}}]})
        daemon.reload()
        assert daemon.metric("seiswatch_config_reload_successful") == 0
        daemon.write_config(config | {"data_dir": "elsewhere"})
        daemon.reload()
        assert "data_dir needs a restart" in daemon.log
        north = EAGER | {"name": "north", "box": {"south": 40, "north": 50, "west": -125, "east": -110}}
        daemon.write_config(config | {"regions": [EAGER, north]})
        daemon.reload()
        assert daemon.metric("seiswatch_config_reload_successful") == 1
        daemon.post_events(swarm("n", 45.0))
        daemon.wait_for(lambda: len(receiver.alerts) == 3)
        assert sorted(alert["region"] for alert in receiver.alerts) == ["north", "test", "test"]

        seiswatch("backup", "--config", daemon.config_path, "--out", tmp_path / "copy.db")
        daemon.post_events([{"id": "s1", "deleted": True}])
        daemon.wait_for(lambda: len(receiver.alerts) == 4)
        assert (receiver.alerts[-1]["id"], receiver.alerts[-1]["status"]) == (firing["id"], "retracted")
        daemon.write_config(
            config | {"regions": [{"name": "north", "detectors": {"foreshock": {"alert_probability": 0.05}}}]}
        )
        daemon.reload()
        daemon.post_events([swarm("n", 45.0)[1] | {"id": "main", "time": format_time(time.time()), "magnitude": 7.5}])
        ended = daemon.wait_for(lambda: [alert for alert in receiver.alerts if alert["status"] == "resolved"])
        assert ended[0]["summary"].startswith("A larger earthquake has come, an M7.5 after the M4.1.")
        assert daemon.stop() == 0
        assert all({"time", "level", "message"} <= json.loads(line).keys() for line in daemon.log.splitlines())

    restored = Daemon(tmp_path / "restored", {"regions": [EAGER, north]})
    seiswatch("restore", tmp_path / "copy.db", "--config", restored.config_path)
    with restored:
        restored.wait_idle()
        assert len(restored.get("events")["items"]) == 4
        assert [alert["status"] for alert in restored.get("alerts", ledger=True)["items"]] == ["firing"] * 3
