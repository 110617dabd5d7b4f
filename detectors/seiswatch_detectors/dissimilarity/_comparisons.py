"""The rolling trains of all stations, and their comparison at one step."""

import math
from bisect import insort
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.dissimilarity._band import NetworkBand, PairBand, network_score
from seiswatch_detectors.dissimilarity._network import Network
from seiswatch_detectors.dissimilarity._settings import DissimilaritySettings, Pair
from seiswatch_detectors.dissimilarity._train import TRAVEL_SECONDS, Train
from seiswatch_detectors.events import Event
from seiswatch_detectors.times import DAY, HOUR

if TYPE_CHECKING:
    from seiswatch_detectors.dissimilarity._surrogates import Comparer

NETWORK = "network"

_FORGOTTEN_AFTER = 60 * DAY
# Active hours in about a month that a station needs to be paired automatically, and to stay so.
_JOINS_AT, _STAYS_AT = 15, 8

Standing = Literal["judged", "warming_up", "silent", "outage"]
_WORST_LAST: tuple[Standing, ...] = ("judged", "silent", "warming_up", "outage")


def subject_of(pair: Pair) -> str:
    return "-".join(pair)


@dataclass(slots=True)
class Reading:
    """A pair, or the network, at one step. It has limits only when judged."""

    subject: str
    value: float
    standing: Standing
    extras: dict[str, Any]
    lower: float | None = None
    threshold: float | None = None

    @property
    def anomalous(self) -> bool:
        return self.threshold is not None and self.value > self.threshold


