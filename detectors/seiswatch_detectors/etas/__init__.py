"""The space-time ETAS model."""

from seiswatch_detectors.etas._decay import Decay as Decay
from seiswatch_detectors.etas._decay import ExpectedAftershocks as ExpectedAftershocks
from seiswatch_detectors.etas._fit import fit_etas
from seiswatch_detectors.etas._larger import LargerEvent as LargerEvent
from seiswatch_detectors.etas._map import EtasMapOptions as EtasMapOptions
from seiswatch_detectors.etas._map import etas_map as etas_map
from seiswatch_detectors.etas._model import EtasModel
from seiswatch_detectors.etas._model import load_model as load_model
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.etas._rates import EtasRates as EtasRates
from seiswatch_detectors.etas._simulate import add_picks as add_picks
from seiswatch_detectors.etas._simulate import simulate

__all__ = ["EtasModel", "EtasParameters", "fit_etas", "simulate"]
