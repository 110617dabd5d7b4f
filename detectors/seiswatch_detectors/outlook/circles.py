"""A circle's outlook, as the sum over a sample of the sources."""

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.mainshocks import mainshock_magnitude
from seiswatch_detectors.outlook import calibration
from seiswatch_detectors.outlook.backgrounds import BackgroundRate
from seiswatch_detectors.outlook.calibration import Calibration, Sources
from seiswatch_detectors.outlook.corrections import correct_sources, sum_in_circle
from seiswatch_detectors.outlook.forecast import Evidence, Terms
from seiswatch_detectors.outlook.law import MagnitudeLaw
from seiswatch_detectors.outlook.neighbourhoods import Neighbourhoods
from seiswatch_detectors.outlook.past import Past
from seiswatch_detectors.outlook.sampling import sample_sources
from seiswatch_detectors.outlook.shares import over_zones, zone_shares
from seiswatch_detectors.outlook.survey import Survey
from seiswatch_detectors.rates.model import PERIODS, WEEK, RateModel
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY

_LEAST_BACKGROUND = 1e-12 * PERIODS


class CircleSurvey:
    """``weights`` says how many earthquakes each source stands for. It holds until the history next changes."""

    def __init__(
        self, past: Past, around: Neighbourhoods, background: BackgroundRate, calibrated: Calibration, circle: Circle
    ) -> None:
        self.circle, self.time, self._calibration, self._cutoff = circle, past.time, calibrated, past.cutoff
        rows, self.weights, inside = sample_sources(past, circle)
        self._survey = Survey(past, rows, around, calibrated.cells)
        self._offsets_km = self._survey.offsets_km(circle)
        self._inside = past.shocks(inside[past.magnitudes[inside] >= past.cutoff - MAGNITUDE_TOLERANCE])
        per_day = background.within(circle, past.time)
        self.background_per_day = per_day or 0.0
        self._ordinary_per_day = None if per_day is None else self._ordinary(background, self._inside, per_day)

    def sources(self, model: RateModel) -> tuple[Sources, Floats]:
        """The sources as a model has them and, by source and period, the share of its aftershocks in the circle."""
        sources, zones, by_zone = self._survey.expectation(model)
        return sources, over_zones(zone_shares(zones, *self._offsets_km, self.circle.radius_km), by_zone)

    def summed(self, model: RateModel) -> tuple[Evidence, Terms]:
        (sources, shares), survey = self.sources(model), self._survey
        network = self._calibration.network_for(model)
        corrected = correct_sources(network, sources)
        background = self.background_per_day * calibration.background_days(network, model.term_shares[0])
        background += _LEAST_BACKGROUND
        triggered, spread, tail = sum_in_circle(
            network, corrected, shares, self.weights, background, self.circle.radius_km, self._cutoff
        )
        evidence = Evidence(
            inside=self._inside,
            background_per_day=self.background_per_day,
            ordinary_per_day=self._ordinary_per_day,
            amplitudes=survey.amplitudes * self.weights * shares[:, WEEK],
            delays_days=survey.delays_days,
            c_days=model.etas.model.sequence_parameters.c_days,
            blind_days=survey.blind_days,
        )
        law = MagnitudeLaw(model.etas.sequence_parameters, corrected.tilts, survey.leaders)
        return evidence, Terms(triggered, background, law, spread, tail)

    def _ordinary(self, background: BackgroundRate, inside: Shocks, per_day: float) -> float:
        """The background as it was known before the circle's mainshocks of the last year, if that is lower."""
        now, least = background.ordinary(self.circle, self.time, per_day), mainshock_magnitude(self._cutoff)
        for day in inside.day[(inside.magnitude >= least - MAGNITUDE_TOLERANCE) & (inside.day > -PERIODS[-1])].tolist():
            then = self.time + day * DAY
            if (earlier := background.within(self.circle, then)) is not None:
                return min(background.ordinary(self.circle, then, earlier), now)
        return now
