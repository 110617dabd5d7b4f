"""The USGS's aftershock forecast: Reasenberg and Jones (1989), with the Bayesian update of Page et al. (2016).

The rate of earthquakes from M is 10^(a + mainshock − M) (t + c)^−p. The prior on a, and p and c, come from the
tectonic regime. The likelihood is Poisson, for the earthquakes above a completeness that recovers with time.
"""

import csv
import gzip
import json
import math
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import pdtr

from benchmarks.data import DATA
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import Polygon
from seiswatch_detectors.outlook.counts import COUNTS
from seiswatch_detectors.vectors import positions_km

_A = np.linspace(-4.5, -0.5, 201)


class Completeness(NamedTuple):
    """Mc(t) = max(f · mainshock − g − h · log10 t, catalog)."""

    f: float
    g: float
    h: float
    catalog: float

    def at(self, mainshock_magnitude, days):
        return np.maximum(self.f * mainshock_magnitude - self.g - self.h * np.log10(days), self.catalog)


def completeness_for(cutoff):
    """The USGS's setting for the world or, where a network records more, its setting for California."""
    return Completeness(0.5, 0.25, 1, cutoff) if cutoff >= 4.6 else Completeness(1, 4.5, 0.75, cutoff)


@cache
def _regimes():
    generic = json.loads((DATA / "usgs" / "generic_parameters.json").read_text())
    polygons = [
        (each["regime"], Polygon.model_validate([(v["lat"], v["lon"]) for v in each["region"]["vertex_list"]]))
        for each in generic["regions"]
    ]
    with gzip.open(DATA / "usgs" / "regimes.csv.gz", "rt") as file:
        latitudes, longitudes, names = zip(*list(csv.reader(file))[1:], strict=True)
    points = positions_km(np.array(latitudes, float), np.array(longitudes, float))
    return {each["regime"]: each["params"] for each in generic["regimes"]}, polygons, points, names


def regime_at(latitude, longitude):
    """The parameters of one of California's polygons, or else those of the nearest epicentre with a known regime."""
    parameters, polygons, points, names = _regimes()
    name = next((name for name, polygon in polygons if polygon.contains(latitude, longitude)), None)
    return parameters[name or names[(points @ positions_km(latitude, longitude)).argmax()]]


class ReasenbergJones:
    """The posterior of a, given the ``ages`` in days and the ``magnitudes`` of the aftershocks up to ``age``."""

    def __init__(self, regime, completeness, mainshock_magnitude, age, ages, magnitudes):
        self._p, self._c, self._mainshock, self._age = regime["pValue"], regime["cValue"], mainshock_magnitude, age
        variance = regime["aValue_sigma0"] ** 2 + regime["aValue_sigma1"] ** 2 / 10 ** max(mainshock_magnitude, 6)
        logs = -((_A - regime["aValue_mean"]) ** 2) / (2 * variance)
        if age > 0:
            seen = np.count_nonzero(magnitudes >= completeness.at(mainshock_magnitude, ages) - MAGNITUDE_TOLERANCE)
            edges = np.geomspace(1e-7, age, 400)
            visible = 10 ** (
                mainshock_magnitude - completeness.at(mainshock_magnitude, np.sqrt(edges[1:] * edges[:-1]))
            )
            logs += seen * math.log(10) * _A - 10**_A * (visible @ np.diff(self._omori_integral(edges)))
        weights = np.exp(logs - logs.max())
        kept = weights > 1e-7
        self._a, self._weights = _A[kept], weights[kept] / weights[kept].sum()

    def cumulative(self, days, magnitude):
        """The probability of at most each of `COUNTS` in the coming ``days``."""
        integral = self._omori_integral(self._age + days) - self._omori_integral(self._age)
        rates = 10 ** (self._a + self._mainshock - magnitude) * integral
        needed = COUNTS.searchsorted(2 * rates.max() + 30)
        return np.concatenate([pdtr(COUNTS[:needed, None], rates) @ self._weights, np.ones(len(COUNTS) - needed)])

    def _omori_integral(self, days):
        return np.log(days + self._c) if self._p == 1 else (days + self._c) ** (1 - self._p) / (1 - self._p)
