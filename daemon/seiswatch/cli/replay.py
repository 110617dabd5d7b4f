"""``seiswatch replay``."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seiswatch.cli.app import app
from seiswatch.cli.configs import ConfigFile, PresetName, chosen_config
from seiswatch.cli.inputs import CatalogFiles, reads_files
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.times import format_time, parse_time
from seiswatch_detectors.wording import counted

if TYPE_CHECKING:
    from seiswatch.formats import ReadOptions

_INCIDENTS_SHOWN = 5
# A replay keeps much and leaves few cycles, so at the default of 700 the collector would work for nothing.
_OBJECTS_PER_COLLECTION = 50_000


def _gap(text: str) -> tuple[float, float]:
    times = [parse_time(part) for part in text.split("/")]
    if len(times) != 2 or times[0] >= times[1]:
        raise InputError(f"--gap {text}: write a start and a later end, such as 2019-10-15/2019-12-12")
    return times[0], times[1]


@app.command()
@reads_files
def replay(
    files: CatalogFiles,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")],
    config: ConfigFile = None,
    preset: PresetName = None,
    picks: Annotated[Path | None, typer.Option(metavar="FILE", help="Picks of the catalog's events.")] = None,
    stations: Annotated[Path | None, typer.Option(metavar="FILE", help="Station coordinates.")] = None,
    gap: Annotated[
        list[str] | None, typer.Option(metavar="START/END", help="A time that the catalog lacks; it is not scored.")
    ] = None,
    *,
    options: "ReadOptions",
) -> None:
    """Run the detectors over catalog files; write signals, alerts, incidents, scores and a report. Delivers nothing.

    With no config, it runs the detectors and the rules that `init` would choose from the catalog, and dissimilarity
    too if given picks or stations.
    """
    from seiswatch.cli.progress import showing_progress
    from seiswatch.config.automatic import choose, whole_catalog_config
    from seiswatch.config.planning import make_incident_plan, make_plan
    from seiswatch.formats import read_stations
    from seiswatch.formats.catalog import read_with_places
    from seiswatch.replay import INCIDENT_LINK, ReplayInput, replay_to_files

    gaps = [_gap(text) for text in gap or ()]
    settings = chosen_config(config, preset) if config or preset else None
    network = read_stations(stations, options) if stations else None
    plan = settings and make_plan(settings, network)  # before the catalog is read, so that a bad model shows at once
    unsized = settings is None or any(rule.min_magnitude is None for each in settings.regions for rule in each.rules)
    with _kept_for_good():
        events, places = read_with_places(files, options, picks, any_type=bool(plan and plan.any_type), unsized=unsized)
    if not (events if settings else any(event.is_sized for event in events)):
        raise InputError("the files hold no earthquake with an origin and a magnitude")
    if settings is None:
        choices = choose(events)
        detectors = choices.detector_settings
        if picks or stations:
            detectors["dissimilarity"] = {}
        settings = whole_catalog_config(detectors, [each.rule for each in choices.rules])
        typer.echo(f"{choices.cutoffs.sentence} It runs {', '.join(settings.regions[0].detector_settings)}.")
        typer.echo("`seiswatch init` explains these choices, and writes them to a config that you can change.")
    plan = plan or make_plan(settings, network)
    given = ReplayInput(
        title=", ".join(path.name for path in files),
        events=events,
        plan=plan,
        incident_plan=make_incident_plan(settings, plan, INCIDENT_LINK),
        places=places,
        gaps=gaps,
    )
    with showing_progress("Replaying") as progress:
        result = replay_to_files(given, out, progress)
    incidents = {message.id: message for message in result.incidents}
    alert_count = sum(message.status == "firing" for message in result.alerts)
    totals = {"event": len(events), "signal": result.signal_count, "alert": alert_count, "incident": len(incidents)}
    typer.echo(", ".join(counted(number, noun) for noun, number in totals.items()))
    for message in sorted(incidents.values(), key=lambda each: -(each.magnitude or 0))[:_INCIDENTS_SHOWN]:
        typer.echo(f"Incident from {format_time(message.started)[:10]}: {message.title}")
    for score in result.scores:
        if score.question:
            typer.echo(f"{score.region}, {score.detector}, {score.question}: {score.sentence}")
    typer.echo(f"Open {out / 'report.html'}")


@contextmanager
def _kept_for_good() -> Iterator[None]:
    """Spare the garbage collector from going over what is made here, which may be a million earthquakes."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        gc.enable()
