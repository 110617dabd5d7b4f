"""Long jobs, each in a process of its own: they cannot hold up the daemon, and give all their memory back."""

import asyncio
from collections.abc import Callable
from typing import TypeVar

from seiswatch.engine.hosts import JobError
from seiswatch.jobs.processes import WorkerProcess

__all__ = ["JobError", "Worker"]

T = TypeVar("T")

_NICENESS = 15


class Worker:
    """Runs one job at a time, at low priority. Cancelling kills the job."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()

    async def run(self, job: Callable[..., T], *arguments: object) -> T:
        """``job`` is a module-level function; its arguments and result are pickled."""
        async with self._turn:
            process = WorkerProcess()
            try:
                return await process.run(job, *arguments, niceness=_NICENESS)
            finally:
                process.stop()
