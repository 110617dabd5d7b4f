import json
import math
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from seiswatch.alerting.episodes import Transition
from seiswatch.config.planning import make_plan
from seiswatch.config.schema import Config
from seiswatch.engine.monitor import Monitor
from seiswatch.jobs.outlooks import outlook_from_events
from seiswatch.messages.course import answer_json
from seiswatch_detectors.clusters import LargerChance
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas import EtasParameters, simulate
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Box, Circle
from seiswatch_detectors.outlook.requests import OutlookRequest
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.settings import validated
from seiswatch_detectors.statements import Signal
from seiswatch_detectors.times import DAY, HOUR, parse_time

BOX = Box(south=32, north=38, west=-120, east=-114)
SHOCK = Event("main", parse_time("2020-01-01"), 35, -117, 8, 6.5)
EVENTS = simulate(
    BOX,
    SHOCK.time - 200 * DAY,
    230,
    np.random.default_rng(0),
    min_magnitude=3,
    background_per_day=0.3,
    parameters=EtasParameters(max_magnitude=4.9),
    seeds=[SHOCK],
)
BEFORE = [event for event in EVENTS if event.time < SHOCK.time]
SITES = [
    {"name": "Near <dam>", "latitude": 35.2, "longitude": -117, "radius_km": 40},
    {"name": "Far", "latitude": 33, "longitude": -115},
]
HERE = {"latitude": 35, "longitude": -117}
each_model = pytest.mark.parametrize("model", ["etas", "adaptive"])


def plan(model="etas", foreshock=True, ensemble=False, **settings):
    detectors = {model: settings} | ({"foreshock": {}} if foreshock else {}) | ({"ensemble": {}} if ensemble else {})
    regions = [{"name": "here", "box": BOX.model_dump(), "detectors": detectors}]
    return make_plan(Config.model_validate({"regions": regions, "sites": SITES}))


def ask(events=EVENTS, under=None, **request):
    request = validated(OutlookRequest, request, "the request")
    return answer_json(outlook_from_events(events, under or plan(), request), request.layout)


def cell(answer, period="week", magnitude=5):
    return next(row for row in answer["forecast"] if (row["period"], row["magnitude"]) == (period, magnitude))


@cache
def stream(model):
    monitor = Monitor(plan(model).regions[0])
    return [output for event in EVENTS for output in monitor.observe(event)] + monitor.advance(SHOCK.time + 300 * DAY)


def signals(model, subject):
    return [s for s in stream(model) if isinstance(s, Signal) and (s.detector, s.subject) == (model, subject)]


@pytest.mark.slow
@each_model
def test_a_sequence_a_site_and_a_request_give_one_answer(model):
    under = plan(model)
    for signal in signals(model, "sequence-main")[:25:6]:
        answer = ask(under=under, mainshock="main", time=signal.time)
        assert {key: answer[key] for key in signal.details.keys() & answer.keys()} == {
            key: value
            for key, value in signal.details.items()
            if key not in ("kind", "ended", "event_id", "distribution")
        }
    for signal in signals(model, "site-Near <dam>")[::15]:
        assert ask(under=under, site="Near <dam>", time=signal.time)["forecast"] == signal.details["forecast"]


def test_a_past_outlook_uses_nothing_later():
    assert ask(**HERE, time=SHOCK.time - 1) == ask(BEFORE, **HERE, time=SHOCK.time - 1)


@pytest.mark.slow
@each_model
def test_a_supposed_earthquake_gives_the_outlook_that_a_real_one_would(model):
    supposed = ask(BEFORE, plan(model), **HERE, time=SHOCK.time, suppose_magnitude=6.5, suppose_depth_km=8)
    assert supposed["forecast"] == signals(model, "sequence-main")[0].details["forecast"]
    assert supposed["notes"] == ["This is a what-if: the M6.5 at 35.00°N 117.00°W has not happened."]


@each_model
@pytest.mark.parametrize("age_days", [-20, 0, 0.3, 25])
def test_figures_rise_with_the_period_and_fall_with_the_magnitude(model, age_days):
    days, magnitudes = [0.01, 0.5, 1, 1.1, 7, 20, 30, 100, 365], [2, 3.5, 5, 5.6, 6, 6.5, 6.6, 7, 8, 9.5]
    answer = ask(under=plan(model), **HERE, time=SHOCK.time + age_days * DAY, days=days, magnitude=magnitudes)
    for name in ("expected", "probability", "low", "median", "high", "ordinary_probability"):
        table = np.array([row[name] for row in answer["forecast"]]).reshape(len(days), -1)
        assert (np.diff(table, axis=0) >= 0).all(), name
        assert (np.diff(table, axis=1) <= 0).all(), name
    assert cell(answer) == cell(ask(under=plan(model), **HERE, time=SHOCK.time + age_days * DAY))


