"""Simulated continuations of a catalog, under any rate model."""

import heapq
import math
from collections.abc import Sequence

import numpy as np

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas._kernels import Kernels
from seiswatch_detectors.etas._likelihood import background_before
from seiswatch_detectors.etas._rates import RateModel
from seiswatch_detectors.etas._shocks import Shocks
from seiswatch_detectors.etas._simulate import displace, draw_background, draw_magnitudes
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.times import DAY

_MOST_EVENTS = 1_000_000


def continue_catalog(
    model: RateModel, history: Sequence[Event], start: float, days: float, rng: np.random.Generator
) -> list[Event]:
    """Simulate the ``days`` from ``start``, given the events before it.

    Earthquakes are drawn in time order, since the kernels of each may depend on all before it. Only those from the
    cut-off are drawn, so a model that learns from smaller ones cannot be simulated.
    """
    if model.trigger_magnitude < model.min_magnitude:
        raise InputError("a model that uses earthquakes below its cut-off cannot be simulated")
    past = sorted((e for e in history if e.time < start and e.reaches(model.min_magnitude)), key=event_order)
    parameters, memory = model.etas.parameters, model.new_memory()
    for event in past:
        model.remember(memory, event)
    pending = _draw_children(model.kernels(Shocks.of(past, start)), 0.0, days, rng)
    if share := model.term_shares[0]:
        background = draw_background(parameters, background_before(model.etas, past, start), share * days, rng)
        pending += zip(background.day / share, background.latitude, background.longitude, strict=True)
    heapq.heapify(pending)
    events: list[Event] = []
    while pending:
        if len(events) == _MOST_EVENTS:
            raise InputError(f"the simulation passed {_MOST_EVENTS:,} earthquakes; simulate a shorter period")
        day, latitude, longitude = map(float, heapq.heappop(pending))
        magnitude = round(float(draw_magnitudes(parameters, 1, rng)[0]), 3)
        events.append(
            Event(
                id=f"sim{len(events):06d}",
                time=start + day * DAY,
                latitude=latitude,
                longitude=longitude,
                depth_km=None,
                magnitude=magnitude,
            )
        )
        # As in every forecast, an earthquake yet to come triggers no more than one at the saturation magnitude.
        parent = Event(
            id="",
            time=start + day * DAY,
            latitude=latitude,
            longitude=longitude,
            depth_km=None,
            magnitude=min(magnitude, parameters.saturation_magnitude),
        )
        for child in _draw_children(model.direct(parent, model.remember(memory, parent)), day, days, rng):
            heapq.heappush(pending, child)
    return events


def _draw_children(
    terms: Sequence[Kernels], now: float, end: float, rng: np.random.Generator
) -> list[tuple[float, float, float]]:
    """The day, latitude and longitude of direct aftershocks before ``end``. The kernels' days count from ``now``."""
    children: list[tuple[float, float, float]] = []
    for kernels in terms:
        in_period = -np.expm1(-kernels.per_day * (end - now))
        left = np.exp(np.outer(kernels.shocks.day, kernels.per_day)) * in_period
        counts = rng.poisson(kernels.amounts * left[:, None])
        if not counts.any():
            continue
        parent, zone, exponential = (np.repeat(index, counts[counts > 0]) for index in counts.nonzero())
        delays = -np.log1p(-rng.random(len(parent)) * in_period[exponential]) / kernels.per_day[exponential]
        east_km, north_km, variance_km2 = kernels.zones.take((parent, zone)).draw_gaussians(rng)
        east_km, north_km = rng.normal([east_km, north_km], np.sqrt(variance_km2))
        bearings = np.arctan2(east_km, north_km) % (2 * math.pi)
        places = displace(kernels.shocks.take(parent), np.hypot(east_km, north_km), bearings)
        children += zip(now + delays, *places, strict=True)
    return children
