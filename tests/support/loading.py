"""Short ways to a config and to a store's events."""

import math
from pathlib import Path

from seiswatch.config.reader import ConfigFile
from seiswatch.store.events import scan_events


def config_in(path):
    return ConfigFile.choose(Path(path), None).config


def preset_config(name):
    return ConfigFile.choose(None, name).config


def stored_events(connection, until=math.inf, any_type=False):
    return [event for event, _ in scan_events(connection, -math.inf, until, any_type=any_type)]
