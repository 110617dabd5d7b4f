"""``seiswatch fit etas``."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seiswatch.cli.app import fit
from seiswatch.cli.flags import CutOff, MaxDepthKm, ModelOut, Since, Until, parse_period, prepare_outputs, warn
from seiswatch.cli.inputs import CatalogFiles, reads_files
from seiswatch.cli.progress import showing_progress
from seiswatch_detectors.errors import InputError

if TYPE_CHECKING:
    from seiswatch.formats import ReadOptions
    from seiswatch_detectors.etas import EtasModel

_REPORTED = ("productivity", "alpha", "c_days", "omega", "tau_days", "d_km2", "gamma", "rho", "branching_ratio")


@fit.command("etas")
@reads_files
def fit_etas_model(
    files: CatalogFiles,
    min_magnitude: CutOff,
    out: ModelOut,
    since: Since = None,
    until: Until = None,
    max_depth_km: MaxDepthKm = 100.0,
    max_magnitude: Annotated[
        float | None,
        typer.Option(metavar="M", max=10, help="The largest possible event. Default: 9.6."),
    ] = None,
    allow_supercritical: Annotated[
        bool, typer.Option("--allow-supercritical", help="Write a supercritical fit, to inspect. It cannot forecast.")
    ] = False,
    *,
    options: "ReadOptions",
) -> None:
    """Fit space-time ETAS, for its detector and its maps. Events before --since only trigger later ones."""
    from seiswatch.formats import read_events
    from seiswatch_detectors.etas import fit_etas

    start, end = parse_period(since, until)
    prepare_outputs([out], files)
    events = [event for event in read_events(files, options) if event.within_depth(max_depth_km)]
    with showing_progress("Fitting ETAS") as progress:
        model = fit_etas(
            events,
            min_magnitude,
            since=start,
            until=end,
            max_magnitude=max_magnitude,
            source=", ".join(file.name for file in files),
            progress=progress,
        )
    if model.branching_ratio >= 1:
        problem = (
            f"the fit is supercritical (branching ratio {model.branching_ratio:.2f}), so its forecasts would explode. "
            "The usual causes are one sequence dominating a short catalog and a cut-off below completeness: "
            "lengthen the period, raise --min-magnitude or lower --max-magnitude"
        )
        if not allow_supercritical:
            raise InputError(f"{problem}. Nothing was written; --allow-supercritical writes it anyway")
        warn(problem)
    if not model.training.converged:
        warn("the fit had not settled when it was stopped; the catalog may be too small")
    model.write(out)
    _report(model, out)


def _report(model: "EtasModel", out: Path) -> None:
    training, parameters = model.training, model.parameters
    print(
        f"Wrote {out}: fitted on {training.events:,} events of M{parameters.min_magnitude:g}+ "
        f"from {training.since:%Y-%m-%d} "
        f"to {training.until:%Y-%m-%d} in {training.iterations} iterations."
    )
    print(f"b-value {parameters.beta / math.log(10):.2f}; log-likelihood {training.log_likelihood:.3f} nats an event.")
    if model.background:
        print(f"Background: {model.background.per_day:.3g} events a day.")
    print(f"{'':16}{'best fit':>12}{'sequences':>12}")
    for name in _REPORTED:
        print(f"{name:16}{getattr(parameters, name):12.4g}{getattr(model.sequence_parameters, name):12.4g}")
