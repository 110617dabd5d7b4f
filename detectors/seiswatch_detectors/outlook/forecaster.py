"""A region's maker of outlooks. Incidents, sites, requests and maps all get their figures here."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.borders import widened
from seiswatch_detectors.clusters import LINK_KM
from seiswatch_detectors.contract import Region, lateness_at
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle
from seiswatch_detectors.mainshocks import mainshock_magnitude
from seiswatch_detectors.maps import Grid
from seiswatch_detectors.outlook.calibration import Calibration, bundled, bundled_file
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.history import History
from seiswatch_detectors.outlook.larger import WIDEST_CLUSTER_KM, ClusterForecast, can_be_a_clusters, leading_cluster
from seiswatch_detectors.outlook.law import MagnitudeLaw
from seiswatch_detectors.outlook.reference import Reference
from seiswatch_detectors.outlook.settings import AftershockSettings
from seiswatch_detectors.outlook.table import tabulate_whole
from seiswatch_detectors.outlook.watch import Pace, ReissuePolicy
from seiswatch_detectors.outlook.zone import zone_radius_km
from seiswatch_detectors.rates.model import WEEK, RateModel
from seiswatch_detectors.times import DAY

if TYPE_CHECKING:  # these compile code, so they are imported only once a forecast is wanted
    from seiswatch_detectors.outlook.backgrounds import BackgroundRate
    from seiswatch_detectors.outlook.cells import GridSurvey
    from seiswatch_detectors.outlook.circles import CircleSurvey
    from seiswatch_detectors.outlook.epicentres import EpicentreSurvey
    from seiswatch_detectors.outlook.neighbourhoods import Neighbourhoods
    from seiswatch_detectors.outlook.past import Past

# A cluster that gives a circle less than this part of its count is not worth an outlook of its own.
_LEAST_CLUSTER_SHARE = 0.02


class Forecaster:
    """``model_at`` gives the rate model in use at a time, if refits can change its networks.

    ``calibration`` takes the place of the bundled one. ``fitted`` is the model's own background in the region, if any.
    """

    def __init__(
        self,
        region: Region,
        model: RateModel,
        settings: AftershockSettings,
        model_at: Callable[[float], RateModel] | None = None,
        calibration: Calibration | None = None,
    ) -> None:
        self.site, self.settings, self.model_at = region, settings, model_at or (lambda _: model)
        self.etas, self.reference, self.fitted = (
            model.etas,
            Reference(model.etas),
            model.etas.background_in(region.area),
        )
        self.min_magnitude, self.trigger_magnitude = model.min_magnitude, model.trigger_magnitude
        self.mainshock_magnitude = mainshock_magnitude(model.min_magnitude, settings.mainshock_magnitude)
        self._calibration, self._described_by = calibration, model
        self._last_around: tuple[tuple[int, float, float], Neighbourhoods] | None = None

    def trained_until(self, time: float) -> float:
        """The time from which neither the model then in use nor the calibration has seen anything."""
        return max(self.model_at(time).trained_until, bundled_file().trained_until.timestamp())

    def zone_radius_km(self, magnitude: float) -> float:
        return zone_radius_km(self.etas.sequence_parameters, magnitude)

    def zone(self, history: History, mainshock: Event, radius_km: float, time: float) -> Circle:
        """The circle of a mainshock's sequence."""
        from seiswatch_detectors.outlook.outline import followed_zone

        return followed_zone(self._synced(history, time), mainshock, radius_km)

    def background_within(self, history: History, circle: Circle, time: float) -> float | None:
        """The background's earthquakes a day; None while that is not known."""
        self._synced(history, time)
        return self._background.within(circle, time)

    def background_per_day(self, history: History, time: float) -> float | None:
        """The same for the region, without its margin."""
        from seiswatch_detectors.outlook.backgrounds import LearntBackground

        if self.fitted:
            return self.fitted.per_day
        return LearntBackground(self._synced(history, time)).per_day(time, self.site.holds)

    def survey(self, history: History, circle: Circle, time: float) -> "CircleSurvey":
        from seiswatch_detectors.outlook.circles import CircleSurvey

        return CircleSurvey(*self._around(history, time), self._background, self._calibration or bundled(), circle)

    def outlook(self, history: History, circle: Circle, time: float) -> Outlook:
        return self.outlook_of(self.survey(history, circle, time), history)

    def outlook_of(self, survey: "CircleSurvey", history: History, model: RateModel | None = None) -> Outlook:
        """The region's outlook or, with ``model``, a rival's."""
        circle, time, model = survey.circle, survey.time, model or self.model_at(survey.time)
        evidence, terms = survey.summed(model)
        outlook = Outlook(model, circle, time, evidence, terms, self.settings.max_depth_km)
        reach = (circle.radius_km + WIDEST_CLUSTER_KM) / KM_PER_DEGREE
        near = [each for each in history.clusters if abs(each.latitude - circle.latitude) <= reach]
        if cluster := leading_cluster(near, circle, evidence.inside, time, model.min_magnitude):
            outlook.rescale_to(cluster)
        elif near:
            weekly = terms.triggered[:, WEEK]
            self._follow_clusters(
                terms.law, weekly / (weekly.sum() + terms.background[WEEK]), near, history, model, time
            )
        return outlook

    def survey_grid(self, history: History, grid: Grid, time: float) -> "GridSurvey":
        from seiswatch_detectors.outlook.cells import GridSurvey

        (past, around), model = self._around(history, time), self.model_at(time)
        survey = GridSurvey(
            past, around, self._background.in_cells(grid, time), self._calibration or bundled(), model, grid
        )
        self._follow_clusters(survey.law, np.ones(len(survey.law.leaders.day)), history.clusters, history, model, time)
        return survey

    def survey_epicentres(self, history: History, area: Circle, time: float, samples: int) -> "EpicentreSurvey":
        from seiswatch_detectors.outlook.epicentres import EpicentreSurvey

        model, calibration = self.model_at(time), self._calibration or bundled()
        survey = EpicentreSurvey(
            *self._around(history, time), self._background, calibration, model, history, area, samples
        )
        self._follow_clusters(survey.law, survey.parts, history.clusters, history, model, time)
        return survey

    def warm_up(self) -> None:
        shock = Event("warm-up", 40 * DAY, 0.0, 0.0, None, self.mainshock_magnitude)
        history = History.of([Event("earlier", days * DAY, 0.0, 0.0, None, self.min_magnitude) for days in (0, 20)])
        history.add(shock)
        survey = self.survey(history, self.zone(history, shock, 10, shock.time), shock.time)
        for model in (self.model_at(shock.time), self.etas):
            outlook = self.outlook_of(survey, history, model)
            ReissuePolicy().should_issue(outlook, Pace(), must_issue=True)
            tabulate_whole(outlook, shock)

    def _follow_clusters(
        self,
        law: MagnitudeLaw,
        parts: Floats,
        clusters: Iterable[ClusterForecast],
        history: History,
        model: RateModel,
        time: float,
    ) -> None:
        """Rescale each cluster's sources as they are rescaled in its own circle, so that all areas agree."""
        for cluster in sorted(
            (each for each in clusters if each.has_a_say(time, self.min_magnitude)), key=_largest_first
        ):
            if parts @ (law.leaders.magnitude <= cluster.magnitude + 1e-4) < _LEAST_CLUSTER_SHARE:
                break
            radius_km = max(self.zone_radius_km(cluster.magnitude), LINK_KM)
            zone = Circle(latitude=cluster.latitude, longitude=cluster.longitude, radius_km=radius_km)
            if (
                not can_be_a_clusters(zone)
                or parts @ (members := law.led_from(zone, cluster.magnitude)) < _LEAST_CLUSTER_SHARE
            ):
                continue
            evidence, terms = self.survey(history, zone, time).summed(model)
            if leading_cluster([cluster], zone, evidence.inside, time, self.min_magnitude):
                law.rescale(members, Outlook(model, zone, time, evidence, terms).rescale_to(cluster))

    def _around(self, history: History, time: float) -> "tuple[Past, Neighbourhoods]":
        from seiswatch_detectors.outlook.neighbourhoods import Neighbourhoods

        past, model = self._synced(history, time), self.model_at(time)
        if model is not self._described_by:
            past.forget(model.name)
            self._described_by = model
        key = past.version, time, lateness_at(self.site, time)
        if self._last_around is None or self._last_around[0] != key:
            self._last_around = key, Neighbourhoods(past, key[-1])
        return past, self._last_around[1]

    def _synced(self, history: History, time: float) -> "Past":
        self._past.sync(history, time)
        return self._past

    @cached_property
    def _past(self) -> "Past":
        from seiswatch_detectors.outlook.past import Past

        return Past(self.etas, self.settings.incompleteness_offset)

    @cached_property
    def _background(self) -> "BackgroundRate":
        from seiswatch_detectors.outlook.backgrounds import LearntBackground, MappedBackground

        mapped = self.fitted and self.etas.background_in(widened(self.site.area, self.site.margin_km))
        return MappedBackground(mapped) if mapped else LearntBackground(self._past)


def _largest_first(cluster: ClusterForecast) -> tuple[float, float]:
    return -cluster.magnitude, -cluster.time
