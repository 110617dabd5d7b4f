"""Bulletins in ISF and IMS1.0, as the ISC and others write them, with or without the lines above the first event.

ObsPy's reader is not used, because it needs those lines and cuts ids to eight characters.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from seiswatch.formats.limits import MAX_RECORD_BYTES, MIB, TooLargeError
from seiswatch.formats.records import EventRecord, Reject
from seiswatch.formats.source import Source
from seiswatch.formats.timestamps import read_time
from seiswatch.formats.values import (
    best_magnitude,
    checked_depth,
    checked_label,
    checked_magnitude,
    checked_position,
    checked_text,
    place_name,
    read_number,
    shown,
    station_code,
)
from seiswatch_detectors.events import Pick
from seiswatch_detectors.times import DAY

_SIGNATURE = re.compile(
    r"(?:^|[\r\n]) *(?:DATA_TYPE +(?:BULLETIN|EVENT)\S* +(?:IMS1|ISF)|DATE +TIME +ERR +RMS LATITUDE)"
)
_EVENT = re.compile(r" *event +(\S*\d\S*)(.*)", re.IGNORECASE)
_ORIGIN = re.compile(r"\d{4}/\d\d/\d\d ")
_BLOCK = re.compile(
    r" *(?:(?P<magnitudes>Magnitude +Err)|(?P<phases>Sta +Dist)|Date +Time|Year +Volume|Effects|Net +Chan"
    r"|STOP\b|BEGIN\b|DATA_TYPE)",
    re.IGNORECASE,
)
_MAGNITUDE = re.compile(r"(.{5})[ <>] ?(-?\d*\.\d+)")
_CLOCK = re.compile(r"([0-2]\d):([0-5]\d):([0-6]\d(?:\.\d*)?)")
_END_OF_LONGITUDE = 54
# A type's second letter, after one for how sure it is.
_TYPES = {
    "e": "earthquake",
    "i": "induced or triggered event",
    "r": "rock burst",
    "m": "mining explosion",
    "h": "chemical explosion",
    "x": "experimental explosion",
    "n": "nuclear explosion",
}


@dataclass(slots=True)
class _Origin:
    line: str
    is_prime: bool = False
    is_centroid: bool = False

    @property
    def event_type(self) -> str:
        code = self.line[115:117].strip().lower()
        return {"uk": "", "ls": "landslide"}.get(code, _TYPES.get(code[1:], code))


def is_isf(source: Source) -> bool:
    head = source.head.upper()
    return ("DATA_TYPE" in head or "RMS LATITUDE" in head) and bool(_SIGNATURE.search(head))


def read_isf(source: Source) -> Iterator[EventRecord | Reject]:
    for number, lines in _events(source):
        title = _EVENT.match(lines[0])
        try:
            if not title:
                raise ValueError("the origin has no line 'Event ID' above it")
            yield _record(title[1], title[2], lines[1:])
        except ValueError as error:
            yield Reject.of(f"line {number}", str(error), "\n".join(lines[:20]), title[1] if title else "")


def _events(source: Source) -> Iterator[tuple[int, list[str]]]:
    """Each event's first line number and its lines. An origin that belongs to no event comes alone."""
    lines: list[str] = []
    start = size = 0
    for number, text in enumerate(source.lines(), 1):
        line = text.rstrip().lstrip("\ufeff")
        if (is_title := _EVENT.match(line)) or line.strip().upper() == "STOP":
            if lines:
                yield start, lines
            start, lines, size = number, [line] if is_title else [], 0
        elif lines and line:
            lines.append(line)
            if (size := size + len(line)) > MAX_RECORD_BYTES:
                raise TooLargeError(f"the event on line {start} is past the limit of {MAX_RECORD_BYTES // MIB} MiB")
        elif _ORIGIN.match(line):
            yield number, [line]
    if lines:
        yield start, lines


def _record(event_id: str, region: str, lines: list[str]) -> EventRecord:
    origins: list[_Origin] = []
    blocks: dict[str | None, list[str]] = {"magnitudes": [], "phases": [], None: []}
    block = None
    for line in lines:
        if line.lstrip().startswith("("):
            if origins and block is None:
                origins[-1].is_prime |= "#PRIME" in line.upper()
                origins[-1].is_centroid |= "#CENTROID" in line.upper()
        elif _ORIGIN.match(line):
            origins.append(_Origin(line))
        elif heading := _BLOCK.match(line):
            block = heading.lastgroup
        else:
            blocks[block].append(line)
    if not origins:
        raise ValueError("the event has no origin line; it may be cut short")

    # With none marked, the last hypocentre is taken, since that is where the ISC puts the prime one.
    prime = max(reversed(origins), key=lambda origin: (origin.is_prime, not origin.is_centroid))
    if len(prime.line) < _END_OF_LONGITUDE:
        raise ValueError("the origin line is cut short")
    time = read_time(prime.line[:22])
    latitude, longitude = checked_position(
        read_number(prime.line[36:44], "latitude"), read_number(prime.line[45:54], "longitude")
    )
    magnitude, scale = best_magnitude(map(_magnitude, blocks["magnitudes"]))
    types = {origin.event_type for origin in origins} - {""}
    return EventRecord(
        id=checked_text(event_id, "id"),
        time=time,
        latitude=latitude,
        longitude=longitude,
        depth_km=checked_depth(read_number(prime.line[71:76], "depth")),
        magnitude=magnitude,
        magnitude_type=scale,
        event_type=checked_label(prime.event_type or (types.pop() if len(types) == 1 else ""), "type"),
        picks=tuple(_picks(blocks["phases"], time)),
        place=place_name(region),
    )


def _magnitude(line: str) -> tuple[float | None, str]:
    if match := _MAGNITUDE.match(line):
        return checked_magnitude(float(match[2])), checked_label(match[1], "magnitude type")
    if line[6:10].strip():
        raise ValueError(f"the magnitude line {shown(line)} is not understood")
    return None, ""


def _picks(lines: list[str], origin_time: float) -> Iterator[Pick]:
    """A phase line has only a time of day, so it gets the date that puts it nearest the origin."""
    for line in lines:
        if line[:5].strip() and (clock := _CLOCK.match(line, 28)):
            seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
            time = round((origin_time - seconds) / DAY) * DAY + seconds
            yield Pick(station_code(line[:5]), checked_label(line[19:27], "phase"), round(time, 6))
