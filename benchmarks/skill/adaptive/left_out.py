"""A general model trained with a region left out, over the bundled ETAS there from 2005: nats an event."""

from functools import partial

from benchmarks.skill.adaptive.common import gain, kept, verdict, worded
from benchmarks.skill.adaptive_general import UNTIL, events_of, general_model, year
from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.etas import EtasRates, load_model
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.rates.likelihood import likelihood

COLUMNS = ("Region", "Events", "Gain", "Target")
# The area is left out of every training catalog, the global ones too. Then the test catalog, its cut-off and depth.
REGIONS = {
    "Italy": (Box(south=34, north=49, west=4, east=21), "italy_horus_1960_2019", 3.0, 40),
    "New Zealand": (Box(south=-52, north=-30, west=160, east=-172), "nz_nshm_1940_2020", 4.0, 40),
    "Japan": (Box(south=22, north=50, west=122, east=156), "jma_inland_1990_2016", 3.0, 100),
}


def rows():
    for region, (area, name, cutoff, depth_km) in REGIONS.items():
        model = kept(AdaptiveModel, f"without {region}", partial(general_model, area))
        events = [event for event in events_of(name) if event.time >= year(1985) and event.within_depth(depth_km)]
        models = AdaptiveRates(model, cutoff), EtasRates(load_model(None), cutoff)
        ours, theirs = (likelihood(each, events, year(UNTIL)) for each in models)
        result = gain(ours, theirs)
        yield f"{region}, M{cutoff:g}+", f"{len(ours.targets):,}", worded(result), f"0.10, {verdict(result[0] >= 0.1)}"
