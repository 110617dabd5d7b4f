"""What incidents need of the config."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from seiswatch.incidents.severity import Position
from seiswatch_detectors.geometry import Area


@dataclass(frozen=True, slots=True)
class IncidentPlan:
    """The mappings are by region, and ``link`` is an address less the id."""

    areas: Mapping[str, Area]
    rate_models: Mapping[str, str]
    timezones: Mapping[str, str]
    sites: Sequence[Position]
    link: str
    any_type: bool = False
    simulated: bool = False
