import numpy as np
import pytest
from scipy.stats import nbinom

from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.etas import EtasParameters, EtasRates, load_model, simulate
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import WORLD, Box, Circle
from seiswatch_detectors.outlook import counts
from seiswatch_detectors.outlook.evidence import Survey
from seiswatch_detectors.outlook.history import HISTORY_EVENTS, History
from seiswatch_detectors.outlook.shares import zone_shares
from seiswatch_detectors.rates.kernels import Zones
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY

EVERYWHERE = Circle(latitude=35, longitude=-117, radius_km=2000)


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


def test_etas_expects_what_simulations_of_all_generations_give():
    laws, rng = EtasParameters(max_magnitude=6.5, rho=2), np.random.default_rng(0)
    model = EtasRates(load_model(None).model_copy(update={"parameters": laws, "sequence_parameters": laws}), 3)
    shock = Event("main", 0, 35, -117, 8, 5.5)
    runs = [simulate(WORLD, 0, 7, rng, background_per_day=0, parameters=laws, seeds=[shock])[1:] for _ in range(200)]
    survey = Survey(model, History.of([shock]).as_of(0), EVERYWHERE, 4.5, None)
    simulated = np.mean([sum(event.reaches(3) for event in run) for run in runs])
    assert survey.evidence(model).modelled[1] == pytest.approx(simulated, rel=0.15)


def test_the_sampled_earthquakes_stand_for_all_of_the_adaptive_models_kernels():
    box, shock = Box(south=34, north=36, west=-118, east=-116), Event("main", 100 * DAY, 35, -117, 8, 6.3)
    laws, model = EtasParameters(max_magnitude=5), AdaptiveRates(AdaptiveModel.general(), 2.5)
    events, now = simulate(box, 0, 103, np.random.default_rng(0), parameters=laws, seeds=[shock]), 103 * DAY
    modelled = Survey(model.etas, History.of(events).as_of(now), EVERYWHERE, 4.5, None).evidence(model).modelled
    assert len(events) > 300
    for days, sampled in zip((1, 7), modelled, strict=False):
        (kernels,) = model.kernels(Shocks.of(events, now), days)
        assert sampled == pytest.approx(kernels.remaining(0).sum(), rel=0.1)


def test_the_history_of_a_stream_is_bounded_and_equals_that_of_its_catalog():
    events, history = [Event(str(n), 60.0 * n, 35, -117, None, 3.1) for n in range(HISTORY_EVENTS + 1000)], History()
    for event in events:
        history.add(event)
    assert len(history.times) < HISTORY_EVENTS + 300
    np.testing.assert_array_equal(history.as_of(events[-1].time), History.of(events).as_of(events[-1].time))
