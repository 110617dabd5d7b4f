"""The maps that any other has to beat."""

from collections.abc import Sequence

import numpy as np
from pydantic import Field
from scipy.spatial import KDTree

from seiswatch_detectors.events import Event
from seiswatch_detectors.maps._request import CellRates, MapRequest
from seiswatch_detectors.maps.history import recall
from seiswatch_detectors.maps.spreading import gaussian_density, with_floor
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.settings import Settings
from seiswatch_detectors.vectors import positions_km


class UniformOptions(Settings):
    """``uniform`` has no settings."""


class IntensityOptions(Settings):
    """The settings of ``ri``."""

    floor: float = Field(default=0.5, gt=0, le=1)
    """The share of the rate that is spread evenly, for earthquakes where there have been none."""


class SmoothedOptions(Settings):
    """The settings of ``smoothed``."""

    neighbours: int = Field(default=5, ge=1, le=100)
    """An earthquake's kernel is as wide as the distance to this nearest neighbour."""
    min_width_km: float = Field(default=2, gt=0)
    """The narrowest kernel."""
    floor: float = Field(default=0.1, gt=0, le=1)
    """The share of the rate that is spread evenly."""


def uniform_map(events: Sequence[Event], request: MapRequest, options: UniformOptions, progress: Progress) -> CellRates:
    """The past rate, spread evenly by area."""
    history = recall(events, request)
    flat = np.zeros(request.grid.size)
    return CellRates(
        rates=history.expected * with_floor(flat, request.grid, 1),
        details=history.describe(),
        scores=flat,
        b_value=history.b_value,
    )


def intensity_map(
    events: Sequence[Event], request: MapRequest, options: IntensityOptions, progress: Progress
) -> CellRates:
    """Relative Intensity: each cell keeps its past share of the earthquakes."""
    history = recall(events, request)
    counts = request.grid.count(history.events)
    rates = history.expected * with_floor(counts, request.grid, options.floor)
    return CellRates(rates=rates, details=history.describe(), scores=counts / counts.max(), b_value=history.b_value)


def smoothed_map(
    events: Sequence[Event], request: MapRequest, options: SmoothedOptions, progress: Progress
) -> CellRates:
    """Past epicentres under Gaussian kernels that are narrow where they crowd and wide where they are sparse."""
    history = recall(events, request)
    latitude = np.array([event.latitude for event in history.events])
    longitude = np.array([event.longitude for event in history.events])
    points = positions_km(latitude, longitude)
    # The nearest point to each is itself.
    chords_km, _ = KDTree(points).query(points, k=[min(options.neighbours + 1, len(points))])
    width_km = np.maximum(chords_km[:, 0], options.min_width_km)
    density = gaussian_density(request.grid, latitude, longitude, width_km, np.ones(len(points)), conserve=True)
    rates = history.expected * with_floor(density, request.grid, options.floor)
    return CellRates(rates, history.describe(), b_value=history.b_value)
