"""The outlook for one circle at one time, for any period and magnitude."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook import calibration, counts
from seiswatch_detectors.outlook.larger import ClusterForecast, Rescaling
from seiswatch_detectors.outlook.law import MagnitudeLaw
from seiswatch_detectors.rates.model import PERIOD_DAYS, PERIODS, WEEK, RateModel
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY

_Z, NODE_WEIGHTS = calibration.normal_nodes(71)
_NODES = np.array([_Z, calibration.upper_tail(_Z)])
_PERIOD_DAYS = tuple(PERIOD_DAYS.values())
_PERIOD_INDEX: dict[float, int] = {days: index for index, days in enumerate(_PERIOD_DAYS)}
_LOG_FACTOR_RANGE, _TRIED = (-math.log(20), math.log(5)), np.linspace(0, 1, 14)
_LEAST_COUNT = 1e-12
_RECENT_DAYS = 20.0
_STEPS, _BUSY_STEPS, _BUSY_SHARE, _LEAST_BUSY_COUNT = 7, 5, 0.2, 3
_STEADY_BELOW_LARGEST, _STEADY_SINCE_DAYS = 4.0, -np.array([PERIODS[-1], _STEPS * PERIODS[WEEK]])


class RateDistribution(NamedTuple):
    """The uncertain rate at the cut-off, for each of the `PERIODS`, as a function of a standard normal z."""

    central: Floats
    spread: Floats
    tail: Floats

    def by_node(self) -> Floats:
        """By period and z."""
        return self.central[:, None] * np.exp(np.array([self.spread, self.tail]).T @ _NODES)

    def rates(self, shares: Floats) -> Floats:
        """By period, magnitude and z. ``shares`` gives, by period, the part of the rate that reaches each magnitude."""
        return np.maximum.accumulate(shares[:, :, None] * self.by_node()[:, None])

    def cumulative(self, shares: Floats, mixtures: Floats | None = None) -> Floats:
        """By period and magnitude, the probability of at most each of `counts.COUNTS`.

        Each row of ``mixtures`` stands for another period, and weights the `rates` of the usual ones.
        """
        rates = self.rates(shares)
        return counts.cumulative(rates if mixtures is None else np.einsum("dp,pmz->dmz", mixtures, rates), NODE_WEIGHTS)


@dataclass(frozen=True, slots=True)
class Evidence:
    """What the catalog says of a circle, whichever the model. ``inside`` holds its past earthquakes from the cut-off.

    The reference rate is ``background_per_day + Σ amplitudes / (delays_days + days ahead)``. ``ordinary_per_day`` is
    the rate that people are given to compare with, which no present sequence has raised. For ``blind_days`` a source
    hides the smallest earthquakes.
    """

    inside: Shocks
    background_per_day: float
    ordinary_per_day: float | None
    amplitudes: Floats
    delays_days: Floats
    c_days: float
    blind_days: Floats

    def reference_counts(self, days: Floats) -> Floats:
        triggered = np.log1p(days[:, None] / self.delays_days) @ self.amplitudes
        return triggered + (self.background_per_day + _LEAST_COUNT) * days

    def weekly_after(self, waits_days: Floats) -> Floats:
        """The reference's count for the week that starts after each wait, if nothing happens meanwhile."""
        from seiswatch_detectors.outlook.sums import omori_counts

        triggered = omori_counts(self.amplitudes, self.delays_days, waits_days, PERIODS[WEEK])
        return triggered + (self.background_per_day + _LEAST_COUNT) * PERIODS[WEEK]

    @property
    def age_days(self) -> float:
        """The age of the activity: half of the month's reference aftershocks come from older earthquakes."""
        months = np.cumsum(self.amplitudes * np.log1p(PERIOD_DAYS["month"] / self.delays_days))
        return float(self.delays_days[months.searchsorted(months[-1] / 2)]) if len(months) else PERIODS.item(-1)

    @property
    def is_steady(self) -> bool:
        """Whether activity goes on without decay, by the day or by the week.

        Five of the last seven, and one of the last two, then had a fifth as many earthquakes as the year's busiest.
        By Omori's law the fifth has under a tenth as many as the first. A large shock hides the smallest earthquakes
        for days, which makes their count look level, so those are left out.
        """
        first, lately = self.inside.day.searchsorted(_STEADY_SINCE_DAYS).tolist()
        if len(self.inside.day) - lately < _BUSY_STEPS * _LEAST_BUSY_COUNT:
            return False
        sizes = self.inside.magnitude[first:]
        ages = -self.inside.day[first:][sizes >= sizes.max(initial=0) - _STEADY_BELOW_LARGEST - MAGNITUDE_TOLERANCE]
        for days in (1, 7) if len(ages) else ():
            by_step = np.bincount((ages / days).astype(np.intp))
            are_busy = (by_step[:_STEPS] >= max(_BUSY_SHARE * by_step.max(), _LEAST_BUSY_COUNT)).tolist()
            if sum(are_busy) >= _BUSY_STEPS and any(are_busy[:2]):
                return True
        return False

    @property
    def productivity(self) -> float:
        """The earthquakes of about the last month, over those that the reference expected."""
        from seiswatch_detectors.outlook.sums import expected_lately

        triggered = expected_lately(self.amplitudes, self.delays_days, self.blind_days, self.c_days, _RECENT_DAYS)
        nearness = _RECENT_DAYS / (_RECENT_DAYS - self.inside.day)
        return max(float(nearness @ nearness), 1) / (1 + triggered + self.background_per_day * _RECENT_DAYS)


