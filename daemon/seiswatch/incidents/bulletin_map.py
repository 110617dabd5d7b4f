"""The bulletin's map, as shapes for its template to draw in SVG."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from seiswatch.coastlines import Line, borders, coastlines
from seiswatch.incidents.history import History
from seiswatch.places import Town, towns_for_map
from seiswatch_detectors.geometry import KM_PER_DEGREE, Box, Circle, wrap_longitude
from seiswatch_detectors.records import Shock

WIDTH, HEIGHT = 420, 300

_MARGIN_FACTOR = 1.15
_MOST_EVENTS = 600
_LABEL_PIXELS = (105, 34)


def bulletin_map(history: History) -> dict[str, Any]:
    """The zone fills the height. Positions are in pixels, on a flat map that is true to scale at its centre."""
    zone, shock = history.message.zone, history.message.earthquake
    per_km = HEIGHT / 2 / (_MARGIN_FACTOR * zone.radius_km)
    down = per_km * KM_PER_DEGREE
    across = max(down * math.cos(math.radians(zone.latitude)), WIDTH / 350)
    west = wrap_longitude(zone.longitude - WIDTH / 2 / across)
    south, north = (zone.latitude + side * HEIGHT / 2 / down for side in (-1, 1))
    box = Box(south=max(south, -90), north=min(north, 90), west=west, east=wrap_longitude(west + WIDTH / across))

    def position(item: Shock | Circle | Town) -> dict[str, float]:
        x, y = (item.longitude - west) % 360 * across, (north - item.latitude) * down
        return {"x": round(x, 1), "y": round(y, 1)}

    def path(lines: Iterable[Line]) -> str:
        pixels = (np.round((line - [west, north]) * [across, -down], 1) for line in lines)
        return "".join("M" + "L".join(f"{x} {y}" for x, y in line) for line in pixels)

    events = sorted(history.events, key=lambda event: event.magnitude)[-_MOST_EVENTS:]
    least = events[0].magnitude if events else 0.0
    towns = towns_for_map(box, WIDTH // _LABEL_PIXELS[0], HEIGHT // _LABEL_PIXELS[1])
    bar_km = float(f"{0.5 * zone.radius_km:.1g}")
    return {
        "width": WIDTH,
        "height": HEIGHT,
        "coast": path(coastlines(box)),
        "borders": path(borders(box)),
        "zone": position(zone) | {"r": round(zone.radius_km * per_km, 1)},
        "events": [position(each) | {"r": round(min(1.5 ** (each.magnitude - least + 0.5), 9), 1)} for each in events],
        "towns": [position(town) | {"name": town.name} for town in towns],
        "epicentre": position(shock) if shock and not shock.deleted else None,
        "bar": {"km": bar_km, "pixels": round(bar_km * per_km, 1)},
    }
