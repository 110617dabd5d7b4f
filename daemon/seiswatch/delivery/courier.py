"""Works through one subscriber's outbox."""

import asyncio
import logging
import math
import random
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, nullcontext, suppress
from dataclasses import replace
from itertools import takewhile
from sqlite3 import Connection

from seiswatch.delivery.channels import open_channel
from seiswatch.delivery.channels.alertmanager import REPEAT_END_SECONDS, AlertmanagerChannel
from seiswatch.delivery.channels.contract import DeliveryError
from seiswatch.delivery.guard import Guard
from seiswatch.delivery.messages import as_opening, message_id, trial_message
from seiswatch.delivery.metrics import DeliveryMetrics
from seiswatch.delivery.queueing import settle
from seiswatch.delivery.settings import DeliverySettings, Subscription
from seiswatch.messages.message import Message
from seiswatch.messages.translation import translated
from seiswatch.store import outbox
from seiswatch.store.database import Database
from seiswatch.store.logged_alerts import stale_regions
from seiswatch.store.outbox import Backlog, Delivery
from seiswatch_detectors.times import HOUR

log = logging.getLogger(__name__)

_RUN_MESSAGES = 50
_RUN_SECONDS = 0.25  # bounds what a crash can make a subscriber get twice
_NAP_SECONDS = 60.0  # due times are on the wall clock, which can be set


def retry_wait(settings: DeliverySettings, failures: int, asked_seconds: float = 0.0) -> float:
    """Exponential, with jitter. A subscriber's ``Retry-After`` can lengthen it, up to an hour."""
    doubled = min(settings.retry_seconds * 2.0 ** min(failures - 1, 40), settings.max_retry_seconds)
    return max(doubled * random.uniform(0.8, 1.0), min(asked_seconds, HOUR))


