"""The bundled adaptive model over the bundled ETAS, at each preset's cut-offs, 2005 to 2019: nats an event."""

from benchmarks.skill.adaptive.common import gain, worded
from benchmarks.skill.adaptive_general import UNTIL, events_of, year
from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.etas import EtasRates, load_model
from seiswatch_detectors.geometry import WORLD, Box
from seiswatch_detectors.rates.likelihood import likelihood
from seiswatch_detectors.times import parse_time

COLUMNS = ("Preset", "Cut-off, triggers", "Events", "Gain", "Temporal, spatial")
# The catalog nearest to the preset's feed, its area, the cut-off, the trigger magnitude and the depth limit.
PRESETS = {
    "california": ("scedc_1932_2026", WORLD, 3.0, 2.3, 100),
    "italy": ("italy_horus_1960_2019", Box(south=36, north=47.2, west=6.6, east=18.9), 3.0, 2.3, 40),
    "new-zealand": ("nz_nshm_1940_2020", Box(south=-47.5, north=-36, west=165.5, east=179.5), 3.5, 3.5, 40),
    "japan": ("global_neic_m5_1976_2019", Box(south=27, north=46, west=128, east=148), 5.0, 5.0, 100),
    "chile": ("global_neic_m5_1976_2019", Box(south=-46, north=-17, west=-77, east=-66), 5.0, 5.0, 100),
    "global": ("global_neic_m5_1976_2019", WORLD, 5.0, 5.0, 70),
}
END = parse_time("2019-10-15")  # where the Californian catalog has a gap
HISTORY_YEARS = 10


def rows():
    since = year(UNTIL)
    for preset, (name, area, cutoff, trigger, depth_km) in PRESETS.items():
        events = [
            event
            for event in events_of(name)
            if year(UNTIL - HISTORY_YEARS) <= event.time < END
            and event.reaches(trigger)
            and event.within_depth(depth_km)
            and area.contains(event.latitude, event.longitude)
        ]
        models = AdaptiveRates(AdaptiveModel.general(), cutoff, trigger), EtasRates(load_model(None), cutoff)
        ours, theirs = (likelihood(model, events, since) for model in models)
        yield (
            preset,
            f"M{cutoff:g}, M{trigger:g}",
            f"{len(ours.targets):,}",
            worded(gain(ours, theirs)),
            f"{(ours.temporal - theirs.temporal).mean():.2f}, {(ours.spatial - theirs.spatial).mean():.2f}",
        )
