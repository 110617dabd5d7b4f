"""Where a region ends: its margin, the borders that it shares, and which region alerts on an earthquake near one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from seiswatch_detectors.geometry import KM_PER_DEGREE, Area, Box, Circle, Polygon, distance_km, wrap_longitude
from seiswatch_detectors.mainshocks import rupture_length_km

# Steps of about ten centimetres to the north-east, north-west, south-east and south-west, none along a diagonal.
_STEPS_DEGREES = [(north * 1e-6, east * 1.3e-6) for north in (1, -1) for east in (1, -1)]
_LEAST_REACH_KM = 20.0
_RUPTURE_LENGTHS = 1.5


@dataclass(frozen=True, slots=True)
class Neighbour:
    """A region as the others of its config know it."""

    name: str
    area: Area
    margin_km: float
    detectors: tuple[str, ...]


def distance_outside_km(area: Area, latitude: float, longitude: float) -> float:
    """The distance from a point to the area; zero inside it."""
    if area.contains(latitude, longitude):
        return 0.0
    if isinstance(area, Circle):
        return distance_km(area.latitude, area.longitude, latitude, longitude) - area.radius_km
    if isinstance(area, Polygon):
        return min(distance_km(latitude, longitude, *point) for point in _nearest_on_sides(area, latitude, longitude))
    nearest_latitude = min(max(latitude, area.south), area.north)
    longitudes = (longitude,) if area.contains(nearest_latitude, longitude) else (area.west, area.east)
    return min(distance_km(latitude, longitude, nearest_latitude, each) for each in longitudes)


def _nearest_on_sides(polygon: Polygon, latitude: float, longitude: float) -> Iterator[tuple[float, float]]:
    """The nearest point of each side, found on a flat map centred on the given point."""
    shrink = math.cos(math.radians(latitude))
    for start, end in zip(polygon.corners, polygon.corners[1:] + polygon.corners[:1], strict=True):
        north, east = end[0] - start[0], wrap_longitude(end[1] - start[1])
        along = (latitude - start[0]) * north + wrap_longitude(longitude - start[1]) * east * shrink**2
        squared_length = north**2 + (east * shrink) ** 2
        share = min(max(along / squared_length, 0.0), 1.0) if squared_length else 0.0
        yield start[0] + share * north, start[1] + share * east


def widened(area: Area, margin_km: float) -> Area:
    """A simple shape that covers the area and its margin."""
    if not margin_km:
        return area
    if isinstance(area, Circle):
        return area.model_copy(update={"radius_km": area.radius_km + margin_km})
    box, degrees = area.bounds(), margin_km / KM_PER_DEGREE
    south, north = max(_round_down(box.south - degrees), -90.0), min(-_round_down(-box.north - degrees), 90.0)
    sideways = degrees / math.cos(math.radians(max(-south, north)))
    if box.width_degrees + 2 * sideways >= 359:
        return Box(south=south, north=north, west=-180, east=180)
    west, east = _round_down(box.west - sideways), -_round_down(-box.east - sideways)
    return Box(south=south, north=north, west=wrap_longitude(west), east=wrap_longitude(east))


def _round_down(degrees: float) -> float:
    return math.floor(degrees * 100) / 100


def are_near(one: Area, other: Area, distance_km: float) -> bool:
    """Whether two areas may come within this distance of each other, judged by their bounds."""
    first, second = widened(one, distance_km).bounds(), other.bounds()
    latitude = max(first.south, second.south)
    return latitude <= min(first.north, second.north) and (
        first.contains(latitude, second.west) or second.contains(latitude, first.west)
    )


def holds(area: Area, others: Sequence[Neighbour], latitude: float, longitude: float) -> bool:
    """Whether a point is the area's own. One on a shared border goes to the north side, or else to the east side."""
    if not area.contains(latitude, longitude):
        return False
    for other in others:
        if other.area.contains(latitude, longitude):
            ours, theirs = _sides(area, latitude, longitude), _sides(other.area, latitude, longitude)
            if theirs and not ours & theirs and min(theirs) < min(ours, default=len(_STEPS_DEGREES)):
                return False
    return True


def _sides(area: Area, latitude: float, longitude: float) -> set[int]:
    steps = enumerate(_STEPS_DEGREES)
    return {side for side, (north, east) in steps if area.contains(latitude + north, longitude + east)}


def reach_km(magnitude: float | None) -> float:
    """How far outside a region an earthquake of this size still concerns it."""
    return max(_LEAST_REACH_KM, _RUPTURE_LENGTHS * rupture_length_km(magnitude or 0.0))


def concerned_regions(
    regions: Sequence[Neighbour], detector: str, latitude: float, longitude: float, magnitude: float | None
) -> tuple[list[str], list[str]]:
    """The regions in which a detector alerts on an earthquake, and the others that it reaches.

    Those that hold the epicentre alert. If none does, the nearest that it reaches alerts alone.
    """
    reached = sorted(
        (distance, region.name, holds(region.area, regions, latitude, longitude))
        for region in regions
        if detector in region.detectors
        and (distance := distance_outside_km(region.area, latitude, longitude))
        <= min(region.margin_km, reach_km(magnitude))
    )
    alerting = [name for _, name, held in reached if held] or [name for _, name, _ in reached[:1]]
    return alerting, [name for _, name, _ in reached if name not in alerting]
