"""Keeps a courier running for each subscription, and hands them the ledger's alerts."""

import asyncio
import logging
import time
from collections.abc import Mapping, Sequence
from sqlite3 import Connection

import orjson
from prometheus_client import CollectorRegistry
from pydantic import SecretStr, TypeAdapter

from seiswatch.delivery.courier import Courier
from seiswatch.delivery.metrics import DeliveryMetrics
from seiswatch.delivery.queueing import FanOutResult, fan_out, has_news, queue_alerts
from seiswatch.delivery.settings import ApiSubscription, DeliverySettings, Subscription
from seiswatch.messages.message import Message
from seiswatch.store.database import Database
from seiswatch.store.outbox import assume_delivered, backlog, prune_outbox
from seiswatch.store.subscriptions import api_subscriptions, drop_subscription, put_subscription, set_configured
from seiswatch_detectors.errors import InputError
from seiswatch_detectors.geometry import Area
from seiswatch_detectors.times import DAY, HOUR

log = logging.getLogger(__name__)

API_SUBSCRIPTION = TypeAdapter[Subscription](ApiSubscription)

_DRAIN_SECONDS = 0.05


class ConflictError(InputError):
    """The change is sound in itself, but not with the subscriptions as they stand."""


class Dispatcher:
    """Making one reads the secrets of the config file's ``subscriptions``, and can raise `InputError`.

    Without ``follows_ledger`` it delivers only what it is given by `hand_over`.
    """

    def __init__(
        self,
        database: Database,
        settings: DeliverySettings,
        subscriptions: Sequence[Subscription],
        regions: Mapping[str, Area],
        registry: CollectorRegistry,
        *,
        follows_ledger: bool = True,
    ) -> None:
        self.regions = regions
        self._follows_ledger = follows_ledger
        self._database = database
        self._settings = settings
        self._metrics = DeliveryMetrics(registry)
        self._first = self._configured(settings, subscriptions)
        self._running: dict[str, tuple[Courier, asyncio.Task[None]]] = {}
        self._tasks = asyncio.TaskGroup()
        self._started = asyncio.Event()
        self._changing = asyncio.Lock()

    async def run(self) -> None:
        """Deliver until cancelled."""
        async with self._tasks:
            await self._replace_all(self._first)
            self._started.set()
            self._tasks.create_task(self._prune())
            while True:
                news = self._database.news.next
                async with self._changing:
                    await self._catch_up()
                await news.wait()

    async def reconfigure(
        self, settings: DeliverySettings, subscriptions: Sequence[Subscription], regions: Mapping[str, Area]
    ) -> None:
        """Replace the config file's subscriptions, and read their secrets again. An `InputError` changes nothing."""
        couriers = await asyncio.to_thread(self._configured, settings, subscriptions)
        await self._started.wait()
        async with self._changing:
            await self._catch_up()
            self._settings, self.regions = settings, regions
            await self._replace_all(couriers)

    async def hand_over(self, alerts: Sequence[Message], *, delivered: Sequence[Message] = ()) -> None:
        """Queue messages. Those ``delivered`` went before them from another replica, and show who follows what."""

        def queue(connection: Connection, subscriptions: Sequence[Subscription], now: float) -> FanOutResult:
            for alert in delivered:
                queue_alerts(connection, [alert], subscriptions, self.regions, now)
                assume_delivered(connection, alert.id, alert.issued)
            return queue_alerts(connection, alerts, subscriptions, self.regions, now)

        await self._started.wait()
        async with self._changing:
            subscriptions = [courier.subscription for courier, _ in self._running.values()]
            self._wake(await self._database.write(queue, subscriptions, time.time()))

    async def drain(self) -> None:
        """Return once no subscriber is owed a message."""

        def is_owed(connection: Connection, names: Sequence[str]) -> bool:
            return has_news(connection) or any(backlog(connection, name).pending for name in names)

        while await self._database.read(is_owed, [*await self.couriers()]):
            await asyncio.sleep(_DRAIN_SECONDS)

    async def couriers(self) -> dict[str, Courier]:
        """By name, in order of name."""
        await self._started.wait()
        return {name: self._running[name][0] for name in sorted(self._running)}

    async def subscribe(self, subscription: Subscription, *, new: bool) -> Courier:
        """Add or change a subscription of the API. A changed one keeps its outbox and its open alerts."""
        if unknown := [region for region in subscription.regions if region not in self.regions]:
            raise InputError(f"regions: there is no region {unknown[0]!r}; choose from {', '.join(self.regions)}")
        courier = await asyncio.to_thread(self._from_api, subscription)
        assert courier.guard is not None
        for host in courier.channel.hosts:
            await courier.guard.check(host)
        stored = orjson.dumps(subscription.model_dump(exclude_none=True), default=SecretStr.get_secret_value).decode()
        await self._started.wait()
        async with self._changing:
            self.check_change(subscription.name, new=new)
            await self._catch_up()
            await self._database.write(put_subscription, subscription.name, stored)
            await self._start(courier)
        return courier

    async def unsubscribe(self, name: str) -> None:
        """Delete a subscription of the API, and its outbox."""
        await self._started.wait()
        async with self._changing:
            self.check_change(name, new=False)
            await self._stop(name)
            await self._database.write(drop_subscription, name)

    def check_change(self, name: str, *, new: bool) -> None:
        """Raise `ConflictError` unless the API may add, or change, a subscription of this name."""
        if new == (name in self._running):
            raise ConflictError(f"there is {'already a' if new else 'no'} subscription named {name}")
        if not new and self._running[name][0].trusted:
            raise ConflictError(f"subscription {name} comes from the config file; change it there")
        limit = self._settings.max_subscriptions
        if new and sum(not courier.trusted for courier, _ in self._running.values()) >= limit:
            raise ConflictError(f"the API may hold {limit} subscriptions; delivery.max_subscriptions raises that")

    async def _catch_up(self) -> None:
        subscriptions = [courier.subscription for courier, _ in self._running.values()]
        while self._follows_ledger and await self._database.read_promptly(has_news):
            self._wake(await self._database.write_eventually(fan_out, subscriptions, self.regions, time.time()))

    def _wake(self, queued: FanOutResult) -> None:
        for name in queued.reached:
            self._metrics.count(name, "coalesced", queued.coalesced[name])
            self._running[name][0].wake()

    def _configured(self, settings: DeliverySettings, subscriptions: Sequence[Subscription]) -> list[Courier]:
        return [Courier(each, settings, self._database, self._metrics, trusted=True) for each in subscriptions]

    def _from_api(self, subscription: Subscription) -> Courier:
        return Courier(subscription, self._settings, self._database, self._metrics, trusted=False)

    async def _replace_all(self, configured: Sequence[Courier]) -> None:
        couriers = {courier.name: courier for courier in configured}
        for name, stored in (await self._database.read(api_subscriptions)).items():
            if name in couriers:
                log.warning("subscription %s: the config file's replaces the one made through the API", name)
                continue
            try:
                couriers[name] = await asyncio.to_thread(self._from_api, API_SUBSCRIPTION.validate_json(stored))
            except ValueError:
                log.error("subscription %s: its stored settings are no longer valid; create it again", name)
        for name in self._running.keys() - couriers.keys():
            await self._stop(name)
        await self._database.write_eventually(set_configured, [courier.name for courier in configured])
        for courier in couriers.values():
            await self._start(courier)

    async def _start(self, courier: Courier) -> None:
        if courier.name in self._running:
            await _cancel(self._running[courier.name][1])
        else:
            self._metrics.add(courier.name)
        self._running[courier.name] = courier, self._tasks.create_task(courier.run(), name=f"courier-{courier.name}")

    async def _stop(self, name: str) -> None:
        await _cancel(self._running.pop(name)[1])
        self._metrics.remove(name)

    async def _prune(self) -> None:
        while True:
            now = time.time()
            await self._database.write_eventually(prune_outbox, now - self._settings.keep_days * DAY, now)
            await asyncio.sleep(HOUR)


async def _cancel(task: asyncio.Task[None]) -> None:
    task.cancel()
    await asyncio.wait([task])
