"""Who is told what, and when."""

import asyncio
import random
import threading

import pytest

from seiswatch.delivery.settings import DeliverySettings
from seiswatch.store.database import Database
from seiswatch.store.outbox import prune_outbox
from seiswatch_detectors.errors import InputError
from tests.delivery.harness import REGIONS, alert, delivering, say, story, subscription, until
from tests.support.receiver import Receiver


async def test_what_was_raised_before_the_first_dispatch_is_not_missed(tmp_path, receiver):
    with Database(tmp_path) as database:
        await say(database, *(alert(f"old{n}", backfilled=True) for n in range(450)), alert())
    async with delivering(tmp_path, subscription(url=receiver.url)):
        await until(lambda: receiver.alerts)
    assert receiver.alerts == [alert()]


async def test_a_new_subscriber_gets_no_history_and_no_end_of_what_it_never_got(tmp_path, receiver):
    async with delivering(tmp_path) as rig:
        await rig.say(alert("a"), alert("b"))
    async with delivering(tmp_path, subscription(url=receiver.url)) as rig:
        await rig.tell(alert("a", 2, "resolved"), alert("b", 2), alert("b", 3, "retracted"))
    assert story(receiver) == [("b", 2, "firing"), ("b", 3, "retracted")]


async def test_the_filter_decides_the_start_and_never_the_end(tmp_path, receiver):
    async with delivering(tmp_path, subscription(url=receiver.url, min_probability=0.5)) as rig:
        await rig.tell(alert(), alert(revision=2, probability=0.6), alert(revision=3, probability=0.2))
        await rig.tell(alert(revision=4, status="resolved", probability=0.2), alert(revision=5, status="firing"))
    assert story(receiver) == [("a1", 2, "firing"), ("a1", 3, "updated"), ("a1", 4, "resolved")]


async def test_a_storm_becomes_a_few_updates_and_a_rise_in_severity_is_not_held(tmp_path, receiver):
    async with delivering(tmp_path, subscription(url=receiver.url)) as rig:
        await rig.tell(*(alert(revision=n) for n in range(1, 21)))
        await rig.say(*(alert(revision=n) for n in range(21, 301)))
        assert [held.alert.revision for held in await rig.deliveries("pending")] == [300]
        await rig.tell(alert(revision=301, severity="high"), alert(revision=302), alert(revision=303, severity="high"))
        await rig.tell(alert(revision=304, status="resolved"))
        assert [body["revision"] for body in receiver.alerts] == [1, 2, 3, 4, 301, 304]
        assert rig.count("coalesced") == 304 - 6


async def test_a_held_update_goes_out_when_its_time_comes(tmp_path, receiver):
    async with delivering(tmp_path, subscription(url=receiver.url, coalesce_seconds=0.3)) as rig:
        await rig.tell(*(alert(revision=n) for n in range(1, 6)))
    assert story(receiver)[-1] == ("a1", 5, "updated")


async def test_a_hanging_subscriber_delays_no_other(tmp_path, receiver):
    with Receiver() as hanging:
        hanging.answering.clear()
        both = subscription("asleep", url=hanging.url), subscription(url=receiver.url)
        async with delivering(tmp_path, *both, timeout_seconds=300) as rig:
            await rig.tell(*(alert(f"a{n}") for n in range(5)))
            await until(lambda: hanging.calls)
            assert (len(receiver.alerts), len(hanging.calls)) == (5, 1)


async def test_a_refused_alert_holds_up_only_its_own_messages(tmp_path, receiver):
    receiver.status = lambda body: 400 if body["id"] == "bad" else 200
    async with delivering(tmp_path, subscription(url=receiver.url)) as rig:
        await rig.say(alert("bad"), alert("bad", 2, "resolved"), alert("good"))
        await until(lambda: receiver.alerts)
    assert story(receiver) == [("good", 1, "firing")]
    assert all(call.json["revision"] == 1 for call in receiver.calls)


