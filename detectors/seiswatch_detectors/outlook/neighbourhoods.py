"""Each source's leader, and the `RecentFeatures` of the leaders' neighbourhoods."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.geometry import EARTH_RADIUS_KM
from seiswatch_detectors.outlook.features import WINDOWS_DAYS, RecentFeatures
from seiswatch_detectors.outlook.past import AMPLITUDE, BLIND_DAYS, MAGNITUDE, REACH_KM2, Past, Rows, rows_where
from seiswatch_detectors.rates.elementary import log1p, single
from seiswatch_detectors.rates.placing import EXCESS, Z
from seiswatch_detectors.times import DAY

_FEATURES, _WINDOWS = len(RecentFeatures._fields), len(WINDOWS_DAYS)
# An older earthquake is left out, unless it should still have this many aftershocks a day.
_ACTIVE_DAYS, _ACTIVE_PER_DAY = 120.0, 1e-3
# Most of a large earthquake's first aftershocks arrive within this many times the feed's median delay.
_UNSEEN_PER_LATENESS, _LONGEST_UNSEEN_DAYS = 3.0, 1.0
_MEAN_EXCESS, _STRONGEST_PRIOR = 0.42, 7.0
_ROW_BITS = 14
# The active earthquakes are sorted into bands of latitude, so that a search need only read the bands nearby.
_BAND_KM = 12.0
_BANDS = int(2 * EARTH_RADIUS_KM / _BAND_KM) + 1
_COLUMNS_AT_ONCE = 32

# The rows of the table of active earthquakes. Those from `_OBSERVED` to `_WEEKLY` count only inside a neighbourhood.
_X, _Y, _Z, _SIZE, _REACH_KM2, _OBSERVED = range(6)
_OBSERVED_LATELY, _OBSERVED_EXCESS, _WEEKLY, _WEEKLY_SIZE, _EXPECTED_LATELY, _EXPECTED = range(
    _OBSERVED + _WINDOWS, _OBSERVED + _WINDOWS + 6
)
_QUANTITIES = _EXPECTED + _WINDOWS


class Neighbourhoods:
    """The earthquakes that are still active, as of the outlook's time.

    An earthquake that may not have arrived yet is no evidence of calm. So in the last ``3 × lateness``, no more are
    counted as expected than have been observed.
    """

    def __init__(self, past: Past, lateness_seconds: float) -> None:
        self._past, self._unseen_days = past, min(_UNSEEN_PER_LATENESS * lateness_seconds / DAY, _LONGEST_UNSEEN_DAYS)
        placed, self._day = past.placed, past.time / DAY
        self._rows, self._bands = _active(self._day, placed.day, placed.columns, past.traits)
        self._table, self._column_of = _tabulate(
            self._day, placed.day, placed.columns, past.traits, self._rows, past.c_days, self._unseen_days
        )

    def leaders(self, sources: Rows) -> tuple[Rows, Rows]:
        """The distinct leaders, and which of those leads each source."""
        return _leaders(sources, self._past.placed.columns, self._past.traits, self._rows, self._bands, self._table)

    def features(self, leaders: Rows, background_per_day: Singles) -> tuple[Singles, Floats]:
        """Also, for each leader, the days that the news of its neighbourhood is behind."""
        past, ages = self._past, self._day - self._past.placed.day[leaders]
        arrays = ages, past.placed.columns, past.traits, self._column_of, self._bands, self._table
        return _recent_features(
            leaders, np.ascontiguousarray(background_per_day), *arrays, past.c_days, self._unseen_days
        )


@njit(cache=True, nogil=True, error_model="numpy")
def _active(day: float, days: Floats, columns: Singles, traits: Singles) -> tuple[Rows, Rows]:
    """The active earthquakes from south to north, and their bands.

    For each band, the first row has where it starts, and the second from how many bands away it is reached.
    """
    is_active, amplitudes = np.empty(len(days), np.bool_), traits[AMPLITUDE]
    for j in range(len(days)):
        age = day - days[j]
        is_active[j] = (amplitudes[j] > 0) & ((age < _ACTIVE_DAYS) | (amplitudes[j] > _ACTIVE_PER_DAY * age))
    found = rows_where(is_active)
    count = len(found)
    rows, bands, widest_km2 = np.empty(count, np.intp), np.zeros((2, _BANDS + 1), np.intp), np.zeros(_BANDS, single)
    starts, margins = bands[0], bands[1]
    for k in range(count):
        band = _band(columns[Z, found[k]])
        starts[band] += 1
        widest_km2[band] = max(widest_km2[band], traits[REACH_KM2, found[k]])
    for band in range(_BANDS):
        starts[band + 1] += starts[band]
        margin = _bands_within(widest_km2[band]) if widest_km2[band] else 0
        for reached in range(max(band - margin, 0), min(band + margin + 1, _BANDS)):
            margins[reached] = max(margins[reached], abs(reached - band))
    for k in range(count - 1, -1, -1):  # each band is filled from its end, which leaves `starts` at its start
        band = _band(columns[Z, found[k]])
        starts[band] -= 1
        rows[starts[band]] = found[k]
    return rows, bands


@njit(cache=True, nogil=True)
def _band(z_km: single) -> int:
    return int((z_km + EARTH_RADIUS_KM) * (1 / _BAND_KM))


@njit(cache=True, nogil=True)
def _bands_within(reach_km2: single) -> int:
    return int(math.sqrt(reach_km2) / _BAND_KM) + 1


@njit(cache=True, nogil=True, forceinline=True)
def _nearby(bands: Rows, z_km: single, reach_km2: single) -> tuple[np.uintp, np.uintp]:
    """A span of the table that holds all within this reach of a place, and all that reach it.

    Loops are quickest over whole blocks of columns, and with an index that cannot be negative.
    """
    band = _band(z_km)
    margin = max(_bands_within(reach_km2), bands[1, band])
    first, end = bands[0, max(band - margin, 0)], bands[0, min(band + margin + 1, _BANDS)]
    return np.uintp(first), np.uintp(min(end + (first - end) % _COLUMNS_AT_ONCE, bands[0, _BANDS]))


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _tabulate(
    day: float, days: Floats, columns: Singles, traits: Singles, rows: Rows, c_days: float, unseen_days: float
) -> tuple[Singles, NDArray[np.int16]]:
    """Also each earthquake's column in the table, which is -1 if it is not active."""
    count, zero, one, unseen = len(rows), single(0), single(1), single(unseen_days)
    table, column_of = np.empty((_QUANTITIES, count), single), np.empty(len(days), np.int16)
    column_of[:] = -1
    own = np.empty((5, count), single)
    ages, seen_ages, amplitudes, onsets, since_onset = own[0], own[1], own[2], own[3], own[4]
    for k in range(count):
        j = rows[k]
        for axis in range(3):
            table[_X + axis, k] = columns[axis, j]
        table[_SIZE, k], table[_REACH_KM2, k], column_of[j] = traits[MAGNITUDE, j], traits[REACH_KM2, j], k
        table[_OBSERVED_EXCESS, k] = min(columns[EXCESS, j], 1.5) - _MEAN_EXCESS
        ages[k], seen_ages[k] = max(day - days[j], 0.0), max(day - days[j] - unseen_days, 0.0)
        amplitudes[k], onsets[k] = traits[AMPLITUDE, j], c_days + traits[BLIND_DAYS, j] / math.e
    for k in range(count):
        table[_WEEKLY, k] = amplitudes[k] * _rough_log1p(single(7) / (ages[k] + single(c_days)))
        since_onset[k] = _rough_log1p(seen_ages[k] / onsets[k])
    for k in range(count):
        lately = ages[k] if ages[k] < unseen else unseen
        table[_EXPECTED_LATELY, k] = amplitudes[k] * _rough_log1p(lately / (seen_ages[k] + onsets[k]))
        table[_OBSERVED_LATELY, k] = one if ages[k] < unseen else zero
    for index in range(_WINDOWS):
        window, observed, expected = single(WINDOWS_DAYS[index]), table[_OBSERVED + index], table[_EXPECTED + index]
        for k in range(count):
            # Omori's law is integrated against the window's weight. A short window sees only an old earthquake's tail.
            age = seen_ages[k]
            near, share = window / (age + window), window / (age + onsets[k] + window)
            logs = since_onset[k] + _rough_log1p(age / window)
            logs = logs if share > single(0.003) else zero
            expected[k] = amplitudes[k] * share * (share * logs + age / (age + window))
            observed[k] = zero if ages[k] < unseen else near * near
    for k in range(count):
        table[_WEEKLY_SIZE, k] = table[_WEEKLY, k] * table[_SIZE, k]
        table[_OBSERVED_EXCESS, k] *= table[_OBSERVED + _WINDOWS - 1, k]
    return table, column_of


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy", forceinline=True)
def _rough_log1p(x: single) -> single:
    """Right to four figures. The calibration was fitted on features that were made with it."""
    small, large = x * (single(6) + x) / (single(6) + single(4) * x), log1p(x)
    return small if x < single(0.2) else large


