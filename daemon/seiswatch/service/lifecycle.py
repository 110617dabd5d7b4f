"""Starting the daemon, and answering the system's signals."""

import asyncio
import gc
import logging
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from socket import socket

from seiswatch.config.planning import make_plan
from seiswatch.config.schema import Config
from seiswatch.engine.plan import Plan
from seiswatch.jobs.processes import preload
from seiswatch.logs import set_up_logging
from seiswatch.service.daemon import Daemon
from seiswatch.store.database import Database
from seiswatch.web.server import listen
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.registry import DETECTORS, detector_type

log = logging.getLogger(__name__)

Role = Callable[[Config, Plan, Database], Daemon]


def run_daemon(
    config: Config,
    plan: Plan,
    *,
    reread: Callable[[], Config] | None = None,
    role: Role | None = None,
    on_listening: Callable[[str], None] | None = None,
    as_relay: bool = False,
    is_durable: bool = True,
) -> None:
    """Run until SIGTERM or SIGINT. SIGHUP calls ``reread`` for a new config.

    By default, the config decides the ``role``.
    """
    set_up_logging(config.log.level, config.log.format)
    if not as_relay:
        _preload_workers(plan)
    # The writer's thread is busy for long spells; at the default 5 ms each step of a request would wait that long.
    sys.setswitchinterval(0.0005)
    with Database(config.data_dir, is_durable=is_durable) as database, listen(config.http) as listener:
        host, port = listener.getsockname()[:2]
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
        log.info("listening on %s, with data in %s", address, config.data_dir)
        if on_listening is not None:
            on_listening(address)
        make = role or _role(config, as_relay=as_relay)
        asyncio.run(_until_stopped(lambda: make(config, plan, database), listener, reread))
    log.info("stopped")


def _preload_workers(plan: Plan) -> None:
    """Users' own detectors are left out, so that each worker imports their code as it is after a reload."""
    names = {name for _, name in plan.running if name in DETECTORS}
    modules = sorted({detector_type(name).__module__ for name in names})
    preload(["seiswatch.engine.region_worker", *modules], names)


def _role(config: Config, *, as_relay: bool) -> type[Daemon]:
    if config.replication is None and not as_relay:
        return Daemon
    from seiswatch.service.roles import RelayDaemon, ReplicaDaemon

    return RelayDaemon if as_relay else ReplicaDaemon


async def _until_stopped(
    make_daemon: Callable[[], Daemon], listener: socket, reread: Callable[[], Config] | None
) -> None:
    daemon = make_daemon()
    gc.freeze()  # all that the imports made lives for good, and need not lengthen every full collection
    # A full collection stops every thread, and by default a crisis would have one every few seconds.
    gc.set_threshold(20_000)
    running = asyncio.create_task(daemon.run(listener))
    hung_up, loop = asyncio.Event(), asyncio.get_running_loop()
    loop.add_signal_handler(signal.SIGTERM, running.cancel)
    loop.add_signal_handler(signal.SIGINT, running.cancel)
    loop.add_signal_handler(signal.SIGHUP, hung_up.set if reread else running.cancel)
    reloading = asyncio.create_task(_reload_when(hung_up, daemon, reread)) if reread else None
    with suppress(asyncio.CancelledError):
        await running
    if reloading is not None:
        reloading.cancel()


async def _reload_when(asked: asyncio.Event, daemon: Daemon, reread: Callable[[], Config]) -> None:
    while True:
        await asked.wait()
        asked.clear()
        try:
            config = await asyncio.to_thread(reread)
            await daemon.reconfigure(config, await asyncio.to_thread(make_plan, config))
        except Exception as error:
            daemon.reload_succeeded = False
            expected = isinstance(error, InputError | OSError)
            log.error("the config was not reloaded, and the old one stays: %s", error, exc_info=not expected)
        else:
            daemon.reload_succeeded = True
            set_up_logging(config.log.level, config.log.format)
            log.info("the config was reloaded")
