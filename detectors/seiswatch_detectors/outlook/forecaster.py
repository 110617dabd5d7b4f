"""A region's maker of outlooks."""

from collections.abc import Callable

from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.mainshocks import mainshock_magnitude
from seiswatch_detectors.outlook.backgrounds import MappedBackground
from seiswatch_detectors.outlook.calibration import bundled_file
from seiswatch_detectors.outlook.evidence import Reference, Survey
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.history import History, Past
from seiswatch_detectors.outlook.settings import AftershockSettings
from seiswatch_detectors.outlook.zone import zone_radius_km
from seiswatch_detectors.rates.model import PERIOD_DAYS, RateModel
from seiswatch_detectors.vectors import positions_km


class Forecaster:
    """``model_at`` gives the rate model in use at a time. Refits change only its networks."""

    def __init__(
        self,
        model: RateModel,
        model_at: Callable[[float], RateModel],
        settings: AftershockSettings,
        mapped: MappedBackground | None,
    ) -> None:
        self.model_at, self.settings, self._mapped = model_at, settings, mapped
        self.etas, self.reference = model.etas, Reference(model.etas)
        self.min_magnitude, self.trigger_magnitude = model.min_magnitude, model.trigger_magnitude
        self.mainshock_magnitude = mainshock_magnitude(model.min_magnitude, settings.mainshock_magnitude)

    def trained_until(self, time: float) -> float:
        """The time from which neither the model then in use nor the calibration has seen anything."""
        return max(self.model_at(time).trained_until, bundled_file().trained_until.timestamp())

    def zone_radius_km(self, magnitude: float) -> float:
        return zone_radius_km(self.etas.sequence_parameters, magnitude)

    def survey(self, past: Past, circle: Circle, time: float) -> Survey:
        centre = positions_km(circle.latitude, circle.longitude)
        mapped_per_day = self._mapped.per_day_within(centre, circle.radius_km, time) if self._mapped else None
        return Survey(self.etas, past, circle, self.settings.incompleteness_offset, mapped_per_day)

    def outlook(self, survey: Survey, time: float, history: History, model: RateModel | None = None) -> Outlook:
        """The region's outlook or, with ``model``, a rival's."""
        model = model or self.model_at(time)
        return Outlook(model, survey.circle, time, survey.evidence(model), survey.inside, clusters=history.clusters)

    def warm_up(self) -> None:
        history, circle = History(), Circle(latitude=0, longitude=0, radius_km=10)
        history.add(
            Event(
                id="warm-up", time=0.0, latitude=0.0, longitude=0.0, depth_km=None, magnitude=self.mainshock_magnitude
            )
        )
        survey = self.survey(history.as_of(0.0), circle, 0.0)
        for model in (self.model_at(0.0), self.etas):
            self.outlook(survey, 0.0, history, model).cumulative([*PERIOD_DAYS.values()], [self.min_magnitude])
