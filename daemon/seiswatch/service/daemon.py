"""The daemon's parts, wired together."""

import asyncio
import logging
import math
from collections.abc import Callable
from dataclasses import replace
from importlib.metadata import version
from socket import socket
from sqlite3 import Connection
from typing import Any

from prometheus_client import CollectorRegistry, ProcessCollector, disable_created_metrics

from seiswatch.config.planning import make_incident_plan
from seiswatch.config.schema import API_FEED, Config
from seiswatch.delivery.dispatcher import Dispatcher
from seiswatch.engine.clock import Clock
from seiswatch.engine.engine import Engine
from seiswatch.engine.intake import Intake
from seiswatch.engine.limits import Limits
from seiswatch.engine.plan import Plan
from seiswatch.engine.scorekeeper import Scorekeeper
from seiswatch.feeds.agencies import credits_of
from seiswatch.feeds.contract import Batch
from seiswatch.incidents.desk import EVERY_INCIDENT, IncidentDesk
from seiswatch.incidents.issuer import IssuerSettings, credited
from seiswatch.incidents.shaking import IncidentShaking
from seiswatch.incidents.shaking_cache import ShakingCache
from seiswatch.jobs.outlooks import OutlookQueue
from seiswatch.jobs.processes import WorkerProcess
from seiswatch.jobs.refits import refit_when_due
from seiswatch.jobs.rescoring import rescore_when_due
from seiswatch.jobs.shaking import shaking_from_store
from seiswatch.jobs.worker import Worker
from seiswatch.maps.schedule import MapSchedule
from seiswatch.maps.series import Series
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.messages.scores import ScoreEntry
from seiswatch.service.commentary import log_alerts
from seiswatch.service.digests import DigestClerk
from seiswatch.service.feed_review import FeedReview
from seiswatch.service.following import Following
from seiswatch.service.housekeeping import keep_house
from seiswatch.service.lateness import changed_lateness
from seiswatch.service.metrics import DaemonCollector, DaemonParts
from seiswatch.store.claims import seconds_down
from seiswatch.store.database import Database
from seiswatch.store.upsert import MergeRules
from seiswatch.web import maps
from seiswatch.web.app import create_app
from seiswatch.web.server import page_address, serve
from seiswatch.web.statuses import DaemonStatus, FeedStatus, RegionStatus
from seiswatch_detectors.contract import LATENESS
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.outlook.replies import Answer
from seiswatch_detectors.outlook.requests import OutlookRequest
from seiswatch_detectors.outlook.settings import DurationSettings
from seiswatch_detectors.outlook.shaking_answers import ShakingAnswer
from seiswatch_detectors.outlook.shaking_requests import ShakingRequest
from seiswatch_detectors.times import HOUR

log = logging.getLogger(__name__)

_MAP_SCORE_SECONDS = 10
_FIXED_KEYS = ("data_dir", "http", "clock", "replication")