class Terms(NamedTuple):
    """A circle's expected count at the cut-off in each of the `PERIODS`: from each source, and from the background.

    ``spread`` and ``tail`` are those of the true rate about it.
    """

    triggered: Floats
    background: Floats
    law: MagnitudeLaw
    spread: Floats
    tail: Floats


class Outlook:
    """Every figure comes from one distribution of rates, which rises with the period and falls with the magnitude."""

    def __init__(
        self,
        model: RateModel,
        circle: Circle,
        time: float,
        evidence: Evidence,
        terms: Terms,
        max_depth_km: float | None = None,
    ) -> None:
        from seiswatch_detectors.outlook.sums import rates_over_mean

        self.model, self.circle, self.time, self.evidence, self._terms = model, circle, time, evidence, terms
        self.max_depth_km, self.above = max_depth_km, terms.law.above
        self.rescaling: Rescaling | None = None
        self._mean_at_cutoff = terms.triggered.sum(axis=0) + terms.background
        self._over_mean, central = rates_over_mean(self._mean_at_cutoff, terms.spread, terms.tail, _NODES, NODE_WEIGHTS)
        self.at_cutoff = RateDistribution(central, terms.spread, terms.tail)
        self._means_by_magnitude: dict[float, list[float]] = {}
        self._chances_by_magnitude: dict[float, list[float]] = {}

    @property
    def weekly_at_cutoff(self) -> float:
        return float(self._mean_at_cutoff[WEEK])

    @property
    def leading_magnitude(self) -> float:
        """The mean magnitude of the sources' leaders, by their parts of the week's count."""
        excess = self._terms.law.leaders.magnitude - self.model.min_magnitude
        return self.model.min_magnitude + float(excess @ self._terms.triggered[:, WEEK] / self._mean_at_cutoff[WEEK])

    @property
    def main_leader(self) -> Event | None:
        """The earthquake whose sources give most of the week's count, if there is one. It has no id or depth."""
        leaders = self._terms.law.leaders
        days, first, led_by = np.unique(leaders.day, return_index=True, return_inverse=True)
        counts_led = np.bincount(led_by, self._terms.triggered[:, WEEK])
        if not len(days) or counts_led.max() < self.weekly_at_cutoff / 2:
            return None
        day, latitude, longitude, magnitude = (column.item(first[counts_led.argmax()]) for column in leaders)
        return Event("", self.time + day * DAY, latitude, longitude, None, magnitude)

    def share_led_from(self, magnitude: float) -> float:
        """The part of the week's count whose sources have leaders of at least this size."""
        are_led = self._terms.law.leaders.magnitude >= magnitude - MAGNITUDE_TOLERANCE
        return float(self._terms.triggered[are_led, WEEK].sum()) / self.weekly_at_cutoff

    def expected(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats:
        """The mean number of earthquakes of at least each magnitude, a row for each period."""
        return self.in_periods(days, np.maximum.accumulate(self._means(magnitudes)))

    def probabilities(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats:
        """The probability of at least one."""
        from seiswatch_detectors.outlook.sums import chances_of_any

        rates = self.rates(days, magnitudes)
        return chances_of_any(rates.reshape(-1, len(_Z)), NODE_WEIGHTS).reshape(rates.shape[:2])

    def chances_and_ranges(
        self, days: Sequence[float], magnitudes: Sequence[float]
    ) -> tuple[Floats, NDArray[np.int64]]:
        """By period and magnitude: the probability of at least one, and the counts at the `counts.LEVELS`."""
        from seiswatch_detectors.outlook.sums import chances_of_any, quantile_places

        rates, shape = self.rates(days, magnitudes).reshape(-1, len(_Z)), (len(days), len(magnitudes))
        chances = chances_of_any(rates, NODE_WEIGHTS)
        places = quantile_places(rates, NODE_WEIGHTS, chances, counts.at_most_by_rate(), counts.LEVELS)
        chances, ranges = chances.reshape(shape), counts.COUNTS.take(places).reshape(*shape, -1)
        if days == _PERIOD_DAYS:
            self._chances_by_magnitude.update(zip(magnitudes, chances.T.tolist(), strict=True))
        return chances, ranges

    def probability(self, days: float, magnitude: float) -> float:
        if (period := _PERIOD_INDEX.get(days)) is None:
            return float(self.probabilities([days], [magnitude])[0, 0])
        if magnitude not in self._chances_by_magnitude:
            self._chances_by_magnitude[magnitude] = self.probabilities(_PERIOD_DAYS, [magnitude])[:, 0].tolist()
        return self._chances_by_magnitude[magnitude][period]

    def cumulative(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats:
        """By period and magnitude, the probability of at most each of `counts.COUNTS`."""
        return counts.cumulative(self.rates(days, magnitudes), NODE_WEIGHTS)

    def of_means(self, days: Sequence[float], means: Floats) -> tuple[Floats, Floats]:
        """The expected numbers and the chances of other things that are as uncertain as the circle's earthquakes.

        ``means`` has a row for each of the `PERIODS`, and the two results a row for each of the ``days``.
        """
        rates = self.in_periods(days, np.maximum.accumulate(means[:, :, None] * self._over_mean[:, None]))
        return self.in_periods(days, np.maximum.accumulate(means)), counts.chance_of_any(rates, NODE_WEIGHTS)

    def ordinary_expected(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats | None:
        """The mean number in an ordinary period; None while the catalog is too short to tell."""
        if (per_day := self.evidence.ordinary_per_day) is None:
            return None
        return np.multiply.outer(days, [per_day * self._terms.law.untilted(each) for each in magnitudes])

    def ordinary_probability(self, days: float, magnitude: float) -> float | None:
        per_day = self.evidence.ordinary_per_day
        return None if per_day is None else -math.expm1(-per_day * days * self._terms.law.untilted(magnitude))

    def shares(self, magnitudes: Sequence[float]) -> Floats:
        """By period, the part of the rate at the cut-off that reaches each magnitude."""
        return self._means(magnitudes) / self._mean_at_cutoff[:, None]

    def observed(self, since: float, magnitude: float) -> int:
        """The circle's earthquakes after a time."""
        inside = self.evidence.inside
        first = inside.day.searchsorted((since - self.time) / DAY, "right")
        return int(np.count_nonzero(inside.magnitude[first:] >= magnitude - MAGNITUDE_TOLERANCE))

    def rescale_to(self, cluster: ClusterForecast) -> Rescaling:
        """Give the circle the ensemble's chance of a larger earthquake. Beyond its 30 days, our own rate goes on."""
        above, factors, shorter = self.above(cluster.magnitude), list[float](), np.zeros_like(_Z)
        per_day = (self.evidence.ordinary_per_day or 0.0) * self._terms.law.untilted(above)
        means = self._means([above])[:, 0] + 1e-300
        for days, rates in zip(_PERIOD_DAYS, means[:, None] * self._over_mean, strict=True):
            if days > HORIZON_DAYS:
                factors.append(1 + (factors[-1] - 1) * means[len(factors) - 1] / max(means[len(factors) - 1 :]))
                continue
            factors.append(_factor_giving(cluster.hazard(self.time, days, per_day * days), rates, shorter))
            shorter = np.maximum(factors[-1] * rates, shorter)
        self.rescaling = Rescaling(cluster, above, np.array(factors), self.probability(HORIZON_DAYS, above))
        self._means_by_magnitude.clear()
        self._chances_by_magnitude.clear()
        return self.rescaling

    def _means(self, magnitudes: Sequence[float]) -> Floats:
        """For each of the `PERIODS`, by magnitude."""
        terms, known = self._terms, self._means_by_magnitude
        if missing := [magnitude for magnitude in magnitudes if magnitude not in known]:
            means = terms.law.means(terms.triggered, terms.background, missing)
            if self.rescaling:
                means *= [self.rescaling.at(magnitude) for magnitude in missing]
            known.update(zip(missing, means.tolist(), strict=True))
        return np.array([known[magnitude] for magnitude in magnitudes]).T

    def rates(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats:
        """By period, magnitude and z."""
        from seiswatch_detectors.outlook.sums import rising_rates

        rates = rising_rates(self._means(magnitudes).T, self._over_mean)
        return np.ascontiguousarray(self.in_periods(days, rates))

    def in_periods(self, days: Sequence[float], at_periods: Floats) -> Floats:
        """Between the `PERIODS`, a figure grows as the reference's count does."""
        if days == _PERIOD_DAYS:
            return at_periods
        if _PERIOD_INDEX.keys() >= {*days}:
            return at_periods.take([_PERIOD_INDEX[each] for each in days], axis=0)
        knots, wanted = np.split(self.evidence.reference_counts(np.array([*PERIODS, *days])), [len(PERIODS)])
        weights = [np.interp(wanted, [0, *knots], [0, *corner]) for corner in np.eye(len(PERIODS))]
        return np.einsum("pd,p...->d...", weights, at_periods)


def _factor_giving(hazard: float, rates: Floats, least: Floats) -> float:
    """The factor on rates by z, none falling below ``least``, that gives this hazard. Its range is narrowed once."""
    (low, high), wanted = _LOG_FACTOR_RANGE, math.log(hazard)
    for _ in range(2):
        tried = low + (high - low) * _TRIED
        chances = counts.chance_of_any(np.maximum(np.exp(tried)[:, None] * rates, least), NODE_WEIGHTS)
        log_hazards = np.log(-np.log1p(-chances.clip(1e-300, 1 - 1e-12)))
        above = min(max(int(log_hazards.searchsorted(wanted)), 1), len(tried) - 1)
        low, high = tried[above - 1], tried[above]
    return math.exp(np.interp(wanted, log_hazards, tried))
