"""How pytest's workers share out the tests, and the work that would otherwise be done by each."""

import fcntl
import gc
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from xdist.scheduler import LoadFileScheduling

from tests.support import forking

# The files of each of these sets share costly fixtures, so one worker takes them all.
_KEPT_TOGETHER = (
    ("tests/page/test_demo.py", "tests/page/test_feeds.py"),
    ("tests/page/",),
    ("tests/detectors/foreshock/",),
)
# These have the longest tests. They go first, so that the run ends with short ones and no core is left idle.
_FIRST = ("page", "acceptance", "docs", "replication", "deploy", "service", "engine", "library", "maps", "detectors")


def pytest_addoption(parser):
    parser.addoption("--fork-commands", action="store_true", help="on Linux, fork commands from one loaded process")


def pytest_configure(config):
    if config.option.fork_commands and sys.platform == "linux" and not (config.option.quick or forking.is_on()):
        stack = ExitStack()
        config.add_cleanup(stack.close)
        stack.enter_context(forking.serving())


class _Scheduling(LoadFileScheduling):
    def _split_scope(self, nodeid):
        return next((files[0] for files in _KEPT_TOGETHER if nodeid.startswith(files)), super()._split_scope(nodeid))


def pytest_xdist_make_scheduler(config, log):
    if config.option.dist != "loadfile":
        return None
    config.option.loadscopereorder = False
    return _Scheduling(config, log)


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    def rank(item):
        folder = item.nodeid.removeprefix("tests/").partition("/")[0]
        return _FIRST.index(folder) if folder in _FIRST else len(_FIRST)

    if hasattr(config, "workerinput"):
        items.sort(key=rank)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """All that the imports make lives for good, so the garbage collector skips it. It also runs less often."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(10_000)
        gc.enable()


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    """Workers import each test file in turn, so that on a fresh install only the first compiles what it needs."""
    if not isinstance(collector, pytest.Module):
        return (yield)
    with Path(collector.path).open() as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        return (yield)
