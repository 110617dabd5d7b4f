"""A daemon whose first backfill cannot finish."""

import time

from seiswatch.formats.records import EventRecord
from seiswatch_detectors.times import DAY, parse_time
from tests.acceptance.test_paging import HISTORY, LIVE, pair
from tests.support.daemon import Daemon
from tests.support.fdsn import FdsnServer
from tests.support.receiver import Receiver


def test_a_new_earthquake_pages_while_the_history_is_stuck_and_that_history_later_does_not(tmp_path):
    old = [EventRecord(f"old{n}", round(time.time() - 9 * n * DAY), 30.0, -120.0, 8.0, 3.0) for n in range(1, 40)]
    with FdsnServer("usgs", [*old, *pair(HISTORY, 600)]) as server, Receiver() as receiver:
        server.outage = lambda: (
            "500" if 1 < (time.time() - parse_time(server.queries[-1]["starttime"])) / DAY < 200 else None
        )
        feed = {"name": "usgs", "type": "fdsn", "url": server.url, "agency": "usgs"}
        config = {
            "feeds": [feed | {"poll_seconds": 0.1, "pause_seconds": 0}],
            "regions": [{"name": "here", "detectors": {"foreshock": {"alert_probability": 0.001}}}],
            "subscriptions": [{"name": "duty", "type": "webhook", "url": receiver.url, "coalesce_seconds": 0}],
        }
        with Daemon(tmp_path, config) as daemon:
            daemon.wait_for(lambda: "cannot be fetched yet: HTTP 500" in daemon.log)
            server.put(*pair(LIVE))
            daemon.wait_for(lambda: receiver.alerts)
            [state] = daemon.get("status")["feeds"]
            assert state["up"] and 0 < state["backfill_progress"] < 1

            server.outage = lambda: None
            daemon.wait_for(lambda: len(daemon.get("alerts")["items"]) == 2)
            daemon.wait_idle()
    assert {round(alert["latitude"]) for alert in receiver.alerts} == {LIVE}