@njit(cache=True, nogil=True, fastmath=True)
def _leaders(
    sources: Rows, columns: Singles, traits: Singles, rows: Rows, bands: Rows, table: Singles
) -> tuple[Rows, Rows]:
    # Positive floats are ordered as their bits are. With the row in the last bits, one maximum finds the leader.
    keys = np.empty(len(rows), np.int32)
    for column in range(len(rows)):
        keys[column] = single(table[_WEEKLY, column]).view(np.int32) >> _ROW_BITS << _ROW_BITS | rows[column]
    xs, ys, zs, sizes, reaches = table[_X], table[_Y], table[_Z], table[_SIZE], table[_REACH_KM2]
    leaders, led_by, count = np.empty(len(sources), np.intp), np.empty(len(sources), np.intp), 0
    number_of, nobody = np.zeros(columns.shape[1], np.int16), np.int32(-1)
    for at, source in enumerate(sources):
        x, y, z, size = columns[0, source], columns[1, source], columns[2, source], traits[MAGNITUDE, source]
        best, (first, end) = nobody, _nearby(bands, z, single(0))
        for k in range(first, end):
            square = (xs[k] - x) * (xs[k] - x) + (ys[k] - y) * (ys[k] - y) + (zs[k] - z) * (zs[k] - z)
            key = keys[k]
            best = max(best, key if (square <= reaches[k]) & (sizes[k] >= size) else nobody)
        leader = best & ((1 << _ROW_BITS) - 1) if best >= 0 else source
        if not number_of[leader]:
            leaders[count], count = leader, count + 1
            number_of[leader] = count
        led_by[at] = number_of[leader] - 1
    return leaders[:count], led_by


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _sums(
    table: Singles, bands: Rows, x: single, y: single, z: single, reach_km2: single, weights: Singles, sums: Floats
) -> None:
    """A neighbourhood's total of each quantity. Of an earthquake with a wider one, it expects its part by area."""
    zero, one, (first, end) = single(0), single(1), _nearby(bands, z, reach_km2)
    xs, ys, zs, reaches, inside, sharing = table[_X], table[_Y], table[_Z], table[_REACH_KM2], weights[0], weights[1]
    for k in range(first, end):
        square = (xs[k] - x) * (xs[k] - x) + (ys[k] - y) * (ys[k] - y) + (zs[k] - z) * (zs[k] - z)
        wider = reaches[k] if reaches[k] > reach_km2 else reach_km2
        inside[k], sharing[k] = one if square <= reach_km2 else zero, reach_km2 / wider if square <= wider else zero
    for quantity in range(_OBSERVED, _QUANTITIES):
        total, counted = zero, int(quantity >= _WEEKLY)
        for k in range(first, end):
            total += table[quantity, k] * weights[counted, k]
        sums[quantity] = total


