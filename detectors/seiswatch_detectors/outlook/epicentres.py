"""The same forecast as epicentres, with their magnitudes and depths, for the chance of shaking."""

import math
from collections.abc import Sequence

import numpy as np

from seiswatch_detectors.arrays import Floats, Singles
from seiswatch_detectors.geometry import EARTH_RADIUS_KM, Circle
from seiswatch_detectors.mainshocks import USUAL_DEPTH_KM
from seiswatch_detectors.outlook import calibration
from seiswatch_detectors.outlook.backgrounds import BackgroundRate
from seiswatch_detectors.outlook.calibration import Calibration
from seiswatch_detectors.outlook.corrections import correct_sources
from seiswatch_detectors.outlook.history import COLUMNS, History
from seiswatch_detectors.outlook.law import MagnitudeLaw, are_in_tenths
from seiswatch_detectors.outlook.neighbourhoods import Neighbourhoods
from seiswatch_detectors.outlook.past import AMPLITUDE, WEIGHT, Past, Rows
from seiswatch_detectors.outlook.survey import Survey
from seiswatch_detectors.rates.model import WEEK, RateModel
from seiswatch_detectors.shaking.exceedances import MAGNITUDE_STEP, ExpectedEarthquakes, Patches, in_bins
from seiswatch_detectors.times import DAY
from seiswatch_detectors.vectors import local_axes, positions_km

_PATCHES_PER_SOURCE = 8
_FADING_KM, _FARTHEST_KM = 50.0, 1200.0
_MINOR_PART, _EVEN_PART = 0.15, 0.3
_GOLDEN = (math.sqrt(5) - 1) / 2
_WIDE_KM, _PRIOR_WIDTH_KM, _PRIOR_RADIUS_KM = 300.0, 25.0, 50.0
_MOST_NEIGHBOURS = 500


