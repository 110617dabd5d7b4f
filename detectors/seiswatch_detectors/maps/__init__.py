"""Gridded rate forecasts: grids, and the models by name.

`maps.evaluation` scores a forecast, and `maps.experiment` compares models over many grids and years. The models of
other packages build on `maps.history`, `maps.magnitudes`, `maps.spreading`, `maps.roc` and `maps.evolution`.
"""

from seiswatch_detectors.maps._forecast import GriddedForecast
from seiswatch_detectors.maps._forecast import require_out_of_sample as require_out_of_sample
from seiswatch_detectors.maps._grid import Grid
from seiswatch_detectors.maps._models import MODELS, forecast_map
from seiswatch_detectors.maps._models import in_magnitude_bins as in_magnitude_bins
from seiswatch_detectors.maps._models import options_type as options_type
from seiswatch_detectors.maps._models import require_model as require_model
from seiswatch_detectors.maps._models import sees_targets as sees_targets
from seiswatch_detectors.maps._request import CellRates as CellRates
from seiswatch_detectors.maps._request import MapRequest
from seiswatch_detectors.maps._request import MapTerms as MapTerms

__all__ = ["MODELS", "Grid", "GriddedForecast", "MapRequest", "forecast_map"]
