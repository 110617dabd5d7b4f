"""``seiswatch likelihood``."""

import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seiswatch.cli.app import app
from seiswatch.cli.flags import MaxDepthKm, Until, parse_period, warn
from seiswatch.cli.inputs import CatalogFiles, reads_files
from seiswatch.cli.progress import showing_progress
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.times import format_minute

if TYPE_CHECKING:
    from seiswatch.formats import ReadOptions
    from seiswatch_detectors.rates.model import RateModel


@app.command("likelihood")
@reads_files
def score_likelihood(
    files: CatalogFiles,
    model: Annotated[
        Path,
        typer.Option(metavar="FILE", help="From `fit etas` or `fit adaptive`; or etas or adaptive, for a bundled one."),
    ],
    since: Annotated[str, typer.Option(metavar="DATE", help="Score events from this date. Earlier ones are history.")],
    until: Until = None,
    min_magnitude: Annotated[
        float | None, typer.Option(metavar="M", min=-2, max=9, help="The cut-off. Default: the model file's.")
    ] = None,
    trigger_magnitude: Annotated[
        float | None, typer.Option(metavar="M", min=-3, max=9, help="For adaptive: the smallest event that triggers.")
    ] = None,
    max_depth_km: MaxDepthKm = 100.0,
    *,
    options: "ReadOptions",
) -> None:
    """Print a rate model's mean temporal and spatial log-likelihood of an event, in nats, as JSON."""
    from seiswatch.formats import read_events
    from seiswatch_detectors.rates.likelihood import likelihood

    start, end = parse_period(since, until)
    assert start is not None
    rates = _rate_model(model, min_magnitude, trigger_magnitude)
    events = [event for event in read_events(files, options) if event.within_depth(max_depth_km)]
    with showing_progress("Scoring") as progress:
        scores = likelihood(rates, events, start, math.inf if end is None else end, progress)
    if in_sample := start < rates.trained_until:
        warn(f"the model was trained until {format_minute(rates.trained_until)}, so it may have seen these events")
    result = {
        "events": len(scores.targets),
        "temporal": round(float(scores.temporal.mean()), 6),
        "spatial": round(float(scores.spatial.mean()), 6),
        "min_magnitude": rates.min_magnitude,
        "in_sample": in_sample,
    }
    print(json.dumps(result))


def _rate_model(path: Path, min_magnitude: float | None, trigger_magnitude: float | None) -> "RateModel":
    from seiswatch_detectors.adaptive import AdaptiveModel
    from seiswatch_detectors.adaptive.rates import AdaptiveRates
    from seiswatch_detectors.etas import EtasModel, EtasRates, load_model
    from seiswatch_detectors.modelfiles import read_document

    if any(math.isnan(magnitude) for magnitude in (min_magnitude, trigger_magnitude) if magnitude is not None):
        raise InputError("a magnitude must be a number")
    model: AdaptiveModel | EtasModel
    if str(path) in ("etas", "adaptive") and not path.is_file():
        if min_magnitude is None:
            raise InputError(f"the bundled {path} model has no cut-off of its own; give --min-magnitude")
        model = load_model(None) if str(path) == "etas" else AdaptiveModel.general()
    else:
        document = read_document(path)
        is_etas = isinstance(document, dict) and document.get("kind") == EtasModel.kind
        model = (EtasModel if is_etas else AdaptiveModel).from_document(document, str(path))
    if isinstance(model, AdaptiveModel):
        return AdaptiveRates(model, min_magnitude, trigger_magnitude)
    if trigger_magnitude is not None:
        raise InputError("--trigger-magnitude is for adaptive models; ETAS uses only the events that it forecasts")
    return EtasRates(model, model.parameters.min_magnitude if min_magnitude is None else min_magnitude)
