"""Where the world's mainshocks have had more aftershocks than usual, and where fewer."""

import math

import numpy as np
from scipy.optimize import brentq

from benchmarks.skill.outlook.cases import GLOBE_FROM_M46, PRESETS, cached
from seiswatch_detectors.geometry import Circle
from seiswatch_detectors.outlook.districts import regional_productivity
from seiswatch_detectors.outlook.reference import Reference
from seiswatch_detectors.times import DAY, YEAR, parse_time
from seiswatch_detectors.vectors import positions_km

_LEAST_MAINSHOCK = 5.5
_LARGEST_EXCESS = 2.0
_DEPTH_CLASSES_KM = (20, 40)


def _counts(study, since, until):
    reference = Reference(study.models["etas"])
    for each in study.mainshocks(_LEAST_MAINSHOCK, since, until - 7 * DAY):
        zone = Circle(latitude=each.latitude, longitude=each.longitude, radius_km=study.radius_km(each))
        count = len(study.within(zone, each.time, each.time + 7 * DAY)[0])
        yield each.latitude, each.longitude, each.time, each.depth_km, count, reference.first_week(each.magnitude)


def _excesses(log_scale, counts, expected):
    """The slope of a geometric distribution's log-likelihood, capped so that no swarm decides, and its weight."""
    expected = expected * math.exp(log_scale)
    return np.minimum((counts - expected) / (1 + expected), _LARGEST_EXCESS), expected / (1 + expected)


def _scored(study, since, until):
    """Each catalog and class of depth is scaled to have no excess as a whole."""
    rows = np.array(list(_counts(study, since, until)))
    classes = np.searchsorted(_DEPTH_CLASSES_KM, rows[:, 3])
    for part in (rows[classes == each] for each in np.unique(classes)):
        log_scale = brentq(lambda scale, *columns: _excesses(scale, *columns)[0].sum(), -5, 5, (*part[:, 4:].T,))
        yield np.column_stack([part[:, :2], *_excesses(log_scale, *part[:, 4:].T), part[:, 2]])


def mainshock_excesses(until):
    """A row for each mainshock: latitude, longitude, excess, weight and time."""
    change = parse_time(GLOBE_FROM_M46.since)
    parts = (PRESETS[0], -math.inf, change), (GLOBE_FROM_M46, change, until)
    return cached(f"excesses {until:.0f}", lambda: np.vstack([rows for part in parts for rows in _scored(*part)]))


def on_a_grid(excesses):
    """Summed over cells of one degree, each placed at the middle of its mainshocks."""
    cell = np.unique(np.floor(excesses[:, :2]), axis=0, return_inverse=True)[1].ravel()
    latitude, longitude, excess, weight = (np.bincount(cell, column) for column in excesses[:, :4].T)
    places = np.array([latitude, longitude]) / np.bincount(cell)
    return np.column_stack([*places.round(1), excess.round(2), weight.round(2)])


def without_own_years(excesses, places, times):
    """The map's inputs for each example, from the mainshocks over a year away: none can hold its outcome."""
    cells = np.column_stack([positions_km(excesses[:, 0], excesses[:, 1]), excesses[:, 2:4]])
    return np.array(
        [
            regional_productivity(cells[np.abs(excesses[:, 4] - time) > YEAR], tuple(centre))
            for centre, time in zip(positions_km(*places.T), times, strict=True)
        ]
    )
