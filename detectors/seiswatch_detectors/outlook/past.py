"""A history as arrays, with all that can be worked out once for each earthquake.

It is a cache, and no part of a detector's state. Whatever it held before, `Past.sync` leaves it as if it had been made
from the given history alone.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.coverage import SHORTEST_GAP_SECONDS, longest_credible_wait
from seiswatch_detectors.etas import EtasRates
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.mainshocks import RECOVERY_PER_DECADE
from seiswatch_detectors.outlook.history import COLUMNS, HISTORY_EVENTS, History
from seiswatch_detectors.outlook.reference import Reference
from seiswatch_detectors.outlook.zone import zone_radius_km
from seiswatch_detectors.rates.placing import SIZE, covered_wait, place
from seiswatch_detectors.rates.shocks import PlacedShocks, Shocks
from seiswatch_detectors.times import DAY

Rows = NDArray[np.intp]

MAGNITUDE, LOG_DEPTH, AMPLITUDE, BLIND_DAYS, SPREAD_KM2, REACH_KM2, BACKGROUND, WEIGHT = range(8)
"""The rows of `Past.traits`.

The reference rate of an earthquake's aftershocks is ``AMPLITUDE / (age + c)``, and zero below the cut-off. For
``BLIND_DAYS`` it hides the smallest earthquakes. ``REACH_KM2`` is the squared radius of its neighbourhood.
``BACKGROUND`` is 1 for the first two earthquakes in each cell of 0.3° and 30 days, and 0 for the rest. ``WEIGHT`` is
about how much a rate model makes of an earthquake: more if it is large, and less if it is one of a crowd.
"""

_BURST_DAYS, _BURST_DEGREES, _MOST_FROM_A_BURST = 30.0, 0.3, 2
_REACH_RADII, _LEAST_REACH_KM = 1.3, 20.0
_TABULATED_MAGNITUDES = np.linspace(-4, 11, 151)


class _Laws(NamedTuple):
    """``amplitude`` and ``spread_km2`` are at the cut-off."""

    cutoff: float
    amplitude: float
    alpha: float
    spread_km2: float
    gamma: float
    incompleteness_offset: float


class Past:
    """The first ``count`` entries of each array are in use. ``time`` is that of the outlook.

    ``version`` changes whenever the earthquakes do.
    """

    def __init__(self, etas: EtasRates, incompleteness_offset: float) -> None:
        reference, size = Reference(etas), HISTORY_EVENTS
        self.cutoff, self.c_days, self.count, self.time = float(etas.min_magnitude), reference.c_days, 0, -math.inf
        self.version, laws = 0, reference.parameters
        at_cutoff = reference.amplitude(self.cutoff), laws.alpha, float(laws.spread_km2(self.cutoff)), laws.gamma
        self._laws = _Laws(*map(float, (self.cutoff, *at_cutoff, incompleteness_offset)))
        radii_km = np.array([zone_radius_km(etas.sequence_parameters, each) for each in _TABULATED_MAGNITUDES])
        self._reaches_km2 = np.maximum(_REACH_RADII * radii_km, _LEAST_REACH_KM) ** 2
        self._shocks, (day, covered_days) = np.empty((len(Shocks._fields), size)), np.empty((2, size))
        self._times, latitude, longitude, self._magnitude = self._shocks
        self._placed = PlacedShocks(day, latitude, longitude, np.empty((5, size), np.float32), covered_days)
        self.placed = self._placed._replace(day=day[:0])
        self.traits: Singles = np.empty((WEIGHT + 1, size), np.float32)
        self._rows, self._bursts = np.empty((size, COLUMNS), np.float32), np.empty((2, size), np.int64)
        self._has_long_wait = np.zeros(size, bool)
        self._memos: dict[str, tuple[NDArray[np.bool_], Singles]] = {}
        self._read_from: tuple[object, int] = None, 0

    @property
    def times(self) -> Floats:
        return self._times[: self.count]

    @property
    def magnitudes(self) -> Floats:
        return self._magnitude[: self.count]

    def sync(self, history: History, time: float) -> None:
        first, self.time = history.first_used(time), time
        has_only_grown = self._read_from[0] is history.times and self._read_from[1] == first
        if has_only_grown and len(history.times) - first == self.count:
            return
        times = np.frombuffer(history.times)[first:]
        rows = np.frombuffer(history.rows, np.float32).reshape(-1, COLUMNS)[first:]
        same = self.count if has_only_grown else self._common_start(times, rows)
        self.version += not same == self.count == len(times)
        if same < self.count:
            for known, _ in self._memos.values():
                known[same:] = False
        self.count, self._read_from = len(times), (history.times, first)
        self.placed = PlacedShocks(self._placed.day[: self.count], *self._placed[1:])
        if same < self.count:
            self._times[same : self.count], self._rows[same : self.count] = times[same:], rows[same:]
            derived = self._magnitude, self.traits, self._bursts, self._has_long_wait
            _enter(same, self.times, self._rows, self._laws, self._reaches_km2, *self._placed, *derived)

    def shocks(self, rows: Rows) -> Shocks:
        """Their days count from the outlook's time."""
        taken = _take(self._shocks, rows, float(self.time))
        return Shocks(taken[0], taken[1], taken[2], taken[3])

    def remembered(self, name: str, rows: Rows, work: Callable[[Rows], Singles]) -> Singles:
        """A table that has, in these rows, what ``work`` gives for them. That must depend on nothing after each."""
        if name not in self._memos:
            width = work(rows[:0]).shape[1]
            self._memos[name] = np.zeros(HISTORY_EVENTS, bool), np.empty((HISTORY_EVENTS, width), np.float32)
        known, values = self._memos[name]
        if len(missing := rows[~known[rows]]):
            values[missing], known[missing] = work(missing), True
        return values

    def forget(self, name: str) -> None:
        self._memos.pop(name, None)

    def days_covered(self, time: float) -> float:
        """How many days the catalog had covered by a time. Gaps do not count."""
        times = self.times[: self.times.searchsorted(time, "right")]
        if not len(times):
            return 0.0
        if not self._has_long_wait[len(times) - 1] and time - times[-1] <= SHORTEST_GAP_SECONDS:
            return float(time - times[0]) / DAY
        waits = np.diff(times, append=time)
        return float(waits.sum(where=waits <= longest_credible_wait(times))) / DAY

    def _common_start(self, times: Floats, rows: Singles) -> int:
        """How many of the first earthquakes are the ones already known."""
        count = min(self.count, len(times))
        other_times = np.flatnonzero(times[:count] != self._times[:count])[:1]
        other_rows = np.flatnonzero(rows[:count] != self._rows[:count])[:1] // COLUMNS
        return int(min([count, *other_times, *other_rows]))


