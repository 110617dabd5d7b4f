"""The adaptive model: ETAS's form, with each earthquake's kernels set by a small network from its surroundings."""

from seiswatch_detectors.adaptive._detector import AdaptiveDetector as AdaptiveDetector
from seiswatch_detectors.adaptive._fit import fit_adaptive
from seiswatch_detectors.adaptive._map import adaptive_map as adaptive_map
from seiswatch_detectors.adaptive._model import AdaptiveModel
from seiswatch_detectors.adaptive._settings import AdaptiveMapOptions as AdaptiveMapOptions
from seiswatch_detectors.adaptive._settings import AdaptiveSettings as AdaptiveSettings

__all__ = ["AdaptiveModel", "fit_adaptive"]
