"""The daemon on the simulated feed, in a folder that is thrown away."""

import asyncio
import os
from collections.abc import Callable
from dataclasses import dataclass
from tempfile import TemporaryDirectory

from seiswatch.config.planning import make_plan
from seiswatch.config.schema import Config
from seiswatch.engine.intake import FeedInlet
from seiswatch.feeds import simulated
from seiswatch.feeds.contract import Batch
from seiswatch.feeds.health import FeedHealth
from seiswatch.service.commentary import log_signals
from seiswatch.service.daemon import Daemon
from seiswatch.service.lifecycle import run_daemon

_FEED = "simulated"
_REGION = "demo-california"
_TOKEN_ENV = "SEISWATCH_TOKEN"
_ALERTING = {"alert_probability": 0.2, "alert_min_magnitude": 3.3}
# The simulated history is short, so the targets are smaller and the windows shorter than on a real network.
# Dissimilarity is the costliest; its few surrogates and long steps keep the start quick.
_DETECTORS = {
    "bvalue": {"min_magnitude": 1.5, "bin_width": 0.01},
    "traffic_light": {"min_magnitude": 1.5, "mainshock_magnitude": 5.5, "min_events": 20, "radius_km": 60},
    "foreshock": {"min_magnitude": 2.5, **_ALERTING},
    "sequences": {"min_magnitude": 1.5, "target_magnitude": 3.0},
    "dissimilarity": {"pairs": [["SIM1", "SIM2"]], "surrogates": 100, "step_hours": 3},
    "etas": {"min_magnitude": 2.5},
    "ensemble": {"min_magnitude": 2.5, **_ALERTING},
}


@dataclass(frozen=True, slots=True)
class _WatchedInlet(FeedInlet):
    health: FeedHealth

    async def submit(self, batch: Batch) -> None:
        await self.intake.submit(self.feed, batch)
        self.health.succeeded()


async def _simulate(daemon: Daemon) -> None:
    health = daemon.following.health[_FEED] = FeedHealth()
    await asyncio.gather(
        simulated.play(_WatchedInlet(daemon.intake, _FEED, health)),
        log_signals(daemon.database, _REGION, [*_DETECTORS]),
    )


def run_demo(port: int, say: Callable[[str], None]) -> None:
    region = {
        "name": _REGION,
        "box": simulated.BOX,
        "detectors": _DETECTORS,
        "maps": [{"model": "smoothed", "days": 7, "min_magnitude": 2.5, "history_years": 0.3}],
    }
    with TemporaryDirectory(prefix="seiswatch-demo-") as folder:
        config = Config.model_validate(
            {
                "data_dir": folder,
                "clock": "events",
                "http": {"port": port, "token_env": _TOKEN_ENV if _TOKEN_ENV in os.environ else None},
                "regions": [region],
                "subscriptions": [{"name": "public", "type": "cap", "per": "incident"}],
                "retention": {"signals_days": 365},
            }
        )
        run_daemon(
            config,
            make_plan(config, simulated.STATIONS, simulated=True),
            simulation=_simulate,
            on_listening=lambda address: say(f"Simulated earthquakes, an hour a second. Open {address} (Ctrl-C stops)"),
        )