@njit(cache=True, nogil=True)
def rows_where(are_wanted: NDArray[np.bool_]) -> Rows:
    """A test of every earthquake is far quicker in a loop of its own, where the processor can take many at once."""
    rows, count = np.empty(len(are_wanted), np.intp), np.uintp(0)
    for row in range(len(are_wanted)):
        rows[count] = row
        count += np.uintp(are_wanted[row])
    return rows[:count]


@njit(cache=True, nogil=True)
def _take(shocks: Floats, rows: Rows, time: float) -> Floats:
    taken = np.empty((len(shocks), len(rows)))
    for at, row in enumerate(rows):
        taken[0, at] = (shocks[0, row] - time) / DAY
        for field in range(1, len(shocks)):
            taken[field, at] = shocks[field, row]
    return taken


@njit(cache=True, nogil=True)
def _enter(
    first: int,
    times: Floats,
    rows: Singles,
    laws: _Laws,
    reaches_km2: Floats,
    day: Floats,
    latitude: Floats,
    longitude: Floats,
    columns: Singles,
    covered_days: Floats,
    magnitude: Floats,
    traits: Singles,
    bursts: NDArray[np.int64],
    has_long_wait: NDArray[np.bool_],
) -> None:
    cells, ordinals = bursts[0], bursts[1]
    for event in range(first, len(times)):
        day[event], latitude[event], longitude[event] = times[event] / DAY, rows[event, 0], rows[event, 1]
        # Rounding gives a magnitude back the decimals that single precision took from it.
        magnitude[event] = size = math.floor(1e4 * np.float64(rows[event, 2]) + 0.5) / 1e4
        excess, wait = size - laws.cutoff, times[event] - times[max(event - 1, 0)]
        place(columns, event, latitude[event], longitude[event], excess)
        covered_days[event] = covered_days[event - 1] + covered_wait(wait / DAY) if event else 0.0
        has_long_wait[event] = event > 0 and (has_long_wait[event - 1] or wait > SHORTEST_GAP_SECONDS)
        is_counted = excess >= -MAGNITUDE_TOLERANCE
        hidden_days = 10 ** ((excess - laws.incompleteness_offset) / RECOVERY_PER_DECADE)
        traits[MAGNITUDE, event] = size
        traits[LOG_DEPTH, event] = math.log(min(max(rows[event, 3], 5), 100) / 15)
        traits[AMPLITUDE, event] = laws.amplitude * math.exp(laws.alpha * excess) if is_counted else 0.0
        traits[BLIND_DAYS, event] = hidden_days
        traits[SPREAD_KM2, event] = laws.spread_km2 * math.exp(laws.gamma * excess)
        traits[REACH_KM2, event] = reaches_km2[min(max(int(10 * (size + 4) + 0.5), 0), len(reaches_km2) - 1)]
        cell = (latitude[event] + 90) // _BURST_DEGREES * 2000 + (longitude[event] + 180) // _BURST_DEGREES
        cells[event], other, since = 2 * int(cell) + is_counted, event - 1, day[event] // _BURST_DAYS * _BURST_DAYS
        while other >= 0 and day[other] >= since and cells[other] != cells[event]:
            other -= 1
        ordinals[event] = ordinals[other] + 1 if other >= 0 and day[other] >= since else 1
        traits[BACKGROUND, event] = is_counted and ordinals[event] <= _MOST_FROM_A_BURST
        traits[WEIGHT, event] = columns[SIZE, event] ** 0.7 / ordinals[event] ** 0.3
