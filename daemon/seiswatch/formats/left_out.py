"""The warning that a large share of a file or a feed does not reach the detectors."""

from collections import Counter
from collections.abc import Mapping

from seiswatch.formats.values import is_habit, shown

_TYPES_NAMED = 3


def left_out_warning(
    event_count: int, by_type: Mapping[str, int], without_magnitude: int = 0, *, from_files: bool = False
) -> str | None:
    """A sentence with the share, its causes and their remedies, or None if the share is a fifth or less.

    ``event_count`` counts the events that are not deleted. ``by_type`` counts those left out for their type, by that
    type, and ``without_magnitude`` the others that have none. ``from_files`` names the reading options as remedies.
    """
    types = +Counter(by_type)
    count = types.total() + without_magnitude
    if not is_habit(count, event_count):
        return None
    causes = [f"{number:,} of type {shown(name)}" for name, number in types.most_common(_TYPES_NAMED)]
    if others := sum(number for _, number in types.most_common()[_TYPES_NAMED:]):
        causes.append(f"{others:,} of other types")
    remedies = []
    if types:
        remedy = "If those types are earthquakes, set include_non_earthquakes: true in the config"
        remedies.append(f"{remedy}, or ignore the types with --columns type=none." if from_files else f"{remedy}.")
    if without_magnitude:
        causes.append(f"{without_magnitude:,} without a magnitude")
        remedies.append(
            "If another column has the magnitudes, name it with --columns magnitude=HEADER."
            if from_files
            else "An event without a magnitude counts once a revision gives it one; check that the source sends them."
        )
    share = f"{count:,} of {event_count:,} events ({count / event_count:.0%})"
    return f"{share} are kept from the detectors: {', '.join(causes)}. {' '.join(remedies)}"
