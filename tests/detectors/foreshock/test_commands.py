import json

import numpy as np
import pytest
from typer.testing import CliRunner

from seiswatch.cli.app import app
from seiswatch.formats import read_events
from seiswatch_detectors.contract import Region
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas import fit_etas
from seiswatch_detectors.events import Event
from seiswatch_detectors.foreshock import ForeshockModel, ForeshockSettings, validate_foreshock
from seiswatch_detectors.foreshock._census import TypeCounts, take_census
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.scoring import information_gains, roc_area
from seiswatch_detectors.statements import Forecast, Outcome, Signal
from seiswatch_detectors.times import DAY, HOUR, format_time, parse_time
from tests.support.data import real_catalog


def run(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.fixture(scope="module")
def files(planted, fitted, tmp_path_factory):
    folder = tmp_path_factory.mktemp("validate")
    rows = [f"{format_time(e.time)},{e.latitude},{e.longitude},{e.depth_km},{e.magnitude:.2f}" for e in planted]
    (folder / "catalog.csv").write_text("\n".join(["time,latitude,longitude,depth,mag", *rows]))
    fitted.write(folder / "model.json")
    return folder / "catalog.csv", "--model", folder / "model.json"


def test_fitted_on_jma_before_1990_it_has_skill_on_the_years_after(tmp_path):
    path, model = real_catalog("jma_m45_1926_2007"), tmp_path / "jma.json"
    run("fit", "foreshock", path, "--min-magnitude", 4.5, "--until", "1990-01-01", "--out", model)
    said = list(Pipeline(Region("japan"), {"foreshock": {"model": model}}).run(read_events([path])))

    signals = [each for each in said if isinstance(each, Signal)]
    assert len({s.subject for s in signals} - {name for s in signals for name in s.absorbed}) == 8352
    happened = {(o.question, o.key): o.happened_at is not None for o in said if isinstance(o, Outcome)}
    forecasts = [each for each in said if isinstance(each, Forecast)]
    assert forecasts[0].time >= parse_time("1990-01-01")
    probability, base_rate, outcome = np.transpose(
        [
            (f.probability, f.base_rate, happened[f.question, f.key])
            for f in forecasts
            if f.question == "larger_event" and 2 <= f.size <= 20 and (f.question, f.key) in happened
        ]
    )
    assert base_rate == pytest.approx(0.127, abs=0.001)
    assert probability.mean() == pytest.approx(outcome.mean(), abs=0.02)
    assert roc_area(probability, outcome) >= 0.78
    assert information_gains(probability, outcome, base_rate).mean() >= 0.09


@pytest.mark.slow
def test_the_tables_show_the_planted_skill_out_of_sample(files, planted, cut):
    document = json.loads(run("validate", *files, "--since", "2000-01-01", "--format", "json"))
    first_events = document["tables"][0]
    assert document["events"] == sum(event.time >= cut for event in planted)
    assert sum(row["forecasts"] for row in first_events["reliability"]) == first_events["forecasts"]
    assert first_events["gain_bits"]["low"] > 0
    assert first_events["pairwise_gain_bits"]["low"] > 0
    text = run("validate", *files, "--target-magnitude", 5)
    for part in (
        "A larger event of M5+ within 30 days: reliability",
        "Cluster types",
        f"{first_events['roc_area']:.3f}",
    ):
        assert part in text


@pytest.mark.slow
def test_planted_foreshocks_set_a_catalog_apart_from_its_simulations(files, planted, cut, tmp_path):
    fit_etas([event for event in planted if not event.id.endswith("+")], 3.0, until=cut).write(etas := tmp_path / "e")
    document = json.loads(run("validate", *files, "--etas", etas, "--simulations", 3, "--format", "json"))
    for laws in ("best_fit", "sequence"):
        row = next(row for row in document["simulated"][laws] if row["measure"] == "foreshock_type_share")
        assert (row["at_least_real"], row["simulations"]) == (0, 3)


@pytest.mark.slow
def test_the_same_forecasts_score_the_same_whatever_base_rate_the_model_claims(planted, fitted):
    first, *others = fitted.base_rates
    boasting = fitted.model_copy(
        update={"base_rates": (first, others[0].model_copy(update={"rate": 0.6}), *others[1:])}
    )
    honest, flattered = (validate_foreshock(planted, model).table(2, 20) for model in (fitted, boasting))
    assert (honest.gain_bits, honest.twice_delta_entropy) == (flattered.gain_bits, flattered.twice_delta_entropy)


@pytest.mark.slow
def test_fit_prints_both_models_with_the_gains_that_validate_gives(files, cut, tmp_path):
    path, events = tmp_path / "local.json", read_events([files[0]])
    text = run("fit", "foreshock", files[0], "--min-magnitude", 3, "--until", format_time(cut), "--out", path)
    printed = next(line for line in text.splitlines() if "2–20" in line).split("|")[4:6]
    for model, gain in zip((ForeshockModel.read(path), ForeshockModel.general()), printed, strict=True):
        table = validate_foreshock(events, model, ForeshockSettings(min_magnitude=3), cut).table(2, 20)
        assert float(gain) == pytest.approx(table.gain_bits.estimate, abs=0.001)
    assert "with the same fit made on the time before" not in text
    assert "with the same fit made on the time before" in run(
        "fit", "foreshock", files[0], "--min-magnitude", 3, "--out", path
    )


def test_the_bundled_model_on_inland_japans_large_clusters():
    """The splines alone gave these a mean of 0.9%, against 25% seen, and lost 1.3 bits a forecast."""
    events = [
        event for event in read_events([real_catalog("jma_inland_1990_2016")]) if event.time > parse_time("2003-01-01")
    ]
    table = validate_foreshock(events, ForeshockModel.general()).table(21, 1000)
    assert table.gain_bits.estimate > -0.25 and table.roc_area > 0.85


@pytest.mark.slow
def test_a_training_period_cannot_be_validated(planted, cut, fitted):
    with pytest.raises(InputError, match="training period never counts"):
        validate_foreshock([event for event in planted if event.time < cut + 20 * DAY], fitted)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["foreshock", "etas"])
def test_a_fit_never_writes_over_its_catalog(files, kind):
    with pytest.raises(InputError, match="being read"):
        run("fit", kind, files[0], "--min-magnitude", 3, "--out", files[0])


@pytest.mark.slow
def test_a_bad_flag_is_named(files):
    with pytest.raises(InputError, match="--target-magnitude"):
        run("validate", *files, "--target-magnitude", 60)


def test_the_census_measures_from_the_largest_foreshock():
    rows = [(0, 0.0, 3.0), (1, 0.0, 3.5), (2, 0.0, 3.1), (4, 0.1, 5.0), (0, 9.0, 4.0), (1, 9.0, 3.0), (0, 20.0, 3.0)]
    census = take_census([Event("", hour * HOUR, north, 0, None, magnitude) for hour, north, magnitude in rows])
    assert census.types[:2] == [TypeCounts(2, 2, 1, 0, 1), TypeCounts(3, 1, 1, 0, 0)]
    assert (census.lead_hours, census.distances_km) == ([3], [pytest.approx(11.12, abs=0.01)])
