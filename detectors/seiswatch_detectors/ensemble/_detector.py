"""The ensemble detector."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from pydantic import Field

from seiswatch_detectors.clusters import HORIZON_DAYS, LARGER_EVENT
from seiswatch_detectors.contract import Detector, Site
from seiswatch_detectors.ensemble._precursors import Precursors
from seiswatch_detectors.ensemble._weights import Weights
from seiswatch_detectors.events import Event
from seiswatch_detectors.foreshock import ClusterAlerting, against_usual, larger_event_threshold, name_cluster, severity
from seiswatch_detectors.odds import logistic, logit, short_of_certain
from seiswatch_detectors.statements import Claim, Concern, Forecast, Outcome, Signal, Statement
from seiswatch_detectors.times import DAY, format_minute
from seiswatch_detectors.wording import format_percent

# Each input: its name in a sentence, and the prior standard deviation of its weight. Both models err
# differently on a lone event than on a cluster, so each case has its own weights.
_INPUTS = {
    "single_calibration": ("ETAS's record here", 0.3),
    "single_foreshock": ("the foreshock model", 0.5),
    "calibration": ("ETAS's record here", 0.3),
    "foreshock": ("the foreshock model", 0.5),
    "pairwise": ("the pairwise model", 0.1),
    "bvalue": ("the b-value", 0.1),
    "traffic_light": ("the traffic light", 0.3),
    "sequences": ("the label sequence", 0.1),
    "dissimilarity": ("station dissimilarity", 0.1),
}
_LEARNT_SIZE = 20
_HOLDING_SHARE = 2 / 3
_WORTH_SAYING = 0.02


class EnsembleSettings(ClusterAlerting):
    """ETAS's answer to the foreshock question, corrected by the other detectors. Needs `etas` and `foreshock`."""

    min_magnitude: float | None = Field(default=None, ge=-2, le=9)
    """Stay silent on smaller events. By default it answers whenever `etas` does."""


class _Example(NamedTuple):
    """A forecast as the weights learn from it. ``offset`` is ETAS's log odds."""

    weight: float
    offset: float
    features: tuple[float, ...]


@dataclass(slots=True)
class _State:
    weights: Weights
    precursors: Precursors = field(default_factory=Precursors)
    settled: int = 0
    # The latest word of the foreshock detector and of ETAS on a cluster, and ETAS's claim.
    foreshock: Signal | None = None
    etas: Signal | None = None
    question: Forecast | None = None
    # Open forecasts by key. Those that the weights will not learn from have None.
    examples: dict[str, _Example | None] = field(default_factory=dict)
    outcomes: list[Outcome] = field(default_factory=list)


