"""EarthquakeNPP's seven sets: gains in nats an event, over the benchmark's ETAS unless stated."""

import math

import numpy as np

from benchmarks.skill.adaptive.common import benchmark_events, benchmark_models, benchmark_sets, gain, verdict, worded
from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.etas import EtasModel, EtasParameters, EtasRates
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.rates.background import Background, area_km2
from seiswatch_detectors.rates.likelihood import likelihood
from seiswatch_detectors.times import parse_time

COLUMNS = (
    "Set",
    "Events",
    "Our score of their ETAS, less theirs",
    "Fitted",
    "Temporal, spatial",
    "Target",
    "Bundled",
    "Fitted, over our ETAS",
    "Fitted, M4.5+ alone",
)


def published_etas(terms, training):
    """The benchmark's ETAS, whose kernels are not normalised and whose background is uniform, as our model."""
    given = terms["etas_parameters"]
    shape = EtasParameters(
        min_magnitude=terms["min_magnitude"],
        alpha=given["a"] - given["rho"] * given["gamma"],
        c_days=10 ** given["log10_c"],
        omega=given["omega"],
        tau_days=10 ** given["log10_tau"],
        d_km2=10 ** given["log10_d"],
        gamma=given["gamma"],
        rho=given["rho"],
    )
    in_space = math.pi / shape.rho * shape.d_km2**-shape.rho
    in_time = shape.c_days ** (-1 - shape.omega) / float(shape.delay_density(0))
    parameters = shape.replace(productivity=10 ** given["log10_k0"] * in_space * in_time)
    band = Box(south=0, north=10, west=0, east=1)  # only the area of a uniform background matters
    box = band.model_copy(update={"east": terms["area_km2"] / area_km2(band)})
    background = Background(box=box, per_day=10 ** given["log10_mu"] * terms["area_km2"], kernels=())
    return EtasModel(training=training, parameters=parameters, sequence_parameters=parameters, background=background)


def rows():
    gains = []
    for name, terms in benchmark_sets().items():
        (adaptive, etas), cutoff = benchmark_models(name), terms["min_magnitude"]
        models = (
            EtasRates(published_etas(terms, etas.training), cutoff),
            EtasRates(etas, cutoff),
            AdaptiveRates(adaptive),
            AdaptiveRates(AdaptiveModel.general(), cutoff),
        )
        period = parse_time(terms["test_from"]), parse_time(terms["test_until"])
        theirs, own_etas, fitted, bundled = (likelihood(model, benchmark_events(name), *period) for model in models)
        parts = "temporal", "spatial"
        errors = [getattr(theirs, part).mean() - terms["etas_on_this_file"][part] for part in parts]
        gains.append(gain(fitted, theirs))
        target, large = 0.35 if name == "ComCat_25" else 0.30, sum(event.reaches(4.5) for event in fitted.targets)
        yield (
            name,
            f"{len(fitted.targets):,}",
            ", ".join(f"{error:+.4f}" for error in errors),
            worded(gains[-1]),
            ", ".join(f"{(getattr(fitted, part) - getattr(theirs, part)).mean():.2f}" for part in parts),
            f"{target:.2f}, {verdict(gains[-1].estimate >= target)}",
            worded(gain(bundled, theirs)),
            worded(gain(fitted, own_etas)),
            f"{worded(gain(fitted, theirs, 4.5))} on {large}",
        )
    mean = np.mean([each.estimate for each in gains])
    yield "Mean", "", "", f"{mean:.3f}", "", f"0.40, {verdict(mean >= 0.4)}", "", "", ""
