"""The ensemble's forecasts for a catalog, each made by networks that have not seen its years, and what came of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from benchmarks.skill import baselines
from benchmarks.skill.adaptive_general import UNTIL, year
from benchmarks.skill.ensemble.catalogs import LIKE_PRESETS, futures_of
from benchmarks.skill.ensemble.train import cross_validated, fold_of
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.ensemble._correction import log_odds_of
from seiswatch_detectors.ensemble._futures import Futures
from seiswatch_detectors.ensemble._network import Terms, bundled_networks
from seiswatch_detectors.foreshock import MAX_SCORED_SIZE
from seiswatch_detectors.scoring import cluster_interval, information_gains
from seiswatch_detectors.times import DAY

CUT_DAY = year(UNTIL) / DAY
WHOLE_CATALOGS = {name: piece._replace(until=2020) for name, piece in LIKE_PRESETS.items()}


@dataclass(frozen=True)
class Scored:
    """``chosen`` picks some of the described states, whose 30 days have passed.

    Of a cluster of over 200 earthquakes only every second to fifth state is described, and each counts once.
    """

    futures: Futures
    chosen: np.ndarray
    is_trained_on: bool = True

    @classmethod
    def of(cls, futures, since_day=-np.inf, until_day=np.inf, sizes=(1, MAX_SCORED_SIZE), is_trained_on=True):
        day, size = futures.day[futures.described], futures.size[futures.described]
        is_settled = (since_day <= day) & (day + HORIZON_DAYS < min(until_day, futures.day[-1]))
        return cls(futures, np.flatnonzero(is_settled & (sizes[0] <= size) & (size <= sizes[1])), is_trained_on)

    @cached_property
    def rows(self):
        return self.futures.described[self.chosen]

    @cached_property
    def terms(self):
        inputs, day = self.futures.inputs[self.chosen], self.futures.day[self.rows]
        terms = bundled_networks().terms(inputs)
        if not (self.is_trained_on and (day < CUT_DAY).any()):
            return terms
        for fold, networks in enumerate(cross_validated()):
            is_held_out = (day < CUT_DAY) & (fold_of(day) == fold)
            for column, held_out in zip(terms, networks.terms(inputs[is_held_out]), strict=True):
                column[is_held_out] = held_out
        return Terms(*terms)

    @property
    def log_odds(self):
        return log_odds_of(self.terms.log_hazard)

    @property
    def probabilities(self):
        return 1 / (1 + np.exp(-self.log_odds))

    @cached_property
    def happened(self):
        return self.futures.is_exceeded(self.rows, HORIZON_DAYS)

    @property
    def sequences(self):
        return self.futures.sequence[self.rows]

    @property
    def size_and_magnitude(self):
        return self.futures.size[self.rows], self.futures.largest_magnitude[self.rows]

    @cached_property
    def baseline(self):
        """The strongest of those on size and magnitude, cross-validated on these very forecasts."""
        return baselines.strongest(baselines.for_larger_event(*self.size_and_magnitude), self.happened, self.sequences)[
            1
        ]

    @property
    def leads(self):
        return information_gains(self.probabilities, self.happened, self.baseline)

    @property
    def lead(self):
        return cluster_interval(self.leads, self.sequences)

    @property
    def counts(self):
        return f"{len(self.rows):,}, {len(np.unique(self.sequences)):,}"

    @property
    def level(self):
        return f"{self.probabilities.mean():.1%}, {self.happened.mean():.1%}"


def before_the_cut(name):
    return Scored.of(futures_of(WHOLE_CATALOGS[name]), until_day=CUT_DAY)


def from_the_cut(name):
    return Scored.of(futures_of(WHOLE_CATALOGS[name]), since_day=CUT_DAY)
