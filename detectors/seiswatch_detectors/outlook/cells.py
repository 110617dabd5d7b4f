"""The same forecast as a map: the sum over every source, cell by cell."""

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.maps import Grid
from seiswatch_detectors.outlook import calibration
from seiswatch_detectors.outlook.calibration import Calibration
from seiswatch_detectors.outlook.corrections import correct_sources
from seiswatch_detectors.outlook.law import MagnitudeLaw
from seiswatch_detectors.outlook.neighbourhoods import Neighbourhoods
from seiswatch_detectors.outlook.past import Past
from seiswatch_detectors.outlook.survey import Survey
from seiswatch_detectors.rates.kernels import Kernels
from seiswatch_detectors.rates.maps import is_around, spread, with_least_rate
from seiswatch_detectors.rates.model import PERIODS, RateModel


class GridSurvey:
    """The sources near a grid, as a model has them after the calibration. ``background`` is by cell and day."""

    def __init__(
        self,
        past: Past,
        around: Neighbourhoods,
        background: Floats | None,
        calibrated: Calibration,
        model: RateModel,
        grid: Grid,
    ) -> None:
        network, self._grid = calibrated.network_for(model), grid
        rows = np.flatnonzero(is_around(grid, past.shocks(np.arange(past.count))))
        self._survey = Survey(past, rows, around, calibrated.cells)
        self._expectation = self._survey.expectation(model)
        corrected = correct_sources(network, self._expectation.sources)
        self._counts = corrected.counts
        self._background = np.zeros(grid.size) if background is None else background
        self._background_days = calibration.background_days(network, model.term_shares[0])
        self.law = MagnitudeLaw(model.etas.sequence_parameters, corrected.tilts, self._survey.leaders)

    def rates(self, days: float, magnitude: float, samples: int, rng: np.random.Generator) -> Floats:
        """The expected number in each cell, for a period of up to a year. It has the nearest period's zones."""
        survey, nearest = self._survey, int(np.abs(np.log(PERIODS / days)).argmin())
        counts = _between_periods(self._counts * self.law.factors(magnitude), survey.delays_days, days)
        amounts = counts[:, None] * self._expectation.by_zone[:, nearest]
        kernels = Kernels(
            survey.shocks, self._expectation.zones.take(np.s_[:, nearest]), amounts[..., None], np.zeros(1)
        )
        background = self._background * np.interp(days, [0, *PERIODS], [0, *self._background_days])
        rates = background + spread([kernels], days, self._grid, samples, rng)
        return self.law.untilted(magnitude) * with_least_rate(rates, self._grid)


def _between_periods(counts: Floats, delays_days: Floats, days: float) -> Floats:
    """Between the `PERIODS`, each source's count grows by Omori's law."""
    later, knots = int(PERIODS[:-1].searchsorted(days)), np.append(0, PERIODS)
    before, after = np.pad(counts, ((0, 0), (1, 0))).T[later : later + 2]
    start, end, wanted = (np.log1p(each / delays_days) for each in (knots[later], knots[later + 1], days))
    return before + (after - before) * (wanted - start) / (end - start)
