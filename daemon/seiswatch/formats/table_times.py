"""Which columns of a table hold its times, and how a row's time is put together from them."""

import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from seiswatch.formats.columns import Column, parse_choices, sole, unnamed_column
from seiswatch.formats.options import ReadOptions
from seiswatch.formats.rows import Header, Row
from seiswatch.formats.timestamps import TimeKind, is_clock, kind_of_time, refuse_lookalikes, without_midnight
from seiswatch.formats.values import is_missing, shown

log = logging.getLogger(__name__)

TIME_PARTS = ("year", "month", "day", "hour", "minute", "second")

_ROWS_JUDGED = 100
_SHARE_THAT_DECIDES = 0.8
_MEANINGS = {TimeKind.DATE: "the date", TimeKind.CLOCK: "the time of day", TimeKind.MOMENT: "the date and time"}


def column_kind(sample: Sequence[Row], index: int) -> TimeKind | None:
    """What most of a column's values are. One time of day among its dates makes them all moments."""
    kinds = [kind_of_time(cells[index]) for cells in sample[:_ROWS_JUDGED] if not is_missing(cells[index])]
    needed = max(1, _SHARE_THAT_DECIDES * len(kinds) - 1, len(kinds) / 2)
    if kinds.count(TimeKind.CLOCK) >= needed:
        return TimeKind.CLOCK
    if kinds.count(TimeKind.DATE) + kinds.count(TimeKind.MOMENT) >= needed:
        return TimeKind.MOMENT if TimeKind.MOMENT in kinds else TimeKind.DATE
    return None


def with_time_columns(header: Header, sample: Sequence[Row], options: ReadOptions, name: str) -> Header:
    """Where the headers name no date or no time of day, find them by their values, and say what is assumed."""
    columns = dict(header.columns)
    ignored = {field for field, choice in parse_choices(options.columns).items() if choice == "none"}

    def kind_of(field: str) -> TimeKind | None:
        return column_kind(sample, columns[field][0].index) if field in columns else None

    def unnamed(*kinds: TimeKind) -> list[Column]:
        taken = {column.index for found in columns.values() for column in found}
        indexes = [index for index in range(len(header.cells)) if index not in taken]
        return [unnamed_column(header.cells, i, header.has_names) for i in indexes if column_kind(sample, i) in kinds]

    def assume(field: str, free: list[Column]) -> None:
        if free and field not in ignored:
            columns[field] = [column := sole(field, _likeliest(free, sample), options.columns)]
            example = next(cells[column.index].strip() for cells in sample if kind_of_time(cells[column.index]))
            meaning = _MEANINGS[column_kind(sample, column.index) or TimeKind.MOMENT]
            log.warning(
                "%s: assumed that the column %s is %s, from values such as %s; the columns option can name another",
                *(name, shown(column.header), meaning, shown(example)),
            )

    if "date" not in columns and not columns.keys() >= {"year", "month", "day"}:
        if "time" not in columns:
            assume("date", unnamed(TimeKind.DATE, TimeKind.MOMENT))
        elif (kind := kind_of("time")) is TimeKind.CLOCK:
            assume("date", unnamed(TimeKind.DATE))
        elif kind is TimeKind.DATE and unnamed(TimeKind.CLOCK):
            columns["date"] = columns.pop("time")
    day = columns.get("date") or columns.get("day")
    if day and not columns.keys() & {"time", "hour"} and kind_of("date") is not TimeKind.MOMENT:
        moments = [each for each in unnamed(TimeKind.MOMENT) if _is_on_day(each, day[0], sample)]
        assume("time", unnamed(TimeKind.CLOCK) or moments)
    return replace(header, columns=columns)


def _is_on_day(moment: Column, day: Column, sample: Sequence[Row]) -> bool:
    """Whether a column of moments repeats the rows' dates, as one of origins does and one of revisions does not."""

    def numbers(cell: str) -> set[int]:
        return set(map(int, re.findall(r"\d+", without_midnight(cell.strip()[:100]))))

    return all(numbers(cells[day.index]) <= numbers(cells[moment.index]) for cells in sample[:_ROWS_JUDGED])


def _likeliest(candidates: list[Column], sample: Sequence[Row]) -> list[Column]:
    """A column in UTC beats a local one, and a date that is written out beats a run of digits, which may be an id."""
    written_out = [each for each in candidates if not sample[0][each.index].strip().isdecimal()] or candidates
    return [each for each in written_out if each.notes & {"utc", "gmt"}] or written_out


def time_speller(index_of: Callable[[str], int], sample: Sequence[Row], name: str) -> Callable[[Row], str]:
    """Gives a row's time as one text: from one column, from a date and a time, or from year, month, day and so on."""
    time, date, year, hour = map(index_of, ("time", "date", "year", "hour"))
    if time >= 0:
        refuse_lookalikes([cells[time].strip() for cells in sample], beside_date=max(date, year) >= 0)
        if date == year == -1 or not any(is_clock(cells[time]) for cells in sample):
            return lambda cells: cells[time]
    if time == hour == -1:
        if sample and (date < 0 or column_kind(sample, date) is TimeKind.DATE):
            log.warning("%s has dates but no time of day (the columns option can name it)", name)
        if date >= 0:
            return lambda cells: cells[date]

    date_of = _date_speller(index_of, sample) if date < 0 else lambda cells: without_midnight(cells[date].strip())
    clock_of = _clock_speller(index_of, name) if time < 0 else lambda cells: _clock(cells[time])

    def spell(cells: Row) -> str:
        calendar = date_of(cells)
        return calendar if ":" in calendar or time == hour == -1 else f"{calendar} {clock_of(cells)}"

    return spell


def _clock(cell: str) -> str:
    if not cell.strip():
        raise ValueError("the time of day is missing")
    return re.sub(r"^(\d\d)(\d\d)(\d\d)\b", r"\1:\2:\3", cell.strip())


def _whole(cell: str) -> str:
    """A whole number, also one that went through a data frame, or nothing."""
    return "" if is_missing(cell) else cell.strip().removesuffix(".0")


def _date_speller(index_of: Callable[[str], int], sample: Sequence[Row]) -> Callable[[Row], str]:
    indexes = [index_of(part) for part in TIME_PARTS[:3]]
    # In a historical catalog 79 is the year 79. Where every year is that short, the century has been left off.
    year_digits = 4 if any(re.fullmatch(r"\d{3}|1[0-8]\d\d", _whole(cells[indexes[0]])) for cells in sample) else 0

    def date_of(cells: Row) -> str:
        year, month, day = parts = [_whole(cells[index]) for index in indexes]
        if "" in parts:
            raise ValueError(f"the {TIME_PARTS[parts.index('')]} is missing")
        if year.startswith("-"):
            raise ValueError("the time is not between the years 2 and 3000")
        return f"{year.zfill(year_digits)}-{month.zfill(2)}-{day.zfill(2)}"

    return date_of


def _clock_speller(index_of: Callable[[str], int], name: str) -> Callable[[Row], str]:
    hour, minute, second = map(index_of, TIME_PARTS[3:])
    has_warned = False

    def clock_of(cells: Row) -> str:
        nonlocal has_warned
        hours, minutes = _whole(cells[hour]), _whole(cells[minute])
        if not (hours and minutes) and not has_warned:
            has_warned = True
            log.warning("%s: some rows give no hour or no minute; assumed 0 for what is missing", name)
        seconds, point, fraction = _whole(cells[second]).replace(",", ".").partition(".")
        return f"{hours.zfill(2)}:{minutes.zfill(2)}:{seconds.zfill(2)}{point}{fraction}"

    return clock_of
