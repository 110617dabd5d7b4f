"""The warning that a large share of a file or a feed does not reach the detectors."""

from collections import Counter
from collections.abc import Mapping

from seiswatch.formats.columns import columns_hint, parse_choices
from seiswatch.formats.options import ReadOptions
from seiswatch.formats.values import is_habit, shown

_TYPES_NAMED = 3


def left_out_warning(
    event_count: int, by_type: Mapping[str, int], without_magnitude: int = 0, *, options: ReadOptions | None = None
) -> str | None:
    """A sentence with the share, its causes and their remedies, or None if the share is a fifth or less.

    ``event_count`` counts the events that are not deleted. ``by_type`` counts those left out for their type, by that
    type, and ``without_magnitude`` the others that have none. ``options`` are given where files were read with them,
    so that the remedies can be options too.
    """
    types = +Counter(by_type)
    count = types.total() + without_magnitude
    if not is_habit(count, event_count):
        return None
    causes = [f"{number:,} of type {shown(name)}" for name, number in types.most_common(_TYPES_NAMED)]
    if others := sum(number for _, number in types.most_common()[_TYPES_NAMED:]):
        causes.append(f"{others:,} of other types")
    remedies = [_type_remedy(options)] if types else []
    if without_magnitude:
        causes.append(f"{without_magnitude:,} without a magnitude")
        remedies.append(_magnitude_remedy(options))
    share = f"{count:,} of {event_count:,} events ({count / event_count:.0%})"
    return f"{share} are kept from the detectors: {', '.join(causes)}. {' '.join(remedies)}"


def _type_remedy(options: ReadOptions | None) -> str:
    option = f"ignore the types with {columns_hint(options.columns, 'type', 'none')}, or " if options else ""
    return f"If those types are earthquakes, {option}set include_non_earthquakes: true in the config."


def _magnitude_remedy(options: ReadOptions | None) -> str:
    if options is None:
        return "An event without a magnitude counts once a revision gives it one; check that the source sends them."
    named = parse_choices(options.columns).get("magnitude")
    hint = columns_hint(options.columns, "magnitude", f"{named}|HEADER" if named else "HEADER")
    return f"If a table has their magnitudes in another column, name it with {hint}."
