"""A user with no home runs an install that it cannot write."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from seiswatch_detectors._caches import _private_folder
from tests.support.prometheus import installed

ROOT = Path(__file__).parents[2]
PROGRAM = """
import multiprocessing, sys

def compile_and_draw():
    from seiswatch_detectors.spikes import victor_purpura
    import matplotlib
    matplotlib.get_cachedir()
    print(victor_purpura([0.0], [0.5], 1.0), flush=True)

if __name__ == "__main__":
    import numba  # as in a notebook, it has read its settings before the library is imported
    import seiswatch_detectors.spikes.kernels
    worker = multiprocessing.get_context("forkserver").Process(target=compile_and_draw)
    worker.start()
    worker.join()
    sys.exit(worker.exitcode)
"""


@pytest.fixture
def install(tmp_path):
    folder = tmp_path / "install"
    for package in ("daemon/seiswatch", "detectors/seiswatch_detectors"):
        shutil.copytree(ROOT / package, folder / Path(package).name, ignore=shutil.ignore_patterns("__pycache__"))
    (folder / "program.py").write_text(PROGRAM)
    paths = [folder, *folder.rglob("*")]
    for path in paths:
        path.chmod(0o555)
    yield folder
    for path in paths:
        path.chmod(0o755)


def test_a_worker_process_compiles_and_keeps_its_cache_in_a_private_folder(install):
    # Root can write anywhere unless it gives that power up.
    prefix = [] if os.getuid() else [installed("setpriv"), "--bounding-set=-all", "--inh-caps=-all"]
    with tempfile.TemporaryDirectory() as temporary:  # short enough for the fork server's socket
        environment = {"TMPDIR": temporary, "HOME": str(install / "nonexistent")}
        command = [*prefix, sys.executable, "program.py"]
        done = subprocess.run(command, cwd=install, env=environment, capture_output=True, text=True)
        assert (done.returncode, done.stdout, done.stderr) == (0, "0.5\n", "")
        [cache] = {path.parents[2] for path in Path(temporary).rglob("*.nbi")}
        assert (cache.name, cache.stat().st_mode & 0o777) == (f"seiswatch-cache-{os.getuid()}", 0o700)


@pytest.mark.parametrize("kind", ["open to all", "a link", "a file"])
def test_a_folder_that_another_user_could_have_filled_is_not_used(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    usual = _private_folder()
    assert _private_folder() == usual
    if kind == "open to all":
        usual.chmod(0o777)
    elif kind == "a link":
        usual.symlink_to(usual.rename(tmp_path / "elsewhere"))
    else:
        usual.rmdir()
        usual.touch(0o600)
    other = _private_folder()
    assert other != usual
    assert other.stat().st_mode & 0o777 == 0o700
