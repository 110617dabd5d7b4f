"""The arguments and options that every command which reads catalogs shares."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from seiswatch.cli.flags import from_flags

CatalogFiles = Annotated[
    list[Path],
    typer.Argument(
        metavar="FILE...",
        help="Catalogs: CSV, Excel, QuakeML, FDSN text, GeoJSON, JSON or an agency's bulletin; plain or gzip.",
        show_default=False,
    ),
]

# A flag for each field of ReadOptions, spelled out here so that --help need not import the readers.
_FLAGS = {
    "timezone": ("ZONE", "Zone of times that state none, such as Asia/Tokyo or +09:00. UTC if not given."),
    "date_order": ("dmy|mdy", "Whether 01/02/2024 has the day or the month first."),
    "depth_unit": ("km|m", "Unit of depths that state none. Kilometres if not given."),
    "swap_coordinates": (None, "Read latitudes as longitudes, and longitudes as latitudes."),
    "columns": ("FIELD=COLUMN,...", "Choose columns by header or number, such as time=Origin,mag=ML."),
    "encoding": ("NAME", "Code page of text that is not Unicode, such as shift_jis."),
}


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's ``options`` parameter with the reading flags, and pass it the ReadOptions they make."""

    @wraps(command)
    def with_flags(**arguments: Any) -> None:
        from seiswatch.formats import ReadOptions

        options = from_flags(ReadOptions, **{name: arguments.pop(name) for name in _FLAGS})
        command(**arguments, options=options)

    parameters = [each for each in inspect.signature(command).parameters.values() if each.name != "options"]
    parameters += [_flag(name, *described) for name, described in _FLAGS.items()]
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {each.name: each.annotation for each in parameters}
    return with_flags


def _flag(name: str, metavar: str | None, text: str) -> inspect.Parameter:
    option = typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text, rich_help_panel="Reading files")
    annotation = Annotated[str | None, option] if metavar else Annotated[bool, option]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None if metavar else False, annotation=annotation
    )
