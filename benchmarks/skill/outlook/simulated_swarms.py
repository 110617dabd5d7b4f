"""Simulated swarms for the calibration. The catalogs before 2005 have almost none that go on for weeks.

Each is a Poisson process whose log rate wanders, both over the swarm's life and from hour to hour, until it stops.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.signal import lfilter

from benchmarks.skill.outlook.cases import Study
from seiswatch_detectors.geometry import KM_PER_DEGREE
from seiswatch_detectors.times import DAY, YEAR, parse_time

_SWARMS, _YEARS, _STEP_DAYS = 90, 30, 0.05
_DURATION_DAYS, _USUAL_PER_DAY, _WIDTH_KM = (5, 200), (0.7, 40), (1.5, 10)
_B_VALUE, _LARGEST_EXCESS = (0.6, 1.7), (1.3, 3.0)
_BACKGROUND_PER_DAY = 0.2


def log_uniform(low, high, rng):
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def _wandering(steps, memory_steps, rng):
    """A standard normal series, which forgets over so many steps."""
    kept, noise = math.exp(-1 / memory_steps), rng.standard_normal(steps)
    noise[1:] *= math.sqrt(1 - kept**2)
    return lfilter([1], [1, -kept], noise)


def _swarm(start, days, latitude, longitude, cutoff, rng):
    phase = np.linspace(0, 1, steps := round(days / _STEP_DAYS))
    logs = _wandering(steps, steps / 5, rng) + 0.7 * _wandering(steps, 0.4 / _STEP_DAYS, rng)
    envelope = np.minimum(phase / log_uniform(0.02, 0.5, rng), 1) ** 2 * np.minimum((1 - phase) / 0.15, 1)
    counts = rng.poisson(log_uniform(*_USUAL_PER_DAY, rng) * _STEP_DAYS * envelope * np.exp(logs))
    times = start + (np.repeat(np.arange(steps), counts) + rng.random(counts.sum())) * _STEP_DAYS * DAY
    north, east = rng.normal(0, log_uniform(*_WIDTH_KM, rng) / KM_PER_DEGREE, (2, len(times)))
    b_value, largest = rng.uniform(*_B_VALUE), rng.uniform(*_LARGEST_EXCESS)
    excess = -np.log10(rng.uniform(10 ** (-b_value * largest), 1, len(times))) / b_value
    depths = np.full(len(times), log_uniform(3, 35, rng))
    return np.column_stack([times, latitude + north, longitude + east, cutoff + np.floor(10 * excess) / 10, depths])


@dataclass(frozen=True)
class SimulatedSwarms(Study):
    @cached_property
    def swarms(self):
        """For each: its start, its days, and its latitude and longitude."""
        rng, since = np.random.default_rng(self.seed), parse_time(self.since)
        starts = np.sort(rng.uniform(since, since + _YEARS * YEAR, _SWARMS))
        return [(start, log_uniform(*_DURATION_DAYS, rng), *rng.uniform([20, -35], [30, -25])) for start in starts]

    @cached_property
    def table(self):
        rng, since = np.random.default_rng(self.seed + 1), parse_time(self.since) - 5 * YEAR
        count = round(_BACKGROUND_PER_DAY * (_YEARS + 8) * YEAR / DAY)
        background = rng.uniform([since, 20, -35, 0, 5], [since + (_YEARS + 8) * YEAR, 30, -25, 0, 20], (count, 5))
        background[:, 3] = self.cutoff + np.floor(10 * rng.exponential(1 / math.log(10), count)) / 10
        rows = np.vstack([background, *(_swarm(*each, self.cutoff, rng) for each in self.swarms)])
        return rows[rows[:, 0].argsort()]


SIMULATED = tuple(SimulatedSwarms(f"simulated swarms, M{each}", "", each, "1965-01-01") for each in (1.5, 2.5, 3, 3.5))
