"""A rate model on a stream of earthquakes: what the `etas` and `adaptive` detectors share."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.borders import distance_outside_km, reach_km, widened
from seiswatch_detectors.clusters import LINK_KM
from seiswatch_detectors.contract import Site
from seiswatch_detectors.etas._aftershocks import Active, Aftershocks
from seiswatch_detectors.etas._claims import OpenForecasts
from seiswatch_detectors.etas._decay import Decay, ExpectedAftershocks
from seiswatch_detectors.etas._model import background_in
from seiswatch_detectors.etas._ordinary import MIN_HISTORY_DAYS, LearntBackground, MappedBackground
from seiswatch_detectors.etas._outlook import describe, outlook_for
from seiswatch_detectors.etas._rates import RateModel, Triggered
from seiswatch_detectors.etas._settings import AftershockSettings
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import EARTH_RADIUS_KM
from seiswatch_detectors.statements import Statement
from seiswatch_detectors.times import format_time
from seiswatch_detectors.vectors import unit_vector

_APART_RANGE_KM = (10.0, LINK_KM)


@dataclass(slots=True)
class LiveState:
    """``region`` is what ETAS expects of the region's own earthquakes."""

    region: ExpectedAftershocks
    active: Active
    learnt: LearntBackground = field(default_factory=LearntBackground)


class LiveForecaster:
    """Follows a region's sequences, its background and its ETAS rate. All that changes is in a `LiveState`."""

    def __init__(self, site: Site, name: str, model: RateModel, settings: AftershockSettings) -> None:
        self._site, self._name, self._model, self._parameters = site, name, model, model.etas.parameters
        self._decay, self._aftershocks = Decay(self._parameters), Aftershocks(site, name, model, settings)
        areas = site.area, widened(site.area, site.margin_km)
        own, around = (background_in(model.etas.model, area, model.min_magnitude) for area in areas)
        self._mapped = MappedBackground(around, own.per_day) if own and around else None
        self._apart_km = float(np.clip(3 * math.sqrt(self._parameters.d_km2), *_APART_RANGE_KM))

    def new_state(self) -> LiveState:
        forecasts = OpenForecasts(self._site.name, self._name, self._model.min_magnitude)
        return LiveState(self._decay.expected(-math.inf), Active(forecasts))

    def warm_up(self) -> None:
        outlook_for(self._model.etas.sequence_parameters)

    def background_within(self, state: LiveState, event: Event, radius_km: float) -> float | None:
        """The background's earthquakes a day around an event; None while it is not known."""
        return (self._mapped or state.learnt).per_day_within(_point(event), radius_km, event.time)

    def observe(self, state: LiveState, event: Event, triggered: Triggered, in_region: bool) -> list[Statement]:
        zone_rate = None
        if self._aftershocks.is_large(event):
            zone_rate = self.background_within(state, event, self._aftershocks.tracker.radius_km(event.magnitude))
        if event.reaches(self._model.min_magnitude):
            if in_region:
                self._decay.add(state.region, event.time, self._parameters.offspring_within(math.inf, event.magnitude))
            if not self._mapped:
                state.learnt.offer(_point(event), event.time, self._apart_km, in_region)
        return self._aftershocks.observe(state.active, event, triggered, zone_rate)

    def advance(self, state: LiveState, time: float) -> list[Statement]:
        return self._aftershocks.advance(state.active, time)

    def status(self, state: LiveState, time: float) -> dict[str, Any]:
        """``rate_per_day`` is ETAS's conditional intensity for the region, at the cut-off."""
        model, background = self._model, (self._mapped or state.learnt).per_day(time)
        triggered = float(self._decay.remaining(state.region, max(time, state.region.time)) @ self._decay.per_day)
        sequences = [each for each in state.active.sequences if self._reaches_region(each.mainshock)]
        status = {
            "rate_per_day": triggered + (background or 0.0),
            "background_per_day": background or 0.0,
            "active_sequences": len(sequences),
            "min_magnitude": model.min_magnitude,
            "model": model.training.model_dump(mode="json", include={"source", "since", "until"}),
            "sequences": [
                {"subject": each.subject, "issued": format_time(each.issued), **describe(each, each.table)}
                for each in sequences
                if each.table is not None
            ],
        }
        notes = []
        if time < model.trained_until:
            notes.append(
                f"Nothing is scored before {format_time(model.trained_until)[:10]}, when the model's training ends."
            )
        if model.etas.model.background and not self._mapped:
            notes.append("The model was fitted elsewhere, so its background is not used; one is being learnt.")
        elif background is None:
            notes.append(f"The background rate is left out until {MIN_HISTORY_DAYS} days of events have been seen.")
        return status | {"note": " ".join(notes)} if notes else status

    def _reaches_region(self, shock: Event) -> bool:
        """False for a shock in the margin that is too small or too far away to concern the region."""
        return distance_outside_km(self._site.area, shock.latitude, shock.longitude) <= reach_km(shock.magnitude)


def _point(event: Event) -> Floats:
    return EARTH_RADIUS_KM * np.array(unit_vector(event.latitude, event.longitude))
