"""The running daemon tells "rebuilding, but live" from "blind"."""

import os
import signal
from dataclasses import replace
from pathlib import Path

from seiswatch.formats import to_message
from tests.engine.california import history
from tests.support.daemon import Daemon, eventually


def children_of(pid):
    return [int(child) for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()]


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def test_a_rebuild_is_ready_and_a_stopped_worker_is_not_and_does_not_outlive_the_daemon(tmp_path):
    events = history(300, days_apart=1)
    config = {"regions": [{"name": "all", "detectors": {"bvalue": {"min_magnitude": 3}}}]}
    with Daemon(tmp_path, config, fresh=True) as daemon:

        def readiness():
            reply = daemon.client.get(f"{daemon.url}/readyz")
            return reply.status_code, reply.json().get("detail")

        daemon.post_events([to_message(event) for event in events])
        daemon.wait_for(lambda: daemon.metric("seiswatch_engine_events_total") == len(events))
        daemon.post_events([to_message(replace(events[0], id="late", time=events[0].time - 60))])
        daemon.wait_for(lambda: readiness() == (200, "all is rebuilding its history, but live"))
        daemon.wait_idle()
        assert (readiness(), daemon.metric("seiswatch_engine_state", state="live")) == ((200, None), 1)

        workers = [worker for server in children_of(daemon.process.pid) for worker in children_of(server)]
        for worker in workers:
            os.kill(worker, signal.SIGSTOP)
        try:
            daemon.wait_for(lambda: readiness() == (503, "catching up with the stored events of all"))
            assert daemon.get("status")["regions"][0]["state"] == "behind"
        finally:
            for worker in workers:
                os.kill(worker, signal.SIGKILL)
        daemon.wait_for(lambda: readiness() == (200, None))
        assert daemon.metric("seiswatch_engine_failures_total") == 1

        daemon.wait_idle()
        helpers = children_of(daemon.process.pid)
        workers = [worker for server in helpers for worker in children_of(server)]
        assert (len(helpers), bool(workers)) == (2, True)  # the fork server and the resource tracker
        for worker in workers:
            os.kill(worker, signal.SIGSTOP)
        daemon.kill()
        eventually(lambda: all(map(has_ended, helpers + workers)))
