import json
import math
import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

from seiswatch_detectors.scoring import Score, Scorecard, information_gains
from seiswatch_detectors.statements import Alarm, Forecast, Outcome, Target
from seiswatch_detectors.times import DAY
from tests.support.scores import alarm_score


def claims_for(probabilities, happened, groups=None, base_rate=0.2, question="larger_event", rivals=lambda day: {}):
    """One forecast a day, each for 30 days."""
    claims = []
    for day, (probability, true) in enumerate(zip(probabilities, happened, strict=True)):
        time, until, names = day * DAY, (day + 30) * DAY, ("here", "guess", question, str(day))
        claims.append(
            Forecast(time, *names, until, probability, base_rate, probability >= 0.3, 1 + day % 10, rivals(day))
        )
        claims.append(Outcome(until, *names, str(day if groups is None else groups[day]), time + DAY if true else None))
    return claims


def card_of(claims):
    card = Scorecard()
    for claim in claims:
        card.add(claim)
    return card


def honest(count, seed=0):
    rng = np.random.default_rng(seed)
    probabilities = rng.beta(1, 4, count)
    return probabilities.tolist(), rng.random(count) < probabilities


def daily_alarms(days, raised_on, horizon_days=1):
    return [Alarm(day * DAY, "here", "guess", (day + horizon_days) * DAY, day in raised_on) for day in days]


def targets_on(days, spacing_degrees=5):
    return [Target(day * DAY, "here", "guess", str(n), 0, n * spacing_degrees, 4.0) for n, day in enumerate(days)]


def test_honest_probabilities_are_skilled_and_every_table_is_strict_json():
    probabilities, happened = honest(1000)
    (score,) = card_of(claims_for(probabilities, happened)).scores(math.inf)
    assert (score.verdict, score.outcomes) == ("skilled", 1000)
    assert score.skill == pytest.approx(information_gains(probabilities, happened, 0.2).mean())
    assert 0 < score.low < score.skill < score.high
    tables = json.loads(json.dumps(score.to_json(), allow_nan=False))["tables"]
    assert tables["delta_entropy"] == pytest.approx(-1000 * score.skill * math.log(2))
    assert tables["median_lead_hours"] == 24
    assert [row["forecasts"] for row in tables["by_size"]] == [100, 100, 200, 100, 400, 100]
    assert f"{tables['decisions']['tp']} of the" in score.sentence


