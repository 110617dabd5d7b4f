"""The distances between stations' trains, and between their dithered copies.

What is kept from step to step is only a cache: neither it nor the number of threads changes a bit of the result.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from seiswatch_detectors.dissimilarity._copies import Copies
from seiswatch_detectors.dissimilarity._settings import DissimilaritySettings, Pair
from seiswatch_detectors.dissimilarity._sliding import slide
from seiswatch_detectors.spikes import kernels
from seiswatch_detectors.spikes.kernels import Floats, Indices
from seiswatch_detectors.times import DAY, HOUR

_THREADED_SPIKES = 1_500_000  # Below this many surrogate spikes, waking a thread costs more than it saves.


class _Compared(NamedTuple):
    a: Floats
    b: Floats
    spans: Indices
    distances: Floats


class Comparer:
    """Applies the chosen measure to two trains, or to all their surrogates."""

    def __init__(self, settings: DissimilaritySettings) -> None:
        self._settings = settings
        self._slides = settings.measure == "victor_purpura"
        if self._slides:
            self._one, self._many = kernels.victor_purpura, kernels.victor_purpura_many
            self._scale = settings.q_per_day / DAY
        else:
            self._one, self._many = kernels.cauchy_schwarz, kernels.cauchy_schwarz_many
            self._scale = settings.tau_hours * HOUR
        self._copies: dict[str, Copies] = {}
        self._last: dict[Pair, _Compared] = {}
        self._second_core = ThreadPoolExecutor(1, "surrogates") if (os.cpu_count() or 1) > 1 else None

    def warm_up(self) -> None:
        """Run every kernel once, on a comparer whose cache is thrown away."""
        self.distance(np.zeros(1), np.zeros(1))
        comparer = Comparer(self._settings)
        for train in ([0.0], [0.0, 1.0]):
            comparer.surrogate_distances([("a", "a")], {"a": train}, train[-1])

    def distance(self, a: Floats, b: Floats) -> float:
        return self._one(a, b, self._scale)

    def keep_only(self, codes: Sequence[str]) -> None:
        self._copies = {code: self._copies[code] for code in codes if code in self._copies}

    def surrogate_distances(
        self, pairs: Sequence[Pair], spikes: Mapping[str, list[float]], time: float
    ) -> list[Floats]:
        """For each pair, the distance of each surrogate. ``spikes`` reach back a window and a dither."""
        count = self._settings.surrogates
        threaded = count * sum(map(len, spikes.values())) >= _THREADED_SPIKES
        for code in spikes.keys() - self._copies.keys():
            self._copies[code] = Copies(code, self._settings)
        self._run([partial(self._copies[code].move_to, time, train) for code, train in spikes.items()], threaded)

        last, self._last = self._last, {}
        for pair in pairs:
            a, b = self._copies[pair[0]], self._copies[pair[1]]
            self._last[pair] = _Compared(
                a=a.spikes, b=b.spikes, spans=np.array((a.spans, b.spans)), distances=np.empty(count)
            )
        parts = [slice(count // 2), slice(count // 2, count)] if threaded else [slice(count)]
        jobs = [partial(self._compare, last.get(pair), self._last[pair], part) for pair in pairs for part in parts]
        self._run(jobs, threaded)
        return [self._last[pair].distances for pair in pairs]

    def _compare(self, before: _Compared | None, now: _Compared, part: slice) -> None:
        a, b, spans = now.a, now.b, np.ascontiguousarray(now.spans[:, part])
        if self._slides and before and before.a is a and before.b is b:
            old = np.ascontiguousarray(before.spans[:, part])
            now.distances[part] = slide(a, b, self._scale, old, spans, before.distances[part])
        else:
            self._many(a, spans[0], b, spans[1], self._scale, now.distances[part])

    def _run(self, jobs: Sequence[Callable[[], None]], threaded: bool) -> None:
        if threaded and self._second_core:
            other_half = self._second_core.submit(self._run, jobs[1::2], False)
            self._run(jobs[::2], False)
            other_half.result()
        else:
            for job in jobs:
                job()
