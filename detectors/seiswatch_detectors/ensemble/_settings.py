"""The ensemble's settings."""

from typing import Self

from pydantic import Field

from seiswatch_detectors.foreshock import ClusterAlerting, ForeshockDetector


class EnsembleSettings(ClusterAlerting):
    """The chance that a larger earthquake joins a cluster. It needs `foreshock`, and takes unset keys from that."""

    min_magnitude: float | None = Field(default=None, ge=-2, le=9)
    """The cut-off, from which the catalog is complete. By default that of `foreshock`."""
    trigger_magnitude: float | None = Field(default=None, ge=-3, le=9)
    """Also learn from events down to this size, complete or not. By default 0.7 below the cut-off."""
    max_depth_km: float | None = Field(default=100.0, gt=0)
    """Deeper events are ignored; null keeps all."""
    refit_days: float | None = Field(default=None, gt=0)
    """Fit a local correction from the store this often, and adopt it if it does better on held-out years."""

    @property
    def is_silenced(self) -> bool:
        """Whether its own keys turn its alerts off, so that those of `foreshock` open incidents in their place."""
        return self.alert_probability is None and self.target_alert_probability is None

    def completed_by(self, foreshock: ForeshockDetector) -> Self:
        unset = {*ClusterAlerting.model_fields, "max_depth_km"} - self.model_fields_set
        unset -= {"target_alert_probability"} if self.is_silenced else set()
        cutoff = foreshock.min_magnitude if self.min_magnitude is None else self.min_magnitude
        return self.model_copy(
            update={key: getattr(foreshock.settings, key) for key in unset} | {"min_magnitude": cutoff}
        )
