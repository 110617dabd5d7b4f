"""``seiswatch fit adaptive``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seiswatch.cli.app import fit
from seiswatch.cli.flags import CutOff, MaxDepthKm, ModelOut, Since, Until, parse_period, prepare_outputs
from seiswatch.cli.inputs import CatalogFiles, reads_files
from seiswatch.cli.progress import showing_progress

if TYPE_CHECKING:
    from seiswatch.formats import ReadOptions
    from seiswatch_detectors.adaptive import AdaptiveModel

_LEVEL_NATS = 0.005


@fit.command("adaptive")
@reads_files
def fit_adaptive_model(
    files: CatalogFiles,
    min_magnitude: CutOff,
    out: ModelOut,
    since: Since = None,
    until: Until = None,
    trigger_magnitude: Annotated[
        float | None, typer.Option(metavar="M", help="Also learn from smaller events, down to this size.")
    ] = None,
    max_depth_km: MaxDepthKm = 100.0,
    *,
    options: "ReadOptions",
) -> None:
    """Adapt the bundled adaptive model to a catalog, and compare it with that model and with ETAS on later events."""
    from seiswatch.formats import read_events
    from seiswatch_detectors.adaptive import fit_adaptive

    start, end = parse_period(since, until)
    prepare_outputs([out], files)
    events = [event for event in read_events(files, options) if event.within_depth(max_depth_km)]
    with showing_progress("Fitting the adaptive model") as progress:
        model = fit_adaptive(
            events,
            min_magnitude,
            trigger_magnitude=trigger_magnitude,
            since=start,
            until=end,
            source=", ".join(file.name for file in files),
            progress=progress,
        )
    model.write(out)
    _report(model, out)


def _report(model: "AdaptiveModel", out: Path) -> None:
    training, validation, bundled_until = model.training, model.validation, model.general().trained_until
    assert validation and validation.etas is not None
    print(
        f"Wrote {out}: fitted on {training.events:,} events of M{model.min_magnitude:g}+ from "
        f"{training.since:%Y-%m-%d} to {training.until:%Y-%m-%d}."
    )
    print(f"It takes {model.etas_share:.0%} of its rate from ETAS.")
    print(
        f"On the {validation.events:,} events from {validation.since:%Y-%m-%d}, held out to stop the training, "
        f"its log-likelihood is {validation.fitted:.3f} nats an event."
    )
    for name, score in (("the bundled model", validation.start), ("ETAS", validation.etas)):
        gain = validation.fitted - score
        print(f"It {'beats' if gain > _LEVEL_NATS else 'does not beat'} {name} there: {gain:+.3f} nats an event.")
    if validation.since < bundled_until:
        print(
            f"The bundled model was trained until {bundled_until:%Y-%m-%d}, so it may have seen some of those events."
        )
    print("These figures chose the model. For an independent one, run `seiswatch likelihood` on later years.")
