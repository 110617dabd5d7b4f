"""An incident's own view, worked as a person on duty would."""

import json
import re

from playwright.sync_api import expect

from tests.support.browser import PHONE, Tab
from tests.support.daemon import TOKEN, Daemon

HOSTILE = "<img src=x onerror=alert(1)>"
FAULT = {
    "type": "Feature",
    "properties": {"name": HOSTILE},
    "geometry": {"type": "LineString", "coordinates": [[-118, 35.4], [-117, 36]]},
}
CONFIG = {
    "clock": "events",
    "http": {"overlays": [{"name": "faults", "path": "faults.geojson"}]},
    "regions": [
        {
            "name": "here",
            "box": {"south": 32, "north": 37, "west": -122, "east": -114},
            "detectors": ["foreshock", "etas"],
        }
    ],
}


def quake(name, time, magnitude, **fields):
    return {"id": name, "time": time, "latitude": 35.7, "longitude": -117.5, "magnitude": magnitude} | fields


def test_from_the_list_to_a_note_the_past_and_the_bulletin(browser, tmp_path):
    (tmp_path / "faults.geojson").write_text(json.dumps(FAULT))
    with Daemon(tmp_path, CONFIG) as daemon, Tab(browser, daemon.url) as tab:
        for event in (quake("first", "2019-07-04T17:33", 6.4), quake("second", "2019-07-06T03:19", 7.1, place=HOSTILE)):
            daemon.post_events([event])
            daemon.wait_idle()
        page = tab.open()
        expect(page.locator("#clusters")).to_contain_text("No other cluster is active")
        page.locator("#incidents").get_by_role("link").press("Enter")
        expect(page.locator("#incident h2")).to_have_text(f"EXERCISE M7.1, {HOSTILE}")
        expect(page.locator("#incident")).to_contain_text("2019-07-06 03:19 UTC (2019-07-05 20:19 PDT)")
        expect(page.locator(".map .overlay")).to_have_text(f"faults: {HOSTILE}")

        headline = re.findall(r"[\d.]+%", page.locator("#incident .headline").inner_text())
        rows = page.locator("#outlook tbody tr")
        assert [rows.nth(row).locator("strong").nth(1).inner_text() for row in (2, 3, 5)] == headline
        expect(page.locator("#forecasts tbody tr").last).to_contain_text(headline[0])
        assert "%" not in page.locator("#evidence").inner_text()

        page.get_by_label("Token").fill("wrong")
        page.get_by_role("button", name="Acknowledge").click()
        expect(page.locator("output")).to_contain_text("That was not done")
        assert "401" in tab.errors.pop()
        page.get_by_label("Token").fill(TOKEN)
        page.get_by_label("A note").fill(HOSTILE)
        page.get_by_role("button", name="Add the note").press("Enter")
        expect(page.locator("#timeline .written")).to_have_text(HOSTILE)
        page.locator(".map").click(position={"x": 150, "y": 150})
        expect(page.locator("#spot table")).to_contain_text("M6+")
        page.set_viewport_size(PHONE)
        expect(page.locator("#forecasts .chart")).to_have_attribute("viewBox", re.compile(r"^0 0 3\d\d "))
        expect(page.locator("img, script")).to_have_count(2)
        tab.assert_clean()

        page.get_by_label("Look back").fill("2019-07-05T00:00")
        page.get_by_role("button", name="Show", exact=True).click()
        expect(page.locator("#incident h2")).to_contain_text("M6.4")
        assert "M7.1" not in page.locator("main").inner_text()
        page.get_by_role("link", name="Printable bulletin").click()
        expect(page.locator("h1")).to_contain_text("M6.4")
        expect(page.locator(".scenarios div")).to_have_count(3)
        assert b"/Count 1\n" in page.pdf(format="Letter")
