"""The adaptive model: ETAS's form, with each earthquake's kernels set by a small network from its surroundings."""

from seiswatch_detectors.adaptive._fit import better_networks as better_networks
from seiswatch_detectors.adaptive._fit import fit_adaptive
from seiswatch_detectors.adaptive._model import AdaptiveModel

__all__ = ["AdaptiveModel", "fit_adaptive"]
