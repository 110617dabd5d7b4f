"""Telling a missing topic from a denied one, and naming the ACL that a denied request lacks."""

from aiokafka import AIOKafkaClient
from aiokafka.errors import (
    GroupAuthorizationFailedError,
    KafkaError,
    TopicAuthorizationFailedError,
    UnknownTopicOrPartitionError,
)
from aiokafka.protocol.metadata import MetadataRequest

from seiswatch.feeds.retry import FeedError
from seiswatch.kafka import KafkaConnection


async def require_topic(connection: KafkaConnection, topic: str, remedy: str) -> None:
    """Raise `FeedError` if the topic is missing. Any client that used it first could make the cluster create it."""
    client = AIOKafkaClient(**connection.client_arguments())
    try:
        await client.bootstrap()
        if topic in (await client.fetch_all_metadata()).topics(exclude_internal_topics=False):
            return
        # The list leaves out the topics that this account may not see.
        reply = await client.send(client.get_random_node(), MetadataRequest([topic], allow_auto_topic_creation=False))
    finally:
        await client.close()
    if any(error_code == TopicAuthorizationFailedError.errno for error_code, *_ in reply.topics):
        raise TopicAuthorizationFailedError(topic)
    raise FeedError(f"there is no topic {topic}; {remedy}")


def explained(error: KafkaError | TimeoutError, connection: KafkaConnection, topic: str, operations: str) -> str:
    """The failure in an operator's words. ``operations`` are those that the caller needs on the topic."""
    account = f"account {connection.sasl.username}" if connection.sasl else "this client"
    match error:
        case TopicAuthorizationFailedError():
            cause = f"access is denied; {account} needs an ACL that allows {operations} on the topic"
        case GroupAuthorizationFailedError():
            group = f"group {error.args[0]}" if error.args else "the group"
            cause = f"access is denied; {account} needs an ACL that allows Read on {group}"
        case UnknownTopicOrPartitionError():
            cause = "there is no such topic"
        case _:
            cause = str(error) or "timed out"
    return f"topic {topic} at {connection.bootstrap_servers}: {cause}"