class Comparisons:
    def __init__(self, settings: DissimilaritySettings) -> None:
        self._window, self._dither = settings.window_days * DAY, settings.dither_days * DAY
        self._reach = self._window + self._dither  # How long a spike can still be in a surrogate's window.
        self._band_steps = round(settings.normalisation_days * DAY / (settings.step_hours * HOUR))
        self._confidence = settings.confidence
        self._named_pairs = len(settings.pairs)
        self._bands: dict[str, PairBand] = {}
        self._network_band = NetworkBand(self._band_steps)
        self._used_at: dict[str, float] = {}
        self.pairs: Sequence[Pair] = settings.pairs
        self.trains: dict[str, Train] = {}
        self.picked_at = self.assigned_at = -math.inf

    @property
    def paired(self) -> list[str]:
        return sorted({code for pair in self.pairs for code in pair})

    @property
    def source(self) -> str:
        """Where the latest spikes came from."""
        if abs(self.picked_at - self.assigned_at) < self._reach:
            return "mixed"
        return "nearest" if self.assigned_at > self.picked_at else "picks"

    def add(self, event: Event, network: Network) -> bool:
        """Take an event; true if it made a spike."""
        arrivals, micro = network.arrivals(event), network.is_micro(event)
        for code, arrival in arrivals.items():
            if train := self.trains.get(code):
                train.hear(event.time, self._window, self._dither)
            else:
                train = self.trains[code] = Train(event.time, event.time, event.time + self._reach)
            if micro:
                insort(train.spikes, arrival)
        if not (micro and arrivals):
            return False
        if network.uses_picks(event):
            self.picked_at = event.time
        else:
            self.assigned_at = event.time
        return True

    def outages(self, time: float) -> list[str]:
        """The paired stations that are out. Without picks nothing is known of a station's health."""
        if self.source == "nearest" or not self.trains:
            return []
        unheard = time - min(train.first_heard for train in self.trains.values()) > self._window
        return [code for code in self.paired if (self.trains[code].is_out(time) if code in self.trains else unheard)]

    def tidy(self, time: float, network: Network, comparer: "Comparer") -> None:
        """Forget what is too old to matter, and pair the stations that are active now."""
        horizon = time - self._reach
        for train in self.trains.values():
            train.forget(horizon)
        if self._named_pairs:
            return
        stale = time - max(_FORGOTTEN_AFTER, self._reach)
        self.trains = {code: train for code, train in self.trains.items() if train.last_heard > stale}
        paired = set(self.paired)
        active = {
            code
            for code, train in self.trains.items()
            if train.active_hours >= (_STAYS_AT if code in paired else _JOINS_AT)
        }
        if active != paired:
            self.pairs = network.neighbours({code: np.array(self.trains[code].spikes) for code in active}, self.pairs)
            for subject in self._bands.keys() - map(subject_of, self.pairs):
                del self._bands[subject], self._used_at[subject]
            comparer.keep_only(self.paired)

    def read(self, time: float, comparer: "Comparer") -> list[Reading]:
        """Compare every pair. Unless a single pair is named, the last reading is the network's."""
        outages, start = self.outages(time), time - self._window
        windows, standings = {}, {}
        for code in self.paired:
            train = self.trains.get(code)
            windows[code] = np.array(train.between(start, time) if train else [], dtype=float)
            standings[code] = "outage" if code in outages else _standing(train, len(windows[code]), time)

        readings = {pair: _unjudged(pair, windows, standings, comparer) for pair in self.pairs}
        usable = [pair for pair in self.pairs if readings[pair].standing == "judged"]
        earliest = start - self._dither
        spikes = {code: self.trains[code].between(earliest, time) for pair in usable for code in pair}
        surrogates = comparer.surrogate_distances(usable, spikes, time)
        shares = []
        for pair, row in zip(usable, surrogates, strict=True):
            floor = comparer.distance(windows[pair[0]], windows[pair[0]] + TRAVEL_SECONDS)
            shares.append(self._judge(readings[pair], row, floor, time))

        pairs = list(readings.values())
        if self._named_pairs == 1 or not pairs:
            return pairs
        return [*pairs, self._read_network(pairs, [share for share in shares if share is not None], outages, time)]

    def _judge(self, reading: Reading, surrogates: Floats, floor: float, time: float) -> float | None:
        """Give a pair's reading its limits, and return the share of surrogates below it.

        Travel times alone can make a distance as large as ``floor``, so the band reaches at least that far.
        """
        if self._is_stale(reading.subject, time):
            self._bands[reading.subject] = PairBand(self._band_steps)
        judgement = self._bands[reading.subject].step(reading.value, surrogates, self._confidence)
        if judgement is None:
            reading.standing = "warming_up"
            return None
        limits, share = judgement
        reading.lower, reading.threshold = limits.lower, max(limits.upper, floor)
        return share

    def _read_network(self, pairs: Sequence[Reading], shares: list[float], outages: list[str], time: float) -> Reading:
        anomalous = sum(pair.anomalous for pair in pairs)
        extras = {"outages": outages, "pairs_judged": len(shares), "pairs_anomalous": anomalous}
        if not shares:
            return Reading(
                subject=NETWORK,
                value=0.0,
                standing=max((pair.standing for pair in pairs), key=_WORST_LAST.index),
                extras=extras,
            )
        if self._is_stale(NETWORK, time):
            self._network_band = NetworkBand(self._band_steps)
        score = network_score(shares)
        if limits := self._network_band.step(score, self._confidence):
            return Reading(NETWORK, score, "judged", extras, *limits)
        return Reading(subject=NETWORK, value=score, standing="warming_up", extras=extras)

    def _is_stale(self, subject: str, time: float) -> bool:
        """Note that the subject's band is in use, and say whether it must start afresh."""
        previous, self._used_at[subject] = self._used_at.get(subject, -math.inf), time
        return time - previous > _FORGOTTEN_AFTER


def _standing(train: Train | None, spikes: int, time: float) -> Standing:
    if train is None or time < train.whole_from:
        return "warming_up"
    return "silent" if not spikes or train.is_silent(time) else "judged"


def _unjudged(
    pair: Pair, windows: Mapping[str, Floats], standings: Mapping[str, Standing], comparer: "Comparer"
) -> Reading:
    a, b = pair
    distance = comparer.distance(windows[a], windows[b])
    extras = {
        "outages": [code for code in pair if standings[code] == "outage"],
        "spikes": [len(windows[a]), len(windows[b])],
    }
    standing = max(standings[a], standings[b], key=_WORST_LAST.index)
    return Reading(
        subject=subject_of(pair), value=0.0 if math.isnan(distance) else distance, standing=standing, extras=extras
    )
