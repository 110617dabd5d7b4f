"""Catalogs as tables, CSV and FDSN text alike."""

import csv
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import TextIO

from seiswatch.formats.columns import MAGNITUDE_SCALES
from seiswatch.formats.event_types import means_deleted
from seiswatch.formats.options import ReadOptions
from seiswatch.formats.records import EventRecord, Reject
from seiswatch.formats.rows import Header, Row
from seiswatch.formats.source import Source
from seiswatch.formats.table import Table, escape
from seiswatch.formats.timestamps import read_time
from seiswatch.formats.units import depth_unit_of
from seiswatch.formats.values import (
    MAX_DEPTH_KM,
    MAX_MAGNITUDE,
    MIN_DEPTH_KM,
    MIN_MAGNITUDE,
    checked_depth,
    checked_magnitude,
    checked_text,
    is_habit,
    is_missing,
    kilometres,
    read_number,
)
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.times import format_time

log = logging.getLogger(__name__)

REQUIRED = ("time", "latitude", "longitude", "magnitude")

_SPREADSHEET_NUMBER = re.compile(r"\d[.,]\d+E\+\d\d")
_WHOLE_FLOAT = re.compile(r"\d+\.0")


def write_catalog(records: Iterable[EventRecord], stream: TextIO) -> None:
    """Write CSV that reads back the same, and in which a spreadsheet finds no formula."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(("time", "latitude", "longitude", "depth", "mag", "magType", "id", "type"))
    writer.writerows(
        (
            "" if record.time is None else format_time(record.time),
            record.latitude,
            record.longitude,
            record.depth_km,
            record.magnitude,
            escape(record.magnitude_type),
            f"'{record.id}" if _needs_quote(record.id) else escape(record.id),
            "not existing" if record.deleted else escape(record.event_type),
        )
        for record in records
    )


def read_table(source: Source, header: Header | None, options: ReadOptions) -> Iterator[EventRecord | Reject]:
    table = Table(source, header, REQUIRED, options)
    if table.column("depth") is None:
        log.warning("%s has no depth column (the columns option can name one)", source.name)
    return table.read(_record_reader(table))


def _record_reader(table: Table) -> Callable[[Row], EventRecord]:
    is_fdsn_text = table.header.delimiter == "|" and "km" in table.notes("depth")
    time_of, position_of = table.time_reader(), table.position_reader(standard=is_fdsn_text)
    depth_of = _depth_reader(table)
    id_at, magnitude_at, status_at, updated_at = map(table.index, ("id", "magnitude", "status", "updated"))
    scale_at, type_at = _label_indexes(table)
    origin_at = [table.index(field) for field in ("time", "date", "year", "latitude", "longitude")]
    header_scale = min(table.notes("magnitude").intersection(MAGNITUDE_SCALES), default="")

    @lru_cache(maxsize=256)
    def labels(scale: str, event_type: str, status: str) -> tuple[str, str, bool]:
        scale = "" if is_missing(scale) else table.text(scale, "magnitude type")
        event_type = "" if is_missing(event_type) and event_type != "null" else table.text(event_type, "type")
        return scale or header_scale, event_type, means_deleted(event_type, status)

    def record(cells: Row) -> EventRecord:
        scale, event_type, deleted = labels(cells[scale_at], cells[type_at], cells[status_at])
        event_id = cells[id_at]
        if event_id and not (event_id.isalnum() and event_id.isascii() and 4 < len(event_id) < 100):
            event_id = _odd_id(event_id)
        updated = read_time(cells[updated_at]) if updated_at >= 0 and not is_missing(cells[updated_at]) else None
        if deleted and event_id:
            return EventRecord(event_id, event_type=event_type, updated=updated, deleted=True)
        magnitude = _magnitude(cells[magnitude_at])
        try:
            time = time_of(cells)
        except ValueError:
            if event_id and not any(cells[index].strip() for index in origin_at):
                return EventRecord(event_id, None, None, None, None, magnitude, scale, event_type, (), updated)
            raise
        latitude, longitude = position_of(cells)
        return EventRecord(
            event_id, time, latitude, longitude, depth_of(cells), magnitude, scale, event_type, (), updated, (), deleted
        )

    return record


def _needs_quote(event_id: str) -> bool:
    """Whether an id such as ``NA`` or ``12.0`` would be read back as a spreadsheet's doing."""
    bare = event_id.lstrip("'")
    return bool(bare) and bool(is_missing(bare) or _SPREADSHEET_NUMBER.fullmatch(bare) or _WHOLE_FLOAT.fullmatch(bare))


def _odd_id(cell: str) -> str:
    if cell.startswith("'") and _needs_quote(cell):
        return checked_text(cell[1:], "id")
    if _SPREADSHEET_NUMBER.fullmatch(cell):
        raise ValueError(f"a spreadsheet has rounded the id to {cell}; save the column as text")
    return "" if is_missing(cell) else Table.text(cell, "id")


def _label_indexes(table: Table) -> tuple[int, int]:
    """Where the magnitude type and the event type are. A column called "type" may hold either."""
    scale_at, type_at = table.index("magnitude_type"), table.index("type")
    labels = {cells[type_at].strip().lower() for cells in table.sample} - {""}
    if scale_at < 0 and labels and all(re.fullmatch(r"m[a-z_]{0,4}", label) for label in labels):
        return type_at, -1
    return scale_at, type_at


def _magnitude(cell: str) -> float | None:
    try:
        if MIN_MAGNITUDE < (magnitude := float(cell)) <= MAX_MAGNITUDE:
            return magnitude
    except ValueError:
        pass
    return checked_magnitude(read_number(cell, "magnitude"))


def _depth_reader(table: Table) -> Callable[[Row], float | None]:
    index, unit = table.index("depth"), depth_unit_of(table.column("depth"), table.options)
    if unit is None:
        depths = [depth for depth in table.sample_numbers(index) if depth]
        too_deep = [depth for depth in depths if depth > MAX_DEPTH_KM]
        if is_habit(len(too_deep), len(depths)):
            raise InputError(
                f"depths such as {too_deep[0]:g} look like metres, not kilometres; "
                "say which with the depth_unit option (--depth-unit m or km)"
            )

    def from_kilometres(cells: Row) -> float | None:
        try:
            if MIN_DEPTH_KM <= (depth := float(cells[index])) <= MAX_DEPTH_KM:
                return depth
        except ValueError:
            pass
        return checked_depth(read_number(cells[index].strip().removesuffix("km"), "depth"))

    if unit != "m":
        return from_kilometres
    # Metres reach the thousands, so 8,250 needs the file's decimal mark, which its latitudes show.
    north = table.index("latitude")
    grouping = "." if any("," in cells[north] for cells in table.sample) else ","
    thousands = re.compile(rf"(?<=\d)[{grouping}\s'](?=\d{{3}}\b)")
    return lambda cells: checked_depth(kilometres(read_number(thousands.sub("", cells[index]), "depth")))
