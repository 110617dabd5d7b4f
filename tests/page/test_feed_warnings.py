"""Place names, lateness and left-out events, from a real daemon's feed to its page and metrics."""

import json
import time

from playwright.sync_api import expect

from seiswatch_detectors.times import DAY, format_time
from tests.support.browser import Tab
from tests.support.daemon import Daemon

PLACE = '<b>12 km</b> E of Miyako, "Japan"'
CONFIG = {
    "feeds": [{"name": "inbox", "type": "folder", "path": "inbox", "poll_seconds": 0.1}],
    "regions": [{"name": "japan", "detectors": {"bvalue": {"min_magnitude": 4.5}}}],
}


def events(count, magnitude, age, kind="earthquake"):
    shared = {"latitude": 39, "longitude": 142, "magnitude": magnitude, "type": kind, "place": PLACE}
    return [{"id": f"{magnitude}-{n}", "time": format_time(time.time() - age - n)} | shared for n in range(count)]


def test_a_feed_that_is_late_and_much_left_out_says_so_everywhere(browser, tmp_path):
    (tmp_path / "inbox").mkdir()
    with Daemon(tmp_path, CONFIG) as daemon, Tab(browser, daemon.url) as tab:
        daemon.wait_for(lambda: daemon.metric("seiswatch_feed_up"))
        delivered = events(10, 4.5, 600) + events(15, 4.8, 9 * DAY) + events(5, 5.1, 60) + events(10, 3, 60, "other")
        (tmp_path / "inbox/events.json").write_text(json.dumps(delivered))
        daemon.wait_for(lambda: daemon.metric("seiswatch_feed_warning", feed="inbox") == 2)
        page = tab.open()
        for remedy in ("set include_non_earthquakes: true", "Raise min_magnitude to 5"):
            assert remedy in daemon.log
            expect(page.get_by_text(remedy)).to_be_visible()
        expect(page.get_by_role("row", name="inbox, M4.5 to 4.9")).to_contain_text("40%")
        tab.assert_clean()
        assert daemon.get("events/5.1-0")["place"] == PLACE
