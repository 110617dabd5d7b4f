"""The relative operating characteristic of a ranking of cells (Li and Chen 2011, section 2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

_SHUFFLES = 20
_TIE_STEPS = np.linspace(0, 1, 201)[1:]


@dataclass(frozen=True, slots=True, eq=False)
class Roc:
    """Hit rate against false rate as the hotspot threshold falls.

    ``chance_area`` is the mean area of the same scores shuffled over the grid. Under the neighbour rule it is well
    above one half, since a hotspot has nine cells to be right in and a miss has one.
    """

    false_rates: NDArray[np.float64]
    hit_rates: NDArray[np.float64]
    area: float
    chance_area: float


def beside(marked: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The marked cells of a map, and the eight around each."""
    rows, columns = marked.shape
    padded = np.pad(marked, 1)
    return np.any([padded[i : i + rows, j : j + columns] for i in range(3) for j in range(3)], axis=0)


def tallies(struck: NDArray[np.bool_], neighbours: bool = True) -> NDArray[np.int64]:
    """A row for each cell of a map: 1, whether a hotspot there is a hit, and whether it has a target."""
    near = beside(struck) if neighbours else struck
    return np.column_stack([np.ones(struck.size, np.int64), near.ravel(), struck.ravel()])


def curve(scores: NDArray[np.float64], tally: NDArray[np.int64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """False and hit rates as cells become hotspots. A row of ``tally`` may be the sum of many cells of one score.

    Cells of one score come in random order, so the counts grow evenly across a tie. Under the neighbour rule the rates
    do not, as their denominators change too, and a straight line would fall short of the curve.
    """
    order = np.argsort(-scores)
    last_of_score = np.diff(scores[order], append=-np.inf) != 0
    counts = np.vstack([(0, 0, 0), np.cumsum(tally[order], axis=0)[last_of_score]]).T
    hot = np.union1d(counts[0, 1:], np.ceil(_TIE_STEPS * counts[0, -1]))
    hits, struck_hot = (np.interp(hot, counts[0], column) for column in counts[1:])
    misses = struck_hot[-1] - struck_hot
    false_rates = (hot - hits) / np.maximum(hot[-1] - hits - misses, 1)
    return np.concatenate([[0], false_rates, [1]]), np.concatenate([[0], hits / (hits + misses), [1]])


def area(scores: NDArray[np.float64], tally: NDArray[np.int64]) -> float:
    false_rates, hit_rates = curve(scores, tally)
    return float(np.trapezoid(hit_rates, false_rates))


def roc(scores: NDArray[np.float64], struck: NDArray[np.bool_], *, neighbours: bool = True) -> Roc | None:
    """Score a ranking against ``struck``, the rows by columns that had a target; None if none did.

    With ``neighbours`` a hotspot is a hit when it or any of the eight cells around it had a target. Cells whose
    score is NaN are left out.
    """
    ranked = ~np.isnan(scores)
    scores, tally = scores[ranked], tallies(struck, neighbours)[ranked]
    if not tally[:, 2].any():
        return None
    rng = np.random.default_rng(0)
    chance = np.mean([area(rng.permutation(scores), tally) for _ in range(_SHUFFLES)])
    return Roc(*curve(scores, tally), area(scores, tally), float(chance))
