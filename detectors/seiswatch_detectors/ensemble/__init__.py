"""Will a larger earthquake follow? One model for all regions, from a cluster and the activity around it."""

from seiswatch_detectors.ensemble._detector import EnsembleDetector as EnsembleDetector
from seiswatch_detectors.ensemble._settings import EnsembleSettings as EnsembleSettings
