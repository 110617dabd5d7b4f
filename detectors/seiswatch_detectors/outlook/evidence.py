"""What the catalog says of a circle: the rate model's expectation, and the signs that it may be wrong.

The signs are measured against a reference that is cheap enough to sum over every earthquake: ETAS's productivity and
zones, with Omori's p at 1.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas import EtasRates
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle, distances_km
from seiswatch_detectors.mainshocks import RECOVERY_PER_DECADE, mainshock_magnitude
from seiswatch_detectors.outlook.history import HISTORY_DAYS, Past
from seiswatch_detectors.outlook.ordinary import covered_days, thinned_per_day
from seiswatch_detectors.outlook.shares import rough_shares, zone_shares
from seiswatch_detectors.outlook.signs import DistrictSigns, PeriodSigns, RecentSigns, SettingSigns, Signs, SourceSigns
from seiswatch_detectors.rates.model import PERIOD_DAYS, RateModel
from seiswatch_detectors.vectors import local_axes, positions_km

PERIODS = np.array(list(PERIOD_DAYS.values()), float)
WEEK = list(PERIOD_DAYS).index("week")

_FARTHEST_SOURCE_KM = 1000.0
_SAMPLED_SOURCES = 128
_WINDOWS_DAYS = np.array([0.03, 0.3, 3.0, 30.0])[:, None]
_LEAST_BACKGROUND_SHARE = 0.05
_LEAST_COUNT = 1e-12
_FOLLOWING_DAYS = 2.0
_FOLLOWING_KM = 60.0
_DISTRICT_KM = 150.0


class Reference:
    """The reference triggering, in earthquakes at the cut-off."""

    def __init__(self, etas: EtasRates) -> None:
        self.parameters = parameters = etas.model.sequence_parameters
        self.c_days = parameters.c_days
        self._scale = float(parameters.share_reaching(etas.min_magnitude) * parameters.delay_density(1.0))

    def amplitude(self, magnitude: ArrayLike) -> Floats:
        """An earthquake's rate of aftershocks is this over its age plus ``c_days``."""
        return self._scale * self.parameters.offspring(magnitude)

    def first_week(self, magnitude: float) -> float:
        """A new earthquake's aftershocks within a week."""
        offspring = self.parameters.offspring_within(math.inf, magnitude)
        return self._scale * offspring * math.log1p(PERIODS[WEEK] / self.c_days)

    def shares(self, magnitude: Floats, distance_km: Floats, radius_km: float) -> Floats:
        return rough_shares(distance_km, radius_km, self.parameters.spread_km2(magnitude), self.parameters.rho)


@dataclass(frozen=True, slots=True)
class Evidence:
    """``modelled`` is the rate model's count at the cut-off in each of the `PERIODS`.

    The reference rate is ``background_per_day + Σ amplitudes / (delays_days + days ahead)``. ``leading_magnitude`` is
    the mean magnitude of what triggers it.
    ``ordinary_per_day`` is the rate that people are given to compare with, which no present sequence has raised.
    ``productivity`` is the number of recent earthquakes over the reference's, and ``last_hours_events`` the number
    in about the last seven hours.
    """

    modelled: Floats
    signs: Signs
    background_per_day: float
    ordinary_per_day: float | None
    amplitudes: Floats
    delays_days: Floats
    leading_magnitude: float
    productivity: float
    last_hours_events: float

    def reference_counts(self, days: Floats) -> Floats:
        triggered = np.log1p(days[:, None] / self.delays_days) @ self.amplitudes
        return triggered + (self.background_per_day + _LEAST_COUNT) * days