class Courier:
    """Each subscription has its own, so none waits for another. Making one blocks, and can raise `InputError`.

    Delivery is at least once: a message stays pending until its success is on disk. ``gone`` is set by a subscriber
    that answers 410, which is then left alone.
    """

    def __init__(
        self,
        subscription: Subscription,
        settings: DeliverySettings,
        database: Database,
        metrics: DeliveryMetrics,
        *,
        trusted: bool,
    ) -> None:
        self.subscription = subscription
        self.name = subscription.name
        self.trusted = trusted
        self.channel = open_channel(subscription, settings.timeout_seconds, trusted=trusted)
        self.guard = None if trusted else Guard(settings.allowed_networks)
        self.gone = False
        self._settings = settings
        self._database = database
        self._metrics = metrics
        self._woken = asyncio.Event()
        self._sending = asyncio.Lock()
        self._looked_at = math.inf
        self._repeat_at = 0.0 if isinstance(self.channel, AlertmanagerChannel) else math.inf

    def wake(self) -> None:
        self._woken.set()

    async def run(self) -> None:
        try:
            while True:
                await self._step()
        finally:
            await self.channel.close()

    async def send_test(self) -> str:
        """Make one attempt at a test message, past the filters and the queue. Returns its id."""
        now = time.time()
        alert = trial_message(now)
        async with self._attempt():
            await self.channel.send(message_id(self.name, alert), self._worded(alert))

        def record(connection: Connection) -> None:
            outbox.enqueue(connection, self.name, message_id(self.name, alert), alert, now, now)
            settle(connection, self.subscription, {message_id(self.name, alert): alert}, time.time())

        await self._database.write(record)
        self.gone = False
        return message_id(self.name, alert)

    async def retry(self, alert_id: str | None = None) -> int:
        """Try again the failed messages, or those of one alert so that they keep their order. Returns how many."""
        self.gone = False
        count = await self._database.write(outbox.retry, self.name, time.time(), alert_id)
        self.wake()
        return count

    async def _step(self) -> None:
        self._woken.clear()
        looked_at, self._looked_at = self._looked_at, time.time()
        if self._looked_at < looked_at - _NAP_SECONDS:  # the clock has gone back, or this is the first look
            await self._database.write_eventually(outbox.undo_future, self.name, self._looked_at)
            self._repeat_at = 0.0 if self._repeat_at < math.inf else math.inf
        deliveries, unopened, backlog = await self._database.read_promptly(self._look)
        self._metrics.show(self.name, backlog)
        now, due = time.time(), deliveries[0].due if deliveries else math.inf
        if self._repeat_at <= min(now, due):
            await self._repeat()
        elif due > now:
            with suppress(TimeoutError):
                async with asyncio.timeout(min(due - now, self._repeat_at - now, _NAP_SECONDS)):
                    await self._woken.wait()
        elif self.gone:
            await self._give_up(deliveries[0], "not sent: the subscriber answered 410 Gone", attempted=False)
        elif not unopened:
            await self._deliver(deliveries)
        elif deliveries[0].alert.has_ended:
            await self._give_up(deliveries[0], "not sent: the alert that it ends never arrived", attempted=False)
        else:
            await self._deliver([replace(deliveries[0], alert=as_opening(deliveries[0].alert))])

    def _look(self, connection: Connection) -> tuple[list[Delivery], bool, Backlog]:
        """What is next, and whether its alert's opening was given up; such a message is dealt with alone."""
        deliveries = outbox.upcoming(connection, self.name, time.time(), _RUN_MESSAGES)
        plain = list(takewhile(lambda delivery: not outbox.missed_opening(connection, delivery), deliveries))
        return plain or deliveries[:1], bool(deliveries) and not plain, outbox.backlog(connection, self.name)

    async def _deliver(self, deliveries: Sequence[Delivery]) -> None:
        """Send a short run and note it in one write, because each write waits for the disk."""
        sent: list[Delivery] = []
        failure, deadline = None, time.monotonic() + _RUN_SECONDS
        try:
            for delivery in deliveries:
                async with self._attempt():
                    await self.channel.send(delivery.id, self._worded(delivery.alert))
                sent.append(delivery)
                self._metrics.count(self.name, "delivered")
                self._metrics.delay.observe(max(time.time() - delivery.created, 0))
                if time.monotonic() > deadline:
                    break
        except DeliveryError as error:
            failure = error
        finally:
            if sent:
                await asyncio.shield(self._database.write_eventually(self._note, sent))
        if failure:
            await self._failed(deliveries[len(sent)], failure)

    def _worded(self, message: Message) -> Message:
        """The outbox keeps the English, so a change of language applies to what is already waiting."""
        return translated(message, self.subscription.language)

    def _note(self, connection: Connection, sent: Sequence[Delivery]) -> None:
        settle(connection, self.subscription, {delivery.id: delivery.alert for delivery in sent}, time.time())
        if any(delivery.attempts for delivery in sent):
            log.info("subscription %s: a message that had failed has now arrived", self.name)
            outbox.hurry(connection, self.name, time.time())

    @asynccontextmanager
    async def _attempt(self) -> AsyncIterator[None]:
        """One use of the channel: alone, under the guard, and failing only with `DeliveryError`."""
        async with self._sending:
            with self.guard.watching() if self.guard else nullcontext():
                try:
                    yield
                except Exception as error:
                    if self.guard and self.guard.refusal:
                        raise DeliveryError(self.guard.refusal) from None
                    if isinstance(error, DeliveryError):
                        raise
                    # A library's own message might quote a secret, and must not stop the other subscribers.
                    raise DeliveryError(f"sending failed with {type(error).__name__}") from None

    async def _failed(self, delivery: Delivery, error: DeliveryError) -> None:
        now, failures = time.time(), delivery.attempts + 1
        self.gone = error.gone
        if error.gone or now - (delivery.failing_since or now) >= self._settings.give_up_hours * HOUR:
            await self._give_up(delivery, str(error), attempted=True)
            return
        wait = retry_wait(self._settings, failures, error.wait_seconds)
        await self._database.write_eventually(outbox.postpone, delivery.id, str(error), now, now + wait)
        self._metrics.count(self.name, "retried")
        if failures.bit_count() == 1:  # the 1st, 2nd, 4th, ...: a long outage does not flood the log
            log.warning("subscription %s: attempt %d at %s failed: %s", self.name, failures, delivery.id, error)

    async def _give_up(self, delivery: Delivery, reason: str, *, attempted: bool) -> None:
        await self._database.write_eventually(outbox.give_up, delivery.id, reason, time.time(), attempted=attempted)
        self._metrics.count(self.name, "failed")
        log.error("subscription %s: gave up on %s: %s", self.name, delivery.id, reason)

    async def _repeat(self) -> None:
        """Alertmanager keeps alerts in memory only, and lets them lapse unless they are repeated."""
        assert isinstance(self.channel, AlertmanagerChannel)
        said = await self._database.read(outbox.last_words, self.name, time.time() - REPEAT_END_SECONDS)
        stale = await self._database.read(stale_regions)  # their new owner may have ended them
        if alerts := [each.alert for each in said if not each.alert.test and each.alert.region not in stale]:
            try:
                async with self._attempt():
                    await self.channel.post([self._worded(alert) for alert in alerts])
            except DeliveryError as error:
                self._metrics.count(self.name, "retried")
                log.warning("subscription %s: could not repeat the open alerts: %s", self.name, error)
        self._repeat_at = time.time() + self.channel.resend_seconds