class EnsembleDetector(Detector[EnsembleSettings, _State]):
    """logit p = logit p_ETAS + weights · features, with weights learnt from settled forecasts alone."""

    name = "ensemble"
    settings_type = EnsembleSettings
    needs = ("foreshock", "etas")
    follows_sequences = True

    def __init__(self, settings: EnsembleSettings, site: Site) -> None:
        super().__init__(settings, site)
        self.state = _State(Weights([deviation for _, deviation in _INPUTS.values()]))

    def accepts(self, event: Event) -> bool:
        return self.settings.min_magnitude is None or event.reaches(self.settings.min_magnitude)

    def hear(self, signal: Signal) -> None:
        if signal.detector == "foreshock":
            self.state.foreshock = signal
        elif signal.detector != "etas":
            self.state.precursors.hear(signal)
        elif signal.details["kind"] == LARGER_EVENT:
            self.state.etas = signal

    def hear_claim(self, claim: Claim) -> None:
        if claim.detector != "etas" or not isinstance(claim, Forecast | Outcome) or claim.question != LARGER_EVENT:
            return
        if isinstance(claim, Forecast):
            self.state.question = claim
        elif claim.key in self.state.examples:
            self.state.outcomes.append(claim)

    def observe(self, event: Event) -> Sequence[Statement]:
        state = self.state
        foreshock, etas, asked = state.foreshock, state.etas, state.question
        state.foreshock = state.etas = state.question = None
        if foreshock is None or etas is None or etas.details["event_id"] != event.id:
            return ()
        cluster, offset = foreshock.details, logit(etas.value)
        pairwise, size = cluster["pairwise_probability"], cluster["size"]
        models = 1.0, logit(short_of_certain(foreshock.value)) - offset
        features = (
            *((*models, 0.0, 0.0) if size == 1 else (0.0, 0.0, *models)),
            logit(short_of_certain(pairwise)) - logit(short_of_certain(cluster["base_rate"])),
            *state.precursors.features(event.time, event.latitude, event.longitude),
        )
        terms = {name: w * x for name, w, x in zip(_INPUTS, state.weights.mean.tolist(), features, strict=True) if x}
        probability = logistic(offset + sum(terms.values()))
        rivals = {"etas": etas.value, "foreshock": foreshock.value}
        details = {key: cluster[key] for key in ("event_id", "size", "largest_magnitude", "largest_event_id")}
        concern = self._concern(foreshock, probability, etas.value, terms)
        details |= {**rivals, "contributions": terms}
        said: list[Statement] = [
            replace(foreshock, detector=self.name, value=probability, details=details, concern=concern)
        ]
        if asked and asked.key == event.id:
            # A cluster's forecasts share one outcome, so later ones count for less. Most of a large one's are skipped.
            learnt = size <= _LEARNT_SIZE or size % _LEARNT_SIZE == 0
            example = _Example(weight=2 / min(max(size, 2), _LEARNT_SIZE), offset=offset, features=features)
            state.examples[event.id] = example if learnt else None
            alarm = bool(concern and concern.raises)
            said.append(replace(asked, detector=self.name, probability=probability, alarm=alarm, rivals=rivals))
        return said

    @property
    def due(self) -> float:
        return self.state.outcomes[0].time if self.state.outcomes else math.inf

    def advance(self, time: float) -> Sequence[Statement]:
        state, said = self.state, []
        for outcome in state.outcomes:
            if example := state.examples.pop(outcome.key, None):
                state.weights.learn(example.offset, example.features, outcome.happened_at is not None, example.weight)
                state.settled += 1
            said.append(replace(outcome, time=time, detector=self.name))
        state.outcomes = []
        return said

    def status(self, time: float) -> dict[str, Any]:
        state = self.state
        status = {
            "settled": state.settled,
            "weights": dict(zip(_INPUTS, state.weights.mean.tolist(), strict=True)),
            "weight_errors": dict(zip(_INPUTS, (state.weights.covariance.diagonal() ** 0.5).tolist(), strict=True)),
        }
        if not state.settled:
            status["note"] = "No forecast has been settled yet, so the ensemble repeats ETAS."
        return status

    def _concern(self, heard: Signal, probability: float, etas: float, terms: Mapping[str, float]) -> Concern | None:
        cluster = heard.details
        size, largest = cluster["size"], cluster["largest_magnitude"]
        threshold = larger_event_threshold(size, largest, self.settings)
        if threshold is None or probability < _HOLDING_SHARE * threshold:
            return None
        until, place = heard.time + HORIZON_DAYS * DAY, (cluster["latitude"], cluster["longitude"])
        base_rate = cluster["base_rate"]
        ranked = sorted(terms.items(), key=lambda term: -abs(term[1]))
        factors = [
            f"×{math.exp(term):.2f} for {_INPUTS[name][0]}" for name, term in ranked if abs(term) >= _WORTH_SAYING
        ]
        changes = f"its odds are {', '.join(factors)}" if factors else "nothing else has earned any weight"
        summary = (
            f"{name_cluster(size, largest, *place)}: the combined chance of a larger earthquake there by "
            f"{format_minute(until)} is {against_usual(probability, base_rate)}. "
            f"ETAS gives {format_percent(etas)}; {changes}."
        )
        return Concern(
            raises=probability >= threshold,
            until=until,
            severity=severity(probability, largest) if probability > base_rate else "low",
            summary=summary,
            latitude=cluster["latitude"],
            longitude=cluster["longitude"],
            magnitude=largest,
            probability=probability,
            base_rate=base_rate,
        )