class Survey:
    """The catalog as a circle sees it. ``mapped_per_day`` is the circle's background in a fitted model."""

    def __init__(
        self, etas: EtasRates, past: Past, circle: Circle, incompleteness_offset: float, mapped_per_day: float | None
    ) -> None:
        self._past, self.circle, self._cutoff, self._reference = past, circle, etas.min_magnitude, Reference(etas)
        reach_km = circle.radius_km + _FARTHEST_SOURCE_KM
        (band,) = np.nonzero(np.abs(past.latitude - circle.latitude) <= reach_km / KM_PER_DEGREE)
        distance_km = distances_km(circle.latitude, circle.longitude, past.latitude[band], past.longitude[band])
        self._rows, self._distance_km = band[distance_km <= reach_km], distance_km[distance_km <= reach_km]
        near = self._near = past.take(self._rows)
        self._counted = near.magnitude >= self._cutoff - MAGNITUDE_TOLERANCE
        self._is_inside = self._distance_km <= circle.radius_km
        self.inside = near.take(self._is_inside)

        self._covered_days = covered_days(past)
        counted = near.take(self._counted), self._distance_km[self._counted], circle.radius_km
        self._background = mapped_per_day or thinned_per_day(*counted, self._days_known)
        self._ordinary = mapped_per_day or self._before_mainshocks(*counted)
        self._shares = self._reference.shares(near.magnitude, self._distance_km, circle.radius_km) * self._counted
        self._amplitudes = self._reference.amplitude(near.magnitude) * self._shares
        self._delays_days = self._reference.c_days - near.day
        self._weekly = self._amplitudes * np.log1p(PERIODS[WEEK] / self._delays_days)
        self._weekly_total = float(self._weekly.sum()) + (self._background or 0.0) * PERIODS[WEEK] + _LEAST_COUNT
        self._observed, self._expected = self._recent_counts(incompleteness_offset)
        self._sources, self._source_weights = self._sample_sources()

    def evidence(self, model: RateModel) -> Evidence:
        background = (self._background or 0.0) * PERIODS
        modelled = self._triggered(model) + max(model.term_shares[0], _LEAST_BACKGROUND_SHARE) * background
        modelled += _LEAST_COUNT * PERIODS
        reference = np.log1p(PERIODS[:, None] / self._delays_days) @ self._amplitudes + background
        period = PeriodSigns(
            log_days=np.log(PERIODS / 14) / 2,
            model_over_reference=np.log(modelled / (reference + _LEAST_COUNT * PERIODS)).clip(-4, 4),
            background_share=background / (reference + _LEAST_COUNT),
        )
        weights = self._weekly / self._weekly_total
        triggered_share = float(weights.sum())
        return Evidence(
            modelled=modelled,
            signs=self._signs(period, weights),
            background_per_day=self._background or 0.0,
            ordinary_per_day=self._ordinary,
            amplitudes=self._amplitudes,
            delays_days=self._delays_days,
            leading_magnitude=float(weights @ self._near.magnitude) + (1 - triggered_share) * self._cutoff,
            productivity=float((1 + self._observed[-1]) / (1 + self._expected[-1])),
            last_hours_events=float(self._observed[1]),
        )

    @property
    def _days_known(self) -> float:
        return float(self._covered_days[-1]) if len(self._covered_days) else 0.0

    def _before_mainshocks(self, counted: Past, distance_km: Floats, radius_km: float) -> float | None:
        """The background as it was known before the circle's mainshocks of the last year, if that is lower."""
        least = mainshock_magnitude(self._cutoff) - MAGNITUDE_TOLERANCE
        is_mainshock = self._is_inside & (self._near.magnitude >= least) & (self._near.day > -PERIODS[-1])
        for row in self._rows[is_mainshock]:
            then = counted._replace(day=counted.day - self._past.day[row])
            if earlier := thinned_per_day(then, distance_km, radius_km, float(self._covered_days[row])):
                return min(earlier, self._background or earlier)
        return self._background

    def _signs(self, period: PeriodSigns, weights: Floats) -> Signs:
        near, radius_km = self._near, self.circle.radius_km
        m5_per_day = (self._background or 0.0) * 10 ** (self._cutoff - 5)
        sources = SourceSigns(
            magnitude=float(weights @ (near.magnitude - 6)),
            log_age=float(weights @ np.log(self._delays_days) / 3),
            log_depth=float(weights @ np.log(near.depth_km.clip(5, 100) / 15)),
            share_inside=float(weights @ self._shares),
            dominance=float(weights @ weights),
        )
        recent = RecentSigns(
            observed_over_expected=np.log((1 + self._observed) / (1 + self._expected)).clip(-3, 3),
            expected=np.log1p(self._expected).clip(max=6) / 2,
        )
        density = min(max(math.log(m5_per_day / radius_km**2) / 2 + 7.5, -3), 3) if m5_per_day else 0.0
        setting = SettingSigns(
            log_catalog_age=math.log((self._days_known + 10) / HISTORY_DAYS) / 3,
            log_background_density=density,
            log_radius=min(max(math.log(radius_km / 50), -2), 3) / 2,
        )
        return Signs(period, sources, recent, self._district_signs(weights), setting)

    def _recent_counts(self, incompleteness_offset: float) -> tuple[Floats, Floats]:
        """The earthquakes observed and expected, weighted by ``(window / (age + window))²`` for each window.

        While a shock hides small ones, its Omori curve is taken as flat, and those of its aftershocks are thinned. An
        earthquake does not count as observed to the extent that it is itself the source of the coming week's.
        """
        ages, windows = -self._near.day, _WINDOWS_DAYS
        seen = self._is_inside & self._counted
        observed = (windows / (ages[seen] + windows)) ** 2 @ (1 - self._weekly[seen] / self._weekly_total)
        sources = self._shares > 1e-3
        hidden = self._near.magnitude[sources] - incompleteness_offset - self._cutoff
        ages, blind_days = ages[sources], 10 ** (hidden / RECOVERY_PER_DECADE)
        c_days, amplitudes = self._reference.c_days + blind_days / math.e, self._amplitudes[sources]
        if len(ages):
            blinding = int((blind_days / (ages + c_days)).argmax())
            recovered = (ages[blinding] - ages[blinding + 1 :] * 0.75) / blind_days[blinding]
            amplitudes[blinding + 1 :] *= np.minimum(recovered, 1) ** RECOVERY_PER_DECADE
        span = ages + c_days + windows
        logs = np.log1p(ages / c_days) + np.log1p(ages / windows)
        integrals = (windows / span) ** 2 * logs + windows / span * ages / (ages + windows)
        return observed, integrals @ amplitudes + (self._background or 0.0) * windows[:, 0]

    def _district_signs(self, weights: Floats) -> DistrictSigns:
        district = self._near.take(self._counted & (self._distance_km <= self.circle.radius_km + _DISTRICT_KM))
        old = district.take(slice(district.day.searchsorted(-PERIODS[WEEK])))
        steps = np.diff(positions_km(old.latitude, old.longitude), axis=0)
        followed = (np.diff(old.day) <= _FOLLOWING_DAYS) & (np.einsum("ij,ij->i", steps, steps) <= _FOLLOWING_KM**2)
        counts = self._reference.amplitude(old.magnitude) * math.log1p(_FOLLOWING_DAYS / self._reference.c_days)
        large = np.count_nonzero(district.magnitude >= self._cutoff + 1 - MAGNITUDE_TOLERANCE)
        largest = np.sort(old.magnitude)[-3:]
        above_largest = float(weights @ (self._near.magnitude - largest.mean()).clip(-2, 2)) if len(largest) else 0.0
        return DistrictSigns(
            clustering=math.log((3 + followed.sum()) / (3 - np.expm1(-counts).sum())),
            excess_of_large=3 * math.log((10 + large) / (10 + len(district.day) / 10)),
            log_depth=2 * float(np.log(old.depth_km.clip(5, 100) / 15).sum()) / (len(old.day) + 3),
            sources_over_largest=above_largest,
        )

    def _sample_sources(self) -> tuple[NDArray[np.intp], Floats]:
        """The earthquakes that the rate model is asked about, and how many each stands for.

        All that matter much are taken, and the rest evenly in time. Half of an earthquake's importance comes from a
        broad, slow kernel, since a rate model may draw its background from old and small earthquakes.
        """
        near, radius_km = self._near, self.circle.radius_km
        if len(near.day) <= _SAMPLED_SOURCES:
            return np.arange(len(near.day)), np.ones(len(near.day))
        shares = rough_shares(self._distance_km, radius_km, self._reference.parameters.spread_km2(near.magnitude), 0.7)
        broad = shares * np.exp(near.magnitude) / np.sqrt(self._delays_days + 1)
        importance = broad / broad.sum() + self._weekly / self._weekly_total
        chances = importance * _SAMPLED_SOURCES / importance.sum()
        for _ in range(3):
            chances = np.minimum(chances, 1)
            chances *= _SAMPLED_SOURCES / chances.sum()
        chances = np.minimum(chances, 1)
        (chosen,) = np.nonzero(np.diff(np.floor(np.cumsum(chances) + 0.5), prepend=0))
        return chosen, 1 / chances[chosen]

    def _triggered(self, model: RateModel) -> Floats:
        """The rate model's count inside the circle, for each of the `PERIODS`."""
        if not len(self._sources):
            return np.zeros(len(PERIODS))
        rows, circle = self._rows[self._sources], self.circle
        zones, counts = model.triggering(self._past.shocks, rows, self._covered_days[rows])
        axes = local_axes(self._past.latitude[rows], self._past.longitude[rows])
        east, north, _ = (axes @ positions_km(circle.latitude, circle.longitude)).T
        bearing, distance_km = np.arctan2(north, east)[:, None], self._distance_km[self._sources, None]
        shares = zone_shares(zones, distance_km * np.cos(bearing), distance_km * np.sin(bearing), circle.radius_km)
        return (counts * shares).sum(axis=2) @ self._source_weights
