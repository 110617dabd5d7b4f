"""The log-likelihood of a rate model on a catalog, by the rules of EarthquakeNPP (Stockman, Lawson and Werner)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.progress import Progress, quiet
from seiswatch_detectors.rates.model import RateModel
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY, YEAR, format_minute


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
    from seiswatch_detectors.rates.intensities import intensities

    known = sorted((e for e in events if e.time < until and e.reaches(model.trigger_magnitude)), key=event_order)
    earlier = [event for event in known if event.time < since and event.reaches(model.min_magnitude)]
    targets = [event for event in known if event.time >= since and event.reaches(model.min_magnitude)]
    if not targets:
        raise InputError(f"the period has no earthquake of M{model.min_magnitude:g} or more to score")
    background = model.etas.background_before(earlier, since) if model.term_shares[0] else None
    if not (background or earlier):
        raise InputError(f"the model needs earthquakes from before {format_minute(since)} as history; start later")
    # After a stray early date, the first target's wait starts with the period.
    previous = earlier[-1].time if earlier and earlier[-1].time > since - YEAR else min(since, targets[0].time)
    terms = model.kernels(Shocks.of(known, since))
    share, places = model.term_shares[0], Shocks.of(targets, since)
    rates = intensities(terms, background, share, places, (previous - since) / DAY, progress)
    return Likelihood(targets=targets, temporal=rates.temporal, spatial=rates.spatial, expected=rates.expected)
