"""A catalog through the engine from start to end. Nothing is delivered."""

from seiswatch.replay.records import INCIDENT_LINK, ReplayInput, ReplayResult
from seiswatch.replay.run import replay_to_files, run_replay

__all__ = ["INCIDENT_LINK", "ReplayInput", "ReplayResult", "replay_to_files", "run_replay"]
