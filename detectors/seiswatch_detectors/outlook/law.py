"""The magnitude law of each source's aftershocks."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.etas import EtasParameters
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import Circle, distances_km
from seiswatch_detectors.outlook.calibration import magnitude_factors
from seiswatch_detectors.outlook.larger import Rescaling
from seiswatch_detectors.rates.shocks import Shocks

_FINEST_STEP = 0.01


def are_in_tenths(magnitudes: Floats) -> bool:
    """Whether most of a catalog's magnitudes are given to a tenth."""
    return bool(np.mean(np.abs(10 * magnitudes - np.rint(10 * magnitudes)) < 0.01) > 0.5)


class MagnitudeLaw:
    """Gutenberg and Richter's, tilted for each source by the calibration, and rescaled where the ensemble has a say."""

    def __init__(self, parameters: EtasParameters, tilts: Singles, leaders: Shocks) -> None:
        self._parameters = parameters.after(float(leaders.magnitude.max(initial=-math.inf)))
        self._tilts, self.leaders = tilts, leaders
        self._rescaled: list[tuple[NDArray[np.bool_], Rescaling]] = []
        self._beta, self._cutoff = parameters.beta, parameters.min_magnitude
        self._beyond = math.exp(-self._beta * (self._parameters.max_magnitude - self._cutoff))

    def untilted(self, magnitude: float) -> float:
        """The number of earthquakes from this magnitude for each one from the cut-off.

        It is `EtasParameters.share_reaching` for one magnitude, so without numpy.
        """
        return max(math.exp(-self._beta * (magnitude - self._cutoff)) - self._beyond, 0) / (1 - self._beyond)

    def factors(self, magnitude: float) -> Floats:
        """By source and period, the number from this magnitude over the `untilted` one."""
        factors = magnitude_factors(self._tilts, magnitude - self.leaders.magnitude)
        for members, rescaling in self._rescaled:
            factors[members] *= rescaling.at(magnitude)
        return factors

    def means(self, counts: Floats, background: Floats, magnitudes: Sequence[float]) -> Floats:
        """By magnitude and period, the number expected of sources and a background with these counts at the cut-off."""
        from seiswatch_detectors.outlook.sums import tilted_means

        if self._rescaled:
            totals = [(counts * self.factors(each)).sum(axis=0) + background for each in magnitudes]
            return np.array(totals) * [[self.untilted(each)] for each in magnitudes]
        untilted, tilts = np.array([*map(self.untilted, magnitudes)]), self._tilts.transpose(1, 2, 0)
        return tilted_means(counts.T, background, tilts, self.leaders.magnitude, np.array(magnitudes, float), untilted)

    def led_from(self, zone: Circle, largest_magnitude: float) -> NDArray[np.bool_]:
        """The sources whose leaders lie in a cluster's zone, and are no larger than its largest earthquake."""
        leaders = self.leaders
        is_inside = distances_km(zone.latitude, zone.longitude, leaders.latitude, leaders.longitude) <= zone.radius_km
        return is_inside & (leaders.magnitude <= largest_magnitude + 1e-4)

    def rescale(self, members: NDArray[np.bool_], rescaling: Rescaling) -> None:
        """A source follows the first cluster that claims it."""
        for claimed, _ in self._rescaled:
            members = members & ~claimed
        self._rescaled.append((members, rescaling))

    def above(self, magnitude: float) -> float:
        """The least magnitude that counts as larger than this one.

        A tie does not. A magnitude off the model's steps shows a finer catalog, in which ties are rare.
        """
        step = self._parameters.bin_width
        return magnitude + (step if abs(math.remainder(magnitude, step)) < MAGNITUDE_TOLERANCE else _FINEST_STEP)
