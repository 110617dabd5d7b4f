"""Topics that are missing, denied, or have let messages expire."""

import asyncio
import json

import pytest
from aiokafka.admin import AIOKafkaAdminClient

from seiswatch.feeds.retry import FeedError
from seiswatch.feeds.settings import KafkaFeed
from seiswatch.formats import to_message
from seiswatch.replication.settings import ReplicationSettings
from seiswatch.replication.topic import open_writer
from tests.feeds.gateway import Gateway
from tests.feeds.harness import following, heartbeats, quake, until
from tests.replication.world import create_topic
from tests.support.broker import Broker
from tests.support.loopback import free_port


@pytest.fixture(scope="module")
def broker():
    with Broker(own=True, advertised_port=free_port()) as broker:
        yield broker


@pytest.fixture
async def door(broker):
    async with Gateway(int(broker.servers.rpartition(":")[2]), broker.port) as door:
        yield door


def message(name, padding=0):
    return json.dumps(to_message(quake(name))).encode() + b" " * padding


async def feed_with_one_event(broker, **keys):
    topic = await broker.create_topic()
    await broker.produce(topic, [message("a")])
    return KafkaFeed(name="bus", bootstrap_servers=broker.servers, topic=topic, **keys)


@pytest.mark.parametrize("group_id", [None, "shared"])
async def test_a_mistyped_topic_is_down_and_is_not_created(broker, door, group_id):
    settings = KafkaFeed(name="bus", bootstrap_servers=broker.servers, topic="evnets", group_id=group_id)
    async with following(settings) as (_, health):
        await until(lambda: health.failures)
    assert (health.last_success, health.last_error) == (None, "there is no topic evnets; check its name, or create it")
    admin = AIOKafkaAdminClient(bootstrap_servers=broker.servers)
    await admin.start()
    assert "evnets" not in await admin.list_topics()
    await admin.close()


@pytest.mark.parametrize(
    ("denied", "group_id", "needed"),
    [
        ("Describe topic", None, "Read on the topic"),
        ("Read topic", None, "Read on the topic"),
        ("Describe group", "duty", "Read on group duty"),
    ],
)
async def test_a_denied_request_names_the_acl_and_the_feed_recovers_once_it_is_given(
    broker, door, denied, group_id, needed
):
    settings = await feed_with_one_event(broker, group_id=group_id)
    door.denied = denied
    async with following(settings) as (inlet, health):
        await until(lambda: health.failures)
        assert health.last_error.endswith(f"access is denied; this client needs an ACL that allows {needed}")
        assert health.last_success is None
        door.denied = None
        await until(lambda: "a" in inlet.events)


@pytest.mark.parametrize("denied", ["Describe group", "Read group"])
async def test_the_feeds_own_group_needs_no_acl(broker, door, denied):
    settings = await feed_with_one_event(broker)
    door.denied = denied
    async with following(settings) as (inlet, health):
        await until(lambda: health.warnings)
        await broker.produce(settings.topic, [message("b")])
        await until(lambda: "b" in inlet.events)
    assert ([record.key for record in inlet.records], health.up, health.failures) == (["a", "b"], True, 0)
    assert "Read on group seiswatch-bus-" in health.warnings["group"]


async def test_a_denied_dead_letter_topic_holds_up_no_event(broker, door, caplog):
    settings = await feed_with_one_event(broker, dead_letter_topic=await broker.create_topic("dead"))
    await broker.produce(settings.topic, [b"junk", message("b")])
    door.denied = "Write topic"
    async with following(settings) as (inlet, health):
        await until(lambda: "b" in inlet.events)
    assert health.failures == 1
    assert "allows Write on the topic" in caplog.text


async def test_replication_refuses_a_topic_whose_settings_it_may_not_read(broker, door):
    settings = ReplicationSettings(bootstrap_servers=broker.servers, topic=await create_topic(broker))
    door.denied = "DescribeConfigs topic"
    with pytest.raises(FeedError, match=r"denied.* allows DescribeConfigs on the topic"):
        async with open_writer(settings):
            pass


async def test_messages_that_expired_unread_are_reported_once_and_across_restarts(caplog):
    # librdkafka's mock cluster keeps the last 5 MB of a partition.
    producer = pytest.importorskip("confluent_kafka").Producer({"test.mock.num.brokers": 1, "log_level": 0})
    [node] = producer.list_topics(timeout=30).brokers.values()
    settings = KafkaFeed(name="bus", bootstrap_servers=f"{node.host}:{node.port}", topic="events")

    async def send(*names, padding=0):
        for name in names:
            producer.produce("events", message(name, padding), partition=0)
            await asyncio.to_thread(producer.flush)

    await send("read")
    async with following(settings) as (inlet, health):
        await heartbeats(inlet, 1)
    assert (inlet.events.keys(), health.warnings) == ({"read"}, {})
    await send(*range(1, 9), padding=900_000)
    for failures in (1, 0):
        async with following(settings, inlet) as (_, health):
            await heartbeats(inlet, 1)
            await until(lambda health=health: health.up)
        lost = [number for number in range(1, 9) if str(number) not in inlet.events]
        assert f"expired before they were read (offsets 1 to {lost[-1]} of partition 0)" in health.warnings["gap"]
        assert health.failures == failures
    assert caplog.text.count("expired") == 1
