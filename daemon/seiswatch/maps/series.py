"""The run of maps that one entry in a region's ``maps`` gives."""

import hashlib
import json
import math
from dataclasses import dataclass
from functools import cached_property

from seiswatch.engine.plan import RegionPlan
from seiswatch.maps.settings import MapSettings
from seiswatch_detectors.borders import distance_outside_km
from seiswatch_detectors.geometry import KM_PER_DEGREE, Area, Box
from seiswatch_detectors.maps import Grid, MapRequest, MapTerms
from seiswatch_detectors.outlook.maps import LONGEST_DAYS
from seiswatch_detectors.outlook.requests import RATE_MODELS, best_rate_model
from seiswatch_detectors.outlook.settings import AftershockSettings

_CELL_DEGREES = (0.1, 0.25, 0.5, 1, 2, 3)
_MOST_CELLS = 10_000


def covering_grid(box: Box) -> Grid:
    """The finest grid of round cells, and not too many, that covers the box."""
    for cell in _CELL_DEGREES:
        south, west = (math.floor(round(edge / cell, 6)) for edge in (box.south, box.west))
        north, east = (math.ceil(round(edge / cell, 6)) for edge in (box.north, box.west + box.width_degrees))
        east = min(east, west + round(360 / cell))
        if (north - south) * (east - west) <= _MOST_CELLS:
            break
    edges = south * cell, north * cell, west * cell, east * cell
    if edges[3] > 360:
        edges = edges[0], edges[1], (edges[2] + 180) % 360 - 180, (edges[2] + 180) % 360 - 180 + edges[3] - edges[2]
    return Grid(**{name: round(value, 9) for name, value in zip(Grid.model_fields, (*edges, cell), strict=True)})


@dataclass(frozen=True)
class Series:
    """``plan`` is what the region runs."""

    region: str
    area: Area
    settings: MapSettings
    plan: RegionPlan | None = None

    @cached_property
    def grid(self) -> Grid:
        return self.settings.grid or covering_grid(self.area.bounds())

    @property
    def baseline(self) -> str:
        return self.settings.baseline or ("uniform" if self.settings.model == "ri" else "ri")

    @cached_property
    def key(self) -> str:
        """Changes with any setting that changes the maps, so that a record never vouches for other settings."""
        cosmetic = {"name", "grid", "baseline", "hotspots", "alert_hotspots", "alert_activation"}
        terms = self.settings.model_dump(mode="json", exclude_defaults=True, exclude=cosmetic)
        identity = [self.region, self.settings.label, str(self.grid), self.baseline, terms]
        return hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]

    @cached_property
    def followed_model(self) -> str | None:
        """The detector whose outlooks say when this map is to be reissued, if it is a map of a rate model."""
        is_brief = self.settings.model in RATE_MODELS and self.settings.days <= LONGEST_DAYS
        return best_rate_model(self.plan.detectors) if self.plan and is_brief else None

    @cached_property
    def detector(self) -> AftershockSettings | None:
        """The settings of the detector that makes the region's outlooks, if this map can be drawn from those.

        It can if it is of the same model, asks for nothing else, and lies within the region and its margin.
        """
        settings, plan = self.settings, self.plan
        if plan is None or self.followed_model != settings.model:
            return None
        detector, box = plan.detectors[settings.model], self.grid.box
        assert isinstance(detector, AftershockSettings)
        given = detector.model_dump(mode="json")
        asked = settings.options | {"max_depth_km": settings.max_depth_km, "min_magnitude": settings.learning_magnitude}
        is_same = all(value in (None, given[key]) for key, value in asked.items() if key in given)
        is_plain = settings.history_years is None and settings.min_magnitude >= (detector.min_magnitude or -math.inf)
        corners = ((latitude, longitude) for latitude in (box.south, box.north) for longitude in (box.west, box.east))
        beyond_km = max(distance_outside_km(self.area, *corner) for corner in corners) - plan.site.margin_km
        return detector if is_same and is_plain and beyond_km <= self.grid.cell * KM_PER_DEGREE else None

    def request(self, start: float) -> MapRequest:
        terms = self.settings.model_dump(include=set(MapTerms.model_fields))
        depths = {"max_depth_km": self.detector.max_depth_km} if self.detector else {}
        return MapRequest(grid=self.grid, start=start, **terms | depths)
