"""Regular grids of latitude and longitude."""

from collections.abc import Sequence
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pydantic import Field, model_validator

from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, Box, Latitude, Longitude
from seiswatch_detectors.settings import Settings, validated

NAMED_GRIDS = {
    "kanto": "34.8,37.05,138.8,141.05,0.05",
    "kansai": "34,36,134.5,136.5,0.05",
    "tohoku": "37.8,41.8,139.8,141.8,0.1",
    "east-japan": "37,41,140,144,0.1",
    "sichuan": "26,35,98,108,0.1",
    "socal": "32,37,-122,-114,0.1",
}

MAX_CELLS = 250_000

# Far above rounding error and far below any catalog's precision: a point on an edge goes to the cell above it.
_EDGE_DEGREES = 1e-10


class Grid(Settings):
    """Square cells of ``cell`` degrees, each including its south and west edges.

    Cell ``row * columns + column`` counts rows from the south and columns from the west. ``west > east`` crosses the
    antimeridian.
    """

    south: Latitude
    north: Latitude
    west: Longitude
    east: Longitude
    cell: float = Field(ge=0.001)
    """The side of a cell, in degrees."""

    @classmethod
    def parse(cls, text: str) -> "Grid":
        """Read a grid's name or ``south,north,west,east,cell``."""
        return validated(cls, text, f"{text!r} is not a grid")

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        parts = NAMED_GRIDS.get(value.lower(), value).split(",")
        if len(parts) != len(cls.model_fields):
            raise ValueError(f"write south,north,west,east,cell in degrees, or one of {', '.join(NAMED_GRIDS)}")
        return dict(zip(cls.model_fields, map(str.strip, parts), strict=True))

    @model_validator(mode="after")
    def _has_whole_cells(self) -> Self:
        if self.south >= self.north or self.west == self.east:
            raise ValueError("it has no cells; south must be less than north, and west must differ from east")
        for span, count in ((self.north - self.south, self.rows), (self.box.width_degrees, self.columns)):
            if count == 0 or abs(span - count * self.cell) > 1e-6:
                raise ValueError(f"a side of {span:g}° is not a whole number of {self.cell:g}° cells")
        if self.size > MAX_CELLS:
            raise ValueError(f"it has {self.size:,} cells and the limit is {MAX_CELLS:,}; use larger cells")
        return self

    def __str__(self) -> str:
        return ",".join(f"{value:.10g}" for value in (self.south, self.north, self.west, self.east, self.cell))

    @property
    def box(self) -> Box:
        return Box(south=self.south, north=self.north, west=self.west, east=self.east)

    @property
    def rows(self) -> int:
        return round((self.north - self.south) / self.cell)

    @property
    def columns(self) -> int:
        return round(self.box.width_degrees / self.cell)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def size(self) -> int:
        return self.rows * self.columns

    def edges(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The latitudes and the longitudes of the grid lines. Longitudes keep rising past 180."""
        return (
            np.round(self.south + self.cell * np.arange(self.rows + 1, dtype=np.float64), 9),
            np.round(self.west + self.cell * np.arange(self.columns + 1, dtype=np.float64), 9),
        )

    def centres(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The latitude and the longitude of each cell's centre. Longitudes keep rising past 180."""
        row, column = np.divmod(np.arange(self.size), self.columns)
        return self.south + self.cell * (row + 0.5), self.west + self.cell * (column + 0.5)

    def areas_km2(self) -> NDArray[np.float64]:
        return (self.cell * KM_PER_DEGREE) ** 2 * np.cos(np.radians(self.centres()[0]))

    def locate(self, latitude: ArrayLike, longitude: ArrayLike) -> NDArray[np.int64]:
        """The cell of each point, or -1 outside the grid."""
        row = np.floor((np.subtract(latitude, self.south) + _EDGE_DEGREES) / self.cell)
        column = np.floor((np.subtract(longitude, self.west) + _EDGE_DEGREES) % 360 / self.cell)
        inside = (row >= 0) & (row < self.rows) & (column < self.columns)
        return np.where(inside, row * self.columns + column, -1).astype(np.int64)

    def cells(self, events: Sequence[Event]) -> NDArray[np.int64]:
        """The cell of each event, or -1 outside the grid."""
        return self.locate([event.latitude for event in events], [event.longitude for event in events])

    def within(self, events: Sequence[Event]) -> list[Event]:
        return list(compress(events, self.cells(events) >= 0))

    def count(self, events: Sequence[Event]) -> NDArray[np.int64]:
        """The number of events in each cell."""
        cells = self.cells(events)
        return np.bincount(cells[cells >= 0], minlength=self.size)
