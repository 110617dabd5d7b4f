"""Catalogs simulated from ETAS, where there is nothing more to find: gains in nats an event."""

import numpy as np

from benchmarks.skill.adaptive.common import gain, verdict, worded
from seiswatch_detectors.adaptive import AdaptiveModel, fit_adaptive
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.etas import EtasParameters, EtasRates, fit_etas, simulate
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.rates.background import Background
from seiswatch_detectors.rates.likelihood import likelihood
from seiswatch_detectors.times import DAY, parse_time

COLUMNS = ("Events fitted", "ETAS's share", "Over the true model", "Over a fitted ETAS", "Target", "Over the bundled")
BOX, START = Box(south=32, north=38, west=-121, east=-114), parse_time("2010-01-01")
PARAMETERS = EtasParameters(max_magnitude=7, productivity=0.15)
TEST_DAYS = 2000


def rows():
    for seed, days in enumerate((200, 1000, 4000)):
        events = simulate(BOX, START, days + TEST_DAYS, np.random.default_rng(seed), parameters=PARAMETERS)
        cut = START + days * DAY
        adaptive, etas = fit_adaptive(events, 2.5, until=cut), fit_etas(events, 2.5, until=cut)
        truth = etas.model_copy(
            update={"parameters": PARAMETERS, "background": Background(box=BOX, per_day=1, kernels=())}
        )
        models = (
            AdaptiveRates(adaptive),
            EtasRates(truth, 2.5),
            EtasRates(etas, 2.5),
            AdaptiveRates(AdaptiveModel.general(), 2.5),
        )
        ours, *others = (likelihood(model, events, cut) for model in models)
        over_truth, over_etas, over_bundled = (gain(ours, other) for other in others)
        yield (
            f"{adaptive.training.events:,}",
            f"{adaptive.etas_share:.0%}",
            worded(over_truth, 3),
            worded(over_etas, 3),
            verdict(over_truth.low <= 0 and over_etas.estimate > -0.03),
            worded(over_bundled, 3),
        )