def test_a_lone_mainshocks_etas_forecast_does_not_depend_on_the_cutoff():
    plans = [plan(foreshock=False, min_magnitude=cutoff) for cutoff in (2.5, 5)]
    low, high = (cell(ask([replace(SHOCK, magnitude=7.1)], under, mainshock="main"))["expected"] for under in plans)
    assert low == pytest.approx(high, rel=0.01)


@pytest.mark.slow
@each_model
def test_issues_begin_within_minutes_and_never_leap_without_an_earthquake(model):
    issues = signals(model, "sequence-main")
    assert issues[1].time < SHOCK.time + HOUR / 4
    steps = [
        cell(later.details)["expected"] / cell(earlier.details)["expected"]
        for earlier, later in pairwise(issues[1:])
        if "event_id" not in later.details
    ]
    assert 0.6 < min(steps) <= max(steps) < 1.5
    assert issues[-1].details["ended"]


def test_the_zone_follows_a_rupture_that_runs_one_way():
    shock = replace(SHOCK, latitude=33, magnitude=7.8)
    rupture = [Event(f"a{n}", shock.time + 60 * n, 33 + n * 37 % 100 / 45, -117, 8, 4.0) for n in range(1, 100)]
    first, later = (ask([shock, *rupture], mainshock="main", time=shock.time + age)["zone"] for age in (0, DAY))
    assert sum(Circle(**first).contains(event.latitude, event.longitude) for event in rupture) < 70
    assert all(Circle(**later).contains(event.latitude, event.longitude) for event in [shock, *rupture])


def test_a_wide_zone_or_a_region_with_no_ensemble_keeps_the_rate_models_chance_of_a_larger_one():
    answers = (ask(under=plan(**keys), mainshock="main", time=SHOCK.time + HOUR) for keys in ({}, {"ensemble": True}))
    without, wide = (answer["larger"] for answer in answers)
    assert without == wide
    assert wide["evidence"] is None


@pytest.mark.slow
@each_model
def test_a_clusters_chance_of_a_larger_one_is_the_ensembles_and_agrees_with_the_table(model):
    swarm = [Event(f"s{n}", SHOCK.time + 600 * n, 35, -117, 8, size) for n, size in enumerate((4.8, 4.9, 4.6, 5.0))]
    under, last = plan(model, ensemble=True), swarm[-1]
    said = list(Pipeline(under.regions[0].site, under.regions[0].detectors).run([*BEFORE, *swarm]))
    heard, issued = (
        [each for each in said if isinstance(each, Signal) and each.detector == name and name_has in each.subject][-1]
        for name, name_has in (("ensemble", ""), (model, "sequence-s3"))
    )
    chance, larger = LargerChance(**heard.details["chance"]), issued.details["larger"]
    assert [larger["probability"][name] for name in ("day", "week", "month")] == pytest.approx(
        [chance.probability(days) for days in (1, 7, 30)], rel=2e-3
    )
    assert larger["reasons"] == heard.details["reasons"]
    assert larger["evidence"]["rate_model"] != pytest.approx(heard.value, rel=0.05)

    def asked(quiet_days, **request):
        return ask([*BEFORE, *swarm], under, mainshock=last.id, time=last.time + quiet_days * DAY, **request)

    assert asked(0)["larger"] == larger
    assert cell(asked(0, magnitude=[5.1]), "month", 5.1)["probability"] == pytest.approx(heard.value, rel=2e-3)
    months = [asked(quiet_days)["larger"]["probability"]["month"] for quiet_days in (0, 0.2, 3, 15)]
    assert months == sorted(months, reverse=True)
    table = asked(2, days=[0.5, 1, 7, 30, 365], magnitude=[3, 4, 4.5, 5, 5.1, 6])["forecast"]
    chances = np.array([row["probability"] for row in table]).reshape(5, -1)
    assert (np.diff(chances, axis=0) >= 0).all()
    assert (np.diff(chances, axis=1) <= 0).all()


def test_an_ordinary_period_has_the_catalogs_rate_and_a_quiet_outlook_is_near_it():
    row = cell(ask(BEFORE, **HERE, radius_km=250), "month", 3)
    inside = sum(Circle(**HERE, radius_km=250).contains(event.latitude, event.longitude) for event in BEFORE)
    assert row["ordinary_expected"] == pytest.approx(inside * 30 / 200, rel=0.25)
    assert row["low"] < row["ordinary_expected"] < row["high"]


@each_model
@pytest.mark.slow
def test_a_site_alerts_once_when_its_chance_passes_the_threshold(model):
    messages = [t for t in stream(model) if isinstance(t, Transition) and t.episode.signal.subject.startswith("site-")]
    assert {message.episode.signal.subject for message in messages} == {"site-Near <dam>"}
    assert [message.status for message in messages if message.status != "updated"] == ["firing", "resolved"]
    assert messages[0].time == SHOCK.time
    assert messages[0].episode.concern.summary.startswith("Near <dam>: within 40 km in the week to 2020-01-08 00:00")
    assert len(messages) < 15
    assert max(signal.value for signal in signals(model, "site-Far")) < 0.01


