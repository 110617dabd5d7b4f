"""What the magnitudes say about the catalog itself: where it is complete, and how finely it is rounded."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Sequence

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event

_CORRECTION_TENTHS = 2
_REVIEW_EVERY = 50
_SIGMAS = 2.5
_EVENTS_FOR_DOUBT = 10


def maximum_curvature(magnitudes: Iterable[float]) -> float:
    """Estimate the magnitude of completeness by maximum curvature (Wiemer and Wyss 2000).

    Args:
        magnitudes: The catalog's magnitudes, with no cut-off applied.

    Returns:
        The magnitude of the fullest bin of 0.1, plus the correction of 0.2 from Woessner and Wiemer (2005).

    >>> maximum_curvature([0.9, 1.2, 1.2, 1.2, 1.3, 1.7])
    1.4
    """
    counts = Counter(_tenth(magnitude, 0.5) for magnitude in magnitudes)
    if not counts:
        raise InputError("there are no magnitudes to estimate completeness from")
    return (_fullest(counts) + _CORRECTION_TENTHS) / 10


def doubt_cut_off(events: Sequence[Event], min_magnitude: float) -> str | None:
    """Say so if no event is within half a unit of the cut-off, where two thirds of a complete catalog lie."""
    if len(events) < _EVENTS_FOR_DOUBT or not all(event.reaches(min_magnitude + 0.5) for event in events):
        return None
    smallest = min(event.magnitude for event in events)
    return f"the catalog starts at M{smallest:g}, so it cannot be complete from M{min_magnitude:g}"


def _tenth(magnitude: float, offset: float) -> int:
    return math.floor((magnitude + MAGNITUDE_TOLERANCE) * 10 + offset)


def _fullest(counts: Counter[int]) -> int:
    return min(counts, key=lambda tenth: (-counts[tenth], tenth))


class CatalogWatch:
    """Reviews the latest ``size`` magnitudes every so often.

    ``mc`` follows maximum curvature, but moves only when another bin is fuller beyond counting noise. Above a
    ``cut_off`` it equals the cut-off for as long as the lowest bin is the fullest. ``coarse_step`` is a step wider
    than ``bin_width`` to which most magnitudes are rounded, if there is one.
    """

    def __init__(self, size: int, cut_off: float | None, bin_width: float) -> None:
        self.mc = cut_off
        self.coarse_step: float | None = None
        self._cut_off, self._bin_width = cut_off, bin_width
        self._peak = None if cut_off is None else 0
        # Bins start at a cut-off, so that the lowest is whole; without one they are centred on the tenths.
        self._offset = 0.5 if cut_off is None else -10 * cut_off
        self._step = 0.1 if bin_width < 0.1 else 0.5
        self._tenths: deque[int] = deque(maxlen=size)
        self._on_step: deque[bool] = deque(maxlen=size)
        self._seen = 0

    def add(self, magnitude: float) -> bool:
        """Take a magnitude; true if that led to a review."""
        self._tenths.append(_tenth(magnitude, self._offset))
        self._on_step.append((magnitude + MAGNITUDE_TOLERANCE) % self._step < 2 * MAGNITUDE_TOLERANCE)
        self._seen += 1
        if self._seen % _REVIEW_EVERY:
            return False
        self._review_completeness()
        by_chance = self._bin_width / self._step
        rounded = self._on_step.count(True) / len(self._on_step) > (1 + by_chance) / 2
        self.coarse_step = self._step if rounded else None
        return True

    @property
    def is_full(self) -> bool:
        return len(self._tenths) == self._tenths.maxlen

    def _review_completeness(self) -> None:
        counts = Counter(self._tenths)
        peak = _fullest(counts)
        if self._peak is not None and (self.is_full or self._cut_off is not None):
            new, old = counts[peak], counts[self._peak]
            back_at_cut_off = self._cut_off is not None and peak == 0
            if new - old <= _SIGMAS * math.sqrt(new + old) and not back_at_cut_off:
                return
        self._peak = peak
        if self._cut_off is None:
            self.mc = (peak + _CORRECTION_TENTHS) / 10
        else:
            self.mc = round(self._cut_off + (peak + _CORRECTION_TENTHS) / 10, 6) if peak else self._cut_off
