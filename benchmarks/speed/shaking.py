"""The chance of shaking from a running daemon: for a place, for an incident, and what it costs an alert."""

import time

from benchmarks.data import catalog
from benchmarks.speed.outlook import AFTER_TOHOKU, alert_in_a_flood
from benchmarks.speed.result import Result, best_seconds
from benchmarks.speed.workload import running
from seiswatch.formats import read_events
from seiswatch_detectors.contract import Region
from seiswatch_detectors.outlook.history import History
from seiswatch_detectors.outlook.shaking import SAMPLES_FOR_A_SITE, ShakingOutlook
from seiswatch_detectors.outlook.shaking_answers import RegionShaking
from seiswatch_detectors.registry import detector_type
from seiswatch_detectors.sites import SiteSettings
from seiswatch_detectors.times import YEAR, parse_time

AFTER_RIDGECREST = parse_time("2019-07-07T03:20")
RIDGECREST, TOKYO = {"latitude": 35.62, "longitude": -117.67}, {"latitude": 35.7, "longitude": 139.7}


def ten_years(name, cutoff, until):
    return [
        each for each in read_events([catalog(name)]) if until - 10 * YEAR < each.time < until and each.reaches(cutoff)
    ]


def place_and_incident(daemon, name, place, sequence):
    """An incident's answer is kept, so only its first request is timed."""
    seconds = best_seconds(lambda: daemon.get("shaking", **place))
    yield Result(f"Shaking in {name}, a day after {sequence}", f"{seconds * 1e3:.0f} ms", "≤ 200 ms", seconds <= 0.2)
    incident = max(daemon.get("incidents", active=True)["items"], key=lambda each: each["magnitude"] or 0)
    started = time.perf_counter()
    towns, layer = (daemon.get(f"incidents/{incident['id']}/{route}") for route in ("shaking", "shaking.geojson"))
    seconds = time.perf_counter() - started
    assert towns["towns"][0]["forecast"] and layer["features"]
    yield Result(f"The towns and the map of {sequence}'s incident", f"{seconds * 1e3:.0f} ms", "≤ 2 s", seconds <= 2)


def site_look(events):
    """This is the only part that runs where alerts are raised."""
    forecaster = RegionShaking(
        region := Region("all"), {"adaptive": detector_type("adaptive").settings_type()}
    ).forecaster
    history, site = History.of(events), SiteSettings(name="Ridgecrest", intensity=6, **RIDGECREST)
    outlook = forecaster.outlook(history, site.circle, AFTER_RIDGECREST)

    def look():
        shaking = ShakingOutlook(forecaster, history, outlook, region.intensity, samples=SAMPLES_FOR_A_SITE)
        shaking.rows(site.latitude, site.longitude, [site.days], site.intensity)

    seconds = best_seconds(look, number=10)
    return Result(
        "What an `intensity` adds to each look at a site", f"{seconds * 1e3:.1f} ms", "≤ 10 ms", seconds <= 0.01
    )


def measure():
    """Southern California from M3, and the globe from M5, which is the longest history that an outlook reads."""
    events = ten_years("scedc_m25_1932_2026", 3, AFTER_RIDGECREST)
    yield site_look(events)
    with running(events, 3, 5, ensemble={}) as (daemon, _):
        yield from place_and_incident(daemon, "Ridgecrest", RIDGECREST, "the M7.1")
    with running(ten_years("global_neic_m5_1976_2019", 5, AFTER_TOHOKU), 5, 7, ensemble={}) as (daemon, receiver):
        yield from place_and_incident(daemon, "Tokyo", TOKYO, "Tohoku")
        yield alert_in_a_flood(daemon, receiver, "shaking", TOKYO)
