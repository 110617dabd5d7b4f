"""A sequence's zone. In its first week, `outline.followed_zone` moves it along the rupture."""

import math

from seiswatch_detectors.etas import EtasParameters
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.mainshocks import rupture_length_km

OUTLINING_DAYS = 7.0

_MARGIN_KM = 10.0
_KERNEL_WIDTHS = 3.0


def is_within(circle: Circle, event: Event) -> bool:
    return circle.contains(event.latitude, event.longitude)


def zone_radius_km(parameters: EtasParameters, magnitude: float) -> float:
    """A rupture length and a margin, or ETAS's zone if that is wider."""
    modelled_km = _KERNEL_WIDTHS * math.sqrt(parameters.spread_km2(magnitude))
    return round(max(rupture_length_km(magnitude) + _MARGIN_KM, modelled_km), 1)