@njit(cache=True, nogil=True, error_model="numpy")
def _recent_features(
    leaders: Rows,
    background_per_day: Singles,
    ages: Floats,
    columns: Singles,
    traits: Singles,
    column_of: NDArray[np.int16],
    bands: Rows,
    table: Singles,
    c_days: float,
    unseen_days: float,
) -> tuple[Singles, Floats]:
    described, weights = np.empty((len(leaders), _FEATURES), single), np.empty((2, table.shape[1]), single)
    sums, days_behind = np.zeros(_QUANTITIES), np.zeros(len(leaders))
    by_window = np.zeros((5, _WINDOWS))
    observed, due, prior, surplus, expected = by_window[0], by_window[1], by_window[2], by_window[3], by_window[4]
    for at, leader in enumerate(leaders):
        x, y, z, own = columns[0, leader], columns[1, leader], columns[2, leader], column_of[leader]
        _sums(table, bands, x, y, z, traits[REACH_KM2, leader], weights, sums)
        is_active = own >= 0
        for quantity in range(_OBSERVED, _WEEKLY if is_active else _OBSERVED):
            sums[quantity] -= table[quantity, own]  # the leader is no evidence of its own aftershocks
        magnitude, weekly = np.float64(traits[MAGNITUDE, leader]), sums[_WEEKLY] + 7 * background_per_day[at] + 1e-12
        lately = max(sums[_OBSERVED_LATELY], 0.0)
        accounted = min(sums[_EXPECTED_LATELY], lately)
        days_behind[at] = unseen_days * (1 - accounted / (sums[_EXPECTED_LATELY] + 1e-9))
        for index, window in enumerate(WINDOWS_DAYS):
            observed[index] = max(sums[_OBSERVED + index], 0.0) + lately
            due[index] = sums[_EXPECTED + index] + accounted + background_per_day[at] * window
        usual = (1 + observed[-1]) / (1 + due[-1])
        for index in range(_WINDOWS):
            # After many earthquakes one more is no news, so a short window is shrunk towards the longest.
            prior[index] = 1 + min((observed[-1] - observed[index]) / 2, _STRONGEST_PRIOR)
            towards = usual ** (1 - 1 / prior[index])
            ratio = (observed[index] + prior[index] * towards) / (due[index] + prior[index])
            surplus[index] = min(max(math.log(ratio), -4.0), 4.0)
            expected[index] = min(math.log(1 + due[index]), 7.0) / 2
        dominance = table[_WEEKLY, own] / weekly if is_active else 0.0
        features = RecentFeatures(
            magnitude=max(magnitude - 6, -4.0),
            log_age=math.log(max(ages[at] - days_behind[at], 0.0) + c_days) / 3,
            dominance=dominance,
            others_magnitude=(sums[_WEEKLY_SIZE] - magnitude * sums[_WEEKLY]) / weekly,
            mean_excess=5 * sums[_OBSERVED_EXCESS] / (max(sums[_OBSERVED + _WINDOWS - 1], 0.0) + 10),
            trend_in_days=_trend(observed, prior[1], 1),
            trend_in_weeks=_trend(observed, prior[2], 2),
            surplus_in_an_hour=surplus[0],
            surplus_in_hours=surplus[1],
            surplus_in_days=surplus[2],
            surplus_in_weeks=surplus[3],
            expected_in_an_hour=expected[0],
            expected_in_hours=expected[1],
            expected_in_days=expected[2],
            expected_in_weeks=expected[3],
        )
        for feature in range(_FEATURES):
            described[at, feature] = features[feature]
    return described, days_behind


@njit(cache=True, nogil=True, inline="always")
def _trend(observed: Floats, prior: float, window: int) -> float:
    """The ``prior`` count keeps it near zero while there are few earthquakes."""
    longer = WINDOWS_DAYS[window + 1] / WINDOWS_DAYS[window]
    return math.log((observed[window] + prior) / (observed[window + 1] / longer + prior))
