"""Is this cluster a foreshock sequence? After Nomura and Ogata, and Ogata, Utsu and Katsura (1996)."""

from seiswatch_detectors.foreshock._base_rates import BaseRates as BaseRates
from seiswatch_detectors.foreshock._comparison import Comparison as Comparison
from seiswatch_detectors.foreshock._comparison import compare_with_simulated as compare_with_simulated
from seiswatch_detectors.foreshock._concern import Chance as Chance
from seiswatch_detectors.foreshock._concern import cluster_concern as cluster_concern
from seiswatch_detectors.foreshock._concern import larger_event_threshold as larger_event_threshold
from seiswatch_detectors.foreshock._detector import ForeshockDetector as ForeshockDetector
from seiswatch_detectors.foreshock._features import MAX_SCORED_SIZE as MAX_SCORED_SIZE
from seiswatch_detectors.foreshock._fit import TrainingCatalog, fit_foreshock
from seiswatch_detectors.foreshock._forecaster import first_event_probability
from seiswatch_detectors.foreshock._held_out import HeldOut as HeldOut
from seiswatch_detectors.foreshock._held_out import compare_with_bundled as compare_with_bundled
from seiswatch_detectors.foreshock._logistic import regress as regress
from seiswatch_detectors.foreshock._model import ForeshockModel
from seiswatch_detectors.foreshock._probabilities import combine_probabilities, target_share
from seiswatch_detectors.foreshock._refit import HELD_OUT_SHARE as HELD_OUT_SHARE
from seiswatch_detectors.foreshock._settings import DEFAULT_MIN_MAGNITUDE as DEFAULT_MIN_MAGNITUDE
from seiswatch_detectors.foreshock._settings import ClusterAlerting as ClusterAlerting
from seiswatch_detectors.foreshock._settings import ForeshockSettings
from seiswatch_detectors.foreshock._statements import cluster_forecast as cluster_forecast
from seiswatch_detectors.foreshock._statements import describe_cluster as describe_cluster
from seiswatch_detectors.foreshock._validation import SizeTable, Validation, validate_foreshock

__all__ = [
    "ForeshockModel",
    "ForeshockSettings",
    "SizeTable",
    "TrainingCatalog",
    "Validation",
    "combine_probabilities",
    "first_event_probability",
    "fit_foreshock",
    "target_share",
    "validate_foreshock",
]