def test_the_usgs_layout_holds_the_same_figures():
    ours = ask(mainshock="main", time=SHOCK.time + DAY)
    theirs = json.loads(json.dumps(ask(mainshock="main", time=SHOCK.time + DAY, layout="usgs"), allow_nan=False))
    assert theirs["model"]["name"] == "seiswatch ETAS aftershock model"
    assert theirs["observations"][0] == {"magnitude": 3.0, "count": ours["observed"]}
    assert [period["label"] for period in theirs["forecast"]] == ["1 Day", "1 Week", "1 Month", "1 Year"]
    week = theirs["forecast"][1]
    assert (week["timeStart"], week["timeEnd"]) == (1577923200000, 1578528000000)
    assert week["aboveMainshockMag"]["probability"] == pytest.approx(ours["larger"]["probability"]["week"], rel=1e-3)
    for entry in week["bins"]:
        row = cell(ours, "week", entry["magnitude"])
        assert [entry[key] for key in ("p95minimum", "median", "p95maximum", "probability")] == [
            row[key] for key in ("low", "median", "high", "probability")
        ]
        assert entry["fractileValues"][theirs["fractileProbabilities"].index(0.5)] == row["median"]
        assert sum(entry["barPercentages"]) == 100
        assert entry["barPercentages"][0] == pytest.approx(100 * (1 - row["probability"]), abs=0.501)


@pytest.mark.parametrize(("latitude", "longitude"), [(90, 0), (-20, 180), (-20, -179.99)])
def test_poles_and_the_antimeridian_are_ordinary_places(latitude, longitude):
    world = make_plan(Config.model_validate({"regions": [{"name": "all", "detectors": ["adaptive"]}]}))
    shock = replace(SHOCK, latitude=latitude, longitude=-longitude)
    assert 0.1 < cell(ask([shock], world, latitude=latitude, longitude=longitude))["probability"] < 0.9


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        ({}, "name one place"),
        ({"latitude": 35}, "both a latitude and a longitude"),
        ({"latitude": -117, "longitude": 35}, "latitude"),
        ({"latitude": math.nan, "longitude": 35}, "latitude"),
        ({"latitude": 0, "longitude": 0}, r"outside every region \(here\)"),
        (HERE | {"radius_km": 0}, "radius_km"),
        (HERE | {"radius_km": 1e9}, "radius_km"),
        (HERE | {"time": "yesterday"}, "is not a time"),
        (HERE | {"time": "9999-12-31"}, "year must be"),
        (HERE | {"time": "1990-01-01"}, "nothing to forecast from"),
        (HERE | {"days": [0]}, "days"),
        (HERE | {"magnitude": [0]}, "ask about M1 or more"),
        (HERE | {"region": "there"}, "no region 'there'"),
        (HERE | {"suppose_depth_km": 5}, "a magnitude"),
        (HERE | {"suppose_magnitude": 2}, "would ignore"),
        (HERE | {"suppose_magnitude": 6, "suppose_time": "2030-01-01"}, "in the year up to"),
        (HERE | {"layout": "usgs", "days": [3]}, "its own periods"),
        ({"site": "Nowhere"}, "choose from Near <dam>, Far"),
        ({"mainshock": "main", "time": "2019-12-01"}, "no earthquake 'main' by 2019-12-01"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(request_, cause):
    with pytest.raises(InputError, match=cause):
        ask(**request_)


def test_a_site_needs_a_region_with_a_rate_model():
    with pytest.raises(ValueError, match="site 'Far' is in no region that runs adaptive or etas"):
        Config.model_validate({"sites": SITES[1:]})


def test_a_sequence_does_not_raise_the_ordinary_rate_that_it_is_compared_with():
    shock = replace(SHOCK, magnitude=7.5)
    spread = [
        Event(f"a{n}", shock.time + HOUR * n, 34.3 + n % 15 / 10, -117.7 + n % 7 / 5, 8, 4.0) for n in range(1, 99)
    ]
    first, later = (
        cell(ask([*BEFORE, shock, *spread], **HERE, radius_km=120, time=shock.time + age))["ordinary_expected"]
        for age in (0, 25 * DAY)
    )
    assert later == pytest.approx(first, rel=0.1)


def test_a_small_swarm_does_not_inflate_the_chance_of_a_damaging_earthquake():
    swarm = [Event(f"s{n}", SHOCK.time + 600 * n, 35, -117, 8, 3.0 + n % 5 / 10) for n in range(30)]
    rate_models, ours = (
        ask(swarm, plan("adaptive", ensemble=ensemble), **HERE, radius_km=33) for ensemble in (False, True)
    )
    assert ours["larger"]["evidence"]
    assert ours["larger"]["probability"]["week"] > 0.9
    assert cell(ours)["expected"] <= cell(rate_models)["expected"]
    assert cell(ours, magnitude=6) == cell(rate_models, magnitude=6)