def test_the_order_of_claims_does_not_matter_and_a_card_survives_pickling():
    claims = claims_for(*honest(400), groups=np.arange(400) // 3, rivals=lambda day: {"etas": 0.1} if day % 2 else {})
    claims += daily_alarms(range(100), {3, 50}) + targets_on([3.5, 20])
    expected = card_of(claims).scores(1e9)
    random.Random(0).shuffle(claims)
    assert pickle.loads(pickle.dumps(card_of(claims))).scores(1e9) == expected


def test_only_settled_pairs_count():
    claims = claims_for(*honest(100))
    assert card_of(claims).record("here", "guess", 39 * DAY).outcomes == 10
    assert card_of(claims[1:-1]).record("here", "guess", 1e9).outcomes == 98
    assert card_of(claims).record("here", "guess", 29 * DAY).verdict == "too few outcomes"


def test_a_short_outage_voids_only_forecasts_made_in_it_and_a_long_one_those_it_overlaps():
    card = card_of(claims_for(*honest(100)))
    assert card.record("here", "guess", 1e9, [(49.9 * DAY, 50.1 * DAY)]).outcomes == 99
    assert card.record("here", "guess", 1e9, [(50.5 * DAY, 60.5 * DAY)]).outcomes == 100 - len(range(24, 61))
    assert card.record("here", "guess", 1e9, [(50.5 * DAY, math.inf)]).outcomes == 24


def test_many_forecasts_in_few_clusters_are_too_few():
    score = card_of(claims_for(*honest(1000), groups=np.arange(1000) // 200)).record("here", "guess", 1e9)
    assert (score.verdict, score.low, score.high) == ("too few outcomes", None, None)


def test_beating_a_wrong_base_rate_with_noise_is_not_skill():
    rng = np.random.default_rng(0)
    claims = claims_for(rng.uniform(0.09, 0.11, 1000), rng.random(1000) < 0.1, base_rate=0.4)
    score = card_of(claims).record("here", "guess", 1e9)
    assert score.low > 0
    assert score.verdict == "no skill shown"
    assert "higher forecasts did not" in score.sentence


def test_rivals_are_compared_on_the_forecasts_both_made():
    probabilities, happened = honest(600)
    claims = claims_for(probabilities, happened, rivals=lambda day: {"twin": probabilities[day]} if day >= 200 else {})
    twin = card_of(claims).scores(1e9)[0].tables["rivals"]["twin"]
    assert (twin["forecasts"], twin["gain_bits"], twin["low"], twin["high"]) == (400, 0, 0, 0)


def test_the_headline_comes_first_and_scores_can_be_narrowed():
    claims = claims_for(*honest(50), question="aftershock_m5_week") + claims_for(*honest(50))
    card = card_of(claims + [replace(claim, region="there") for claim in claims])
    assert [score.question for score in card.scores(1e9, region="here")] == ["larger_event", "aftershock_m5_week"]
    assert card.record("there", "guess", 1e9) == replace(card.scores(1e9)[2], tables={})
    assert card.record("here", "other", 1e9) == Score.empty("here", "other")


def test_alarms_worked_by_hand():
    # In alarm over (10, 13] and (50, 52] of the days (0, 101]. A target as an alarm begins was not foreseen.
    score = alarm_score(daily_alarms(range(100), {10, 11, 50}, 2), targets_on([12.5, 50, 80.5, 200]), 1e9)
    tables = score.tables
    assert (score.verdict, tables["targets"], tables["hits"]) == ("too few outcomes", 3, 1)
    assert tables["alarm_share"] == pytest.approx(5 / 101)
    assert score.skill == pytest.approx(101 / 15)
    assert [tables["decisions"][cell] for cell in ("tp", "fp", "fn", "tn")] == [1, 2, 5, 92]
    assert (tables["episodes"], tables["episodes_followed"]) == (2, 1)
    assert (tables["lead_hours"]["mean"], tables["duration_hours"]["mean"]) == (60, 60)
    (as_issued,) = (point for point in tables["molchan"] if point["stretch"] == 1)
    assert (as_issued["alarm_share"], as_issued["miss_rate"]) == pytest.approx((5 / 101, 2 / 3))
    json.dumps(score.to_json(), allow_nan=False)


def test_unwatched_time_and_outages_are_cut_from_alarms_and_targets():
    alarms = daily_alarms([*range(40), *range(60, 100)], {10, 70})
    tables = alarm_score(alarms, targets_on([10.5, 50, 70.5, 90.5]), 1e9, [(65 * DAY, 75 * DAY)]).tables
    assert (tables["targets"], tables["hits"]) == (2, 1)
    assert tables["alarm_share"] == pytest.approx(1 / tables["watched_days"])
    assert 69 <= tables["watched_days"] <= 70


def test_an_open_alarm_is_not_counted_even_if_it_has_come_true():
    alarms, targets = daily_alarms(range(100), {97}, 5), targets_on([98.5])
    assert alarm_score(alarms, targets, 99 * DAY).outcomes == 0
    assert alarm_score(alarms, targets, 104 * DAY).tables["hits"] == 1


def test_a_sequence_is_one_target():
    targets = targets_on(np.linspace(10, 12, 40), spacing_degrees=0)
    tables = alarm_score(daily_alarms(range(1000), {10, 11}), targets, 1e9).tables
    assert (tables["targets"], tables["hits"], tables["dependent_targets"]) == (1, 0, 39)


def test_a_burst_of_distant_targets_in_one_alarm_is_not_skill_when_chance_would_often_do_the_same():
    score = alarm_score(daily_alarms(range(1000), range(100, 200)), targets_on(np.linspace(150, 151, 30)), 1e9)
    assert (score.skill, score.verdict) == (pytest.approx(10), "no skill shown")
    assert score.tables["p_value"] == pytest.approx(0.1, abs=0.01)


@pytest.mark.parametrize("raised_on", [(), range(100)])
def test_never_and_always_are_not_skilled(raised_on):
    score = alarm_score(daily_alarms(range(100), raised_on), targets_on(np.arange(20) * 4.7 + 1), 1e9)
    assert score.verdict == "no skill shown"
    json.dumps(score.to_json(), allow_nan=False)


def test_one_constant_for_each_size_is_not_skill_though_the_base_rates_are_too_high():
    rng, rates = np.random.default_rng(0), {1: 0.08, 7: 0.3, 50: 0.2, 500: 0.04}
    sizes = rng.choice(list(rates), 4000).tolist()
    probabilities = [rates[size] for size in sizes]
    claims = claims_for(probabilities, rng.random(4000) < probabilities)
    claims[::2] = [
        replace(forecast, size=size, base_rate=1.5 * rates[size])
        for forecast, size in zip(claims[::2], sizes, strict=True)
    ]
    (score,) = card_of(claims).scores(math.inf)
    assert score.low > 0 and score.verdict == "no skill shown"
    assert list(score.tables["roc_area"].values()) == pytest.approx([0.5] * 3)
    assert -0.002 < score.tables["gain_on_frequency_bits"] <= 0


def test_the_roc_area_is_a_weighted_mean_over_sizes():
    """Lone events are ranked rightly, with a weight of 1/2, and pairs wrongly, with a weight of 1."""
    claims = claims_for([0.1, 0.2, 0.4, 0.4, 0.3, 0.3], [False, True, False, False, True, True])
    claims[::2] = [replace(each, size=size) for each, size in zip(claims[::2], (1, 1, 2, 2, 2, 2), strict=True)]
    assert card_of(claims).scores(math.inf)[0].tables["roc_area"]["estimate"] == pytest.approx(1 / 3)


def test_the_share_of_the_gain_that_one_sequence_gave():
    claims = claims_for([0.8, 0.4, 0.4], [True] * 3, groups=["a", "a", "b"])
    assert card_of(claims).scores(math.inf)[0].tables["largest_sequence_share"] == pytest.approx(3 / 4)


def test_the_time_spent_saying_yes_leaves_out_the_horizon():
    alarms = daily_alarms(range(40), {10, 12, 15}, horizon_days=5)
    tables = alarm_score(alarms, targets_on([14.5]), 100 * DAY).tables
    assert [tables[name]["mean"] / 24 for name in ("raised_hours", "lead_hours", "duration_hours")] == [2, 4.5, 10]