class EpicentreSurvey:
    """About ``samples`` sources that can shake an ``area``: all that matter much, and a weighted sample of the rest.

    An aftershock is put at the depth of its source. It holds until the history next changes.
    """

    def __init__(
        self,
        past: Past,
        around: Neighbourhoods,
        background: BackgroundRate,
        calibrated: Calibration,
        model: RateModel,
        history: History,
        area: Circle,
        samples: int,
    ) -> None:
        self._past, self._background, self._area, self._samples = past, background, area, samples
        self._depth_km = np.frombuffer(history.rows, np.float32)[COLUMNS - 1 :: COLUMNS][-past.count :].astype(float)
        self._position_km = past.placed.columns[:3, : past.count].T
        self._centre_km = positions_km(area.latitude, area.longitude)
        reach = self._reach(self._position_km)
        self._rows, weights = _sample(_importance(past, reach), samples)
        survey, network = Survey(past, self._rows, around, calibrated.cells), calibrated.network_for(model)
        self._expectation = survey.expectation(model)
        corrected = correct_sources(network, self._expectation.sources)
        self._counts, self._source_reach = corrected.counts * weights[:, None], reach[self._rows]
        self._axes = local_axes(survey.shocks.latitude, survey.shocks.longitude)
        self._usual_depth_km = _weighted_median(self._depth_km, reach)
        self.background_days = calibration.background_days(network, model.term_shares[0])
        self.law = MagnitudeLaw(model.etas.sequence_parameters, corrected.tilts, survey.leaders)

    @property
    def parts(self) -> Floats:
        """Roughly, each source's part in the week's shaking."""
        felt = self._counts[:, WEEK] * self._source_reach
        return felt / (felt.sum() or 1.0)

    def triggered(self, periods: Sequence[int], edges: Floats) -> list[ExpectedEarthquakes]:
        """For each of these `PERIODS`, in the bins of magnitude that begin at ``edges``."""
        shares = np.stack([self.law.factors(edge) * self.law.untilted(edge) for edge in edges.tolist()], axis=-1)
        counts, magnitudes = self._counts[..., None] * in_bins(shares), self._means(edges)
        depth_km = self._depth_km[self._rows]
        return [
            ExpectedEarthquakes(magnitudes, counts[:, period], depth_km, self._patches(period, counts[:, period]))
            for period in periods
        ]

    def background(self, time: float, edges: Floats) -> ExpectedEarthquakes | None:
        """A day's, as it was known at a time, less what is spread evenly. None while it is not known."""
        if (gaussians := self._background.gaussians(time)) is None:
            return None
        chosen, weights = _sample(gaussians.per_day * self._reach(gaussians.position_km), self._samples)
        position_km = gaussians.position_km[chosen].astype(float)
        rows = self._nearest(position_km) if gaussians.rows is None else gaussians.rows[chosen]
        patches = Patches(np.arange(len(chosen)), weights, position_km, gaussians.width_km[chosen].astype(float))
        return self._untilted(edges, gaussians.per_day[chosen].astype(float), self._depth_km[rows], patches)

    def everywhere(self, time: float, edges: Floats, *, ordinary: bool) -> ExpectedEarthquakes:
        """The part of a day's background that is the same about every place, here put about the origin.

        An ``ordinary`` day also has the outlook's allowance for a place that has had no earthquake.
        """
        gaussians = self._background.gaussians(time)
        circle = self._area.model_copy(update={"radius_km": _PRIOR_RADIUS_KM})
        floor = 2 * math.pi * _WIDE_KM**2 * gaussians.floor_per_day_km2 if gaussians else 0.0
        prior = self._background.ordinary(circle, time, 0.0) if gaussians and ordinary else 0.0
        patches = Patches(np.arange(2), np.ones(2), np.zeros((2, 3)), np.array([_WIDE_KM, _PRIOR_WIDTH_KM]))
        return self._untilted(edges, np.array([floor, prior]), np.full(2, self._usual_depth_km), patches)

    def _untilted(self, edges: Floats, at_cutoff: Floats, depth_km: Floats, patches: Patches) -> ExpectedEarthquakes:
        shares = in_bins(np.array([self.law.untilted(edge) for edge in edges.tolist()]))
        return ExpectedEarthquakes(self._means(edges), np.outer(at_cutoff, shares), depth_km, patches)

    def _means(self, edges: Floats) -> tuple[float, ...]:
        """In a catalog that gives magnitudes to a tenth, a bin holds only the one at its edge."""
        is_rounded = are_in_tenths(self._past.magnitudes[-_MOST_NEIGHBOURS:])
        return tuple((edges if is_rounded else edges + MAGNITUDE_STEP / 2).tolist())

    def _patches(self, period: int, counts: Floats) -> Patches:
        """Most are drawn by what their zones add, and some more evenly, for the places that are far from a sequence."""
        by_zone, rng = self._expectation.by_zone[:, period], np.random.default_rng(0)
        amounts = (by_zone * (counts.sum(axis=1) * self._source_reach)[:, None]).ravel()
        if not amounts.any():
            return Patches(np.empty(0, np.intp), np.empty(0), np.empty((0, 3)), np.empty(0))
        roots, count = np.sqrt(amounts), _PATCHES_PER_SOURCE * self._samples
        chances = (1 - _EVEN_PART) * amounts / amounts.sum() + _EVEN_PART * roots / roots.sum()
        drawn = np.cumsum(chances).searchsorted((np.arange(count) + 0.5) / count)
        source, zone = np.unravel_index(drawn, by_zone.shape)
        east_km, north_km, variance_km2 = self._expectation.zones.take((source, period, zone)).draw_gaussians(rng)
        local_km = np.column_stack([east_km, north_km, np.full(count, EARTH_RADIUS_KM)])
        position_km = np.einsum("ni,nij->nj", local_km, self._axes[source])
        position_km *= EARTH_RADIUS_KM / np.linalg.norm(position_km, axis=1, keepdims=True)
        return Patches(source, by_zone[source, zone] / (count * chances[drawn]), position_km, np.sqrt(variance_km2))

    def _reach(self, position_km: Singles) -> Floats:
        """Roughly, how much an earthquake there can shake the area, beside one inside it."""
        offsets = position_km - self._centre_km
        outside_km = np.maximum(np.sqrt(np.einsum("ni,ni->n", offsets, offsets)) - self._area.radius_km, 0)
        return np.asarray((outside_km < _FARTHEST_KM) * (1 + (outside_km / _FADING_KM) ** 2) ** -1.5)

    def _nearest(self, position_km: Floats) -> Rows:
        """For each place, a past earthquake near it, whose depth stands for those there."""
        rows, _ = _sample(self._reach(self._position_km) + 1e-12, _MOST_NEIGHBOURS)
        return rows[np.einsum("ni,mi->nm", position_km, _on_sphere(self._position_km[rows])).argmax(axis=1)]


def _on_sphere(position_km: Singles) -> Floats:
    exact = position_km.astype(float)
    return np.asarray(exact / np.linalg.norm(exact, axis=1, keepdims=True))


def _importance(past: Past, reach: Floats) -> Floats:
    """It follows the adaptive model, with minor parts for ETAS, for a swarm that persists, and for quiet places."""
    weeks, traits = 7 / ((past.time - past.times) / DAY + 0.01), past.traits[:, : past.count]
    recent, lasting = weeks / (1 + weeks), np.minimum(weeks, 0.01)
    kinds = reach * np.array([traits[WEIGHT] * recent, traits[AMPLITUDE] * np.log1p(weeks), recent * recent, lasting])
    return np.array([1, _MINOR_PART, _MINOR_PART, 2 * _MINOR_PART]) / (kinds.sum(axis=1) + 1e-300) @ kinds


def _sample(importance: Floats, count: int) -> tuple[Rows, Floats]:
    """About so many rows, and how many each stands for. A row keeps its lot, so the sample changes little with time."""
    chances = (importance > 0).astype(float)
    if chances.sum() > count:
        chances = importance
        for _ in range(6):
            chances = np.minimum(chances * (count / chances.sum()), 1)
    rows = np.flatnonzero((np.arange(len(chances)) * _GOLDEN + 0.5) % 1 < chances)
    return rows, 1 / chances[rows]


def _weighted_median(depth_km: Floats, weights: Floats) -> float:
    if not weights.any():
        return USUAL_DEPTH_KM
    running = np.cumsum(np.bincount(np.maximum(depth_km, 0).astype(np.intp), weights))
    return float(running.searchsorted(running[-1] / 2))
