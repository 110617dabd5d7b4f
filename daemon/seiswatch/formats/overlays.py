"""A user's GeoJSON for the page's map, such as faults."""

from pathlib import Path
from typing import Any

import orjson

from seiswatch_detectors.errors import InputError

_MOST_BYTES = 20_000_000
# How deeply each kind of geometry nests its positions.
_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}

Line = list[tuple[float, float]]


def read_overlay(path: Path) -> list[dict[str, Any]]:
    """Each feature's ``name`` and ``lines`` of longitudes and latitudes. A point is a line of one position."""
    try:
        if not path.is_file():
            raise InputError("there is no such file")
        if path.stat().st_size > _MOST_BYTES:
            raise InputError(f"it is over {_MOST_BYTES // 10**6} MB, which a browser cannot draw; simplify it")
        return _features(orjson.loads(path.read_bytes().removeprefix(b"\xef\xbb\xbf")), "")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except orjson.JSONDecodeError as error:
        raise InputError(f"{path} is not GeoJSON in UTF-8: {error}") from None
    except (InputError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None


def _features(item: object, name: str) -> list[dict[str, Any]]:
    match item:
        case {"type": "FeatureCollection", "features": [*parts]} | {
            "type": "GeometryCollection",
            "geometries": [*parts],
        }:
            return [feature for part in parts for feature in _features(part, name)]
        case {"type": "Feature", "geometry": geometry, **rest}:
            return [] if geometry is None else _features(geometry, _name_in(rest.get("properties")))
        case {"type": str(kind), "coordinates": coordinates} if kind in _DEPTHS:
            lines = _lines(coordinates, _DEPTHS[kind])
            points = [[position] for line in lines for position in line]
            return [{"name": name, "lines": points if kind == "MultiPoint" else lines}]
    raise InputError(f"{str(item)[:60]} is not a GeoJSON feature or geometry")


def _name_in(properties: object) -> str:
    items = properties.items() if isinstance(properties, dict) else ()
    return next((value for key, value in items if "name" in key.lower() and isinstance(value, str)), "")


def _lines(coordinates: object, depth: int) -> list[Line]:
    if depth == 0:
        return [[_position(coordinates)]]
    if not isinstance(coordinates, list):
        raise InputError(f"{str(coordinates)[:60]} is not a list of positions")
    if depth == 1:
        return [[_position(each) for each in coordinates]] if coordinates else []
    return [line for part in coordinates for line in _lines(part, depth - 1)]


def _position(position: object) -> tuple[float, float]:
    match position:
        case [int(x) | float(x), int(y) | float(y), *_] if -360 <= x <= 360 and -90 <= y <= 90:
            return round(x, 4), round(y, 4)
    raise InputError(f"{str(position)[:60]} is not a longitude and a latitude in degrees; convert the file to WGS 84")
