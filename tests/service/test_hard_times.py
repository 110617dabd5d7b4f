"""The daemon with a full disk, stopped in the middle of its work, and started after an outage."""

import resource
import time
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from seiswatch.formats import to_message
from seiswatch.store.claims import mark_up
from seiswatch_detectors.times import HOUR, format_time, parse_time
from tests.support.daemon import Daemon, as_replayed, json_lines, seiswatch
from tests.support.duty import Duty
from tests.support.rig import as_record
from tests.support.scenario import SETTINGS, catalog

CONFIG = {
    "clock": "events",
    "regions": [{"name": "test", "detectors": {name: SETTINGS[name] for name in ("bvalue", "foreshock")}}],
}


def messages():
    return [to_message(as_record(event)) for event in catalog(days=40, mainshock_day=35)]


def assert_signals_equal_a_replay(daemon):
    events, out = daemon.folder / "events.csv", daemon.folder / "out"
    events.write_text(seiswatch("export", "events", "--config", daemon.config_path).stdout)
    seiswatch("replay", events, "--config", daemon.config_path, "--out", out)
    replayed = json_lines((out / "signals.jsonl").read_text())
    assert replayed
    assert as_replayed(daemon.export("signals")) == as_replayed(replayed)


def test_a_full_disk_refuses_events_says_so_and_passes(tmp_path):
    def limit_files_to(size):
        resource.prlimit(daemon.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    events = messages()
    half = len(events) // 2
    with Daemon(tmp_path, CONFIG) as daemon:
        daemon.post_events(events[:half])
        limit_files_to(65536)  # room for the log, but the database's journal is already longer
        refused = daemon.client.post(f"{daemon.url}/api/v1/events", json=events[half:])
        assert refused.status_code == 503
        assert "send the request again later" in refused.json()["detail"]
        assert "cannot be written" in daemon.client.get(f"{daemon.url}/readyz").json()["detail"]
        assert daemon.client.get(f"{daemon.url}/healthz").status_code == 200
        assert daemon.metric("seiswatch_store_writable") == 0
        assert len(daemon.get("events", limit=10_000)["items"]) == half

        limit_files_to(resource.RLIM_INFINITY)
        daemon.post_events(events[half:])
        daemon.wait_idle()
        assert daemon.metric("seiswatch_store_writable") == 1
        assert daemon.stop() == 0
    assert "Traceback" not in daemon.log
    assert_signals_equal_a_replay(daemon)


def test_sigterm_amid_posts_and_a_stream_keeps_all_that_was_acknowledged(tmp_path):
    acknowledged = []

    def post_until_refused():
        for message in messages():
            try:
                daemon.post_events([message])
            except httpx.TransportError:
                return
            acknowledged.append(message["id"])

    with Daemon(tmp_path, CONFIG) as daemon, ThreadPoolExecutor() as pool:
        with daemon.client.stream("GET", f"{daemon.url}/api/v1/stream"):
            posting = pool.submit(post_until_refused)
            daemon.wait_for(lambda: len(acknowledged) >= 100)
            assert daemon.stop() == 0
        posting.result()
        assert "Traceback" not in daemon.log
        daemon.start()
        daemon.wait_idle()
        assert {row["id"] for row in daemon.export("events")} >= set(acknowledged)
    assert_signals_equal_a_replay(daemon)


@pytest.mark.parametrize("is_outage", [False, True])
async def test_with_no_feed_an_outage_is_no_sign_of_calm_until_events_are_posted(tmp_path, is_outage):
    def has_forecast_again():
        return any(parse_time(each["time"]) > rig.now + HOUR for each in daemon.export("signals"))

    regions = [{"name": "here", "detectors": {"etas": {}}}]
    with Duty(tmp_path, format_time(time.time() - 12 * HOUR), regions=regions) as rig:
        await rig.quake("main", 6.5)
        await rig.database.write(mark_up, rig.now if is_outage else time.time() - HOUR / 2)
    with Daemon(tmp_path, {"data_dir": str(tmp_path), "regions": regions}) as daemon:
        if is_outage:
            daemon.wait_for(lambda: daemon.get("status")["regions"][0]["detectors"])
            assert not has_forecast_again()
            daemon.post_events([to_message(rig.record("small", 1.0, ago=-60))])
        daemon.wait_for(has_forecast_again)
