"""``seiswatch validate``: the foreshock model's validation tables."""

from collections.abc import Sequence
from dataclasses import asdict
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seiswatch.cli.app import app
from seiswatch.cli.flags import MaxDepthKm, Until, from_flags, parse_period, warn, within_period
from seiswatch.cli.inputs import CatalogFiles, reads_files
from seiswatch.cli.progress import showing_progress
from seiswatch.cli.validation_tables import print_validation
from seiswatch_detectors.errors import InputError

if TYPE_CHECKING:
    from seiswatch.formats import ReadOptions
    from seiswatch_detectors.events import Event
    from seiswatch_detectors.foreshock import Comparison, ForeshockModel, ForeshockSettings, Validation


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


@app.command()
@reads_files
def validate(
    files: CatalogFiles,
    model: Annotated[
        Path | None, typer.Option(metavar="FILE", help="From `fit foreshock`. Default: the bundled model.")
    ] = None,
    min_magnitude: Annotated[
        float | None, typer.Option(metavar="M", help="The cut-off. Default: the model's, or 3.0 for the bundled one.")
    ] = None,
    since: Annotated[
        str | None, typer.Option(metavar="DATE", help="Score from here. Default: the end of the model's training.")
    ] = None,
    until: Until = None,
    target_magnitude: Annotated[float, typer.Option(metavar="M", help="For the second set of tables.")] = 6.0,
    max_depth_km: MaxDepthKm = 100.0,
    etas: Annotated[
        Path | None, typer.Option(metavar="FILE", help="From `fit etas`: also compare with catalogs that it simulates.")
    ] = None,
    simulations: Annotated[
        int, typer.Option(metavar="N", min=1, help="Catalogs for each set of ETAS parameters.")
    ] = 100,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="Of the simulations.")] = 0,
    output: Annotated[Format, typer.Option("--format", help="Tables, or the same as data.")] = Format.TEXT,
    *,
    options: "ReadOptions",
) -> None:
    """Check a foreshock model on years that it has not seen: reliability by cluster size, skill, cluster types."""
    import orjson

    from seiswatch.formats import read_events
    from seiswatch_detectors.bvalue import doubt_cut_off
    from seiswatch_detectors.foreshock import ForeshockModel, ForeshockSettings, validate_foreshock
    from seiswatch_detectors.times import format_time

    settings = from_flags(
        ForeshockSettings, min_magnitude=min_magnitude, max_depth_km=max_depth_km, target_magnitude=target_magnitude
    )
    fitted = ForeshockModel.read(model) if model else ForeshockModel.general()
    start, end = parse_period(since, until)
    events = [
        event for event in within_period(read_events(files, options), None, end) if event.within_depth(max_depth_km)
    ]
    real = validate_foreshock(events, fitted, settings, start)
    if doubt := doubt_cut_off([event for event in events if event.time >= real.since], real.min_magnitude):
        warn(f"{doubt}; raise --min-magnitude")
    simulated = _simulate(real, events, fitted, settings, etas, simulations, seed) if etas else {}
    if output is Format.JSON:
        period = {"since": format_time(real.since), "until": format_time(real.until)}
        document = asdict(real) | period | {"simulated": simulated}
        print(orjson.dumps(document, default=lambda interval: interval._asdict(), option=orjson.OPT_INDENT_2).decode())
    else:
        print_validation(real, target_magnitude, simulated)


def _simulate(
    real: "Validation",
    events: Sequence["Event"],
    model: "ForeshockModel",
    settings: "ForeshockSettings",
    path: Path,
    count: int,
    seed: int,
) -> dict[str, list["Comparison"]]:
    """Both of the ETAS model's sets of parameters, since the answer can depend on how productive large events are."""
    import numpy as np

    from seiswatch_detectors.etas import EtasModel, simulate
    from seiswatch_detectors.foreshock import compare_with_simulated, validate_foreshock
    from seiswatch_detectors.times import DAY

    etas = EtasModel.read(path)
    if etas.background is None or etas.parameters.min_magnitude > real.min_magnitude:
        raise InputError(
            f"{path} cannot simulate this catalog; make one with `seiswatch fit etas` on the same region, "
            f"with --min-magnitude {real.min_magnitude:g}"
        )
    past = [event for event in events if event.time < real.since and event.reaches(etas.parameters.min_magnitude)]
    rng, days, compared = np.random.default_rng(seed), (real.until - real.since) / DAY, {}
    for name, parameters in (("best_fit", etas.parameters), ("sequence", etas.sequence_parameters)):
        runs = []
        with showing_progress(f"Simulating with the {name.replace('_', ' ')} parameters") as show:
            for done in range(1, count + 1):
                catalog = simulate(
                    etas.background.box,
                    real.since,
                    days,
                    rng,
                    parameters=parameters,
                    background=etas.background,
                    seeds=past,
                )
                runs.append(validate_foreshock(catalog, model, settings, real.since))
                show(done, count)
        compared[name] = compare_with_simulated(real, runs)
    return compared
