"""The log-likelihood of a rate model on a catalog, by the rules of EarthquakeNPP (Stockman, Lawson and Werner)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.coverage import covered_since, missing_seconds
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas._background import Background
from seiswatch_detectors.etas._rates import EtasRates, RateModel
from seiswatch_detectors.etas._shocks import Shocks
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.progress import Progress, quiet
from seiswatch_detectors.times import DAY, YEAR, format_minute

BACKGROUND_YEARS = 10

_EVENTS_FOR_BACKGROUND = 10


@dataclass(frozen=True, slots=True)
class Likelihood:
    """The log-likelihood of each target, in nats.

    ``temporal`` is ln R(t) − ∫R since the target before, where R is the rate a day over the whole plane. ``spatial`` is
    ln(rate(t, x) / R(t)), per km². ``expected`` is that integral, the number of earthquakes expected in the wait.
    """

    targets: list[Event]
    temporal: Floats
    spatial: Floats
    expected: Floats


def likelihood(
    model: RateModel, events: Sequence[Event], since: float, until: float = math.inf, progress: Progress = quiet
) -> Likelihood:
    """Score the earthquakes in ``[since, until)`` that reach the model's cut-off. All earlier ones are history."""
    from seiswatch_detectors.etas.intensities import intensities

    known = sorted((e for e in events if e.time < until and e.reaches(model.trigger_magnitude)), key=event_order)
    earlier = [event for event in known if event.time < since and event.reaches(model.min_magnitude)]
    targets = [event for event in known if event.time >= since and event.reaches(model.min_magnitude)]
    if not targets:
        raise InputError(f"the period has no earthquake of M{model.min_magnitude:g} or more to score")
    background = background_before(model.etas, earlier, since) if model.term_shares[0] else None
    if not (background or earlier):
        raise InputError(f"the model needs earthquakes from before {format_minute(since)} as history; start later")
    # After a stray early date, the first target's wait starts with the period.
    previous = earlier[-1].time if earlier and earlier[-1].time > since - YEAR else min(since, targets[0].time)
    terms = model.kernels(Shocks.of(known, since))
    share, places = model.term_shares[0], Shocks.of(targets, since)
    rates = intensities(terms, background, share, places, (previous - since) / DAY, progress)
    return Likelihood(targets=targets, temporal=rates.temporal, spatial=rates.spatial, expected=rates.expected)


def background_before(etas: EtasRates, earlier: Sequence[Event], time: float) -> Background:
    """The model's own background at its cut-off or, for a general model, one learnt from the ten years before."""
    if fitted := etas.model.background:
        scale = float(etas.model.parameters.share_reaching(etas.min_magnitude))
        kernels = tuple((*kernel[:3], scale * kernel[3]) for kernel in fitted.kernels)
        return Background(box=fitted.box, per_day=scale * fitted.per_day, kernels=kernels)
    times = np.array([event.time for event in earlier])
    if np.count_nonzero(times >= time - BACKGROUND_YEARS * YEAR) < _EVENTS_FOR_BACKGROUND:
        raise InputError(
            f"a general ETAS model learns its background from the {BACKGROUND_YEARS} years before "
            f"{format_minute(time)}, and needs {_EVENTS_FOR_BACKGROUND} earthquakes there; start later"
        )
    since = max(covered_since(times), time - BACKGROUND_YEARS * YEAR)
    covered_days = max((time - since - missing_seconds(times, since, time)) / DAY, 1)
    return etas.learn_background(Shocks.of(earlier, time), (since - time) / DAY, 0, covered_days)