class Daemon:
    """Runs until cancelled. If a part fails for good, all stop, and the service manager can start afresh."""

    delivers_ledger = True
    clock_name: str | None = None

    def __init__(self, config: Config, plan: Plan, database: Database) -> None:
        self.config = config
        self.database = database
        self.clock = self._make_clock()
        self.scorekeeper = Scorekeeper()
        self.engine = Engine(database, plan, self.clock, self.scorekeeper, WorkerProcess, self._limits())
        self.intake = Intake(database, self.clock, self.engine, MergeRules(config.feed_ranking, config.association))
        self.following = Following(self.intake)
        self.feed_review = FeedReview(self.intake, self.clock, lambda: self.config, lambda: self.following.health)
        self.registry = CollectorRegistry()
        self.dispatcher = Dispatcher(
            database,
            config.delivery,
            config.subscriptions,
            config.areas,
            self.registry,
            follows_ledger=self.delivers_ledger,
        )
        self.incidents = IncidentDesk(database, self.engine, self.scorekeeper, lambda: self._incident_plan)
        self.digests = DigestClerk(
            self.engine,
            self.intake,
            self.dispatcher,
            lambda: self._incident_plan,
            lambda: self.following.health,
            by_region=not self.delivers_ledger,
        )
        self.reload_succeeded = True
        self._incident_plan = make_incident_plan(config, plan, "")
        self._tasks = asyncio.TaskGroup()
        self._running: asyncio.Task[Any] | None = None
        self._worker = Worker()
        self._outlooks = OutlookQueue()
        self._shaking = ShakingCache(self._outlooks, database.data_dir)
        self._maps = MapSchedule(database, self.engine, self._worker, self._map_series)
        self._map_scores: list[ScoreEntry] = []
        disable_created_metrics()
        ProcessCollector(registry=self.registry)
        self.registry.register(DaemonCollector(self._parts))
        self.registry.register(self.feed_review)

    async def run(self, listener: socket) -> None:
        self._running = asyncio.current_task()
        app = create_app(self.config.http, self.database, self.dispatcher, self, self.registry, [maps.router])
        link = f"{page_address(self.config.http, listener)}/#incident="
        self._incident_plan = replace(self._incident_plan, link=link)
        await self.database.read(self.scorekeeper.load)
        async with self._tasks as tasks:
            await self._start_work(tasks)
            tasks.create_task(self.feed_review.run(self._on_feed_review))
            tasks.create_task(self._outlooks.run())
            tasks.create_task(self.dispatcher.run())
            tasks.create_task(serve(app, listener))

    def stop(self) -> None:
        """End `run` from within."""
        if self._running is not None:
            self._running.cancel()

    async def reconfigure(self, config: Config, plan: Plan) -> None:
        """Switch to a new config. An `InputError` leaves the old one whole."""
        if fixed := [key for key in _FIXED_KEYS if getattr(config, key) != getattr(self.config, key)]:
            raise InputError(f"a change of {' and '.join(fixed)} needs a restart")
        incident_plan = await asyncio.to_thread(make_incident_plan, config, plan, self._incident_plan.link)
        await self.dispatcher.reconfigure(config.delivery, config.subscriptions, config.areas)
        self.config, self._incident_plan = config, incident_plan
        self.intake.rules = MergeRules(config.feed_ranking, config.association)
        self._switch_plan(plan)
        await self._follow_feeds()

    async def _start_work(self, tasks: asyncio.TaskGroup) -> None:
        await self._follow_feeds()
        if await self.database.read(seconds_down, self.clock.now) > HOUR:
            self.clock.note_outage()
        if self.delivers_ledger:
            tasks.create_task(log_alerts(self.database))
        self._start_detecting(tasks)
        tasks.create_task(rescore_when_due(self.database, self.engine, self.scorekeeper))
        tasks.create_task(refit_when_due(self.database, self.engine, self._worker))
        tasks.create_task(self._maps.run())
        tasks.create_task(self._keep_map_scores())
        tasks.create_task(keep_house(self.database, self.engine, self._feeds_are_up))

    def _make_clock(self) -> Clock:
        return Clock() if self.config.clock == "wall" else Clock(wall=None)

    def _limits(self) -> Limits | None:
        """None for the engine's own."""
        return None

    def _start_detecting(self, tasks: asyncio.TaskGroup) -> None:
        tasks.create_task(self.engine.run())
        tasks.create_task(self.incidents.run())
        tasks.create_task(self.digests.run())

    async def _on_feed_review(self) -> None:
        await self._adopt_lateness()

    async def _adopt_lateness(self) -> None:
        """From now on, let each region's outlooks allow for the lateness that its earthquakes have shown."""
        regions, arrivals = self.engine.plan.regions, self.feed_review.arrivals
        watched = self._incident_plan.regions
        cutoffs = {name: each.cutoff for name, each in watched.items() if each.rate_model}
        changed = await self.database.read(changed_lateness, regions, cutoffs, arrivals)
        for name, seconds in changed.items():
            await self.engine.adopt(name, LATENESS, {"seconds": seconds})
            log.info("region %s: its earthquakes arrive a median of %.0f seconds late", name, seconds)

    def _switch_plan(self, plan: Plan) -> None:
        self.engine.reconfigure(plan)

    def _map_series(self) -> list[Series]:
        plans = {region.site.name: region for region in self.engine.plan.regions}
        here = [region for region in self.config.regions if region.name not in self.engine.plan.elsewhere]
        return [Series(each.name, each.area, settings, plans.get(each.name)) for each in here for settings in each.maps]

    def _parts(self) -> DaemonParts:
        return DaemonParts(
            engine=self.engine,
            intake=self.intake,
            feeds=dict(self.following.health),
            open_incidents=self.incidents.open,
            incidents_set_aside=len(self.incidents.set_aside),
            scores=self.scores,
            is_ready=self.unready() is None,
            reload_succeeded=self.reload_succeeded,
        )

    async def _follow_feeds(self) -> None:
        self.clock.expect(feed.name for feed in self.config.feeds)
        await self.following.match(self._tasks, self.config.feeds, list(self.config.areas_with_margins.values()))

    def _feeds_are_up(self) -> bool:
        return not self.clock.awaits_post and all(health.up for health in self.following.health.values())

    @property
    def scores(self) -> list[ScoreEntry]:
        return self.scorekeeper.scores(self.engine.plan) + self._map_scores

    async def _keep_map_scores(self) -> None:
        while True:
            self._map_scores = await self._maps.scores()
            await asyncio.sleep(_MAP_SCORE_SECONDS)

    def unready(self) -> str | None:
        if self.database.failure:
            return f"the store cannot be written: {self.database.failure}"
        if EVERY_INCIDENT in self.incidents.set_aside:
            return "the incidents cannot be reviewed; see the log"
        if failed := [name for name, progress in self.engine.progress.items() if progress.error]:
            return f"the detectors of {', '.join(failed)} have failed; see the log"
        if behind := [name for name, progress in self.engine.progress.items() if progress.behind]:
            return f"catching up with the stored events of {', '.join(behind)}"
        return None

    def limitations(self) -> list[str]:
        lines = []
        for name, progress in self.engine.progress.items():
            if progress.rebuilding:
                lines.append(f"{name} is rebuilding its history, but live")
            lines += [f"{name} runs without {detector}: {reason}" for detector, reason in progress.set_aside.items()]
        return lines + [f"{name} is set aside: {reason}" for name, reason in self.incidents.set_aside.items()]

    def staleness(self, region: str) -> str | None:
        return None

    @property
    def is_exercise(self) -> bool:
        return self.engine.plan.exercise

    async def submit(self, batch: Batch) -> None:
        await self.intake.submit(API_FEED, batch)
        self.clock.note_post()

    @property
    def any_type(self) -> bool:
        return self.engine.plan.any_type

    @property
    def settled(self) -> float:
        return self.clock.settled

    @property
    def duration_level(self) -> DurationSettings:
        return self.engine.plan.duration

    @property
    def own_detectors(self) -> list[str]:
        return self.config.own_detectors

    @property
    def issuer(self) -> IssuerSettings:
        return credited(self.config.issuer, self.config.feeds)

    async def add_to_incident(self, action: Callable[[Connection, float], IncidentMessage]) -> IncidentMessage:
        message = await self.database.write(action, self.clock.now)
        self.database.news.ring()
        return message

    async def outlook(self, request: OutlookRequest) -> Answer:
        return await self._outlooks.answer(self.database.data_dir, self.engine.plan, request, self.clock.now)

    async def shaking(self, request: ShakingRequest) -> ShakingAnswer:
        data_dir, plan = self.database.data_dir, self.engine.plan
        return await self._outlooks.run_job(shaking_from_store, data_dir, plan, request, self.clock.now)

    async def incident_shaking(self, message: IncidentMessage, at: float = math.inf) -> IncidentShaking:
        found = await self._shaking.answer(self.engine.plan, self._incident_plan, message, min(at, self.clock.now))
        return found.model_copy(update={"stale": self.staleness(message.region)})

    async def scorecard(self) -> list[ScoreEntry]:
        return self.scores

    async def status(self) -> DaemonStatus:
        types = {feed.name: feed.type for feed in self.config.feeds}
        polls = {feed.name: getattr(feed, "poll_seconds", None) for feed in self.config.feeds}
        areas, timezones = self.config.areas, {region.name: region.timezone for region in self.config.regions}
        feeds = [
            FeedStatus(
                name=name,
                type=types.get(name, name),
                poll_seconds=polls.get(name),
                up=health.up,
                last_success=health.last_success,
                last_error=health.last_error or None,
                failures=health.failures,
                backfill_progress=health.backfill_progress,
                lag_messages=health.lag_messages,
                newest_event=self.intake.newest_event.get(name),
                complete_until=self.clock.complete_until(name),
            )
            for name, health in self.following.health.items()
        ]
        regions = [
            RegionStatus(
                name=name,
                box=areas[name].bounds(),
                timezone=timezones[name],
                state=progress.state,
                behind=progress.behind,
                provisional=progress.provisional,
                set_aside=dict(progress.set_aside),
                error=progress.error,
                detectors=dict(progress.statuses),
            )
            for name, progress in self.engine.progress.items()
            if name in areas
        ]
        return DaemonStatus(
            version=version("seiswatch"),
            time=self.clock.now,
            clock=self.clock_name or self.config.clock,
            simulated=self.engine.plan.simulated,
            exercise=self.is_exercise,
            incidents_set_aside=self.incidents.set_aside,
            stale={name: reason for name in areas if (reason := self.staleness(name))},
            ready=self.unready() is None,
            idle=self.engine.idle and self.incidents.idle,
            feeds=feeds,
            credits=credits_of(self.config.feeds),
            feed_warnings=self.feed_review.warnings,
            feed_lateness=self.feed_review.lateness,
            regions=regions,
        )
