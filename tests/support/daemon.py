"""The real daemon in a process of its own, on loopback."""

import csv
import io
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time

import httpx
import yaml
from prometheus_client.parser import text_string_to_metric_families

from tests.support import forking

TOKEN = "token-of-the-tests-0123456789"
COMMAND = [sys.executable, "-m", "seiswatch"]


def _start(arguments, env, stdout, stderr, fresh):
    if forking.is_on() and not fresh:
        return forking.Forked(arguments, env, stdout, stderr)
    return subprocess.Popen([*COMMAND, *arguments], env=env, stdout=stdout, stderr=stderr)


def seiswatch(*arguments, check=True, fresh=False):
    """Run a command to its end. A ``fresh`` one gets a new interpreter even where the others are forked."""
    with tempfile.TemporaryFile("w+") as stdout, tempfile.TemporaryFile("w+") as stderr:
        process = _start([*map(str, arguments)], os.environ, stdout, stderr, fresh)
        try:
            process.wait(240)
        finally:
            process.kill()
            process.wait()
        stdout.seek(0)
        stderr.seek(0)
        done = subprocess.CompletedProcess(process.args, process.returncode, stdout.read(), stderr.read())
    assert not check or done.returncode == 0, done.stderr
    return done


def eventually(condition, seconds=120, describe=lambda: ""):
    """Poll until the condition returns something true, and return that.

    A long wait is polled less often, since each request takes processor time from the work that is awaited.
    """
    started = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - started
        assert waited < seconds, f"still not so after {seconds} s\n{describe()}"
        time.sleep(min(0.05 + waited / 20, 0.4))
    return result


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


def as_replayed(signals):
    """Signals in one order and without the ledger's own fields, to compare a store's with a replay's."""
    plain = [{key: value for key, value in each.items() if key not in ("seq", "issued")} for each in signals]
    return sorted(plain, key=lambda s: (s["time"], s["region"], s["detector"], s["subject"], str(s["details"])))


class Daemon:
    """``with Daemon(folder, config) as daemon`` starts it on a free port, with writes on, and waits for ready."""

    def __init__(self, folder, config=None, env=None, command=None, fresh=False):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.config_path = folder / "seiswatch.yaml"
        self.log_path = folder / "daemon.log"
        self.env = os.environ | {"SEISWATCH_TOKEN": TOKEN} | (env or {})
        self.command = command or ["run", "--config", str(self.config_path)]
        self.fresh = fresh
        self.process = self.url = None
        # The daemon closes an idle connection after five seconds, and a request must not meet that.
        limits, headers = httpx.Limits(keepalive_expiry=1), {"Authorization": f"Bearer {TOKEN}"}
        self.client = httpx.Client(headers=headers, timeout=120, limits=limits, verify=False, trust_env=False)
        self.write_config(config or {})

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *exception):
        self.kill()
        self.client.close()

    def write_config(self, config):
        http = {"port": 0, "token_env": "SEISWATCH_TOKEN", "max_requests_per_second": 10_000}
        self.config_path.write_text(yaml.safe_dump(config | {"http": http | config.get("http", {})}))

    def start(self, wait=True):
        with self.log_path.open("ab") as log:
            offset = log.tell()
            self.process = _start([*map(str, self.command)], self.env, log, log, self.fresh)
        found = self.wait_for(lambda: re.search(rb"listening on (http://[\d.:]+)", self.log_path.read_bytes()[offset:]))
        self.url = found[1].decode()
        if wait:
            self.wait_for(self._is_ready)
        return self

    def _is_ready(self):
        """On a very busy machine, a starting daemon can give up on a connection before it has read the request."""
        try:
            return self.client.get(f"{self.url}/readyz").status_code == 200
        except httpx.ReadError:
            return False

    def kill(self):
        if self.process is not None:
            self.process.kill()
            self.process.wait()

    def stop(self):
        """Send SIGTERM and return the exit status."""
        self.process.terminate()
        return self.process.wait(60)

    def reload(self):
        """Send SIGHUP and wait for the verdict in the log."""
        before = self.log.count("reloaded")
        self.process.send_signal(signal.SIGHUP)
        self.wait_for(lambda: self.log.count("reloaded") > before)

    @property
    def log(self):
        return self.log_path.read_text()

    def wait_for(self, condition, seconds=120):
        def while_alive():
            assert self.process.poll() is None, f"the daemon exited with {self.process.returncode}\n{self.log[-4000:]}"
            return condition()

        return eventually(while_alive, seconds, lambda: self.log[-4000:])

    def wait_idle(self):
        """Wait until the detectors have taken every stored event."""
        return self.wait_for(lambda: (status := self.get("status"))["idle"] and status)

    def get(self, route, **query):
        return self.client.get(f"{self.url}/api/v1/{route}", params=query).raise_for_status().json()

    def post_events(self, body):
        """Post bytes, text, or a list of JSON messages."""
        content = body if isinstance(body, bytes | str) else json.dumps(body)
        return self.client.post(f"{self.url}/api/v1/events", content=content).raise_for_status().json()

    def metric(self, name, **labels):
        """The sum of the samples with these labels, or None if there are none."""
        families = text_string_to_metric_families(self.client.get(f"{self.url}/metrics").text)
        samples = [s for f in families for s in f.samples if s.name == name and labels.items() <= s.labels.items()]
        return sum(sample.value for sample in samples) if samples else None

    def export(self, table, *flags):
        """What ``seiswatch export`` prints, as a list of dicts."""
        text = seiswatch("export", table, "--config", self.config_path, *flags).stdout
        return list(csv.DictReader(io.StringIO(text))) if table == "events" else json_lines(text)
