"""Refit the bundled calibration of outlooks, on the years before 2005.

python -m benchmarks.skill.outlook.calibrate

It needs `pip install '.[bench]'`.
"""

from datetime import UTC, datetime

import autograd.numpy as differentiable
import numpy as np
from autograd import grad
from autograd.scipy.special import logsumexp

from benchmarks.skill.outlook.cases import CUT, OTHER_CUTOFFS, PRESETS, cached, code_digest
from benchmarks.skill.outlook.examples import examples
from benchmarks.skill.outlook.productivity import mainshock_excesses, on_a_grid, without_own_years
from seiswatch_detectors.outlook import calibration
from seiswatch_detectors.outlook.counts import SHAPE
from seiswatch_detectors.times import parse_time

VALIDATION = parse_time("1997-01-01")
HIDDEN, STEPS, BATCH, LEARNING_RATE, DECAY = 16, 2500, 384, 0.01, 3e-3

_Z, _WEIGHTS = calibration.normal_nodes(36)
_TAIL = calibration.upper_tail(_Z)
_PERIOD_WEIGHTS = np.array([1, 2, 1, 0.7])


def load():
    parts = [cached(f"examples {s.name} {code_digest()}", lambda s=s: examples(s)) for s in PRESETS + OTHER_CUTOFFS]
    return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}


def _by_period(data, kind, chosen):
    """A row for each period of each chosen outlook whose outcome is known. First forecasts count double."""
    outlook, period = np.nonzero(data["known"] & chosen[:, None])
    return {
        "inputs": np.hstack([data[f"{kind} inputs"][outlook, period], data["map"][outlook]]),
        "log_rates": np.log(data[f"{kind} modelled"][outlook, period, None] * data["shares"][outlook] + 1e-30),
        "units": calibration.tilted_units(data["magnitudes"], data["leading"][:, None])[outlook],
        "counts": data["counts"][outlook, period],
        "weights": _PERIOD_WEIGHTS[period] * (1 + data["is_first"][outlook]),
    }


def log_likelihood(network, rows):
    """The mean log-likelihood of the counts, up to a constant."""
    shift, spread, tail, tilt = calibration.correction_from(network, rows["inputs"], differentiable)
    by_node = shift[:, None] + spread[:, None] * _Z + tail[:, None] * _TAIL
    logs = (rows["log_rates"] + tilt[:, None] * rows["units"])[..., None] + by_node[:, None]
    counts = rows["counts"][..., None]
    for_dispersion = (counts + SHAPE) * differentiable.log((differentiable.exp(logs) + SHAPE) / (counts + SHAPE))
    by_magnitude = logsumexp(
        counts * (logs - np.log(np.maximum(counts, 1))) - for_dispersion + np.log(_WEIGHTS), axis=-1
    )
    return (by_magnitude.sum(axis=1) * rows["weights"]).sum() / rows["weights"].sum()


def fit(data, kind, until):
    """Adam, with a cosine schedule and a Gaussian prior on the weights."""
    rows, rng = _by_period(data, kind, data["group"] < until), np.random.default_rng(0)
    width = rows["inputs"].shape[1] + 1
    network = [rng.normal(0, 0.2, (width, HIDDEN)), np.zeros((HIDDEN + width, 4))]
    means, squares = [0.0, 0.0], [0.0, 0.0]
    for step in range(1, STEPS + 1):
        batch = rng.integers(len(rows["inputs"]), size=BATCH)
        gradients = grad(log_likelihood)(network, {key: column[batch] for key, column in rows.items()})
        rate = LEARNING_RATE * (1 + np.cos(np.pi * step / STEPS)) / 2 * min(step / 50, 1)
        for layer, gradient in enumerate(gradients):
            gradient[:-1] -= DECAY * network[layer][:-1]
            means[layer] = 0.9 * means[layer] + 0.1 * gradient
            squares[layer] = 0.99 * squares[layer] + 0.01 * gradient**2
            network[layer] += rate * means[layer] / (np.sqrt(squares[layer] / (1 - 0.99**step)) + 1e-8)
    return network


def fit_networks(data, until):
    data = data | {"map": without_own_years(mainshock_excesses(until), data["place"], data["group"])}
    return {kind: fit(data, kind, until) for kind in ("etas", "adaptive")}


def fit_both(data, until):
    cells = on_a_grid(mainshock_excesses(until))
    return {kind: calibration.Calibration(network, cells) for kind, network in fit_networks(data, until).items()}


def main():
    data = load()
    calibration.CalibrationFile(
        trained_until=datetime.fromtimestamp(CUT, UTC),
        outlooks=len(data["group"]),
        networks={kind: [m.round(4).tolist() for m in network] for kind, network in fit_networks(data, CUT).items()},
        productivity=on_a_grid(mainshock_excesses(CUT)).tolist(),
    ).write(calibration.BUNDLED)


if __name__ == "__main__":
    main()
