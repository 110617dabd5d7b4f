"""The ETAS detector."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.borders import distance_outside_km, reach_km, widened
from seiswatch_detectors.clusters import LARGER_EVENT, LINK_KM
from seiswatch_detectors.contract import Detector, Site
from seiswatch_detectors.etas._aftershocks import Active, Aftershocks
from seiswatch_detectors.etas._decay import Debt, Decay
from seiswatch_detectors.etas._larger import LargerEvent
from seiswatch_detectors.etas._model import background_in, load_model
from seiswatch_detectors.etas._ordinary import MIN_HISTORY_DAYS, LearntBackground, MappedBackground
from seiswatch_detectors.etas._outlook import describe
from seiswatch_detectors.etas._promises import Promises
from seiswatch_detectors.etas._sequence import SequenceLaws
from seiswatch_detectors.etas._settings import EtasSettings
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import EARTH_RADIUS_KM
from seiswatch_detectors.statements import Claim, Forecast, Outcome, Signal, Statement
from seiswatch_detectors.times import format_time
from seiswatch_detectors.vectors import unit_vector

_DEFAULT_MIN_MAGNITUDE = 3.0
_DEFAULT_MAINSHOCK_MAGNITUDE = 5.0
_MAINSHOCK_MARGIN = 1.5
_APART_RANGE_KM = (10.0, LINK_KM)


@dataclass(slots=True)
class _State:
    region: Debt
    active: Active
    learnt: LearntBackground = field(default_factory=LearntBackground)
    clusters: dict[str, Debt] = field(default_factory=dict)
    # From the foreshock detector: its last signal and forecast, and its outcomes of forecasts that ETAS matched.
    cluster_signal: Signal | None = None
    question: Forecast | None = None
    matched: dict[str, None] = field(default_factory=dict)
    outcomes: list[Outcome] = field(default_factory=list)


class EtasDetector(Detector[EtasSettings, _State]):
    """Aftershock forecasts and the current rate; beside the foreshock detector, ETAS's answer to its question."""

    name = "etas"
    settings_type = EtasSettings
    follows_sequences = True

    def __init__(self, settings: EtasSettings, site: Site) -> None:
        super().__init__(settings, site)
        model = self.model = load_model(settings.model)
        cutoff = settings.min_magnitude
        if cutoff is None:
            cutoff = model.parameters.min_magnitude if settings.model else _DEFAULT_MIN_MAGNITUDE
        mainshock_magnitude = settings.mainshock_magnitude
        if mainshock_magnitude is None:
            mainshock_magnitude = max(_DEFAULT_MAINSHOCK_MAGNITUDE, cutoff + _MAINSHOCK_MARGIN)
        self.min_magnitude, self._claims_from = cutoff, model.training.until.timestamp()
        self._parameters = parameters = model.parameters.at_cutoff(cutoff)
        self._decay, self._larger = Decay(parameters), LargerEvent(parameters)
        laws = SequenceLaws(model.sequence_parameters.at_cutoff(cutoff), settings.incompleteness_offset)
        self._aftershocks = Aftershocks(
            site, self.name, laws, mainshock_magnitude, settings.hold_probability, self._claims_from
        )
        own, around = (background_in(model, area, cutoff) for area in (site.area, widened(site.area, site.margin_km)))
        self._mapped = MappedBackground(around, own.per_day) if own and around else None
        self._apart_km = float(np.clip(3 * math.sqrt(parameters.d_km2), *_APART_RANGE_KM))
        self.state = _State(self._decay.debt(-math.inf), Active(Promises(site.name, self.name, cutoff)))

    def accepts(self, event: Event) -> bool:
        return event.reaches(self.min_magnitude) and event.within_depth(self.settings.max_depth_km)

    def hear(self, signal: Signal) -> None:
        if signal.detector == "foreshock":
            self._larger.merge(self.state.clusters, signal)
            self.state.cluster_signal = signal

    def hear_claim(self, claim: Claim) -> None:
        if claim.detector != "foreshock":
            return
        if isinstance(claim, Forecast) and claim.question == LARGER_EVENT:
            self.state.question = claim
        elif isinstance(claim, Outcome) and claim.question == LARGER_EVENT and claim.key in self.state.matched:
            del self.state.matched[claim.key]
            fate = claim.key, claim.group, claim.happened_at
            self.state.outcomes.append(Outcome(claim.time, claim.region, self.name, LARGER_EVENT, *fate))

    def observe(self, event: Event) -> Sequence[Statement]:
        state = self.state
        point = EARTH_RADIUS_KM * np.array(unit_vector(event.latitude, event.longitude))
        if in_region := self.site.holds(event.latitude, event.longitude):
            self._decay.add(state.region, event.time, self._parameters.offspring_within(math.inf, event.magnitude))
        zone_rate = None
        if self._aftershocks.is_large(event):
            radius_km = self._aftershocks.laws.radius_km(event.magnitude)
            zone_rate = self._background.per_day_within(point, radius_km, event.time)
        said = self._aftershocks.observe(state.active, event, zone_rate)
        if state.cluster_signal and state.cluster_signal.details["event_id"] == event.id:
            said += self._answer(event, point, state.cluster_signal)
        state.cluster_signal = state.question = None
        if not self._mapped:
            state.learnt.offer(point, event.time, self._apart_km, in_region)
        return said

    @property
    def due(self) -> float:
        return self.state.outcomes[0].time if self.state.outcomes else self.state.active.due

    def advance(self, time: float) -> Sequence[Statement]:
        outcomes, self.state.outcomes = self.state.outcomes, []
        return [*outcomes, *self._aftershocks.advance(self.state.active, time)]

    def status(self, time: float) -> dict[str, Any]:
        """``rate_per_day`` is the region's conditional intensity at the cut-off."""
        region, background = self.state.region, self._background.per_day(time)
        triggered = float(self._decay.owed(region, max(time, region.time)) @ self._decay.per_day)
        sequences = [each for each in self.state.active.sequences if self._reaches_region(each.mainshock)]
        status = {
            "rate_per_day": triggered + (background or 0.0),
            "background_per_day": background or 0.0,
            "active_sequences": len(sequences),
            "min_magnitude": self.min_magnitude,
            "model": self.model.training.model_dump(mode="json", include={"source", "since", "until"}),
            "sequences": [
                {"subject": each.subject, "issued": format_time(each.issued), **describe(each, each.table)}
                for each in sequences
                if each.table is not None
            ],
        }
        notes = []
        if time < self._claims_from:
            notes.append(
                f"Nothing is scored before {self.model.training.until:%Y-%m-%d}, when the model's training ends."
            )
        if self.model.background and not self._mapped:
            notes.append("The model was fitted elsewhere, so its background is not used; one is being learnt.")
        elif background is None:
            notes.append(f"The background rate is left out until {MIN_HISTORY_DAYS} days of events have been seen.")
        return status | {"note": " ".join(notes)} if notes else status

    @property
    def _background(self) -> MappedBackground | LearntBackground:
        return self._mapped or self.state.learnt

    def _reaches_region(self, shock: Event) -> bool:
        """False for a shock in the margin that is too small or too far away to concern the region."""
        return distance_outside_km(self.site.area, shock.latitude, shock.longitude) <= reach_km(shock.magnitude)

    def _answer(self, event: Event, point: Floats, heard: Signal) -> list[Statement]:
        state, size, largest = self.state, heard.details["size"], heard.details["largest_magnitude"]
        background = self._background.per_day_within(point, LINK_KM, event.time) or 0.0
        probability = self._larger.answer(state.clusters[heard.subject], event.magnitude, largest, background)
        details = {"kind": LARGER_EVENT, "event_id": event.id, "size": size, "largest_magnitude": largest}
        said: list[Statement] = [Signal(event.time, self.site.name, self.name, heard.subject, probability, details)]
        if (asked := state.question) and asked.key == event.id and event.time >= self._claims_from:
            state.matched[event.id] = None
            names, rivals = (event.time, self.site.name, self.name), {"foreshock": asked.probability}
            said.append(
                Forecast(*names, LARGER_EVENT, event.id, asked.until, probability, asked.base_rate, False, size, rivals)
            )
        return said
