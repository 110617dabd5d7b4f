"""The bundled adaptive model against the bundled ETAS, at each preset's cut-offs, from 2005."""

import numpy as np

from benchmarks.skill.adaptive.common import gain, worded
from benchmarks.skill.adaptive_general import UNTIL, events_of, year
from benchmarks.skill.results import settled
from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.contract import Site
from seiswatch_detectors.etas import EtasRates, likelihood, load_model
from seiswatch_detectors.geometry import WORLD, Box, distances_km
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.scoring import cluster_interval, information_gains
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import DAY, parse_time

COLUMNS = (
    "Preset",
    "Rate, nats an event",
    "Sequences",
    "M5+ in a week, bits a forecast",
    "First forecasts: interval score; above the range (ETAS's)",
    "Later forecasts: the same",
)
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


def ranges(said, detector, events, magnitude, since):
    """For first and for later forecasts of the next week: the interval score on log(1 + count), and the share above."""
    counted = [(event.time, event.latitude, event.longitude) for event in events if event.reaches(magnitude)]
    times, latitudes, longitudes = np.array(counted).T
    scores = {True: [], False: []}
    for signal in said:
        if isinstance(signal, Signal) and signal.detector == detector and since <= signal.time < times[-1] - 7 * DAY:
            shock, week = signal.details["mainshock"], (signal.time < times) & (times <= signal.time + 7 * DAY)
            away_km = distances_km(shock["latitude"], shock["longitude"], latitudes[week], longitudes[week])
            row = next(r for r in signal.details["forecast"] if (r["period"], r["magnitude"]) == ("week", magnitude))
            count, low, high = np.log1p([np.sum(away_km <= signal.details["radius_km"]), row["low"], row["high"]])
            score = high - low + 40 * (max(low - count, 0) + max(count - high, 0))
            scores[signal.details.get("event_id") == shock["id"]].append((score, count > high))
    return ["{:.2f}; {:.0%}".format(*np.mean(scores[first], axis=0)) for first in (True, False)]


def rows(first_year=UNTIL, end=END):
    since = year(first_year)
    for preset, (name, area, cutoff, trigger, depth_km) in PRESETS.items():
        events = [
            event
            for event in events_of(name)
            if year(first_year - HISTORY_YEARS) <= event.time < end
            and event.reaches(trigger)
            and event.within_depth(depth_km)
            and area.contains(event.latitude, event.longitude)
        ]
        models = AdaptiveRates(AdaptiveModel.general(), cutoff, trigger), EtasRates(load_model(None), cutoff)
        detectors = {
            "etas": {"min_magnitude": cutoff},
            "adaptive": {"min_magnitude": cutoff, "trigger_magnitude": trigger},
        }
        said = list(Pipeline(Site(preset), detectors).run(events))
        pairs = settled(said, "adaptive", "aftershock_m5_week")
        ours, etas, happened = np.array([(f.probability, f.base_rate, o.happened_at is not None) for f, o in pairs]).T
        groups = [outcome.group for _, outcome in pairs]
        by_model = [ranges(said, detector, events, int(np.ceil(cutoff)), since) for detector in ("adaptive", "etas")]
        yield (
            preset,
            worded(gain(*(likelihood(model, events, since) for model in models))),
            str(len(set(groups))),
            worded(cluster_interval(information_gains(ours, happened > 0, etas), groups), 3),
            *(f"{adaptive} ({baseline})" for adaptive, baseline in zip(*by_model, strict=True)),
        )
