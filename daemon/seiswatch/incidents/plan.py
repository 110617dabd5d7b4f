"""What incidents need of the config."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

from seiswatch.incidents.cases import LEAST_NOTABLE
from seiswatch.messages.alerts import AlertMessage
from seiswatch.messages.fields import Earthquake, severity_rank
from seiswatch.messages.message import INCIDENT
from seiswatch.places import Town
from seiswatch_detectors.borders import Neighbour, concerned_regions
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import Area, Circle
from seiswatch_detectors.rules import Rule
from seiswatch_detectors.shaking.relations import IntensityRelation, bundled_relation
from seiswatch_detectors.times import DAY

SITE_PEOPLE = 50_000
"""A site counts as a town of so many."""


@dataclass(frozen=True, slots=True)
class WatchedRegion:
    """Its catalog is complete from ``cutoff``. ``rate_model`` makes its outlooks, down to ``max_depth_km``.

    An earthquake of ``mainshock_magnitude`` opens an incident, unless the region has turned ``aftershock_alerts`` off.
    So does an alert of its ``cluster_model``.
    """

    area: Area
    margin_km: float
    timezone: str | None
    cutoff: float
    mainshock_magnitude: float
    aftershock_alerts: bool = True
    rate_model: str | None = None
    max_depth_km: float | None = None
    cluster_model: str = "foreshock"
    intensity: IntensityRelation = field(default_factory=bundled_relation)
    rules: tuple[Rule, ...] = ()

    @property
    def counted_from(self) -> float | None:
        """The least magnitude in a swarm's count: what its rules count, or else the cut-off. None for every one."""
        least = [rule.min_magnitude for rule in self.rules if rule.level is None]
        least = least or [self.cutoff, *(rule.level for rule in self.rules)]
        return None if None in least else min(each for each in least if each is not None)

    def is_too_deep(self, earthquake: Earthquake) -> bool:
        return self.max_depth_km is not None and (earthquake.depth_km or 0.0) > self.max_depth_km


@dataclass(frozen=True)
class IncidentPlan:
    """``link`` is an incident's address less its id. An earthquake is news for ``live_seconds``."""

    regions: Mapping[str, WatchedRegion]
    sites: tuple[Town, ...]
    link: str
    live_seconds: float = DAY
    any_type: bool = False
    simulated: bool = False
    exercise: bool = False

    @property
    def least_large(self) -> float:
        """The size from which an earthquake can be news in itself, apart from the rules."""
        return min([LEAST_NOTABLE, *(region.mainshock_magnitude for region in self.regions.values())])

    @property
    def areas(self) -> dict[str, Area]:
        return {name: region.area for name, region in self.regions.items()}

    def relation_for(self, regions: Sequence[str], zone: Circle) -> IntensityRelation:
        """The one that ranks an incident: its region's, or the default where that does not apply."""
        own = self.regions[regions[0]].intensity if regions else bundled_relation()
        return own if own.holds(zone.latitude, zone.longitude) else bundled_relation()

    def rules_met(self, earthquake: Earthquake | Event) -> list[Rule]:
        """The rules that an earthquake meets on its own. A higher level takes the place of those below it."""
        if not self._with_levels:
            return []
        place = earthquake.latitude, earthquake.longitude
        event = Event(earthquake.id, earthquake.time, *place, earthquake.depth_km, earthquake.magnitude)
        met = {rule.name: rule for area, rule in self._with_levels if rule.counts(event) and area.contains(*place)}
        return [rule for rule in met.values() if not any(_is_above(other, rule) for other in met.values())]

    @cached_property
    def _with_levels(self) -> list[tuple[Area, Rule]]:
        return [(each.area, rule) for each in self.regions.values() for rule in each.rules if rule.level is not None]

    def can_lead(self, alert: AlertMessage) -> bool:
        """Whether an alert is of a kind that opens incidents, and from the model that its region goes by for that."""
        region = self.regions.get(alert.region)
        is_outranked = alert.kind == "foreshocks" and region is not None and alert.detector != region.cluster_model
        return alert.kind is not None and not is_outranked

    def concerned(self, latitude: float, longitude: float, magnitude: float | None) -> list[str]:
        """The regions that an earthquake reaches. The one that should speak of it comes first."""
        return list(self._concerned(latitude, longitude, magnitude))

    @cached_property
    def _concerned(self) -> Callable[[float, float, float | None], tuple[str, ...]]:
        """Each review asks about the same earthquakes."""
        regions = [Neighbour(name, each.area, each.margin_km, (INCIDENT,)) for name, each in self.regions.items()]

        @lru_cache(maxsize=4096)
        def concerned(latitude: float, longitude: float, magnitude: float | None) -> tuple[str, ...]:
            holding, reached = concerned_regions(regions, INCIDENT, latitude, longitude, magnitude)
            return *sorted(holding, key=lambda name: self.regions[name].rate_model is None), *reached

        return concerned


def _is_above(rule: Rule, other: Rule) -> bool:
    """Whether two rules are steps of one traffic light, and this is the higher."""
    is_higher = (rule.level or 0.0) > (other.level or 0.0) and severity_rank(rule.severity) >= severity_rank(
        other.severity
    )
    return is_higher and rule.area == other.area
