"""The outlook for one circle at one time, for any period and magnitude."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook import calibration, counts
from seiswatch_detectors.outlook.evidence import PERIODS, Evidence
from seiswatch_detectors.outlook.history import Past
from seiswatch_detectors.outlook.larger import ClusterForecast, leading_cluster
from seiswatch_detectors.rates.model import RateModel

_Z, _WEIGHTS = calibration.normal_nodes(71)
_MOSTLY = 0.5
_FINEST_STEP = 0.01
# Within these factors, fading out over these units, the rate still falls with magnitude.
_FADING_UNITS = (-1, 0, 1.5)
_LOG_FACTORS = np.linspace(-math.log(20), math.log(5), 48)


class Rescaling(NamedTuple):
    """By period, the ``factors`` on the rate above a cluster's largest magnitude that give the ensemble's chance.

    They fade out on both sides, so that a swarm's near certainty of a slightly larger earthquake does not inflate the
    chance of a damaging one. ``rate_model`` is the chance within 30 days that they replace.
    """

    cluster: ClusterForecast
    factors: Floats
    rate_model: float


class RateDistribution(NamedTuple):
    """The uncertain rate at the cut-off, for each of the `PERIODS`, as a function of a standard normal z."""

    central: Floats
    spread: Floats
    tail: Floats

    def rates(self, shares: Floats) -> Floats:
        """By period, magnitude and z. ``shares`` gives, by period, the part of the rate that reaches each magnitude."""
        logs = np.outer(self.spread, _Z) + np.outer(self.tail, calibration.upper_tail(_Z))
        return np.maximum.accumulate(shares[:, :, None] * (self.central[:, None] * np.exp(logs))[:, None])

    def cumulative(self, shares: Floats) -> Floats:
        """By period and magnitude, the probability of at most each of `counts.COUNTS`."""
        return counts.cumulative(self.rates(shares), _WEIGHTS)


class Outlook:
    """Every figure comes from one distribution of rates, which rises with the period and falls with the magnitude.

    ``inside`` holds the circle's past earthquakes. ``calibrated`` takes the place of the bundled calibration.
    ``clusters`` are the ensemble's latest forecasts.
    """

    def __init__(
        self,
        model: RateModel,
        circle: Circle,
        time: float,
        evidence: Evidence,
        inside: Past,
        calibrated: calibration.Calibration | None = None,
        clusters: Iterable[ClusterForecast] = (),
    ) -> None:
        self.model, self.circle, self.time, self.evidence, self.inside = model, circle, time, evidence, inside
        largest = float(inside.magnitude.max(initial=-math.inf))
        self._parameters = model.etas.sequence_parameters.after(largest)
        calibrated = calibrated or calibration.bundled("etas" if model.term_shares[0] > _MOSTLY else model.name)
        shift, spread, tail, self._tilt = calibrated.correction(evidence.signs, circle)
        self.at_cutoff = RateDistribution(evidence.modelled * np.exp(shift), spread, tail)
        self.rescaling: Rescaling | None = None
        if cluster := leading_cluster(clusters, circle, inside.shocks, time, model.min_magnitude):
            self.rescaling = self._rescaled_to(cluster)

    def expected(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats:
        """The mean number of earthquakes of at least each magnitude, a row for each period."""
        return self._rates(days, magnitudes) @ _WEIGHTS

    def probabilities(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats:
        """The probability of at least one."""
        return counts.chance_of_any(self._rates(days, magnitudes), _WEIGHTS)

    def probability(self, days: float, magnitude: float) -> float:
        return float(self.probabilities([days], [magnitude])[0, 0])

    def cumulative(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats:
        """By period and magnitude, the probability of at most each of `counts.COUNTS`."""
        return counts.cumulative(self._rates(days, magnitudes), _WEIGHTS)

    def ordinary_expected(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats | None:
        """The mean number in an ordinary period; None while the catalog is too short to tell."""
        per_day = self.evidence.ordinary_per_day
        return None if per_day is None else per_day * np.outer(days, self._parameters.share_reaching(magnitudes))

    def ordinary_probability(self, days: float, magnitude: float) -> float | None:
        expected = self.ordinary_expected([days], [magnitude])
        return None if expected is None else -math.expm1(-expected[0, 0])

    def above(self, magnitude: float) -> float:
        """The least magnitude that counts as larger than this one.

        A tie does not. A magnitude off the model's steps shows a finer catalog, in which ties are rare.
        """
        step = self._parameters.bin_width
        return magnitude + (step if abs(math.remainder(magnitude, step)) < MAGNITUDE_TOLERANCE else _FINEST_STEP)

    def shares(self, magnitudes: Sequence[float]) -> Floats:
        """By period, the part of the rate at the cut-off that reaches each magnitude."""
        least = np.array(magnitudes, float)
        bends = np.outer(self._tilt, calibration.tilted_units(least, self.evidence.leading_magnitude))
        shares = self._parameters.share_reaching(least) * np.exp(bends)
        if rescaling := self.rescaling:
            weights = np.interp(least - self.above(rescaling.cluster.magnitude), _FADING_UNITS, [0, 1, 0])
            shares *= rescaling.factors[:, None] ** weights
        return shares

    def _rates(self, days: Sequence[float], magnitudes: Sequence[float]) -> Floats:
        """By period, magnitude and z. Between the `PERIODS`, rates grow as the reference's count does."""
        rates = self.at_cutoff.rates(self.shares(magnitudes))
        if set(days) <= set(PERIODS):
            return rates[PERIODS.searchsorted(days)]
        knots, wanted = np.split(self.evidence.reference_counts(np.array([*PERIODS, *days])), [len(PERIODS)])
        weights = [np.interp(wanted, [0, *knots], [0, *corner]) for corner in np.eye(len(PERIODS))]
        return np.einsum("pd,pmz->dmz", weights, rates)

    def _rescaled_to(self, cluster: ClusterForecast) -> Rescaling:
        """Beyond the ensemble's 30 days, the rate model's own rate goes on."""
        above, covered = [self.above(cluster.magnitude)], PERIODS[PERIODS <= HORIZON_DAYS]
        rates, usual = self._rates(PERIODS.tolist(), above)[:, 0], self.ordinary_expected(covered.tolist(), above)
        chances = counts.chance_of_any(rates[: len(covered), None] * np.exp(_LOG_FACTORS)[:, None], _WEIGHTS)
        hazards = -np.log1p(-chances.clip(1e-300, 1 - 1e-12))
        ordinary = 0 * covered if usual is None else usual[:, 0]
        factors = [
            math.exp(np.interp(math.log(cluster.hazard(self.time, days, expected)), np.log(row), _LOG_FACTORS))
            for days, expected, row in zip(covered, ordinary, hazards, strict=True)
        ]
        month, *longer = (rates @ _WEIGHTS)[len(covered) - 1 :] + 1e-300
        factors += [1 + (factors[-1] - 1) * month / expected for expected in longer]
        return Rescaling(cluster, np.array(factors), rate_model=self.probability(HORIZON_DAYS, above[0]))
