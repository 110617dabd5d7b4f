"""What the history says of some sources: their features, and what a rate model expects of them."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.geometry import EARTH_RADIUS_KM, Circle
from seiswatch_detectors.outlook.calibration import Sources
from seiswatch_detectors.outlook.districts import describe_districts
from seiswatch_detectors.outlook.features import WINDOWS_DAYS, OwnFeatures
from seiswatch_detectors.outlook.neighbourhoods import Neighbourhoods
from seiswatch_detectors.outlook.past import AMPLITUDE, BLIND_DAYS, Past, Rows
from seiswatch_detectors.rates.kernels import Zones
from seiswatch_detectors.rates.model import PERIODS, WEEK, Described, RateModel
from seiswatch_detectors.rates.shocks import Shocks

_OWN_FEATURES = len(OwnFeatures._fields)
_PERSISTING_DAYS = WINDOWS_DAYS[-2:]
_LEAST_COUNT = 1e-20
_FRESH_FROM, _WHOLLY_FRESH_FROM, _FRESH_DAYS = 4.5, 6.0, 0.05


class Expectation(NamedTuple):
    """A rate model's word on the sources. ``by_zone`` is each zone's part of its source's count in a period."""

    sources: Sources
    zones: Zones
    by_zone: Floats


class Survey:
    """The sources at some ``rows`` of the history. It holds only until the history is next synchronised.

    A source's reference rate is ``amplitudes / (delays_days + days ahead)``. ``leaders`` has each source's leader.
    """

    def __init__(self, past: Past, rows: Rows, around: Neighbourhoods, productivity: Floats) -> None:
        self._past, self._rows, self.shocks = past, rows, past.shocks(rows)
        self.amplitudes, self.delays_days = past.traits[AMPLITUDE][rows].astype(float), past.c_days - self.shocks.day
        self.blind_days = past.traits[BLIND_DAYS][rows].astype(float)
        leaders, led_by = around.leaders(rows)
        districts = past.remembered("districts", leaders, lambda new: describe_districts(past, new, productivity))
        districts = districts.take(leaders, axis=0)
        self.leaders = past.shocks(leaders[led_by])
        recent, days_behind = around.features(leaders, districts[:, -1])
        self._of_leaders, self._led_by = np.concatenate([recent, districts[:, :-1]], axis=1), led_by
        # A rate model takes a silence for calm. So it is asked as of the time up to which the catalog is known.
        self._as_known = Shocks(np.minimum(self.shocks.day + days_behind[led_by], 0), *self.shocks[1:])

    def expectation(self, model: RateModel) -> Expectation:
        past, shocks, leading = self._past, self._as_known, self.leaders.magnitude
        described = past.remembered(model.name, self._rows, lambda new: model.describe(past.placed, new))
        zones, counts = model.triggering(shocks, Described(described, self._rows))
        features, modelled, persisting, by_zone = _expectation(
            counts,
            shocks.day,
            shocks.magnitude,
            self.amplitudes,
            leading,
            self._of_leaders,
            self._led_by,
            past.cutoff,
            past.c_days,
        )
        return Expectation(Sources(features.T, leading, modelled, persisting), zones, by_zone)

    def offsets_km(self, circle: Circle) -> tuple[Floats, Floats]:
        """How far east and north of each source the circle's centre lies."""
        return _offsets_km(self.shocks.latitude, self.shocks.longitude, circle.latitude, circle.longitude)


@njit(cache=True, nogil=True, error_model="numpy")
def _expectation(
    counts: Floats,
    days: Floats,
    magnitudes: Floats,
    amplitudes: Floats,
    leading_magnitudes: Floats,
    of_leaders: Singles,
    led_by: Rows,
    cutoff: float,
    c_days: float,
) -> tuple[Singles, Floats, Floats, Floats]:
    """From a model's ``counts``: the ``features`` in a row each, ``modelled``, ``persisting`` and ``by_zone``."""
    sources, periods, zones = counts.shape
    features, by_zone = np.empty((_OWN_FEATURES + of_leaders.shape[1], sources), np.float32), np.empty(counts.shape)
    modelled, persisting = np.empty((sources, periods)), np.empty((sources, len(_PERSISTING_DAYS)))
    for source in range(sources):
        age, magnitude, is_counted = -days[source], magnitudes[source], amplitudes[source] > 0
        largeness = min(max((magnitude - _FRESH_FROM) / (_WHOLLY_FRESH_FROM - _FRESH_FROM), 0.0), 1.0)
        freshness, over_reference_in_a_week = is_counted * largeness / (1 + age / _FRESH_DAYS), 0.0
        for period in range(periods):
            total = zones * _LEAST_COUNT
            for zone in range(zones):
                total += counts[source, period, zone]
            for zone in range(zones):
                by_zone[source, period, zone] = (counts[source, period, zone] + _LEAST_COUNT) * (1 / total)
            if freshness or period == WEEK:
                reference = amplitudes[source] * math.log(1 + PERIODS[period] / (c_days + age)) + _LEAST_COUNT
                over_reference = math.log(total / reference)
                total *= math.exp(-freshness * over_reference) if freshness else 1.0
                over_reference_in_a_week = over_reference if period == WEEK else over_reference_in_a_week
            modelled[source, period] = total
        for index, window in enumerate(_PERSISTING_DAYS):
            persisting[source, index] = is_counted * window / (window + age) ** 2
        own = OwnFeatures(
            below_leader=max(magnitude - leading_magnitudes[source], -4.0) / 2,
            below_cutoff=min(magnitude - cutoff, 0.0),
            log_age=math.log(c_days + age) / 3,
            freshness=freshness,
            model_over_reference=(is_counted - freshness) * min(max(over_reference_in_a_week, -4.0), 4.0),
        )
        for feature in range(_OWN_FEATURES):
            features[feature, source] = own[feature]
    for feature in range(of_leaders.shape[1]):
        for source in range(sources):
            features[_OWN_FEATURES + feature, source] = of_leaders[np.uintp(led_by[source]), feature]
    return features, modelled, persisting, by_zone


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _offsets_km(latitudes: Floats, longitudes: Floats, latitude: float, longitude: float) -> tuple[Floats, Floats]:
    east_km, north_km = np.empty(len(latitudes)), np.empty(len(latitudes))
    centre_sine, centre_cosine = math.sin(math.radians(latitude)), math.cos(math.radians(latitude))
    for source in range(len(latitudes)):
        north, turn = math.radians(latitudes[source]), math.radians(longitude - longitudes[source])
        sine, cosine = math.sin(north), math.cos(north)
        x, across = centre_cosine * math.sin(turn), centre_cosine * math.cos(turn)
        y, up = cosine * centre_sine - sine * across, sine * centre_sine + cosine * across
        level = math.sqrt(x * x + y * y) + 1e-15
        scale = EARTH_RADIUS_KM * math.atan2(level, up) / level
        east_km[source], north_km[source] = scale * x, scale * y
    return east_km, north_km
