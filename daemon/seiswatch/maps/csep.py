"""CSEP's ASCII format for gridded forecasts.

A line is ``west east south north top bottom least_magnitude greatest_magnitude rate flag``. Magnitude varies
fastest, then latitude. A flag of 0 marks a cell that is not forecast.
"""

import warnings
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.maps import Grid, GriddedForecast, MapRequest
from seiswatch_detectors.settings import validated

_NO_DEPTH_LIMIT_KM = 1000
_RETROSPECTIVE = "# retrospective: tuned on the earthquakes of its own period, so not a forecast\n"
_COLUMNS = 10
_NUDGE_DEGREES = 1e-12


def csep_chunks(forecast: GriddedForecast) -> Iterator[str]:
    """The file, a column of cells at a time."""
    grid = forecast.request.grid
    latitudes, longitudes = ([f"{a:.10g} {b:.10g}" for a, b in pairwise(edges)] for edges in grid.edges())
    depths = f"0 {forecast.request.max_depth_km or _NO_DEPTH_LIMIT_KM:g}"
    bins = [f"{depths} {low:.10g} {high:.10g}" for low, high in pairwise(forecast.magnitude_edges)]
    rates = forecast.rates.reshape(grid.shape)
    shares = np.broadcast_to(forecast.shares, (grid.size, len(bins))).reshape(*grid.shape, -1)
    if forecast.retrospective:
        yield _RETROSPECTIVE
    for column, longitude in enumerate(longitudes):
        lines = []
        for row, latitude in enumerate(latitudes):
            flag = int(not np.isnan(rates[row, column]))
            binned = (np.nan_to_num(rates[row, column]) * shares[row, column]).tolist()
            cell = f"{longitude} {latitude}" if row or column else _first_cell(grid)
            lines += [f"{cell} {label} {rate:.9e} {flag}\n" for label, rate in zip(bins, binned, strict=True)]
        yield "".join(lines)


def _first_cell(grid: Grid) -> str:
    """pyCSEP rebuilds every grid line from the first cell's height, rounding error and all. Where that would push
    the lines up, and so an event on a line into the cell below, tip the error the other way."""
    (south, north), (west, east) = (edges[:2].tolist() for edges in grid.edges())
    error = north - south - grid.cell
    drifts = error < 0 or (error > 0 and grid.cell < 0.1)
    if drifts and (error > 0 or min(south, west) < 0):
        south, west = (edge - _NUDGE_DEGREES if edge < 0 else edge for edge in (south, west))
        north -= 2 * _NUDGE_DEGREES
    return f"{west:.15g} {east:.15g} {south:.15g} {north:.15g}"


def read_csep(path: Path, start: float, days: float) -> GriddedForecast:
    """Read anyone's forecast on square cells. The format has no period, so the caller gives it."""
    table = _read_table(path)
    west, _, south, north, _, bottom, low, high, rate, flag = table.T
    cell = round(float(north[0] - south[0]), 9)
    grid = _bounding_grid(path, table, cell)
    cells = grid.locate(south + cell / 2, west + cell / 2)
    lower_edges, bins = np.unique(low, return_inverse=True)
    edges = np.append(lower_edges, high.max())
    if len(edges) * grid.size > 100 * len(table) + 10**7:
        raise InputError(f"{path}: its cells do not share one set of magnitude bins")

    # Depth layers of one cell add up.
    binned = np.zeros((grid.size, len(lower_edges)))
    np.add.at(binned, (cells, bins), rate)
    forecast_here = np.bincount(cells, flag != 0, grid.size) > 0
    if not binned[forecast_here].any():
        raise InputError(f"{path} forecasts nothing: every rate or flag is 0")
    if len(set(np.bincount(bins))) > 1:
        raise InputError(f"{path}: some cells lack magnitude bins that others have; is the file cut short?")
    rates = np.where(forecast_here, binned.sum(axis=1), np.nan)
    shares = np.divide(binned, rates[:, None], out=np.zeros_like(binned), where=rates[:, None] > 0)

    depth_km = float(bottom.max())
    asked = {"grid": grid, "start": start, "days": days, "min_magnitude": float(edges[0])}
    request = validated(MapRequest, asked | {"max_depth_km": depth_km if depth_km < _NO_DEPTH_LIMIT_KM else None}, "")
    with path.open(encoding="utf-8", errors="replace") as file:
        details = {"retrospective": file.readline() == _RETROSPECTIVE}
    # By density, or latitude would break the ties among cells that share a floor.
    scores = np.round(np.log(np.maximum(rates, 1e-300) / grid.areas_km2()), 6)
    return GriddedForecast(
        model=path.name,
        request=request,
        rates=rates,
        magnitude_edges=edges,
        shares=shares,
        scores=np.exp(scores),
        details=details,
    )


def _read_table(path: Path) -> NDArray[np.float64]:
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            table = np.loadtxt(path, ndmin=2)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file") from None
    except (ValueError, EOFError) as error:
        raise InputError(f"{path} is not a CSEP ASCII forecast: {str(error).partition('; use')[0]}") from None
    if table.shape[1] != _COLUMNS:
        raise InputError(f"{path} is not a CSEP ASCII forecast, whose lines have {_COLUMNS} numbers")
    if len(bad := np.flatnonzero(~np.isfinite(table).all(axis=1) | (table[:, 8] < 0))):
        raise InputError(f"{path}: row {bad[0] + 1} has a negative rate, or a value that is not a number")
    return table


def _bounding_grid(path: Path, table: NDArray[np.float64], cell: float) -> Grid:
    west, east, south, north = table[:, :4].T
    offsets = np.concatenate([west - west.min(), south - south.min()]) / max(cell, 1e-9)
    if not np.allclose([east - west, north - south], cell) or not np.allclose(offsets, offsets.round(), atol=1e-4):
        raise InputError(f"{path}: its cells are not equal squares on one grid")
    rightmost = float(east.max())
    corners = south.min(), north.max(), west.min(), rightmost - 360 if rightmost > 360 else rightmost, cell
    return validated(Grid, dict(zip(Grid.model_fields, np.round(corners, 9).tolist(), strict=True)), str(path))
