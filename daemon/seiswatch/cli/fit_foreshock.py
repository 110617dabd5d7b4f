"""``seiswatch fit foreshock``."""

from typing import TYPE_CHECKING, Annotated

import typer

from seiswatch.cli.app import fit
from seiswatch.cli.flags import CutOff, MaxDepthKm, ModelOut, Since, Until, parse_period, prepare_outputs, warn
from seiswatch.cli.inputs import CatalogFiles, reads_files
from seiswatch.cli.validation_tables import print_held_out
from seiswatch_detectors.errors import InputError

if TYPE_CHECKING:
    from seiswatch.formats import ReadOptions
    from seiswatch_detectors.foreshock import ForeshockModel, TrainingCatalog


@fit.command("foreshock")
@reads_files
def fit_foreshock_model(
    files: CatalogFiles,
    min_magnitude: CutOff,
    out: ModelOut,
    since: Since = None,
    until: Until = None,
    max_depth_km: MaxDepthKm = 100.0,
    location: Annotated[
        bool, typer.Option(help="Fit a location term; leave it out to use the model elsewhere.")
    ] = True,
    shrink: Annotated[
        bool, typer.Option(help="Fit a shrunken correction to the bundled model, or else start from nothing.")
    ] = True,
    credit: Annotated[str, typer.Option(metavar="TEXT", help="Who made the catalog, for the model's record.")] = "",
    *,
    options: "ReadOptions",
) -> None:
    """Fit Nomura and Ogata's foreshock model, and score it beside the bundled one on time that neither has seen."""
    from seiswatch.formats import read_events
    from seiswatch_detectors.foreshock import TrainingCatalog, fit_foreshock

    start, end = parse_period(since, until)
    prepare_outputs([out], files)
    name = ", ".join(file.name for file in files)
    catalog = TrainingCatalog(read_events(files, options), min_magnitude, name, credit, start, max_depth_km)
    model = fit_foreshock(catalog, until=end, location=location, shrink=shrink)
    model.write(out)

    (source,) = model.trained_on
    print(
        f"Wrote {out}: fitted on {source.events:,} events of M{min_magnitude:g}+ from {source.first_event:%Y-%m-%d} "
        f"to {source.last_event:%Y-%m-%d}, giving {source.settled_states:,} settled cluster states."
    )
    print("Base rates:", ", ".join(f"{band.rate:.1%} from N = {band.min_size}" for band in model.base_rates))
    print("Chosen by cross-validation:", ", ".join(f"{key} {value:g}" for key, value in model.smoothing.items()))
    if model.corrects_bundled:
        print("It is a shrunken correction to the bundled model.")
    elif shrink:
        print("It starts from nothing, because the bundled model was trained on later years than these.")
    _compare_with_bundled(catalog, model, location=location)
    if source.settled_states < source.events / 2:
        warn(
            "most events gave nothing to learn from, being in clusters of over 1,000 events or in the last "
            "30 days; if the region is percolating, raise --min-magnitude"
        )


def _compare_with_bundled(catalog: "TrainingCatalog", model: "ForeshockModel", *, location: bool) -> None:
    from seiswatch_detectors.foreshock import compare_with_bundled

    try:
        held_out = compare_with_bundled(catalog, model, location=location)
    except InputError as error:
        print(f"Not compared with the bundled model on held-out time: {error}.")
    else:
        print_held_out(held_out)
