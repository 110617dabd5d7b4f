"""What the models know of a cluster after each of its events (Nomura and Ogata, steps 1 to 3)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from seiswatch_detectors.clusters import Joining, OpenQuestions, SingleLink
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.foreshock._pairs import Pairs
from seiswatch_detectors.times import DAY

MAX_SCORED_SIZE = 1000


class Features(NamedTuple):
    """N, M1 above the cut-off, ΔM, T, D and (Y, X); the 1996 model's first epicentre and pair terms; and M1's age."""

    size: int
    excess_magnitude: float
    magnitude_gap: float
    duration_days: float
    mean_distance_km: float
    centre: tuple[float, float]
    first_epicentre: tuple[float, float]
    pair_terms: list[float]
    days_since_largest: float


class FeatureTracker:
    """Links events and describes the cluster that each one joins."""

    def __init__(self, min_magnitude: float) -> None:
        self.min_magnitude = min_magnitude
        self.links = SingleLink()
        self._shapes: dict[str, tuple[tuple[float, float], Pairs]] = {}

    def add(self, event: Event) -> tuple[Joining, Features]:
        joining = self.links.add(event)
        for ended in joining.ended:
            del self._shapes[ended.id]
        shapes = [self._shapes.pop(part.id) for part in joining.parts]
        shapes.append(((event.latitude, event.longitude), Pairs.of(event)))
        cluster, first_epicentre = joining.cluster, shapes[0][0]
        if cluster.id in self._shapes:
            raise InputError(f"two events have the id {event.id!r}; clusters are named by id, so give each its own")
        pairs = reduce(Pairs.join, [pairs for _, pairs in shapes])
        self._shapes[cluster.id] = first_epicentre, pairs
        mean_distance_km, *pair_terms = pairs.means()
        return joining, Features(
            size=cluster.size,
            excess_magnitude=cluster.largest_magnitude - self.min_magnitude,
            magnitude_gap=cluster.largest_magnitude - cluster.second_magnitude,
            duration_days=(cluster.last_time - cluster.first_time) / DAY,
            mean_distance_km=mean_distance_km,
            centre=cluster.centre,
            first_epicentre=first_epicentre,
            pair_terms=pair_terms,
            days_since_largest=(cluster.last_time - cluster.records[-1][0]) / DAY,
        )


@dataclass(frozen=True, slots=True)
class Example:
    """A cluster's state at ``time``, and whether it proved a foreshock. ``cluster`` numbers its final cluster."""

    time: float
    features: Features
    foreshock: bool
    cluster: int


def settled_examples(events: Iterable[Event], min_magnitude: float) -> list[Example]:
    """The states of up to 1,000 events whose 30 days had ended by the last event, in time order."""
    tracker, questions = FeatureTracker(min_magnitude), OpenQuestions()
    ordered = sorted(events, key=event_order)
    parents = list(range(len(ordered)))
    states, answers = {}, []
    for rank, event in enumerate(ordered):
        answers += questions.settle(event.time)
        # Ranks stand in for ids, which a caller's catalog may repeat or leave empty.
        key = str(rank)
        joining, features = tracker.add(
            Event(
                id=key,
                time=event.time,
                latitude=event.latitude,
                longitude=event.longitude,
                depth_km=None,
                magnitude=event.magnitude,
            )
        )
        questions.observe(event, joining)
        for member in (key, *joining.absorbed):
            parents[int(member)] = int(joining.cluster.id)
        if features.size <= MAX_SCORED_SIZE:
            questions.ask(joining.cluster, key)
            states[rank] = features
    for rank, parent in enumerate(parents):
        parents[rank] = parents[parent]
    ranks = [int(answer.key) for answer in answers]
    return [
        Example(
            time=ordered[rank].time,
            features=states[rank],
            foreshock=answer.happened_at is not None,
            cluster=parents[rank],
        )
        for rank, answer in zip(ranks, answers, strict=True)
    ]
