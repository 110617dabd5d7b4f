"""Simulated catalogs, held to the outlook and to pyCSEP."""

import numpy as np
import pandas as pd
import pytest

import seiswatch
from seiswatch.config.planning import make_plan
from seiswatch.config.schema import Config
from seiswatch.jobs.outlooks import newest_first
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas import EtasParameters, simulate
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Box, distances_km
from seiswatch_detectors.outlook.counts import COUNTS
from seiswatch_detectors.outlook.forecast import RateDistribution
from seiswatch_detectors.outlook.history import History
from seiswatch_detectors.outlook.requests import OutlookRequest
from seiswatch_detectors.outlook.simulation import SimulationSettings
from seiswatch_detectors.outlook.simulation_answers import RegionSimulations
from seiswatch_detectors.outlook.table import MAGNITUDES, tabulate_whole
from seiswatch_detectors.times import DAY, format_time, parse_time

SHOCK = Event("main", parse_time("2020-01-01"), 35, -117, 8, 6.4)
NOW = SHOCK.time + DAY
EVENTS = simulate(
    Box(south=34, north=36, west=-118, east=-116),
    SHOCK.time - 100 * DAY,
    101,
    np.random.default_rng(0),
    min_magnitude=3,
    background_per_day=0.5,
    parameters=EtasParameters(max_magnitude=4.9),
    seeds=[SHOCK],
)
CATALOG = pd.DataFrame(
    [(each.id, format_time(each.time), each.latitude, each.longitude, 8, round(each.magnitude, 1)) for each in EVENTS],
    columns=["id", "time", "latitude", "longitude", "depth", "mag"],
)
ASKED = {"time": format_time(NOW), "min_magnitude": 3}


def counts(table, until, magnitude):
    is_counted = (table.mag >= magnitude) & (table.time <= until)
    return is_counted.groupby(table.catalog_id).sum().to_numpy()


@pytest.mark.slow
def test_the_counts_of_every_period_and_magnitude_have_the_outlooks_figures():
    table = seiswatch.simulate_catalogs(CATALOG, **ASKED, magnitude=4, days=30, count=10_000)
    table["time"] = pd.to_datetime(table.time_string, utc=True)
    rows = seiswatch.outlook(CATALOG, **ASKED, days=[0.1, 1, 3, 7, 30], magnitude=[4, 4.5, 5, 6])
    for row in rows.itertuples():
        came = counts(table, row.until, row.magnitude)
        assert came.mean() == pytest.approx(row.expected, abs=4 * came.std() / 100)
        assert (came > 0).mean() == pytest.approx(row.probability, abs=0.02)
        for level, count, error in ((0.025, row.low, 0.007), (0.5, row.median, 0.02), (0.975, row.high, 0.007)):
            assert (came < count).mean() - error < level < (came <= count).mean() + error


@pytest.mark.slow
def test_an_issued_forecast_keeps_its_distribution_after_the_catalog_is_revised():
    config = Config.model_validate({"regions": [{"name": "here", "detectors": {"adaptive": {"min_magnitude": 3}}}]})
    (region,), request = make_plan(config).regions, OutlookRequest(latitude=35, longitude=-117)
    simulations = RegionSimulations(region.site, region.detectors)
    history = History.of(newest_first(EVENTS, NOW)[::-1])
    zone = simulations.forecaster.zone(history, SHOCK, 30, NOW)
    issued = tabulate_whole(simulations.forecaster.outlook(history, zone, NOW), SHOCK)
    kept = issued.distribution
    rates = RateDistribution(*map(np.array, (kept.central, kept.spread, kept.tail)))
    revised = newest_first([each for each in EVENTS if each.time <= SHOCK.time], NOW)

    def largest_gap(issued_table):
        settings, question = SimulationSettings(count=10_000), request.model_copy(update={"radius_km": 30})
        found = simulations.simulate(settings, question, request.point, NOW, revised, issued=issued_table).occurrences
        gaps = []
        for period, days in enumerate((1, 7)):
            for magnitude, at_most in zip(MAGNITUDES, rates.cumulative(np.array(kept.shares))[period], strict=False):
                is_counted = (found.day <= days) & (found.magnitude >= magnitude)
                came = np.sort(np.bincount(found.catalog[is_counted], minlength=settings.count))
                gaps.append(np.abs(came.searchsorted(COUNTS, "right") / settings.count - at_most).max())
        return max(gaps)

    assert largest_gap(issued) < 0.02  # Kolmogorov and Smirnov's limit at one in a thousand
    assert largest_gap(None) > 0.2


