"""The settings of the adaptive detector and of its maps."""

from typing import Self

from pydantic import Field, model_validator

from seiswatch_detectors.etas import AftershockSettings
from seiswatch_detectors.modelfiles import ModelSource
from seiswatch_detectors.settings import Settings


class AdaptiveSettings(AftershockSettings):
    """The adaptive model: the current rate and aftershock forecasts, scored against ETAS's."""

    trigger_magnitude: float | None = Field(default=None, ge=-3, le=7)
    """Also learn from events down to this size, complete or not. Defaults to the model file's, or `min_magnitude`."""
    refit_days: float | None = Field(default=None, ge=1)
    """Refit on the stored history this often, and adopt the result if it does better on held-out events."""

    @model_validator(mode="after")
    def _triggers_are_no_larger_than_targets(self) -> Self:
        trigger, cutoff = self.trigger_magnitude, self.min_magnitude
        if trigger is not None and cutoff is not None and trigger > cutoff:
            raise ValueError("trigger_magnitude must not be above min_magnitude")
        return self


class AdaptiveMapOptions(Settings):
    model: ModelSource | None = None
    """A file from `seiswatch fit adaptive`. Without one, the bundled model is used."""
    trigger_magnitude: float | None = Field(default=None, ge=-3, le=9)
    """Also learn from events down to this size, complete or not."""
    samples: int = Field(default=100_000, ge=100, le=10_000_000)
    """The number of Gaussians that stand for the triggered events."""
