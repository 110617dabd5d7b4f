"""Commands that are forked from one process, which has loaded the modules, kernels and towns for all of them.

A fresh interpreter takes seconds over that, and the tests start over a hundred. A forked command is still a process of
its own, with its own arguments, environment, files, signals and exit status. `pytest --fork-commands` turns this on.
"""

import fcntl
import gc
import json
import multiprocessing.util
import os
import pkgutil
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

_ADDRESS = "SEISWATCH_TEST_FORKS"
_MOST_BYTES, _MOST_FILES = 2**20, 16
_RUN_WHEN_IMPORTED = ("seiswatch.__main__", "seiswatch.jobs.warming")
_IMPORTED_LATE = ("matplotlib.backends.backend_agg", "matplotlib.backends.backend_svg", "scipy.stats")


@contextmanager
def serving():
    """Within this, `is_on` holds here and in the processes started from here."""
    with tempfile.TemporaryDirectory(prefix="forks-") as folder, _new_socket() as listener:
        listener.bind(address := f"{folder}/socket")
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-m", __name__, str(listener.fileno())],
            cwd=Path(__file__).parents[2],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
        )
        listener.close()
        os.environ[_ADDRESS] = address
        try:
            yield
        finally:
            del os.environ[_ADDRESS]
            server.terminate()
            server.communicate()


def is_on():
    return _ADDRESS in os.environ


class Forked:
    """Like `subprocess.Popen`, for ``python -m seiswatch`` with these arguments. It writes to two open files."""

    def __init__(self, arguments, env, stdout, stderr):
        self.args, self.returncode = arguments, None
        self._channel = _new_socket()
        self._channel.connect(os.environ[_ADDRESS])
        with Path(os.devnull).open() as nothing:
            _send(self._channel, arguments, env, {0: nothing.fileno(), 1: stdout.fileno(), 2: stderr.fileno()})
        self.pid = int(self._channel.recv(_MOST_BYTES))

    def poll(self):
        with suppress(subprocess.TimeoutExpired):
            return self.wait(0)

    def wait(self, timeout=None):
        if self.returncode is None:
            ending = select.poll()
            ending.register(self._channel, select.POLLIN)
            if not ending.poll(None if timeout is None else 1000 * timeout):
                raise subprocess.TimeoutExpired(self.args, timeout)
            self.returncode = int(self._channel.recv(_MOST_BYTES))
            self._channel.close()
        return self.returncode

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def terminate(self):
        self.send_signal(signal.SIGTERM)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def _new_socket():
    return socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)


def _send(channel, arguments, env, files):
    """``files`` gives, for each number that the other process is to have open, the number that is open here."""
    request = json.dumps([arguments, dict(env), str(Path.cwd()), [*files]])
    socket.send_fds(channel, [request.encode()], [*files.values()])


def _take_on(channel):
    """Take the environment, folder and files that `_send` gave, and return its arguments. End if none come."""
    with channel:
        request, files, _, _ = socket.recv_fds(channel, _MOST_BYTES, _MOST_FILES)
    if not request:
        os._exit(0)
    arguments, env, folder, numbers = json.loads(request)
    aside = [fcntl.fcntl(file, fcntl.F_DUPFD, max(numbers) + 1) for file in files]
    for file in files:
        os.close(file)
    for file, number in zip(aside, numbers, strict=True):
        os.dup2(file, number)
        os.close(file)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(folder)
    tempfile.tempdir = None
    return arguments


def _load():
    gc.disable()
    for package in map(import_module, ("seiswatch", "seiswatch_detectors")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if module.name not in _RUN_WHEN_IMPORTED:
                import_module(module.name)
    for name in _IMPORTED_LATE:
        import_module(name)
    from seiswatch.places import load_towns
    from seiswatch_detectors.contract import Region
    from seiswatch_detectors.pipeline import Pipeline

    names = ("foreshock", "dissimilarity", "etas", "adaptive", "ensemble")
    for detector in Pipeline(Region("forking"), {name: {} for name in names}).detectors.values():
        detector.warm_up()
    load_towns()
    gc.collect()
    gc.freeze()
    gc.enable()


def _fork_for_each_caller(listener):
    """Returns only in a child, with the connection to its caller. The server ends when its standard input does."""
    with listener:
        while listener in select.select([listener, sys.stdin], [], [])[0]:
            channel, _ = listener.accept()
            if os.fork() == 0:
                return channel
            channel.close()
            with suppress(ChildProcessError):
                while os.waitpid(-1, os.WNOHANG)[0]:
                    pass
    sys.exit()


def _fork_and_report(channel):
    """Returns only in the child. The parent tells the caller the child's id, and later its exit status."""
    if pid := os.fork():
        with suppress(OSError):
            channel.send(b"%d" % pid)
            channel.send(b"%d" % os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
        os._exit(0)


def _keep_a_spare():
    """The daemon starts a fork server for its workers. A child that is forked before the command runs becomes that."""
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    if (spare := os.fork()) == 0:
        ours.close()
        exec(_take_on(theirs)[-1], {})
        sys.exit()
    theirs.close()
    spawn = multiprocessing.util.spawnv_passfds

    def spawn_or_use_the_spare(path, arguments, files):
        if not str(arguments[-1]).startswith("from multiprocessing.forkserver import main"):
            return spawn(path, arguments, files)
        multiprocessing.util.spawnv_passfds = spawn
        with ours:
            _send(ours, arguments[-1:], os.environ, {file: file for file in files})
        return spare

    multiprocessing.util.spawnv_passfds = spawn_or_use_the_spare


def _serve():
    listener = socket.socket(fileno=int(sys.argv[1]))
    _load()
    channel = _fork_for_each_caller(listener)
    _fork_and_report(channel)
    sys.argv[1:] = _take_on(channel)
    sys.stdout = os.fdopen(1, "w", closefd=False)
    sys.stderr = os.fdopen(2, "w", buffering=1, errors="backslashreplace", closefd=False)
    _keep_a_spare()
    runpy.run_module("seiswatch", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _serve()
