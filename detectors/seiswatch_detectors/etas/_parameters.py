"""The parameters of space-time ETAS, in days and kilometres."""

import math
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.settings import Settings

LARGEST_MAGNITUDE = 9.6
"""Just above the largest earthquake on record. No catalog is long enough to show that its region has a lower limit."""

_TAPERS_TABULATED = 30
_DELAY_KNOTS = 2048
_BISECTIONS = 24


class EtasParameters(Settings):
    """The model of Mizrahi, Nandan and Wiemer (2021), with its kernels normalised.

    An event ``m`` above the cut-off has ``productivity · exp(alpha · m)`` direct aftershocks. Their delays have a
    density proportional to ``exp(−t/tau) (t + c)^(−1−omega)`` and their distances to
    ``(r² + d · exp(gamma · m))^(−1−rho)``. The defaults are round values for simulations, not a fit.
    """

    min_magnitude: float = 2.5
    """The cut-off: smaller events are not modelled."""
    max_magnitude: float = Field(default=8.0, le=10)
    """Where the Gutenberg-Richter law is truncated."""
    bin_width: float = Field(default=0.01, ge=0.001, le=0.5)
    """The step in which magnitudes are given."""
    beta: float = Field(default=math.log(10), gt=0, le=10)
    """The b-value times ln 10."""
    productivity: float = Field(default=0.12, ge=0)
    """The mean number of direct aftershocks of an event at the cut-off."""
    alpha: float = Field(default=2.0, ge=0, le=10)
    """How fast productivity grows with magnitude."""
    c_days: float = Field(default=0.005, gt=0)
    """The delay before Omori's decay sets in."""
    omega: float = Field(default=0.1, ge=-1, le=2)
    """Omori's p, less one."""
    tau_days: float = Field(default=1000.0, gt=0)
    """The exponential taper of the decay."""
    d_km2: float = Field(default=0.25, gt=0)
    """The squared width of the aftershock zone of an event at the cut-off."""
    gamma: float = Field(default=1.2, ge=0, le=5)
    """How fast the zone's area grows with magnitude."""
    rho: float = Field(default=0.6, ge=0.05, le=10)
    """How fast aftershocks thin out with distance."""
    saturation_magnitude: float = Field(default=10, le=10)
    """An event yet to come triggers no more than one of this size. This keeps events far beyond the fitted range
    from making the branching explode. An observed event always has its full productivity."""

    @model_validator(mode="after")
    def _has_magnitudes(self) -> Self:
        if self.max_magnitude <= self.min_magnitude:
            raise ValueError("max_magnitude must be above min_magnitude")
        return self

    @property
    def branching_ratio(self) -> float:
        """The mean number of direct aftershocks per event. From 1 up the model is supercritical: it explodes."""
        magnitudes, chances = self.magnitude_bins()
        return float(chances @ self.future_offspring(magnitudes))

    def magnitude_bins(self) -> tuple[Floats, Floats]:
        """Each magnitude that can occur, and its probability."""
        excess = np.arange(math.ceil((self.max_magnitude - self.min_magnitude) / self.bin_width - 1e-6))
        weights = np.exp(-self.beta * self.bin_width * excess)
        return self.min_magnitude + self.bin_width * excess, weights / weights.sum()

    def share_reaching(self, magnitude: ArrayLike) -> Floats:
        """The number of events of at least this magnitude for each one at or above the cut-off."""
        beyond = math.exp(-self.beta * (self.max_magnitude - self.min_magnitude))
        return np.maximum(np.exp(-self.beta * np.subtract(magnitude, self.min_magnitude)) - beyond, 0) / (1 - beyond)

    def offspring(self, magnitude: ArrayLike) -> Floats:
        """The mean number of direct aftershocks, over all time and space."""
        return self.productivity * np.exp(self.alpha * np.subtract(magnitude, self.min_magnitude))

    def future_offspring(self, magnitude: ArrayLike) -> Floats:
        """The `offspring` of an event that is forecast or simulated, not observed."""
        return self.offspring(np.minimum(magnitude, self.saturation_magnitude))

    def spread_km2(self, magnitude: ArrayLike) -> Floats:
        """The squared width of the aftershock zone."""
        return self.d_km2 * np.exp(self.gamma * np.subtract(magnitude, self.min_magnitude))

    def offspring_within(self, radius_km: float, magnitude: float) -> float:
        """The mean number of direct aftershocks this near their parent; for one event, so without numpy."""
        excess = magnitude - self.min_magnitude
        near = 1 - (1 + radius_km**2 / (self.d_km2 * math.exp(self.gamma * excess))) ** -self.rho
        return self.productivity * math.exp(self.alpha * excess) * near

    def share_by(self, delay_days: ArrayLike) -> Floats:
        """The share of an event's direct aftershocks that have come within this delay."""
        knots, shares, _ = _delay_table(self.c_days, self.omega, self.tau_days)
        return np.interp(np.log1p(np.maximum(delay_days, 0) / self.c_days), knots, shares)

    def delay_days(self, share: ArrayLike) -> Floats:
        """The inverse of `share_by`."""
        knots, shares, _ = _delay_table(self.c_days, self.omega, self.tau_days)
        return self.c_days * np.expm1(np.interp(np.asarray(share, dtype=float), shares, knots))

    def delay_density(self, delay_days: ArrayLike) -> Floats:
        """The derivative of `share_by`, per day."""
        total = _delay_table(self.c_days, self.omega, self.tau_days)[2]
        delay = np.asarray(delay_days, dtype=float)
        return np.exp(-delay / self.tau_days) * (1 + delay / self.c_days) ** (-1 - self.omega) / (total * self.c_days)

    def replace(self, **changes: float) -> "EtasParameters":
        """A validated copy with some values changed."""
        return EtasParameters(**{**self.model_dump(), **changes})

    def with_max_magnitude(self, max_magnitude: float) -> "EtasParameters":
        """Extend the Gutenberg-Richter law up to ``max_magnitude``, keeping the branching ratio by saturation."""
        if max_magnitude <= self.max_magnitude:
            return self
        low, high, ratio = self.min_magnitude, self.max_magnitude, self.branching_ratio
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            trial = self.replace(max_magnitude=max_magnitude, saturation_magnitude=middle)
            low, high = (low, middle) if trial.branching_ratio > ratio else (middle, high)
        return self.replace(max_magnitude=max_magnitude, saturation_magnitude=low)

    def after(self, magnitude: float) -> "EtasParameters":
        """The parameters once an event this large has happened. If it reaches ``max_magnitude``, that was wrong."""
        return self if magnitude < self.max_magnitude - self.bin_width else _without_limit(self)

    def at_cutoff(self, min_magnitude: float) -> "EtasParameters":
        """Carry the model to another cut-off: zones keep their size, and the branching ratio does not grow."""
        moved = self.replace(
            min_magnitude=min_magnitude,
            max_magnitude=max(self.max_magnitude, min(min_magnitude + 1, 10)),
            d_km2=float(self.spread_km2(min_magnitude)),
        )
        if moved.branching_ratio <= self.branching_ratio:
            return moved
        return moved.replace(productivity=self.productivity * self.branching_ratio / moved.branching_ratio)


@lru_cache(maxsize=32)
def _without_limit(parameters: EtasParameters) -> EtasParameters:
    return parameters.with_max_magnitude(10)


@lru_cache(maxsize=32)
def _delay_table(c_days: float, omega: float, tau_days: float) -> tuple[Floats, Floats, float]:
    """Integrate the tapered Omori law over u = ln(1 + t/c), in which it is smooth for any omega."""
    knots = np.linspace(0, math.log1p(_TAPERS_TABULATED * tau_days / c_days), _DELAY_KNOTS)
    middles = (knots[1:] + knots[:-1]) / 2
    mass = np.exp(-omega * middles - c_days * np.expm1(middles) / tau_days) * knots[1]
    running = np.concatenate([[0.0], np.cumsum(mass)])
    return knots, running / running[-1], float(running[-1])
