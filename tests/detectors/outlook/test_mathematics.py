from dataclasses import replace

import numpy as np
import pytest
from scipy.special import chndtr
from scipy.stats import nbinom

from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive._network import forward, forward_each
from seiswatch_detectors.adaptive.rates import AdaptiveRates, weights_of
from seiswatch_detectors.adaptive.surroundings import describe_catalog
from seiswatch_detectors.contract import Region
from seiswatch_detectors.etas import EtasParameters, EtasRates, load_model, simulate
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, WORLD, Box, Circle
from seiswatch_detectors.outlook import counts
from seiswatch_detectors.outlook.forecaster import Forecaster
from seiswatch_detectors.outlook.history import HISTORY_EVENTS, History
from seiswatch_detectors.outlook.settings import AftershockSettings
from seiswatch_detectors.outlook.shares import zone_shares
from seiswatch_detectors.rates.kernels import Zones
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY

BOX, SHOCK, NOW = Box(south=34, north=36, west=-118, east=-116), Event("main", 100 * DAY, 35, -117, 8, 6.3), 103 * DAY
EVENTS = simulate(BOX, 0, 103, np.random.default_rng(0), parameters=EtasParameters(max_magnitude=5), seeds=[SHOCK])


@pytest.mark.slow
@pytest.mark.parametrize(("east_km", "north_km", "radius_km"), [(0, 0, 8), (6, -3, 10), (15, 20, 10), (-60, 0, 25)])
def test_a_stretched_and_shifted_zone_has_the_share_that_its_samples_give(east_km, north_km, radius_km):
    fields, rng = (6.0, 1.1, 0.4, -0.3, 0.8, -0.6), np.random.default_rng(0)
    east, north, variance = Zones(*(np.full(400_000, value) for value in fields)).draw_gaussians(rng)
    east, north = (rng.normal(centre, np.sqrt(variance)) for centre in (east, north))
    sampled = np.mean(np.hypot(east - east_km, north - north_km) <= radius_km)
    (share,) = zone_shares(Zones(*np.array(fields)[:, None]), np.array([east_km]), np.array([north_km]), radius_km)
    assert share == pytest.approx(sampled, rel=0.06, abs=5e-5)


@pytest.mark.parametrize("scale", [0.001, 0.7, 40, 20_000])
def test_counts_are_a_mixture_of_negative_binomials(scale):
    rates, weights = scale * np.array([0.3, 1, 8]), np.array([0.3, 0.6, 0.1])
    exact = nbinom.cdf(counts.COUNTS[:, None], counts.SHAPE, counts.SHAPE / (counts.SHAPE + rates)) @ weights
    assert counts.cumulative(rates, weights) == pytest.approx(exact, abs=0.005)
    assert counts.chance_of_any(rates, weights) == pytest.approx(1 - exact[0], rel=1e-6)


def forecaster_of(model):
    return Forecaster(Region("here"), model, AftershockSettings())


@pytest.mark.slow
def test_etas_expects_what_simulations_of_all_generations_give():
    laws, rng = EtasParameters(max_magnitude=6.5, rho=2), np.random.default_rng(0)
    model = EtasRates(load_model(None).model_copy(update={"parameters": laws, "sequence_parameters": laws}), 3)
    shock = Event("main", 0, 35, -117, 8, 5.5)
    runs = [simulate(WORLD, 0, 7, rng, background_per_day=0, parameters=laws, seeds=[shock])[1:] for _ in range(200)]
    simulated = np.mean([sum(event.reaches(3) for event in run) for run in runs])
    assert model.triggering(Shocks.of([shock], 0), None)[1][0, 1, 0] == pytest.approx(simulated, rel=0.15)


@pytest.mark.parametrize("model", [AdaptiveRates(AdaptiveModel.general(), 2.5), EtasRates(load_model(None), 2.5)])
def test_the_compiled_sums_give_what_the_plain_ones_do(model):
    circle, days, magnitudes = Circle(latitude=35, longitude=-117, radius_km=40), [0.1, 7, 365], [0.5, 3, 5, 6.5, 9]
    forecaster, history = forecaster_of(model), History.of(EVENTS)
    outlook = forecaster.outlook(history, circle, NOW)
    at_most, (chances, ranges) = outlook.cumulative(days, magnitudes), outlook.chances_and_ranges(days, magnitudes)
    np.testing.assert_allclose(chances, 1 - at_most[..., 0], rtol=1e-6, atol=1e-15)
    np.testing.assert_array_equal(ranges, counts.quantiles(at_most, counts.LEVELS))
    terms = forecaster.survey(history, circle, NOW).summed(model)[1]
    for magnitude in magnitudes:
        plain = (terms.triggered * terms.law.factors(magnitude)).sum(axis=0)
        (compiled,) = terms.law.means(terms.triggered, np.zeros(4), [magnitude])
        np.testing.assert_allclose(compiled, plain * terms.law.untilted(magnitude), rtol=1e-5)


def test_the_compiled_network_gives_what_the_plain_one_does():
    weights, around = weights_of(AdaptiveModel.general().period_network), describe_catalog(Shocks.of(EVENTS, 0), 2.5)
    plain = forward(weights, around, 2.5, np.full(len(EVENTS), 7.0))
    compiled = forward_each(tuple(weights), *around, 2.5, np.array([7.0]))[:, 0]
    np.testing.assert_allclose(compiled, np.concatenate([plain.amounts, plain.zones], axis=2), rtol=1e-3, atol=1e-5)


@pytest.mark.parametrize(("away_km", "radius_km"), [(0, 1), (30, 3), (0, 30), (60, 40), (100, 100), (520, 500)])
def test_the_learnt_background_is_a_gaussian_about_each_earthquake(away_km, radius_km):
    history = History.of([Event(str(day), day * DAY, 0, 0, 8, 3.0) for day in range(0, 100, 20)])
    circle = Circle(latitude=away_km / KM_PER_DEGREE, longitude=0, radius_km=radius_km)
    per_day = forecaster_of(EtasRates(load_model(None), 3)).background_within(history, circle, 107 * DAY)
    assert per_day == pytest.approx(5 / 100 * chndtr((radius_km / 25) ** 2, 2, (away_km / 25) ** 2), rel=0.05)


def test_an_outlook_does_not_depend_on_what_was_asked_before():
    model, circle = AdaptiveRates(AdaptiveModel.general(), 2.5), Circle(latitude=35, longitude=-117, radius_km=40)
    revised = [replace(event, magnitude=5.5) if index == 40 else event for index, event in enumerate(EVENTS)]
    used = forecaster_of(model)
    for events in (EVENTS[:200], revised, EVENTS[50:], EVENTS[:-1]):
        used.outlook(History.of(events), circle, NOW)
    ours, fresh = (each.outlook(History.of(EVENTS), circle, NOW) for each in (used, forecaster_of(model)))
    np.testing.assert_array_equal(ours.cumulative([1, 7], [3, 5]), fresh.cumulative([1, 7], [3, 5]))
    assert used.outlook(History.of(revised), circle, NOW).expected([7], [3]) != ours.expected([7], [3])


def test_the_history_of_a_stream_is_bounded_and_equals_that_of_its_catalog():
    events, history = [Event(str(n), 60.0 * n, 35, -117, None, 3.1) for n in range(HISTORY_EVENTS + 1000)], History()
    for event in events:
        history.add(event)
    assert len(history.times) < HISTORY_EVENTS + 300
    streamed, whole = (each.times[each.first_used(events[-1].time) :] for each in (history, History.of(events)))
    assert streamed == whole
    assert 7 / 8 * HISTORY_EVENTS <= len(whole) <= HISTORY_EVENTS
