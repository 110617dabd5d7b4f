"""One forecast for one cluster, and what moved it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from seiswatch_detectors.clusters import Cluster, LargerChance
from seiswatch_detectors.ensemble._correction import Correction, log_odds_of
from seiswatch_detectors.ensemble._inputs import TOPICS, ClusterTracker
from seiswatch_detectors.ensemble._members import KEPT_EVENTS
from seiswatch_detectors.ensemble._network import bundled_networks
from seiswatch_detectors.events import Event
from seiswatch_detectors.odds import logit
from seiswatch_detectors.wording import counted

LOCAL_RECORD = "local_record"

_EACH_TOPIC = np.arange(len(TOPICS))
_FINEST_STEP = 0.01
_HISTORY_DAYS = 365
_WORTH_SAYING = math.log(1.2)


@dataclass(frozen=True, slots=True)
class Reading:
    """``contributions`` add up to the log odds of the 30 days' chance, less those of the base rate."""

    cluster: Cluster
    largest: Event
    chance: LargerChance
    contributions: Mapping[str, float]
    in_last_day: int
    has_history: bool

    @property
    def reasons(self) -> str:
        """A sentence on the topics that moved the odds by a fifth or more, the strongest first."""
        ranked = sorted(self.contributions.items(), key=lambda each: -abs(each[1]))
        clauses = [
            f"{verb} by {_listed(phrases)}"
            for verb, sign in (("raised", 1), ("lowered", -1))
            if (phrases := [self._phrase(topic) for topic, term in ranked if sign * term >= _WORTH_SAYING])
        ]
        if not clauses:
            return "Nothing sets it apart from other clusters of its size."
        return f"For a cluster of its size, the chance of a larger earthquake is {'; and '.join(clauses)}."

    def _phrase(self, topic: str) -> str:
        cluster, at_least = self.cluster, "at least " if self.in_last_day == KEPT_EVENTS else ""
        if cluster.size == 1 and topic in ("magnitudes", "pace", "shape"):
            return {"magnitudes": "its magnitude", "pace": "its being alone", "shape": "its depth"}[topic]
        two_largest = f"M{cluster.largest_magnitude:.1f} and M{cluster.second_magnitude:.1f}"
        return {
            "magnitudes": f"its run of magnitudes (the two largest are {two_largest})",
            "pace": f"its pace ({at_least}{counted(self.in_last_day, 'earthquake')} in its latest 24 hours)",
            "shape": "its depth and extent",
            "recent_activity": "the last weeks' activity around it",
            "past_activity": "how the area has behaved in past years"
            if self.has_history
            else "the catalog's short history",
            LOCAL_RECORD: "this region's own record",
        }[topic]


def read_cluster(
    tracker: ClusterTracker, cluster: Cluster, newest: Event, base_rate: float, correction: Correction | None
) -> Reading:
    """The networks answer once for each topic, knowing it and those before. Each step is that topic's contribution."""
    terms = bundled_networks().terms(tracker.describe(cluster, newest), _EACH_TOPIC)
    steps = log_odds_of(terms.log_hazard)
    if correction:
        steps = np.append(steps, steps[-1] + correction.shift(steps[-1:], np.array([cluster.size])))
    log_odds, members = [logit(base_rate), *steps.tolist()], tracker.members[cluster.id]
    chance = LargerChance(
        hazard=_rounded(math.log1p(math.exp(log_odds[-1]))),
        shares=[math.floor(1e4 * share) / 1e4 for share in terms.shares[-1].tolist()],  # so their sum is at most 1
        quiet_exponent=_rounded(terms.quiet_exponent[-1]),
        least_larger=round(cluster.largest_magnitude + (tracker.magnitude_step(cluster) or _FINEST_STEP), 4),
        magnitude_exponent=_rounded(terms.magnitude_exponent[-1]),
    )
    moves = zip((*TOPICS, LOCAL_RECORD), log_odds, log_odds[1:], strict=False)
    contributions = {topic: round(after - before, 3) for topic, before, after in moves}
    return Reading(
        cluster,
        members.largest,
        chance,
        contributions,
        members.in_last_day,
        tracker.recent.covered_days >= _HISTORY_DAYS,
    )


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def _listed(phrases: list[str]) -> str:
    return phrases[0] if len(phrases) == 1 else f"{', by '.join(phrases[:-1])} and by {phrases[-1]}"
