import math
from dataclasses import replace

import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event
from seiswatch_detectors.maps import GriddedForecast
from seiswatch_detectors.maps.evaluation import Contest, contest, evaluate, information_gain
from seiswatch_detectors.maps.roc import area, roc, tallies
from seiswatch_detectors.times import DAY
from tests.support.maps import START, request


def two_cells(*rates):
    rates = np.array(rates, dtype=float)
    asked = request(grid="0,1,0,2,1")
    return GriddedForecast("m", asked, rates, np.array([3.0, 4, 10]), np.array([0.9, 0.1]), rates)


def shock(day, cell, magnitude=3.0):
    return Event(str(day), START + day * DAY, 0.5, cell + 0.5, 5, magnitude)


def test_a_case_worked_by_hand():
    left_out = [shock(-1, 0), shock(365, 0), shock(5, 2), shock(6, 0, 2.9)]
    result = evaluate(two_cells(2, 0.5), [shock(0, 0), shock(100, 0, 4.0), shock(200, 1), *left_out])
    assert result.observed == 3
    assert result.log_likelihood == pytest.approx(-2.5 + 2 * math.log(2) - math.log(2) + math.log(0.5))
    assert result.joint_log_likelihood == pytest.approx(-2.5 + math.log(1.8 * 0.2 * 0.45))
    assert result.at_least == pytest.approx(1 - math.exp(-2.5) * (1 + 2.5 + 2.5**2 / 2))
    # Of the four ways to place three events, only all in the first cell is likelier, with a chance of 0.8³.
    assert result.spatial_quantile == pytest.approx(1 - 0.8**3, abs=0.05)


def test_a_wrong_forecast_fails_both_tests():
    result = evaluate(two_cells(2, 0.01), [shock(day, 1) for day in range(12)])
    assert (result.passes_number_test, result.passes_spatial_test) == (False, False)


def test_a_period_with_no_earthquake():
    result = evaluate(two_cells(2, 0.5), [])
    assert (result.log_likelihood, result.at_least, result.passes_spatial_test) == (-2.5, 1, None)
    assert information_gain([contest(two_cells(2, 0.5), two_cells(1, 1), [])]) is None


def test_gain_is_the_difference_in_likelihood_per_earthquake():
    events, ours, theirs = [shock(0, 0), shock(100, 0), shock(200, 1)], two_cells(2, 0.5), two_cells(1, 1)
    difference = evaluate(ours, events).log_likelihood - evaluate(theirs, events).log_likelihood
    assert information_gain([contest(ours, theirs, events)]).per_event == pytest.approx(difference / 3)
    with pytest.raises(InputError, match="differ"):
        contest(ours, replace(theirs, request=request()), events)


def test_one_lucky_sequence_is_not_skill():
    apart = [shock(-1000 - 30 * n, 0) for n in range(10)]
    swarm = [shock(400, 0, 6), *(shock(400 + n / 10, 0) for n in range(1, 100))]
    spread = [shock(400 + 30 * n, 0) for n in range(100)]
    log_ratios = np.array([-0.5, 0.5] * 5 + [1.0] * 100)
    clustered, independent = (information_gain([Contest(apart + rest, log_ratios, 50)]) for rest in (swarm, spread))
    assert (clustered.sequences, independent.sequences) == (11, 110)
    assert clustered.low < 0 < independent.low


def test_the_interval_covers_the_true_gain():
    rng, truth, rival = np.random.default_rng(0), np.array([40.0, 10]), np.array([35.0, 35])
    true_gain = (truth @ np.log(truth / rival) - (truth - rival).sum()) / truth.sum()
    covered = 0
    for _ in range(300):
        cells = np.repeat([0, 1], rng.poisson(truth))
        events = [shock(30 * index, cell) for index, cell in enumerate(cells)]
        gain = information_gain([Contest(events, np.log(truth / rival)[cells], (truth - rival).sum())])
        covered += gain.low <= true_gain <= gain.high
    assert 0.91 < covered / 300 < 0.99


def plain_roc_point(hot, struck):
    a = b = c = d = 0
    for (row, column), is_hot in np.ndenumerate(hot):
        near = struck[max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2].any()
        a, b = a + (is_hot and near), b + (is_hot and not near)
        c, d = c + (not is_hot and struck[row, column]), d + (not is_hot and not struck[row, column])
    return b / (b + d), a / (a + c)


def test_roc_counts_boxes_as_the_paper_does():
    rng = np.random.default_rng(3)
    scores, struck = rng.integers(8, size=(9, 12)).astype(float), rng.random((9, 12)) < 0.05
    curve = roc(scores.ravel(), struck)
    points = [plain_roc_point(scores >= threshold, struck) for threshold in range(7, -1, -1)]
    assert set(points) <= set(zip(curve.false_rates, curve.hit_rates, strict=True))
    plain = roc(scores.ravel(), struck, neighbours=False)
    assert plain.area == pytest.approx(roc_auc_score(struck.ravel(), scores.ravel()))


def test_ties_score_as_if_broken_at_random():
    rng = np.random.default_rng(0)
    struck, scores = rng.random((40, 40)) < 0.02, (rng.random(1600) < 0.05).astype(float)
    tally = tallies(struck)
    broken = np.mean([area(scores + 0.1 * rng.random(1600), tally) for _ in range(200)])
    assert broken > 0.75
    assert roc(scores, struck).area == pytest.approx(broken, abs=0.01)
    summed = np.array([tally[scores == score].sum(axis=0) for score in (0, 1)])
    assert area(np.array([0.0, 1.0]), summed) == pytest.approx(area(scores, tally))


def test_the_neighbour_rule_lifts_chance_above_one_half():
    rng = np.random.default_rng(0)
    struck, noise = rng.random((50, 50)) < 0.02, rng.random(2500)
    assert roc(noise, struck).chance_area > 0.75
    assert roc(noise, struck, neighbours=False).chance_area == pytest.approx(0.5, abs=0.03)
    assert roc(struck.ravel().astype(float), struck).area == 1
    assert roc(noise, np.zeros_like(struck)) is None
