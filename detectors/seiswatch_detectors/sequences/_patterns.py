"""Mining sequences of labels, and choosing the precursory ones (Florido et al., sections 3.2 and 4.1)."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from seiswatch_detectors.scoring import Confusion

Pattern = tuple[int, ...]


class Tally(NamedTuple):
    """How often a sequence came just before a group with a target, and how often at all."""

    hits: int
    occurrences: int


def mine(labels: Sequence[int], held_target: Sequence[bool], length: int) -> dict[Pattern, Tally]:
    """Tally the sequences that occur. The group that holds the target is never part of its sequence."""
    hits: Counter[Pattern] = Counter()
    occurrences: Counter[Pattern] = Counter()
    for following in range(length, len(labels)):
        pattern = tuple(labels[following - length : following])
        occurrences[pattern] += 1
        hits[pattern] += held_target[following]
    return {pattern: Tally(hits[pattern], occurrences[pattern]) for pattern in sorted(occurrences)}


def total(table: Mapping[Pattern, Tally], patterns: Collection[Pattern]) -> Tally:
    tallies = [tally for pattern, tally in table.items() if pattern in patterns]
    return Tally(sum(tally.hits for tally in tallies), sum(tally.occurrences for tally in tallies))


def select(table: Mapping[Pattern, Tally]) -> tuple[Pattern, ...]:
    """The smallest set that maximises sensitivity plus specificity.

    A sequence adds its share of the hits and takes away its share of the misses, whatever else is chosen. So it
    belongs exactly when its hit rate is above the overall one.
    """
    whole = total(table, table)
    return tuple(
        pattern for pattern, tally in table.items() if tally.hits * whole.occurrences > whole.hits * tally.occurrences
    )


def confusion(table: Mapping[Pattern, Tally], patterns: Collection[Pattern]) -> Confusion:
    whole, chosen = total(table, table), total(table, patterns)
    false_alarms = chosen.occurrences - chosen.hits
    misses = whole.hits - chosen.hits
    return Confusion(tp=chosen.hits, fp=false_alarms, fn=misses, tn=whole.occurrences - whole.hits - false_alarms)
