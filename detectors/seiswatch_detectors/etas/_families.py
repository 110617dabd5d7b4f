"""Secondary triggering: what one future event brings with it.

An event's family is itself and all its descendants in the forecast period. It is taken as a Galton-Watson tree in
which every member has half the period left to trigger in; Omori's law makes the exact time left matter little.
"""

import math
from functools import lru_cache

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas._parameters import EtasParameters

_NEWTON_STEPS = 8


class Families:
    """Families over ``days``. With ``reach_km``, only aftershocks that near their parent count."""

    def __init__(self, parameters: EtasParameters, days: float, reach_km: float = math.inf) -> None:
        self._parameters = parameters
        self._in_period = float(parameters.share_by(days / 2))
        self._magnitudes, self._chances = parameters.magnitude_bins()
        saturated = np.minimum(self._magnitudes, parameters.saturation_magnitude).tolist()
        offspring = [parameters.offspring_within(reach_km, magnitude) for magnitude in saturated]
        self._offspring = self._in_period * np.array(offspring)
        self.mean_size = 1 / (1 - float(self._chances @ self._offspring))
        self._reaching: dict[float, float] = {}

    def chance_of_reaching(self, magnitude: float) -> float:
        """The probability u that a family holds an event this large: u = 1 − Σ p(m) exp(−n(m) u) over smaller m."""
        if magnitude not in self._reaching:
            below = np.clip((magnitude - self._magnitudes) / self._parameters.bin_width, 0, 1)
            chances, offspring = self._chances * below, self._offspring
            itself = float(self._chances @ (1 - below))
            chance = min(itself * self.mean_size, 1.0)
            for _ in range(_NEWTON_STEPS):
                misses = np.expm1(-offspring * chance)
                chance -= (chance - itself + chances @ misses) / (1 - chances @ (offspring * (1 + misses)))
            self._reaching[magnitude] = float(chance)
        return self._reaching[magnitude]

    def draw_wandering_km2(self, count: int, rng: np.random.Generator) -> Floats:
        """For ``count`` members of families, the variance of the Gaussian steps that lead to each from the first."""
        steps = rng.geometric(1 / self.mean_size, count) - 1
        fertility = self._chances * self._offspring
        if not steps.any():
            return np.zeros(count)
        spreads = self._parameters.spread_km2(rng.choice(self._magnitudes, steps.sum(), p=fertility / fertility.sum()))
        variances = spreads / (2 * np.maximum(rng.gamma(self._parameters.rho, size=len(spreads)), 1e-12))
        return np.bincount(np.repeat(np.arange(count), steps), variances, count).astype(float)


families = lru_cache(maxsize=64)(Families)
