"""The foreshock detector's settings."""

from pydantic import Field

from seiswatch_detectors.clusters import LARGER_EVENT
from seiswatch_detectors.modelfiles import ModelSource
from seiswatch_detectors.settings import Settings

DEFAULT_MIN_MAGNITUDE = 3.0


class ClusterAlerting(Settings):
    """When the chance of a larger event raises an alert."""

    alert_probability: float | None = Field(0.3, gt=0, le=1)
    """Alert when a larger event within 30 days is this likely; null for never."""
    alert_min_size: int = Field(2, ge=1)
    """``alert_probability`` applies only to clusters of this many events or more."""
    alert_min_magnitude: float | None = Field(None, ge=-2, le=10)
    """``alert_probability`` applies only to clusters whose largest event reaches this."""
    target_magnitude: float = Field(6.0, ge=0, le=10)
    """Also forecast a larger event of at least this magnitude."""
    target_alert_probability: float | None = Field(None, gt=0, le=1)
    """Alert, whatever the cluster's size, when that target within 30 days is this likely."""
    clear_fraction: float = Field(0.7, gt=0, le=1)
    """An alert stays open until the probability falls below this fraction of its threshold."""

    @property
    def target_question(self) -> str:
        return f"{LARGER_EVENT}_m{self.target_magnitude:g}"


class ForeshockSettings(ClusterAlerting):
    min_magnitude: float | None = Field(None, ge=-2, le=9)
    """The cut-off, from which the catalog is complete. By default that of ``model``, or 3.0 with the bundled one."""
    max_depth_km: float | None = Field(100.0, gt=0)
    """Deeper events are ignored; null keeps all."""
    model: ModelSource | None = None
    """A file from ``seiswatch fit foreshock``. By default the bundled general model."""
    magnitude_exponent: float = Field(0.8, gt=0, le=3)
    """The target exceeds the cluster's largest magnitude by m with probability 10^(−exponent · m)."""
    bin_width: float = Field(0.1, ge=0, le=1)
    """The step in which the catalog gives magnitudes."""
    refit_days: float | None = Field(None, gt=0)
    """Refit from the store this often, and adopt the result if it does better on held-out time."""
