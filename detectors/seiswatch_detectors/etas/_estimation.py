"""Expectation-maximisation for space-time ETAS (Veen and Schoenberg 2008; Mizrahi, Nandan and Wiemer 2021)."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import minimize

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.etas._parents import ParentTree, Tally
from seiswatch_detectors.rates.background import Background, Smoother
from seiswatch_detectors.rates.shocks import Shocks

_MAX_ITERATIONS = 150
_BACKGROUND_ITERATIONS = 6
_TOLERANCES = (0.5, 0.05)  # of the pruning: rough while the parameters are far off
_SETTLED = (0.02, 0.002)  # the largest change of a parameter, or of its logarithm, that ends each stage
_BOUNDS = {
    "alpha": (0.0, 4.0),
    "c_days": (1e-6, 1.0),
    "omega": (-0.9, 1.5),
    "tau_days": (1.0, 1e5),
    "d_km2": (1e-3, 1e4),
    "gamma": (0.0, 3.0),
    "rho": (0.1, 5.0),
}
_LOGARITHMIC = ("c_days", "tau_days", "d_km2")


class Estimation:
    """Explains the ``shocks`` from day 0 to ``days``; earlier ones only trigger. Each run goes on from the last.

    ``covered_days`` is how much of that period the catalog covers.
    """

    def __init__(self, shocks: Shocks, days: float, covered_days: float) -> None:
        self._shocks, self._days = shocks, days
        self._first = int(np.searchsorted(shocks.day, 0))
        self._tree, self._smoother = ParentTree(shocks), Smoother(shocks.take(slice(self._first, None)), covered_days)
        self._chances = np.full(len(shocks.day) - self._first, 0.3)
        self._rates = self._smoother.rates(self._chances)
        self.iterations, self.converged = 0, True

    @property
    def log_likelihood(self) -> float:
        """Per event. After a maximisation step the model expects exactly as many events as there are."""
        return float(np.log(self._rates).mean() - 1)

    @property
    def background(self) -> Background:
        return self._smoother.background(self._chances)

    def fit_laws(self, parameters: EtasParameters, hold_alpha: bool, tell: Callable[[float], None]) -> EtasParameters:
        """``tell`` is given the share of the work done; the change shrinks geometrically."""
        stage, least_change = 0, 1.0
        for _ in range(_MAX_ITERATIONS):
            tally = self._expect(parameters, _TOLERANCES[stage])
            previous, parameters = parameters, _maximise(parameters, tally, self._shocks, self._days, hold_alpha)
            self.iterations += 1
            change = _change(previous, parameters, self._days)
            least_change = max(min(least_change, change), _SETTLED[-1])
            tell(math.log(least_change) / math.log(_SETTLED[-1]))
            stage += change < _SETTLED[stage]
            if stage == len(_TOLERANCES):
                return parameters
        self.converged = False
        return parameters

    def fit_background(self, parameters: EtasParameters) -> Background:
        """The background that goes with parameters that are already known."""
        for _ in range(_BACKGROUND_ITERATIONS):
            self._expect(parameters, _TOLERANCES[0])
        return self.background

    def _expect(self, parameters: EtasParameters, tolerance: float) -> Tally:
        background = self._smoother.rates(self._chances)
        tally = self._tree.tally(parameters, self._first, background, self._rates, tolerance)
        self._rates = background + tally.rates
        self._chances = background / self._rates
        return tally


def _change(before: EtasParameters, after: EtasParameters, days: float) -> float:
    """How far the parameters moved. Decay is judged within the catalog's span, which cannot show a longer taper."""
    names, delays = ("alpha", "d_km2", "gamma", "rho"), np.geomspace(0.01, days, 6)
    counts = [np.log(each.productivity * each.share_by(delays)) for each in (before, after)]
    return float(max(np.abs(_pack(before, names) - _pack(after, names)).max(), np.abs(counts[0] - counts[1]).max()))


def _maximise(start: EtasParameters, tally: Tally, shocks: Shocks, days: float, hold_alpha: bool) -> EtasParameters:
    """The best parameters for the expected pairs. With normalised kernels, space parts from time and productivity."""
    pairs = max(tally.by_delay.sum(), 1e-9)
    rows, columns = tally.by_excess_and_square.nonzero()
    delays = tally.by_delay > 0

    def exposure(trial: EtasParameters) -> float:
        within = trial.share_by(days - shocks.day) - trial.share_by(-shocks.day)
        return float(trial.offspring(shocks.magnitude) @ within) / trial.productivity

    def in_time(trial: EtasParameters) -> float:
        timing = tally.by_delay[delays] @ np.log(np.maximum(trial.delay_density(tally.delays_days[delays]), 1e-300))
        return float(timing + trial.alpha * tally.total_excess) / pairs - math.log(exposure(trial))

    def in_space(trial: EtasParameters) -> float:
        spread = trial.spread_km2(trial.min_magnitude + tally.excesses)[rows]
        logs = np.log(trial.rho / spread) - (1 + trial.rho) * np.log1p(tally.squares_km2[columns] / spread)
        return float(tally.by_excess_and_square[rows, columns] @ logs) / pairs

    best = _climb(in_time, start, ("c_days", "omega", "tau_days", *(() if hold_alpha else ("alpha",))))
    best = _climb(in_space, best, ("d_km2", "gamma", "rho"))
    return best.replace(productivity=pairs / exposure(best))


def _climb(height: Callable[[EtasParameters], float], start: EtasParameters, names: Sequence[str]) -> EtasParameters:
    def unpack(values: Floats) -> EtasParameters:
        pairs = zip(names, values, strict=True)
        return start.replace(**{name: math.exp(value) if name in _LOGARITHMIC else value for name, value in pairs})

    bounds = [np.log(_BOUNDS[name]) if name in _LOGARITHMIC else _BOUNDS[name] for name in names]
    found = minimize(
        lambda values: -height(unpack(values)), _pack(start, names), bounds=bounds, options={"ftol": 1e-12}
    )
    return unpack(found.x)


def _pack(parameters: EtasParameters, names: Sequence[str]) -> Floats:
    return np.array([math.log(getattr(parameters, n)) if n in _LOGARITHMIC else getattr(parameters, n) for n in names])
