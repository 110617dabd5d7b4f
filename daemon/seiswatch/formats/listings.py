"""Agencies' text listings whose rows do not split into their headers' columns: SCSN's, KOERI's and JMA's."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from seiswatch.formats.options import parse_zone
from seiswatch.formats.records import EventRecord, Reject
from seiswatch.formats.rows import first_lines
from seiswatch.formats.source import Source
from seiswatch.formats.timestamps import read_time
from seiswatch.formats.values import (
    checked_depth,
    checked_magnitude,
    checked_position,
    place_name,
    read_angle,
    read_number,
)


@dataclass(frozen=True, slots=True)
class Listing:
    """``row`` names the parts of a line. ``magnitudes`` has the scale of each group of that kind, the best first."""

    name: str
    row: re.Pattern[str]
    zone: str
    magnitudes: dict[str, str]
    header: re.Pattern[str] | None = None
    zero_is_no_magnitude: bool = False


_LISTINGS = (
    Listing(
        name="SCEDC's SCSN format",
        row=re.compile(
            r"""(?P<date>\d{4}\ \d\d\ \d\d)\ +(?P<clock>\d\d\ \d\d\ [\d.]{5})
            \ +(?P<latitude>-?\d\d?\ +\d\d?\.\d\d)\ *(?P<longitude>-\d{1,3}\ +\d\d?\.\d\d)
            \ [A-Z\ ]\ *(?P<magnitude>-?\d\.\d)\ +(?P<depth>-?\d+\.\d\d)[\d\ .]{1,30}\ (?P<id>\d+)""",
            re.VERBOSE,
        ),
        zone="UTC",
        magnitudes={"magnitude": ""},
        zero_is_no_magnitude=True,
    ),
    Listing(
        name="KOERI's list of recent earthquakes",
        row=re.compile(
            r"""(?P<date>\d{4}\.\d\d\.\d\d)\ +(?P<clock>\d\d:\d\d:\d\d)\ +(?P<latitude>[\d.-]+)\ +(?P<longitude>[\d.-]+)
            \ +(?P<depth>[\d.-]+)\ +(?P<md>[\d.-]+)\ +(?P<ml>[\d.-]+)\ +(?P<mw>[\d.-]+)
            \ +(?P<place>\S+(?:\ (?!\Slksel|REVIZE)\S+)*).*""",
            re.VERBOSE,
        ),
        zone="Europe/Istanbul",
        magnitudes={"mw": "Mw", "ml": "ML", "md": "MD"},
        header=re.compile(r"Tarih +Saat +Enlem\(N\) +Boylam\(E\) +Derinlik\(km\) +MD +ML +Mw"),
        zero_is_no_magnitude=True,
    ),
    Listing(
        name="JMA's daily list of hypocentres",
        row=re.compile(
            r"""(?P<date>\d{4}\ +\d\d?\ +\d\d?)\ +(?P<clock>\d\d:\d\d\ +[\d.]+)
            \ +(?P<latitude>\d+°\ ?[\d.]+'[NS])\ +(?P<longitude>\d+°\ ?[\d.]+'[EW])
            \ +(?P<depth>\d+|-)\ +(?P<magnitude>[\d.-]+)(?P<place>(?:\s.*)?)""",
            re.VERBOSE,
        ),
        zone="+09:00",
        magnitudes={"magnitude": "Mj"},
    ),
)


def listing_of(source: Source) -> Listing | None:
    lines = list(map(_plain, first_lines(source)))
    for listing in _LISTINGS:
        if any(map(listing.header.match if listing.header else listing.row.fullmatch, lines)):
            return listing
    return None


def read_listing(source: Source, listing: Listing) -> Iterator[EventRecord | Reject]:
    """Every line that begins with a year and a month is a row, and any other is a title, a rule or a comment."""
    for number, line in enumerate(map(_plain, source.lines()), 1):
        if re.match(r"\d{4}[ .]+\d", line):
            try:
                yield _record(line, listing)
            except ValueError as error:
                yield Reject.of(f"line {number}", str(error), line)


def _plain(line: str) -> str:
    return line.replace("\xa0", " ").strip()  # text copied from a page has no-break spaces


def _record(line: str, listing: Listing) -> EventRecord:
    match = listing.row.fullmatch(line)
    if not match:
        raise ValueError(f"the line is not a row of {listing.name}")
    parts = match.groupdict()
    latitude, longitude = checked_position(_angle(parts, "latitude"), _angle(parts, "longitude"))
    magnitude, scale = _magnitude(parts, listing)
    date, clock = "-".join(parts["date"].split()), ":".join(parts["clock"].split())
    return EventRecord(
        id=parts.get("id", ""),
        time=read_time(f"{date} {clock}", parse_zone(listing.zone)),
        latitude=latitude,
        longitude=longitude,
        depth_km=checked_depth(read_number(parts["depth"], "depth")),
        magnitude=magnitude,
        magnitude_type=scale,
        place=place_name(parts.get("place", "")),
    )


def _angle(parts: dict[str, str], name: str) -> float | None:
    """Degrees, which may be followed by minutes with only a space between."""
    return read_angle(re.sub(r"^(-?\d+) +([\d.]+)$", r"\1°\2'", parts[name]), name)


def _magnitude(parts: dict[str, str], listing: Listing) -> tuple[float | None, str]:
    for group, scale in listing.magnitudes.items():
        magnitude = checked_magnitude(read_number(parts[group], "magnitude"))
        if magnitude or (magnitude == 0 and not listing.zero_is_no_magnitude):
            return magnitude, scale
    return None, ""
