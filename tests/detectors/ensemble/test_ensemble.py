import math
import pickle

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from seiswatch_detectors.contract import Site
from seiswatch_detectors.ensemble import EnsembleDetector, EnsembleSettings
from seiswatch_detectors.ensemble._precursors import Precursors
from seiswatch_detectors.ensemble._weights import Weights
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas import simulate
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.odds import logistic, logit
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.statements import Forecast, Outcome, Signal
from seiswatch_detectors.times import DAY, HOUR, parse_time

START = parse_time("2020-01-01")
ALL = {"bvalue": {"min_magnitude": 3, "window": 50}, "foreshock": {}, "etas": {}, "ensemble": {}}
ETAS_PROBABILITY = 0.2


@pytest.fixture(scope="module")
def events():
    return simulate(
        Box(south=32, north=38, west=-121, east=-114), START, 400, np.random.default_rng(0), min_magnitude=3
    )


def say(detector, subject, value, time=0.0, **details):
    return Signal(time, "here", detector, subject, value, details)


def ask(ensemble, number, b_value, foreshock=ETAS_PROBABILITY):
    """One cluster of two events, as the earlier detectors would speak of it."""
    time, key = number * DAY, str(number)
    cluster = {"size": 2, "largest_magnitude": 4.0, "latitude": 35.0, "longitude": -117.0, "base_rate": 0.2}
    cluster["largest_event_id"] = key
    ensemble.hear(say("bvalue", "here", b_value, time))
    ensemble.hear(say("foreshock", key, foreshock, time, event_id=key, pairwise_probability=0.2, **cluster))
    ensemble.hear(say("etas", key, ETAS_PROBABILITY, time, event_id=key, kind="larger_event"))
    ensemble.hear_claim(Forecast(time, "here", "etas", "larger_event", key, time + HOUR, ETAS_PROBABILITY, 0.2))
    return ensemble.observe(Event(key, time, 35, -117, 8, 4.0))[0]


def trained(b_effect):
    ensemble, rng = EnsembleDetector(EnsembleSettings(), Site("here")), np.random.default_rng(0)
    for number, deviation in enumerate(rng.normal(size=3000)):
        ask(ensemble, number, 1 + 0.1 * deviation, logistic(logit(ETAS_PROBABILITY) + rng.normal()))
        end = number * DAY + HOUR
        happened = rng.random() < logistic(logit(ETAS_PROBABILITY) + b_effect * deviation)
        ensemble.hear_claim(Outcome(end, "here", "etas", "larger_event", str(number), "", end if happened else None))
        ensemble.advance(ensemble.due)
    return ensemble


def test_online_weights_match_a_batch_fit():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(3000, 3))
    happened = rng.random(3000) < 1 / (1 + np.exp(-features @ [0.8, -0.4, 0]))
    weights = Weights([0.5] * 3)
    for values, outcome in zip(features, happened, strict=True):
        weights.learn(0.0, values, bool(outcome), weight=1.0)
    batch = LogisticRegression(C=0.25, fit_intercept=False).fit(features, happened)
    assert weights.mean == pytest.approx(batch.coef_[0], abs=0.02)


def test_useless_inputs_keep_weights_near_zero():
    assert max(map(abs, trained(0.0).status(0)["weights"].values())) < 0.1


def test_a_real_precursor_earns_weight_and_is_named_in_the_alert():
    ensemble = trained(-0.8)
    assert ensemble.status(0)["weights"]["bvalue"] < -0.5
    alarming, holding, calm = (ask(ensemble, 3000 + n, b_value) for n, b_value in enumerate((0.8, 0.97, 1.2)))
    assert alarming.concern.raises
    assert f"×{math.exp(alarming.details['contributions']['bvalue']):.2f} for the b-value" in alarming.concern.summary
    assert logit(alarming.value) == pytest.approx(logit(0.2) + sum(alarming.details["contributions"].values()))
    assert not holding.concern.raises
    assert calm.concern is None


def test_it_repeats_etas_until_a_forecast_has_settled_and_shares_its_outcomes(events):
    said = list(Pipeline(Site("here"), ALL).run(events, until=START + 440 * DAY))
    ours = [statement for statement in said if statement.detector == "ensemble"]
    forecasts = [statement for statement in ours if isinstance(statement, Forecast)]
    assert len(forecasts) == len(events)
    for forecast in forecasts:
        assert forecast.rivals.keys() == {"etas", "foreshock"}
        repeats = math.isclose(forecast.probability, forecast.rivals["etas"], rel_tol=1e-9)
        assert repeats == (forecast.time < events[0].time + 30 * DAY)
    theirs, mine = (
        [
            (s.time, s.key, s.group, s.happened_at)
            for s in said
            if isinstance(s, Outcome) and (s.detector, s.question) == (name, "larger_event")
        ]
        for name in ("foreshock", "ensemble")
    )
    assert mine == theirs


def test_a_restored_state_says_the_same(events):
    first, second = Pipeline(Site("here"), ALL), Pipeline(Site("here"), ALL)
    list(first.run(events[:300]))
    second.state = pickle.loads(pickle.dumps(first.state))
    assert list(first.run(events[300:])) == list(second.run(events[300:]))


def test_by_default_it_takes_no_event_below_the_cut_off_of_its_sources():
    pipeline = Pipeline(Site("here"), ALL)
    small, large = (Event("", START, 35, -117, 8, magnitude) for magnitude in (2.9, 3.0))
    assert (pipeline.accepts(small), pipeline.accepts(large)) == (False, True)
    assert pipeline.observe(small) == []
    assert pipeline.reached == -math.inf


def test_it_is_refused_without_etas():
    with pytest.raises(InputError, match="etas"):
        Pipeline(Site("here"), {"foreshock": {}, "ensemble": {}})


def test_precursors_count_only_while_fresh_and_where_they_apply():
    precursors = Precursors()
    for hour in range(40):
        last = hour == 39
        precursors.hear(say("sequences", "here", 0.1, hour * HOUR, precursory=last))
        precursors.hear(say("dissimilarity", "network", 1.0, hour * HOUR, threshold=1.0, anomalous=last))
    shock = {"latitude": 35, "longitude": -117}
    precursors.hear(say("traffic_light", "shock", -0.2, 39 * HOUR, colour="red", mainshock=shock, radius_km=50))
    assert precursors.features(40 * HOUR, 35.1, -117) == (0, 1, 3, 3)
    assert precursors.features(40 * HOUR, 38, -117) == (0, 0, 3, 3)
    assert precursors.features(400 * DAY, 35.1, -117) == (0, 0, 0, 0)
