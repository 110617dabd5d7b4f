"""Single-link clusters (Frohlich and Davis 1990), and the question that is asked of them."""

from seiswatch_detectors.clusters._chance import DECAY_DAYS as DECAY_DAYS
from seiswatch_detectors.clusters._chance import LargerChance
from seiswatch_detectors.clusters._cluster import Cluster as Cluster
from seiswatch_detectors.clusters._cluster import unite as unite
from seiswatch_detectors.clusters._linking import KM_PER_DAY as KM_PER_DAY
from seiswatch_detectors.clusters._linking import LINK_KM as LINK_KM
from seiswatch_detectors.clusters._linking import Joining as Joining
from seiswatch_detectors.clusters._linking import SingleLink as SingleLink
from seiswatch_detectors.clusters._linking import single_link_labels
from seiswatch_detectors.clusters._question import HORIZON_DAYS as HORIZON_DAYS
from seiswatch_detectors.clusters._question import LARGER_EVENT as LARGER_EVENT
from seiswatch_detectors.clusters._question import OpenQuestions as OpenQuestions

__all__ = ["LargerChance", "single_link_labels"]
