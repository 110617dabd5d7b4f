"""The space-time ETAS model, and what it shares with other rate models: tables, maps, likelihood and continuations."""

from seiswatch_detectors.etas._continuation import continue_catalog as continue_catalog
from seiswatch_detectors.etas._detector import EtasDetector as EtasDetector
from seiswatch_detectors.etas._fit import fit_etas
from seiswatch_detectors.etas._kernels import Kernels as Kernels
from seiswatch_detectors.etas._kernels import Zones as Zones
from seiswatch_detectors.etas._likelihood import background_before as background_before
from seiswatch_detectors.etas._likelihood import likelihood as likelihood
from seiswatch_detectors.etas._live import LiveForecaster as LiveForecaster
from seiswatch_detectors.etas._live import LiveState as LiveState
from seiswatch_detectors.etas._map import EtasMapOptions as EtasMapOptions
from seiswatch_detectors.etas._map import etas_map as etas_map
from seiswatch_detectors.etas._map import rate_map as rate_map
from seiswatch_detectors.etas._model import EtasModel
from seiswatch_detectors.etas._model import Training as Training
from seiswatch_detectors.etas._model import load_model as load_model
from seiswatch_detectors.etas._parameters import EtasParameters
from seiswatch_detectors.etas._rates import DEFAULT_MIN_MAGNITUDE as DEFAULT_MIN_MAGNITUDE
from seiswatch_detectors.etas._rates import PERIOD_DAYS as PERIOD_DAYS
from seiswatch_detectors.etas._rates import EtasRates as EtasRates
from seiswatch_detectors.etas._rates import RateModel as RateModel
from seiswatch_detectors.etas._settings import AftershockSettings as AftershockSettings
from seiswatch_detectors.etas._settings import EtasSettings as EtasSettings
from seiswatch_detectors.etas._shocks import Shocks as Shocks
from seiswatch_detectors.etas._simulate import add_picks as add_picks
from seiswatch_detectors.etas._simulate import simulate

__all__ = ["EtasModel", "EtasParameters", "fit_etas", "simulate"]
