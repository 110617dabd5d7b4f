"""ZMAP's columns: longitude, latitude, decimal year, month, day, magnitude, depth, hour, minute and second."""

from collections.abc import Iterator

from seiswatch.formats.options import ReadOptions, parse_zone
from seiswatch.formats.records import EventRecord, Reject
from seiswatch.formats.rows import below_titles
from seiswatch.formats.source import Source
from seiswatch.formats.timestamps import read_time
from seiswatch.formats.values import checked_depth, checked_magnitude, checked_position, kilometres, read_number

_NAMES = ("longitude", "latitude", "year", "month", "day", "magnitude", "depth", "hour", "minute", "second")
_WIDTHS = (9, 10, 13)
_ROW_START = r"[^\w\s]{0,3}\d\S{0,30}[\s,;]{1,40}[^\w\s]{0,3}\d"  # two numbers, however signed or quoted


def is_zmap(source: Source) -> bool:
    """Whether the first row of numbers has a year, a month and a day in ZMAP's places."""
    _, first = below_titles(source, _ROW_START)
    try:
        _, _, year, month, day, *_ = _numbers(first)
    except ValueError:
        return False
    return 400 <= (year or 0) < 3000 and month in range(1, 13) and day in range(1, 32)


def read_zmap(source: Source, options: ReadOptions) -> Iterator[EventRecord | Reject]:
    titles, _ = below_titles(source, _ROW_START)
    for number, line in enumerate(source.lines(), 1):
        if number > titles and line.strip():
            try:
                yield _record(line, options)
            except (ValueError, OverflowError) as error:
                yield Reject.of(f"line {number}", str(error), line.rstrip())


def _numbers(line: str) -> list[float | None]:
    cells = line.replace('"', "").split(";" if ";" in line else None if len(line.split()) > 1 else ",")
    if len(cells) not in _WIDTHS:
        raise ValueError(f"the row has {len(cells)} cells where ZMAP has 9, 10 or 13")
    return [read_number(cell.strip(", "), name) for cell, name in zip([*cells, "0"], _NAMES, strict=False)]


def _record(line: str, options: ReadOptions) -> EventRecord:
    longitude, latitude, year, month, day, magnitude, depth, hour, minute, second = _numbers(line)
    if year is None or month is None or day is None:
        raise ValueError("the date is missing")
    # The decimal year is often rounded, so it gives only the year.
    text = f"{int(year):04}-{month:02g}-{day:02g} {hour or 0:02g}:{minute or 0:02g}:{second or 0:09.6f}"
    time = read_time(text, parse_zone(options.timezone or "UTC"))
    position = checked_position(*((longitude, latitude) if options.swap_coordinates else (latitude, longitude)))
    depth_km = checked_depth(kilometres(depth) if options.depth_unit == "m" else depth)
    return EventRecord("", time, *position, depth_km, checked_magnitude(magnitude))
