"""Maximum-likelihood b-values from magnitudes counted in whole bins."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Literal, NamedTuple

from seiswatch_detectors.events import MAGNITUDE_TOLERANCE

Method = Literal["classic", "positive"]

_LN10 = math.log(10)
_UNBINNED = 1e-9


class BValue(NamedTuple):
    """An estimate, its standard error, and how many magnitudes or differences it rests on."""

    value: float
    std: float
    count: int  # type: ignore[assignment]


def bins_above(magnitude: float, mc: float, bin_width: float) -> int:
    """The number of whole bins between ``mc`` and a magnitude that reaches it.

    Counting down to the bin's lower edge leaves Gutenberg-Richter magnitudes exactly geometric, whether they are
    given in steps of the bin width, in finer steps, or in a mixture, and wherever ``mc`` lies between steps.
    """
    if bin_width:
        return int((magnitude - mc + MAGNITUDE_TOLERANCE) / bin_width)
    return max(round((magnitude - mc) / _UNBINNED), 0)


def from_sums(count: float, total: float, squares: float, bin_width: float) -> BValue | None:
    """b = ln(1 + δ / (mean M − Mc)) / (δ ln 10) with Shi and Bolt's (1982) error, from sums of `bins_above`."""
    if count < 2 or total <= 0:
        return None
    step = bin_width or _UNBINNED
    value = math.log1p(count / total) / (step * _LN10)
    variance_of_mean = max(count * squares - total * total, 0) / (count * count * (count - 1))
    return BValue(value, _LN10 * value * value * step * math.sqrt(variance_of_mean), round(count))


def estimate_b(
    magnitudes: Iterable[float], mc: float, bin_width: float = 0.1, method: Method = "classic"
) -> BValue | None:
    """Estimate the Gutenberg-Richter b-value by maximum likelihood.

    For bins of width δ, b = ln(1 + δ / (mean M − Mc)) / (δ ln 10) (Tinti and Mulargia 1987). The standard error is Shi
    and Bolt's (1982).

    Args:
        magnitudes: The magnitudes. Those below ``mc`` are left out.
        mc: The magnitude of completeness.
        bin_width: The step of the magnitudes. Zero gives Aki's (1965) formula for unrounded ones.
        method: ``positive`` (van der Elst 2021) uses the rises between magnitudes, which must be in time order.

    Returns:
        The estimate with its standard error and count, or None if the magnitudes are too few or all alike.

    >>> round(estimate_b([3.0, 3.1, 3.0, 3.4, 4.2, 3.6], mc=3.0).value, 2)
    1.01
    """
    bins = [bins_above(magnitude, mc, bin_width) for magnitude in magnitudes if magnitude >= mc - MAGNITUDE_TOLERANCE]
    if method == "positive":
        bins = [later - earlier - 1 for earlier, later in pairwise(bins) if later > earlier]
    return from_sums(len(bins), sum(bins), sum(index * index for index in bins), bin_width)
