"""JMA's fixed-width hypocentre records, whose times are Japan Standard Time."""

import re
from collections.abc import Iterator
from datetime import timedelta, timezone

from seiswatch.formats.records import EventRecord, Reject
from seiswatch.formats.rows import below_titles
from seiswatch.formats.source import Source
from seiswatch.formats.timestamps import read_time
from seiswatch.formats.values import checked_depth, checked_position, place_name
from seiswatch_detectors.errors import InputError

_JST = timezone(timedelta(hours=9))
_ROW_START = r"[A-Z]\d{4}"
_RECORD = re.compile(r"[JUI]\d{12}[\d .-]{39}")
_SCALES = {"J": "Mj", "D": "MD", "d": "Md", "V": "MV", "v": "Mv", "W": "Mw", "B": "mb", "S": "Ms"}
_TYPES = {"3": "anthropogenic event", "4": "volcanic eruption", "5": "low frequency event"}
_BELOW_ZERO = {"-": 0, "A": 10, "B": 20, "C": 30}


def is_jma(source: Source) -> bool:
    return bool(_RECORD.match(below_titles(source, _ROW_START)[1]))


def read_jma(source: Source) -> Iterator[EventRecord | Reject]:
    titles, _ = below_titles(source, _ROW_START)
    for number, line in enumerate(source.lines(), 1):
        if number > titles and line.strip():
            try:
                yield _record(line.strip().ljust(96))
            except ValueError as error:
                yield Reject.of(f"line {number}", str(error), line.rstrip())


def _record(line: str) -> EventRecord:
    if not _RECORD.match(line):
        raise InputError("the line is not a JMA hypocentre record")
    seconds = _hundredths(line[13:17])
    time = read_time(f"{line[1:5]}-{line[5:7]}-{line[7:9]} {line[9:11]}:{line[11:13]}:{seconds:05.2f}", _JST)
    latitude, longitude = checked_position(_degrees(line[21:24], line[24:28]), _degrees(line[32:36], line[36:40]))
    depth_km = checked_depth(_hundredths(line[44:49])) if line[44:49].strip() else None
    return EventRecord(
        time=time,
        latitude=latitude,
        longitude=longitude,
        depth_km=depth_km,
        magnitude=_magnitude(line[52:54]),
        magnitude_type=_SCALES.get(line[54], ""),
        event_type=_TYPES.get(line[60], ""),
        place=place_name(line[68:92]),
    )


def _hundredths(field: str) -> float:
    """A field with two implied decimals, which are blank where the value was fixed."""
    return int(field.replace(" ", "0")) / 100


def _degrees(whole: str, minutes: str) -> float | None:
    if not whole.strip():
        return None
    angle = round(int(whole.replace("-", " ")) + _hundredths(minutes) / 60, 6)
    return -angle if "-" in whole else angle


def _magnitude(field: str) -> float | None:
    """Tenths; -1 is -0.1, A0 is -1.0, B0 is -2.0."""
    if not field.strip():
        return None
    return -(_BELOW_ZERO[field[0]] + int(field[1])) / 10 if field[0] in _BELOW_ZERO else int(field) / 10