async def test_flaky_receivers_and_restarts_lose_nothing_and_keep_ids_and_order(tmp_path, receiver):
    rng = random.Random(7)
    receiver.status = lambda _: rng.choice([200, 200, 500, 429])
    said = [alert(name, n, "resolved" if n == 6 else None) for n in range(1, 7) for name in "abcd"]
    duty = subscription(url=receiver.url, coalesce_seconds=0)
    for start in range(0, len(said), 6):
        async with delivering(tmp_path, duty) as rig:
            await say(rig.database, *said[start : start + 6])
            await until(lambda start=start: len(receiver.alerts) > start)
    async with delivering(tmp_path, duty) as rig:
        await rig.say()
        await rig.drained()
    assert len({(call.id, call.body) for call in receiver.calls}) == len({c.id for c in receiver.calls}) == len(said)
    for name in "abcd":
        revisions = [body["revision"] for body in receiver.alerts if body["id"] == name]
        assert revisions == sorted(revisions)
        assert set(revisions) == {1, 2, 3, 4, 5, 6}


async def test_replicas_give_a_message_the_same_id(tmp_path, receiver):
    for replica, earlier in (("one", []), ("two", [alert("other", backfilled=True)])):
        async with delivering(tmp_path / replica, subscription(url=receiver.url)) as rig:
            await rig.tell(*earlier, alert())
    assert receiver.calls[0].id == receiver.calls[1].id


async def test_an_end_waits_for_the_retry_of_an_alert_that_was_given_up(tmp_path, receiver):
    receiver.status = 500
    async with delivering(tmp_path, subscription(url=receiver.url), give_up_hours=1e-9) as rig:
        await rig.tell(alert())
        receiver.status = 200
        await rig.tell(alert(revision=2, status="resolved"))
        assert receiver.alerts == []
        assert len(await rig.deliveries("failed")) == 2
        assert await (await rig.courier()).retry() == 2
        await rig.drained()
    assert story(receiver) == [("a1", 1, "firing"), ("a1", 2, "resolved")]


async def test_an_update_stands_in_for_an_opening_that_was_given_up(tmp_path, receiver):
    receiver.status = 500
    async with delivering(tmp_path, subscription(url=receiver.url), give_up_hours=1e-9) as rig:
        await rig.tell(alert())
        receiver.status = 200
        await rig.tell(alert(revision=2), alert(revision=3), alert(revision=4, status="resolved"))
        assert await (await rig.courier()).retry() == 0
    assert story(receiver) == [("a1", 2, "firing"), ("a1", 3, "updated"), ("a1", 4, "resolved")]


async def test_reconfiguring_moves_the_outbox_and_a_bad_config_changes_nothing(tmp_path, receiver):
    with Receiver(503) as broken:
        old = subscription(url=broken.url), subscription("dropped", url=broken.url)
        async with delivering(tmp_path, *old, retry_seconds=3600, max_retry_seconds=3600) as rig:
            await rig.say(alert())
            await until(lambda: rig.count("retried"))
            with pytest.raises(InputError, match="NOT_SET"):
                await rig.dispatcher.reconfigure(DeliverySettings(), [subscription(url_env="NOT_SET")], REGIONS)
            assert list(await rig.dispatcher.couriers()) == ["dropped", "duty"]
            await rig.dispatcher.reconfigure(DeliverySettings(), [subscription(url=receiver.url)], REGIONS)
            await until(lambda: receiver.alerts)
            assert await rig.deliveries(name="dropped") == []
            assert rig.count("retried", "dropped") is None


async def test_pruning_keeps_open_alerts_and_pending_messages(tmp_path, receiver):
    receiver.status = lambda body: 500 if body["id"] == "stuck" else 200
    async with delivering(tmp_path, subscription(url=receiver.url)) as rig:
        await rig.tell(alert("over"), alert("over", 2, "resolved"), alert("open"))
        await rig.say(alert("stuck"), alert("stuck", 2, "resolved"))
        await rig.database.write(prune_outbox, 1e12, 1e12)
        assert [kept.alert.id for kept in await rig.deliveries()] == ["open", "stuck", "stuck"]


async def test_long_reads_do_not_hold_up_an_alert(tmp_path, receiver):
    finished = threading.Event()
    async with delivering(tmp_path, subscription(url=receiver.url)) as rig:
        reads = asyncio.gather(*(rig.database.read(lambda _: finished.wait()) for _ in range(8)))
        try:
            await say(rig.database, alert())
            await until(lambda: receiver.alerts)
        finally:
            finished.set()
            await reads
