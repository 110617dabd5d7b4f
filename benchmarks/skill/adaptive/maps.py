"""Maps of M2.5+ in 0.1° cells, issued through all of SCEDC_25's test years, against our fitted ETAS's."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.skill.adaptive.common import benchmark_events, benchmark_models, block_gain, verdict, worded
from benchmarks.skill.outlook.maps import surveys
from seiswatch.maps.csep import csep_chunks
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.etas import EtasMapOptions, EtasRates
from seiswatch_detectors.etas._map import PeriodForecast
from seiswatch_detectors.maps import Grid, MapRequest, forecast_map
from seiswatch_detectors.maps.evaluation import contest, information_gain
from seiswatch_detectors.outlook.maps import AdaptiveMapOptions
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY, parse_time

COLUMNS = (
    "Maps",
    "Gain, nats an event",
    "Target 0.15",
    "Expected over observed (ETAS's)",
    "Within 15%",
    "The same, without periods that held an M6+",
    "Gain on one map: ours, pyCSEP's",
)
NAME, CUTOFF, GRID = "SCEDC_25", 2.5, Grid.parse("socal")
START, END = parse_time("2014-01-01"), parse_time("2020-01-01")
CHECKED = parse_time("2019-07-07")


def issued(etas, events, days, starts):
    """ETAS's map for each start. Kernels depend on nothing after their own earthquake, so they are made only once."""
    forecast = PeriodForecast(etas, etas.background_in(GRID.box), Shocks.of(events, 0), GRID, days)
    return (forecast.rates(start / DAY, EtasMapOptions().samples, np.random.default_rng(0)) for start in starts)


def series(adaptive, etas, events, days, start=START, end=END):
    """The gain, and for each period the two totals, the count and the largest magnitude."""
    starts, times = np.arange(start, end - days * DAY + 1, days * DAY), np.array([event.time for event in events])
    samples, surveyed = AdaptiveMapOptions().samples, surveys(AdaptiveRates(adaptive, CUTOFF), events, GRID, starts)
    ours = (survey.rates(days, CUTOFF, samples, np.random.default_rng(0)) for survey in surveyed)
    theirs = issued(EtasRates(etas, CUTOFF), events, days, starts)
    log_ratios, target_times, periods = [], [], []
    for begins, our_rates, their_rates in zip(starts, ours, theirs, strict=True):
        targets = GRID.within(events[slice(*times.searchsorted([begins, begins + days * DAY]))])
        log_ratios += list(np.log(our_rates / their_rates)[GRID.cells(targets)])
        target_times += [event.time for event in targets]
        periods.append(
            (our_rates.sum(), their_rates.sum(), len(targets), max((e.magnitude for e in targets), default=0))
        )
    periods = np.array(periods)
    # Each period's difference in totals is shared among the targets of its block, or else of the next that has any.
    blocks = np.unique(np.array(target_times) // (30 * DAY), return_inverse=True)
    block_of_period = np.minimum(blocks[0].searchsorted(starts // (30 * DAY)), len(blocks[0]) - 1)
    excess = np.bincount(block_of_period, periods[:, 0] - periods[:, 1], len(blocks[0])) / np.bincount(blocks[1])
    return block_gain(np.array(log_ratios) - excess[blocks[1]], target_times), periods


def by_pycsep(adaptive, etas, events, days):
    """One pair of maps as a user makes them, with one b-value, scored by us and from their files by pyCSEP."""
    import csep

    request = MapRequest(grid=GRID, start=CHECKED, days=days, min_magnitude=CUTOFF, b_value=1)
    maps, loaded = [], []
    with TemporaryDirectory() as folder:
        for model in (adaptive, etas):
            model.write(path := Path(folder, "model.json"))
            maps.append(forecast_map(model.kind, events, request, {"model": path}))
            (path := Path(folder, "map.dat")).write_text("".join(csep_chunks(maps[-1])))
            loaded.append(csep.load_gridded_forecast(str(path)))
    data = [(e.id, int(e.time * 1000), e.latitude, e.longitude, 0, e.magnitude) for e in request.targets(events)]
    observed = csep.core.catalogs.CSEPCatalog(data=data, region=loaded[0].region)
    result = csep.core.poisson_evaluations.paired_t_test(*loaded, observed)
    return f"{information_gain([contest(*maps, events)]).per_event:.4f}, {result.observed_statistic:.4f}"


def totals(periods):
    ours, theirs, observed, _ = periods.sum(axis=0)
    return f"{ours / observed:.2f} ({theirs / observed:.2f})"


def rows():
    (adaptive, etas), events = benchmark_models(NAME), benchmark_events(NAME)
    for name, days in (("weekly", 7), ("daily", 1)):
        gain, periods = series(adaptive, etas, events, days)
        yield (
            f"{len(periods):,} {name}",
            worded(gain),
            verdict(gain.estimate >= 0.15),
            totals(periods),
            verdict(abs(periods[:, 0].sum() / periods[:, 2].sum() - 1) <= 0.15),
            totals(periods[periods[:, 3] < 6]),
            by_pycsep(adaptive, etas, events, days),
        )
