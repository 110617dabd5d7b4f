"""The compiled steps of an outlook, each against a plain reference."""

import json
from dataclasses import replace

import numpy as np
import pytest

from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.contract import Region
from seiswatch_detectors.etas import EtasParameters, EtasRates, load_model, simulate
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Box, Circle
from seiswatch_detectors.outlook import calibration
from seiswatch_detectors.outlook.corrections import correct_sources
from seiswatch_detectors.outlook.forecaster import Forecaster
from seiswatch_detectors.outlook.history import HISTORY_EVENTS, History
from seiswatch_detectors.outlook.neighbourhoods import Neighbourhoods
from seiswatch_detectors.outlook.past import AMPLITUDE, REACH_KM2, Past
from seiswatch_detectors.outlook.settings import AftershockSettings
from seiswatch_detectors.outlook.sums import to_figures
from seiswatch_detectors.outlook.table import rounded, tabulate_whole, whole_as_json
from seiswatch_detectors.rates import elementary
from seiswatch_detectors.times import DAY

BOX, SHOCK, NOW = Box(south=33, north=37, west=-118, east=-116), Event("main", 100 * DAY, 35, -117, 8, 7), 103 * DAY
EVENTS = simulate(BOX, 0, 103, np.random.default_rng(0), parameters=EtasParameters(max_magnitude=5), seeds=[SHOCK])
CIRCLE, ETAS = Circle(latitude=35, longitude=-117, radius_km=40), EtasRates(load_model(None), 2.5)


def forecaster_of(model):
    return Forecaster(Region("here"), model, AftershockSettings())


@pytest.mark.parametrize(
    ("ours", "plain", "values"),
    [
        (elementary.exp, np.exp, np.linspace(-10, 10, 401)),
        (elementary.log1p, np.log1p, np.geomspace(1e-20, 1e20, 401)),
        (elementary.logistic, lambda x: 1 / (1 + np.exp(-x)), np.linspace(-10, 10, 401)),
    ],
)
def test_the_elementary_functions_are_right_to_single_precision(ours, plain, values):
    singles = values.astype(np.float32)
    np.testing.assert_allclose([*map(ours, singles)], plain(singles.astype(float)), rtol=1e-6)


@pytest.mark.parametrize("model", [AdaptiveRates(AdaptiveModel.general(), 2.5), ETAS])
def test_outlooks_apply_the_calibration_that_is_fitted(model):
    survey, network = (
        forecaster_of(model).survey(History.of(EVENTS), CIRCLE, NOW),
        calibration.bundled().network_for(model),
    )
    (sources, shares), terms = survey.sources(model), survey.summed(model)[1]
    plain = calibration.correct(network, sources)
    for ours, theirs in zip(correct_sources(network, sources), plain, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-4, atol=1e-5)
    triggered = plain.counts * shares * survey.weights[:, None]
    features, parts = calibration.circle_features(CIRCLE.radius_km, 2.5, triggered, shares, terms.background)
    spread_and_tail = calibration.spread_and_tail(network, np.einsum("nvp,np->vp", plain.votes, parts), features)
    np.testing.assert_allclose(terms.triggered.sum(axis=0), triggered.sum(axis=0), rtol=1e-5)
    np.testing.assert_allclose((terms.spread, terms.tail), spread_and_tail, rtol=1e-5)


def test_the_bands_hide_no_leader():
    past = Past(ETAS, 4.5)
    past.sync(History.of(EVENTS), NOW)
    sources = np.arange(0, past.count, 5)
    leaders, led_by = Neighbourhoods(past, 0).leaders(sources)
    places, traits = past.placed.columns[:3, : past.count].T, past.traits[:, : past.count]
    weekly = traits[AMPLITUDE] * np.log1p(7 / ((NOW - past.times) / DAY + past.c_days))
    for source, leader in zip(sources, leaders[led_by], strict=True):
        is_near = ((places - places[source]) ** 2).sum(axis=1) <= traits[REACH_KM2]
        can_lead = is_near & (past.magnitudes >= past.magnitudes[source])
        assert can_lead[leader]
        assert weekly[leader] == pytest.approx(weekly[can_lead].max(), rel=3e-3)


def test_a_history_that_grows_and_is_trimmed_is_read_as_a_new_one_is():
    events = [Event(str(k), k * 600.0, k % 7, k % 11, 8, 3.0) for k in range(HISTORY_EVENTS + 600)]
    history, used = History.of(events[: HISTORY_EVENTS - 100]), Past(ETAS, 4.5)
    for event in events[HISTORY_EVENTS - 100 :]:
        history.add(event)
        used.sync(history, event.time)
    fresh = Past(ETAS, 4.5)
    fresh.sync(History.of(events), events[-1].time)
    assert len(history.times) < len(events)
    np.testing.assert_array_equal(used.times, fresh.times)
    np.testing.assert_array_equal(used.traits[:, : used.count], fresh.traits[:, : fresh.count])


def test_one_magnitude_has_the_share_that_an_array_of_them_gives():
    law = forecaster_of(ETAS).survey(History.of(EVENTS), CIRCLE, NOW).summed(ETAS)[1].law
    magnitudes = [1, 2.5, 5, 9, 11]
    assert [*map(law.untilted, magnitudes)] == pytest.approx(ETAS.sequence_parameters.share_reaching(magnitudes))


def test_compiled_rounding_gives_the_digits_that_text_does():
    values = np.append(10 ** np.random.default_rng(0).uniform(-17, 12, 2000), [0, 1, 1e5, 0.999999, np.inf])
    assert to_figures(values[None], 5)[0].tolist() == [*map(rounded, values)]


@pytest.mark.parametrize(
    "mainshock", [None, SHOCK, replace(SHOCK, time=SHOCK.time + 0.1234567, magnitude=np.float64(7))]
)
def test_a_signal_holds_the_json_of_its_table(mainshock):
    outlook = forecaster_of(ETAS).outlook(History.of(EVENTS), CIRCLE, NOW)
    assert json.dumps(whole_as_json(outlook, mainshock)) == json.dumps(tabulate_whole(outlook, mainshock).to_json())
