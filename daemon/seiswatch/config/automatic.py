"""A config for a catalog that comes without one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from seiswatch.config.schema import Config
from seiswatch_detectors.bvalue import maximum_curvature
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event

REGION = "all"

_USUAL_CUTOFF = 3.0  # much below it, clusters run together
_CUTOFF_RANGE = (-1.0, 7.0)
_ENOUGH_EVENTS = 50
_LEAST_SAMPLE = 200
_TRIGGER_BELOW_CUTOFF = 0.7
_CURVATURE_CORRECTION = 0.2


@dataclass(frozen=True, slots=True)
class Cutoffs:
    """Forecasts are of earthquakes from ``min_magnitude``, and learn from those down to ``trigger_magnitude``."""

    min_magnitude: float
    trigger_magnitude: float
    sentence: str

    def detectors(self) -> dict[str, dict[str, Any]]:
        """The settings of the detectors that make outlooks and incidents."""
        cutoff = {"min_magnitude": self.min_magnitude}
        return {"foreshock": cutoff, "ensemble": {}, "adaptive": cutoff | {"trigger_magnitude": self.trigger_magnitude}}


def whole_catalog_config(detectors: Mapping[str, Mapping[str, Any]]) -> Config:
    """One region, which holds every earthquake."""
    return Config.model_validate({"regions": [{"name": REGION, "detectors": detectors}]})


def choose_cutoffs(events: Sequence[Event], min_magnitude: float | None = None) -> Cutoffs:
    """The cut-off is M3, or the catalog's completeness if that is higher or if few events reach M3."""
    if min_magnitude is not None:
        if not _CUTOFF_RANGE[0] <= min_magnitude <= _CUTOFF_RANGE[1]:
            raise InputError("the least magnitude must be from {:g} to {:g}".format(*_CUTOFF_RANGE))
        return Cutoffs(min_magnitude, min_magnitude, f"Forecasts use M{min_magnitude:g}+, as asked.")
    complete = min(max(_completeness([event.magnitude for event in events]), _CUTOFF_RANGE[0]), _CUTOFF_RANGE[1])
    is_small = len(events) >= _LEAST_SAMPLE and sum(event.reaches(_USUAL_CUTOFF) for event in events) < _ENOUGH_EVENTS
    cutoff = complete if is_small else max(complete, _USUAL_CUTOFF)
    trigger = round(max(complete, cutoff - _TRIGGER_BELOW_CUTOFF), 1)
    learning = f", and learn from M{trigger:g}+" if trigger < cutoff else ""
    sentence = f"The catalog seems complete from about M{complete:g}. Forecasts use M{cutoff:g}+{learning}."
    return Cutoffs(min_magnitude=cutoff, trigger_magnitude=trigger, sentence=sentence)


def _completeness(magnitudes: Sequence[float]) -> float:
    """By maximum curvature. A catalog that is small, or was cut at a magnitude, counts as complete from its least."""
    least = round(min(magnitudes), 1)
    if len(magnitudes) < _LEAST_SAMPLE:
        return least
    estimate = maximum_curvature(magnitudes)
    return least if estimate - _CURVATURE_CORRECTION <= least + 0.11 else estimate
