"""ETAS behind the interface of rate models."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.coverage import covered_since, missing_seconds
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas._decay import Decay
from seiswatch_detectors.etas._families import families
from seiswatch_detectors.etas._model import EtasModel
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.geometry import Area
from seiswatch_detectors.rates.background import UNIFORM_SHARE, Background
from seiswatch_detectors.rates.kernels import Kernels, Zones
from seiswatch_detectors.rates.model import BACKGROUND_YEARS, PERIODS, Described, RateModel
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY, YEAR, format_minute

_EVENTS_FOR_BACKGROUND = 10
_START_AND_ENDS = np.append(0, PERIODS)[:, None]


class EtasRates(RateModel):
    """An ETAS model carried to a cut-off."""

    name = "etas"

    def __init__(self, model: EtasModel, min_magnitude: float) -> None:
        self.model, self.etas, self.training = model, self, model.training
        self.min_magnitude = self.trigger_magnitude = min_magnitude
        self.trained_until = model.training.until.timestamp()
        self.parameters = model.parameters.at_cutoff(min_magnitude)
        self.sequence_parameters = model.sequence_parameters.at_cutoff(min_magnitude)
        self.term_shares = (1.0,)

    def kernels(self, shocks: Shocks) -> list[Kernels]:
        return [_kernels(self.parameters, self._counted(shocks), None)]

    def period_kernels(self, shocks: Shocks, days: float) -> list[Kernels]:
        """For a period, all generations included. Its forecast is the mean of those by the two sets of parameters."""
        counted = self._counted(shocks)
        return [_kernels(each, counted, days).scaled(0.5) for each in (self.parameters, self.sequence_parameters)]

    def triggering(self, sources: Shocks, described: Described) -> tuple[Zones, Floats]:
        """Counts are made at the model's own cut-off and carried by Gutenberg-Richter, so none depends on ours."""
        own = self.model.sequence_parameters
        come_by = own.share_by(_START_AND_ENDS - sources.day)
        counted = sources.magnitude >= self.min_magnitude - MAGNITUDE_TOLERANCE
        direct = own.offspring(sources.magnitude) * counted * (come_by[1:] - come_by[0])
        counts = np.ascontiguousarray((direct * self._family_sizes[:, None]).T)[..., None]
        zones = Zones(*np.zeros((len(Zones._fields), *counts.shape), np.float32))
        zones.width_km.T[:], zones.rho[:] = np.sqrt(own.spread_km2(sources.magnitude) / own.rho), own.rho
        return zones, counts

    @cached_property
    def _family_sizes(self) -> Floats:
        """By period, the earthquakes at our cut-off for each direct aftershock at the model's own."""
        own = self.model.sequence_parameters
        return own.share_reaching(self.min_magnitude) * np.array([families(own, days).mean_size for days in PERIODS])

    def _counted(self, shocks: Shocks) -> Shocks:
        return shocks.take(shocks.magnitude >= self.min_magnitude - MAGNITUDE_TOLERANCE)

    def family_size(self, days: float) -> float:
        """How many earthquakes a period holds for each of its background ones."""
        return sum(families(each, days).mean_size for each in (self.parameters, self.sequence_parameters)) / 2

    def background_in(self, area: Area) -> Background | None:
        """The part of the model's map that lies in an area, at the cut-off; None if there is none."""
        if (model := self.model).background is None:
            return None
        scale = float(model.parameters.share_reaching(self.min_magnitude))
        kernels = [
            (*kernel[:3], scale * kernel[3]) for kernel in model.background.kernels if area.contains(*kernel[:2])
        ]
        if not (per_day := sum(kernel[3] for kernel in kernels)):
            return None
        return Background(box=model.background.box, per_day=per_day / (1 - UNIFORM_SHARE), kernels=tuple(kernels))

    def background_before(self, earlier: Sequence[Event], time: float) -> Background:
        """The model's own background at its cut-off or, for a general model, one learnt from the ten years before."""
        if fitted := self.model.background:
            scale = float(self.model.parameters.share_reaching(self.min_magnitude))
            kernels = tuple((*kernel[:3], scale * kernel[3]) for kernel in fitted.kernels)
            return Background(box=fitted.box, per_day=scale * fitted.per_day, kernels=kernels)
        times = np.array([event.time for event in earlier])
        if np.count_nonzero(times >= time - BACKGROUND_YEARS * YEAR) < _EVENTS_FOR_BACKGROUND:
            raise InputError(
                f"a general ETAS model learns its background from the {BACKGROUND_YEARS} years before "
                f"{format_minute(time)}, and needs {_EVENTS_FOR_BACKGROUND} earthquakes there; start later"
            )
        since = max(covered_since(times), time - BACKGROUND_YEARS * YEAR)
        covered_days = max((time - since - missing_seconds(times, since, time)) / DAY, 1)
        return self.learn_background(Shocks.of(earlier, time), (since - time) / DAY, 0, covered_days)

    def learn_background(self, shocks: Shocks, since_day: float, until_day: float, covered_days: float) -> Background:
        """The background that goes with these parameters in a catalog that they were not fitted on."""
        from seiswatch_detectors.etas._estimation import Estimation

        known = shocks.take((shocks.magnitude >= self.min_magnitude - MAGNITUDE_TOLERANCE) & (shocks.day <= until_day))
        estimation = Estimation(known._replace(day=known.day - since_day), until_day - since_day, covered_days)
        return estimation.fit_background(self.parameters)


def _kernels(parameters: EtasParameters, shocks: Shocks, days: float | None) -> Kernels:
    decay, magnitude = Decay(parameters), shocks.magnitude[:, None]
    descendants = None if days is None else families(parameters, days)
    shares = decay.shares * (decay.share_within(days) * descendants.mean_size if days and descendants else 1)
    nothing, width_km = np.zeros_like(magnitude), np.sqrt(parameters.spread_km2(magnitude) / parameters.rho)
    return Kernels(
        shocks=shocks,
        zones=Zones(
            width_km=width_km,
            rho=nothing + parameters.rho,
            shift_east=nothing,
            shift_north=nothing,
            stretch_a=nothing,
            stretch_b=nothing,
        ),
        amounts=parameters.offspring(magnitude)[..., None] * shares,
        per_day=decay.per_day,
        descendants=descendants,
    )
