"""Child processes that do the computing, so that nothing they do can hold up or bring down the daemon."""

import asyncio
import ctypes
import fcntl
import functools
import multiprocessing
import multiprocessing.forkserver
import os
import pickle
import signal
import socket
import sys
import threading
import traceback
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from seiswatch.engine.hosts import Activity, JobError
from seiswatch_detectors.errors import InputError

T = TypeVar("T")

WARM_DETECTORS = "_SEISWATCH_WARM_DETECTORS"
_LENGTH_BYTES = 8
_WATCH_SECONDS = 1.0


def preload(modules: Iterable[str], detectors: Iterable[str] = ()) -> None:
    """Start the process from which the children are forked. It loads these modules and detectors for all of them."""
    # The children are the parallel part. Threads within each would only compete, and would not survive the fork.
    for library in ("OPENBLAS", "OMP", "MKL"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")  # or an array that is hardly used yet takes 2 MB in each child
    os.environ[WARM_DETECTORS] = " ".join(detectors)
    multiprocessing.set_forkserver_preload([__name__, *modules, "seiswatch.jobs.warming"])
    with suppress(OSError):
        multiprocessing.forkserver.ensure_running()


class WorkerProcess:
    """One child, started at the first request. It takes one request at a time, and ends when the daemon does."""

    def __init__(self) -> None:
        self._process: BaseProcess | None = None
        self._lifeline: Connection | None = None
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None
        self._activity: Any = multiprocessing.RawArray(ctypes.c_int64, 2)

    async def run(self, job: Callable[..., T], *arguments: object, niceness: int) -> T:
        """Call a module-level function. Its arguments and result are pickled."""
        return await self._ask(("run", job, arguments, niceness), None)

    async def create(self, factory: Callable[..., object], *arguments: object, patience_seconds: float) -> None:
        await self._ask(("create", factory, arguments, 0), patience_seconds)

    async def call(self, method: str, *arguments: object, patience_seconds: float, niceness: int = 0) -> Any:
        return await self._ask(("call", method, arguments, niceness), patience_seconds)

    def kill(self) -> None:
        """Any thread may call this. A request that is waiting then fails."""
        if self._process is not None:
            self._process.kill()

    def stop(self) -> None:
        self.kill()
        if self._lifeline is not None:
            self._lifeline.close()
        if self._streams is not None:
            self._streams[1].close()

    async def _ask(self, request: object, patience_seconds: float | None) -> Any:
        try:
            reader, writer = self._streams or await self._start()
        except (OSError, EOFError) as error:
            raise JobError(f"no process could be started: {error}", "died") from None
        writer.write(_framed(request))
        reply = asyncio.create_task(_read_frame(reader))
        try:
            await self._watch(reply, patience_seconds)
        finally:
            reply.cancel()
        if reply.result() is None:
            raise JobError("its process died, perhaps for lack of memory", "died", self._activity[0])
        result, refusal, failure = pickle.loads(reply.result() or b"")
        if refusal is not None and not self._activity[0]:
            raise InputError(refusal)
        if failure is not None:
            raise JobError(failure, "raised", self._activity[0])
        return result

    async def _watch(self, reply: asyncio.Task[bytes | None], patience_seconds: float | None) -> None:
        """Looks are counted, not seconds, so that a machine that was suspended blames nobody."""
        steps, waited = self._activity[1], 0.0
        while not (await asyncio.wait([reply], timeout=_WATCH_SECONDS))[0]:
            waited = waited + _WATCH_SECONDS if self._activity[1] == steps else 0.0
            steps = self._activity[1]
            if patience_seconds is not None and waited >= patience_seconds:
                raise JobError(f"it gave no answer for {waited:.0f} seconds", "hung", self._activity[0])

    async def _start(self) -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        ours, theirs = socket.socketpair()
        try:
            lifeline, self._lifeline = multiprocessing.Pipe(duplex=False)
            self._process = await asyncio.to_thread(_launch, theirs, lifeline, self._activity)
            self._streams = await asyncio.open_connection(sock=ours, limit=2**22)
        except BaseException:
            ours.close()
            raise
        return self._streams


def _launch(channel: socket.socket, lifeline: Connection, activity: Activity) -> BaseProcess:
    arguments = channel, lifeline, activity
    with channel, lifeline:
        try:
            process: BaseProcess = multiprocessing.get_context("forkserver").Process(
                target=_serve, args=arguments, daemon=True
            )
            process.start()
        except (OSError, EOFError):  # the fork server has no temporary folder for its socket, or died while loading
            os.environ.pop(WARM_DETECTORS, None)
            process = multiprocessing.get_context("spawn").Process(target=_serve, args=arguments, daemon=True)
            process.start()
    return process


def _framed(message: object) -> bytes:
    content = pickle.dumps(message, protocol=5)
    return len(content).to_bytes(_LENGTH_BYTES) + content


async def _read_frame(reader: asyncio.StreamReader) -> bytes | None:
    try:
        return await reader.readexactly(int.from_bytes(await reader.readexactly(_LENGTH_BYTES)))
    except (asyncio.IncompleteReadError, OSError):
        return None


def _serve(channel: socket.socket, lifeline: Connection, activity: Activity) -> NoReturn:
    _end_with(lifeline)
    # Signals sent to the whole group are the daemon's to answer.
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    with suppress(OSError):  # when memory runs out, Linux is to end this process and not the daemon
        Path("/proc/self/oom_score_adj").write_text("1000", encoding="ascii")
    kept: object = None
    with suppress(OSError), channel.makefile("rb") as requests:
        while length := requests.read(_LENGTH_BYTES):
            content = requests.read(int.from_bytes(length))
            try:
                action, target, arguments, niceness = pickle.loads(content)
                if action == "create":
                    kept, result = target(activity, *arguments), None
                else:
                    function = getattr(kept, target) if action == "call" else target
                    result = _thread_of(niceness).submit(function, *arguments).result()
                reply = _framed((result, None, None))
            except Exception as error:
                reply = _framed((None, str(error) if isinstance(error, InputError) else None, traceback.format_exc()))
            channel.sendall(reply)
    os._exit(0)


@functools.cache
def _thread_of(niceness: int) -> ThreadPoolExecutor:
    """A process cannot regain priority that it has given up, but on Linux each thread has its own."""

    def lower_priority() -> None:
        if niceness and sys.platform == "linux":
            os.nice(niceness)

    return ThreadPoolExecutor(1, initializer=lower_priority)


def _end_with(lifeline: Connection) -> None:
    """End when the daemon's end of this pipe closes. Nothing is ever written to it.

    Linux does the killing itself, and so also ends a child that is stopped, or is stuck in compiled code.
    """

    def watch() -> None:
        lifeline.poll(None)
        os._exit(1)

    if sys.platform == "linux":
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    threading.Thread(target=watch, daemon=True).start()
