"""``seiswatch rehearse``."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seiswatch.cli.app import app
from seiswatch.cli.configs import ConfigFile, PresetName, chosen_config
from seiswatch.cli.inputs import CatalogFiles, reads_files
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.times import parse_time

if TYPE_CHECKING:
    from seiswatch.config.schema import Config
    from seiswatch.formats import ReadOptions


def _speed(text: str) -> float:
    try:
        speed = math.inf if text == "max" else float(text)
    except ValueError:
        speed = math.nan
    if not speed > 0:
        raise InputError(f"--speed {text}: write a number above zero, such as 60 for a minute a second, or max")
    return speed


def _time(flag: str, text: str) -> float:
    try:
        return parse_time(text)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None


def _for_rehearsal(config: "Config", names: list[str], port: int | None) -> "Config":
    """Only the named subscriptions stay. If the config's port is taken, as by the live daemon, a free one is used."""
    from seiswatch.web.server import listen

    known = {each.name: each for each in config.subscriptions}
    if unknown := [name for name in names if name not in known]:
        choices = f"choose from {', '.join(known)}" if known else "the config has none"
        raise InputError(f"--subscription: there is no subscription {unknown[0]!r}; {choices}")
    if port is None:
        try:
            listen(config.http).close()
        except InputError:
            port = 0
    # Links must lead to the rehearsal's page, and not to the live one.
    http = config.http if port is None else config.http.model_copy(update={"port": port, "public_url": None})
    return config.model_copy(
        update={"http": http, "subscriptions": tuple(known[name] for name in dict.fromkeys(names))}
    )


@app.command()
@reads_files
def rehearse(
    files: CatalogFiles,
    start: Annotated[
        str, typer.Option("--from", metavar="TIME", help="Where the play begins. Earlier records are history.")
    ],
    config: ConfigFile = None,
    preset: PresetName = None,
    until: Annotated[
        str | None, typer.Option(metavar="TIME", help="Where it ends. By default, at the last record.")
    ] = None,
    speed: Annotated[str, typer.Option(metavar="N|max", help="How many times faster than real time.")] = "max",
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A folder for incidents.jsonl and alerts.jsonl.")
    ] = None,
    subscription: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A subscription of the config to deliver to. By default, none."),
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The port of the page. By default the config's, or a free one.")
    ] = None,
    *,
    options: "ReadOptions",
) -> None:
    """Play a past period through the daemon, with its page, as an exercise. The live store and feeds are not touched.

    A file with an `arrived` column is played in that order, with its revisions and deletions.
    """
    from seiswatch.cli.progress import showing_progress
    from seiswatch.config.planning import make_plan
    from seiswatch.service import rehearsal
    from seiswatch.service.script import read_script

    period, rate = (_time("--from", start), None if until is None else _time("--until", until)), _speed(speed)
    settings = _for_rehearsal(chosen_config(config, preset), subscription or [], port)
    plan, script = make_plan(settings), read_script(files, options, settings, *period)
    if out is not None:
        out.mkdir(parents=True, exist_ok=True)
    with showing_progress("Rehearsing") as progress:
        staging = rehearsal.Staging(script=script, speed=rate, progress=progress)
        rehearsal.rehearse(
            settings, plan, staging, lambda address: typer.echo(f"EXERCISE. Open {address} (Ctrl-C stops)"), out
        )
    if out is not None:
        typer.echo(f"The incidents' messages are in {out / 'incidents.jsonl'}")
