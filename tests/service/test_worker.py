import asyncio
import multiprocessing
import os
import time

import pytest

from seiswatch.engine.hosts import JobError
from seiswatch.jobs.worker import Worker
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.times import parse_time
from tests.delivery.harness import until


async def test_a_job_runs_elsewhere_and_its_failures_come_back():
    worker = Worker()
    assert await worker.run(os.getpid) != os.getpid()
    with pytest.raises(InputError, match="not a time"):
        await worker.run(parse_time, "noon")
    with pytest.raises(JobError, match="ZeroDivisionError"):
        await worker.run(divmod, 1, 0)
    with pytest.raises(JobError, match="died"):
        await worker.run(os._exit, 3)


async def test_cancelling_kills_the_job():
    await until(lambda: not multiprocessing.active_children())
    job = asyncio.create_task(Worker().run(time.sleep, 3600))
    await until(multiprocessing.active_children)
    job.cancel()
    await until(lambda: not multiprocessing.active_children())