@pytest.mark.slow
def test_epicentres_fall_in_the_circle_where_smaller_circles_expect_them():
    table = seiswatch.simulate_catalogs(CATALOG, **ASKED, latitude=35.1, longitude=-117, radius_km=40).dropna()
    assert distances_km(35.1, -117, table.lat, table.lon).max() <= 40
    assert set(table.mag) <= {round(tenths / 10, 1) for tenths in range(30, 100)}

    def expected(latitude, longitude, radius_km):
        place = {"latitude": latitude, "longitude": longitude, "radius_km": radius_km}
        return seiswatch.outlook(CATALOG, **ASKED, **place, days=7, magnitude=3).expected[0]

    for circle in ((35, -117, 8), (35.15, -116.9, 15)):
        share = (distances_km(*circle[:2], table.lat, table.lon) <= circle[2]).mean()
        assert share == pytest.approx(expected(*circle) / expected(35.1, -117, 40), rel=0.15)


@pytest.mark.slow
def test_pycsep_reads_every_catalog_and_passes_its_own_but_not_a_wrong_one(tmp_path):
    csep = pytest.importorskip("csep")
    from csep.core import catalog_evaluations as tests

    table = seiswatch.simulate_catalogs(CATALOG, **ASKED, magnitude=4, count=150)
    table.to_csv(tmp_path / "forecast.csv", index=False)
    origins = np.array([(-118 + x / 10, 34 + y / 10) for x in range(20) for y in range(20)])
    region = csep.core.regions.CartesianGrid2D.from_origins(origins, dh=0.1, magnitudes=np.arange(4, 9, 0.5))
    forecast = csep.load_catalog_forecast(str(tmp_path / "forecast.csv"), region=region)
    catalogs, sizes = list(forecast), table.groupby("catalog_id").mag.count()
    assert [each.event_count for each in catalogs] == sizes.tolist()
    assert sizes.min() == 0
    usual = catalogs[(sizes - sizes.quantile(0.75)).abs().idxmin()]
    for test in (tests.number_test, tests.spatial_test, tests.magnitude_test, tests.pseudolikelihood_test):
        assert min(test(forecast, usual).quantile) > 0.01, test.__name__
    crowd = csep.core.catalogs.CSEPCatalog(data=np.tile(usual.catalog, 30), region=region)
    assert min(tests.number_test(forecast, crowd).quantile) < 0.01


@pytest.mark.slow
def test_catalogs_that_are_all_empty_are_all_read(tmp_path):
    csep = pytest.importorskip("csep")
    seiswatch.simulate_catalogs(CATALOG, **ASKED, magnitude=9.5, count=3).to_csv(tmp_path / "none.csv", index=False)
    assert [each.event_count for each in csep.load_catalog_forecast(str(tmp_path / "none.csv"))] == [0, 0, 0]


@pytest.mark.slow
def test_the_seed_decides_the_catalogs_which_may_cross_the_antimeridian():
    shock = pd.DataFrame({"time": ["2021-06-01"], "latitude": -17, "longitude": 179.99, "mag": 6.5})
    one, again, other = (seiswatch.simulate_catalogs(shock, min_magnitude=4, count=50, seed=each) for each in (1, 1, 2))
    assert one.equals(again)
    assert not one.equals(other)
    assert -180 <= one.lon.min() < -179.9 < 179.9 < one.lon.max() <= 180


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"count": 0}, "count"),
        ({"seed": -1}, "seed"),
        ({"days": 400}, "days"),
        ({"magnitude": 0}, "ask about M1 or more"),
        ({"magnitude": 1, "count": 100_000}, "ask for fewer catalogs"),
    ],
)
def test_a_question_that_cannot_be_answered_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        seiswatch.simulate_catalogs(CATALOG, **ASKED, **arguments)
