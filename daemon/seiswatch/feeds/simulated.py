"""The demo's feed: made-up earthquakes on made-up faults along the real coast of central California."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seiswatch.formats.arrivals import Arrival
from seiswatch.formats.records import EventRecord
from seiswatch_detectors.etas import EtasParameters, add_picks, simulate
from seiswatch_detectors.events import Event, Station
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.times import DAY, HOUR

BOX = Box(south=34.8, north=38.2, west=-123.4, east=-119.2)
STATIONS = (
    Station("SIM1", 37.45, -122.05),
    Station("SIM2", 36.85, -121.45),
    Station("SIM3", 36.15, -121.35),
    Station("SIM4", 35.65, -120.35),
)
HISTORY_DAYS = 120

_SEED = 1906
_PARAMETERS = EtasParameters(min_magnitude=1.5, max_magnitude=5.5, productivity=0.1)
_FAULTS = (  # the two ends of each, as (latitude, longitude)
    ((37.9, -122.6), (35.1, -119.6)),
    ((37.1, -122.5), (35.1, -120.9)),
    ((38.0, -121.9), (36.2, -120.0)),
)
_FAULT_WIDTH_DEGREES = 0.03
_BACKGROUND_PER_DAY = 7.0
_MODERATE_SHOCKS_PER_DAY = 0.06
_PERIOD_DAYS = 30
# Hours and magnitudes. The pause lets a viewer see the foreshock alert before the mainshock ends it.
_CRISIS = ((0.1, 3.4), (0.4, 3.9), (0.7, 3.6), (1.0, 4.2), (1.4, 4.0), (1.9, 4.3), (5.0, 4.4), (8.0, 4.5), (11.0, 5.9))
_FIRST_CRISIS_PLACE = (36.95, -121.6)
_POLL_SECONDS = HOUR / 2


def simulated_feed(present: float) -> tuple[list[EventRecord], Iterator[Arrival]]:
    """A history that ends at ``present``, and the arrivals from then on, for ever."""
    periods = _periods(present)
    history = [_record(event) for event in next(periods)]
    events = itertools.chain.from_iterable(periods)
    return history, (
        Arrival(present + _POLL_SECONDS * ((each.time - present) // _POLL_SECONDS + 1), _record(each))
        for each in events
    )


def _record(event: Event) -> EventRecord:
    return EventRecord(
        id=event.id,
        time=event.time,
        latitude=event.latitude,
        longitude=event.longitude,
        depth_km=event.depth_km,
        magnitude=event.magnitude,
        magnitude_type="ML",
        event_type="earthquake",
        picks=event.picks,
    )


def _periods(present: float) -> Iterator[list[Event]]:
    """The history, then one period after another, each opening with a swarm that ends in a mainshock."""
    rng = np.random.default_rng(_SEED)
    events = _period(0, -HISTORY_DAYS * DAY, HISTORY_DAYS, [], rng)
    place = _FIRST_CRISIS_PLACE
    for number in itertools.count(1):
        # Simulated from time zero and shifted, so that the catalog is the same whenever it is played.
        yield add_picks([replace(event, time=present + event.time) for event in events], STATIONS, rng)
        start = (number - 1) * _PERIOD_DAYS * DAY
        crisis = [
            _event(f"sim{number}-swarm{index}", start + hours * HOUR, place + rng.normal(0, 0.01, 2), magnitude)
            for index, (hours, magnitude) in enumerate(_CRISIS)
        ]
        events = _period(number, start, _PERIOD_DAYS, events + crisis, rng)
        place = tuple(_on_a_fault(rng))


def _period(number: int, start: float, days: float, seeds: list[Event], rng: np.random.Generator) -> list[Event]:
    small = _PARAMETERS.min_magnitude + rng.exponential(1 / _PARAMETERS.beta, rng.poisson(_BACKGROUND_PER_DAY * days))
    moderate = rng.uniform(3.8, 4.8, rng.poisson(_MODERATE_SHOCKS_PER_DAY * days))
    background = [
        _event(f"sim{number}-fault{index}", start + rng.uniform(0, days * DAY), _on_a_fault(rng), magnitude)
        for index, magnitude in enumerate([*small[small < _PARAMETERS.max_magnitude], *moderate])
    ]
    return simulate(
        BOX,
        start,
        days,
        rng,
        background_per_day=0.5,
        parameters=_PARAMETERS,
        seeds=seeds + background,
        id_prefix=f"sim{number}-",
    )


def _on_a_fault(rng: np.random.Generator) -> np.ndarray:
    one_end, other_end = np.array(_FAULTS[rng.integers(len(_FAULTS))])
    return one_end + rng.random() * (other_end - one_end) + rng.normal(0, _FAULT_WIDTH_DEGREES, 2)


def _event(name: str, seconds: float, place: np.ndarray, magnitude: float) -> Event:
    latitude, longitude = place.round(4).tolist()
    return Event(
        id=name,
        time=round(seconds, 3),
        latitude=latitude,
        longitude=longitude,
        depth_km=8.0,
        magnitude=round(float(magnitude), 2),
    )
