import asyncio
import json

from aiokafka import AIOKafkaConsumer

from tests.delivery.harness import alert, delivering, subscription, until
from tests.support.broker import Broker


async def test_messages_are_keyed_by_alert_and_carry_their_id(tmp_path):
    said = [alert(), alert(revision=2, status="retracted")]
    with Broker() as broker:
        topic = await broker.create_topic("alerts")
        async with delivering(
            tmp_path, subscription(type="kafka", bootstrap_servers=broker.servers, topic=topic)
        ) as rig:
            await rig.tell(*said)
            ids = [delivery.id.encode() for delivery in await rig.deliveries("delivered")]
        records = await broker.consume(topic, 2)
    assert [json.loads(record.value) for record in records] == said
    assert [(record.key, dict(record.headers)["message-id"]) for record in records] == [(b"a1", id) for id in ids]


async def test_a_lost_broker_gets_the_message_when_it_is_back(tmp_path):
    with Broker(own=True) as broker:
        topic = await broker.create_topic("alerts")
        duty = subscription(type="kafka", bootstrap_servers=broker.servers, topic=topic)
        async with delivering(tmp_path, duty, timeout_seconds=1) as rig:
            await rig.tell(alert("before"))
            broker.stop()
            await rig.say(alert("during"))
            await until(lambda: rig.count("retried") >= 2)
            broker.start()
            await rig.drained()
        await until(lambda: len(asyncio.all_tasks()) == 1)
        # The new broker made the topic on demand, with several partitions.
        options = {"bootstrap_servers": broker.servers, "auto_offset_reset": "earliest", "fetch_max_wait_ms": 100}
        async with AIOKafkaConsumer(topic, **options) as consumer:
            assert (await asyncio.wait_for(consumer.getone(), 60)).key == b"during"
