"""The catalogs that the bundled foreshock model learns from, by region."""

from benchmarks.data import catalog
from seiswatch.formats import read_events
from seiswatch_detectors.foreshock import TrainingCatalog
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.times import parse_time

JMA = "Japan Meteorological Agency"
JAPAN = Box(south=24, north=50, west=122, east=154)
CALIFORNIA = Box(south=30, north=43, west=-128, east=-112)
SOUTHERN_CALIFORNIA = Box(south=30, north=37, west=-124, east=-112)
ITALY = Box(south=35, north=48, west=6, east=19)
NEW_ZEALAND = Box(south=-48, north=-34, west=164, east=-179)
CENTRAL_CHILE = Box(south=-40, north=-26, west=-78, east=-66)


def load(name, min_magnitude, credit, since=None, *, inside=None, outside=(), max_depth_km=100.0, note=""):
    def is_kept(event):
        place = event.latitude, event.longitude
        return (inside is None or inside.contains(*place)) and not any(box.contains(*place) for box in outside)

    events = [event for event in read_events([catalog(name)]) if event.reaches(min_magnitude) and is_kept(event)]
    return TrainingCatalog(events, min_magnitude, name + note, credit, since and parse_time(since), max_depth_km)


def regions():
    return {
        "Japan M4.5+": load("jma_m45_1926_2007", 4.5, JMA),
        "Inland Japan M3+": load("jma_inland_1990_2016", 3.0, JMA, "1995-01-01"),
        "Southern California M3+": load(
            "scedc_m25_1932_2026", 3.0, "Caltech/USGS Southern California Seismic Network", inside=SOUTHERN_CALIFORNIA
        ),
        "Northern California M3+": load(
            "california_comcat_m25_1971_2020", 3.0, "USGS", outside=[SOUTHERN_CALIFORNIA], note=", north of 37°N"
        ),
        "Italy M3+": load(
            "italy_horus_1960_2019", 3.0, "INGV (Lolli et al. 2020)", "1981-01-01", inside=ITALY, max_depth_km=40.0
        ),
        "New Zealand M4+": load(
            "nz_nshm_1940_2020", 4.0, "GNS Science", "1964-01-01", inside=NEW_ZEALAND, max_depth_km=40.0
        ),
        "Rest of the world M5+": load(
            "global_neic_m5_1976_2019",
            5.0,
            "USGS NEIC",
            outside=[JAPAN, CALIFORNIA, ITALY, NEW_ZEALAND, CENTRAL_CHILE],
            note=", outside those regions and central Chile",
        ),
    }
