"""One catalog, split for training and validation, and the parts of a model that are fitted on it."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import count

import numpy as np

from seiswatch_detectors.adaptive._examples import DescribedCatalog
from seiswatch_detectors.adaptive._model import AdaptiveModel, Validation, stored
from seiswatch_detectors.adaptive._network import Weights
from seiswatch_detectors.adaptive._tuning import STEPS, Split, tune_instant, tune_period
from seiswatch_detectors.adaptive.rates import AdaptiveRates, network_kernels, weights_of
from seiswatch_detectors.coverage import covered_since
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas import EtasModel, EtasRates, fit_etas, load_model
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.maps.history import covered_until
from seiswatch_detectors.progress import Progress
from seiswatch_detectors.rates.intensities import Intensities, intensities
from seiswatch_detectors.rates.model import Training
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY, YEAR

MIN_EVENTS = 250

_HELD_OUT_SHARE = 0.2
_HELD_OUT_RANGE = (50, 5000)
_ENOUGH_UNSEEN = 1000  # with so many, only events that the starting model has not seen are held out
_LEAD_IN_SECONDS = 20 * YEAR


class LocalFit:
    """A catalog split for training and validation. Days count from ``since``."""

    def __init__(
        self, events: Sequence[Event], start: AdaptiveRates, since: float, until: float, unseen_from: float = -math.inf
    ) -> None:
        if since >= until:
            raise InputError("the fit's period must start before it ends")
        self._start, self._cutoff = start, start.min_magnitude
        used = (e for e in events if e.reaches(start.trigger_magnitude) and since - _LEAD_IN_SECONDS <= e.time < until)
        self._events = sorted(used, key=event_order)
        large = [event for event in self._events if event.reaches(self._cutoff)]
        if large:  # time that the catalog does not cover would pass for quiet
            since = max(since, covered_since(np.array([event.time for event in large])))
            until = min(until, covered_until(large, until, grace_days=1) + 1)
        times = [event.time for event in large if event.time >= since]
        if len(times) < MIN_EVENTS:
            raise InputError(
                f"an adaptive fit needs {MIN_EVENTS} events of M{self._cutoff:g} or more and the period has "
                f"{len(times)}; lower the magnitude, lengthen the period or use the bundled model"
            )
        held_out = max(times[-min(int(_HELD_OUT_SHARE * len(times)), _HELD_OUT_RANGE[1])], unseen_from)
        if sum(time >= start.trained_until for time in times) >= _ENOUGH_UNSEEN:
            held_out = max(held_out, start.trained_until)
        if held_out - since < DAY or sum(time >= held_out for time in times) < _HELD_OUT_RANGE[0]:
            raise InputError("the events span too short a time to hold the later ones out")
        self.since, self.held_out, self.until, self._count = since, held_out, until, len(times)
        self._split = Split(since=0.0, held_out=(held_out - since) / DAY, until=(until - since) / DAY)
        self._catalog = DescribedCatalog.of(Shocks.of(self._events, since), self._cutoff)
        self._targets = self._catalog.shocks.take(self._catalog.targets(self._split.held_out, self._split.until))

    def networks(self, source: str, progress: Progress) -> tuple[AdaptiveModel, Intensities]:
        """A model of the two networks alone, and the rates at the held-out events from before it learnt from those."""
        start, rng, steps = self._start.model, np.random.default_rng(0), count(1)
        arguments = self._catalog, self._split, rng, lambda: progress(next(steps), STEPS)
        instant = tune_instant(weights_of(start.instant_network), *arguments)
        period = tune_period(weights_of(start.period_network), *arguments)
        before = self._network_intensities(weights_of(start.instant_network))
        after = self._network_intensities(instant.validated) if instant.steps else before
        until, score = datetime.fromtimestamp(self.until, UTC), float(after.log_likelihood.mean())
        model = AdaptiveModel(
            training=Training(
                source=source,
                since=datetime.fromtimestamp(self.since, UTC),
                until=until,
                events=self._count,
                iterations=max(instant.steps, 1),
                converged=True,
                log_likelihood=score,
            ),
            trained_until=max(until, start.trained_until),
            min_magnitude=self._cutoff,
            trigger_magnitude=self._start.trigger_magnitude,
            validation=Validation(
                since=datetime.fromtimestamp(self.held_out, UTC),
                events=len(self._targets.day),
                fitted=score,
                start=float(before.log_likelihood.mean()),
            ),
            instant_network=stored(instant.final),
            period_network=stored(period.final),
        )
        return model, after

    def etas_model(self, until: float, source: str) -> EtasModel:
        """A fit that can forecast or, failing that, the general parameters with this catalog's background."""
        fitted = fit_etas(self._events, self._cutoff, since=self.since, until=until, source=source)
        if fitted.branching_ratio < 1:
            return fitted
        general = EtasRates(load_model(None), self._cutoff)
        earlier = [event for event in self._events if event.time < until and event.reaches(self._cutoff)]
        return EtasModel(
            training=general.training,
            parameters=general.parameters,
            sequence_parameters=general.sequence_parameters,
            background=general.background_before(earlier, until),
        )

    def etas_intensities(self, model: EtasModel) -> Intensities:
        etas = EtasRates(model, self._cutoff)
        terms, background = etas.kernels(self._catalog.shocks), etas.background_before((), self.held_out)
        return intensities(terms, background, 1.0, self._targets, self._split.held_out)

    def _network_intensities(self, weights: Weights) -> Intensities:
        kernels = network_kernels(weights, self._catalog.shocks, self._catalog.around, self._cutoff)
        return intensities([kernels], None, 0.0, self._targets, self._split.held_out)
