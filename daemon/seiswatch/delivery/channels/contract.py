"""What every channel is."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from seiswatch.messages.message import Message


class DeliveryError(Exception):
    """An attempt failed. The text goes to logs and replies, so it never quotes a URL or a subscriber's answer."""

    def __init__(self, reason: str, *, wait_seconds: float = 0.0, gone: bool = False) -> None:
        super().__init__(reason)
        self.wait_seconds = wait_seconds
        self.gone = gone


class Channel(ABC):
    """``target`` says where messages go, without secrets. ``hosts`` are those known before the first attempt."""

    target: str
    hosts: Sequence[str] = ()

    @abstractmethod
    async def send(self, message_id: str, alert: Message) -> None:
        """Make one attempt, within the timeout. Return once the subscriber has the message, or raise."""

    async def close(self) -> None:  # noqa: B027 - some channels hold nothing
        """Let go of connections and threads."""


class PulledChannel(Channel):
    """A feed that readers fetch. It serves from the outbox, so a message is delivered as soon as it is due."""

    def __init__(self, route: str) -> None:
        self.target = route

    async def send(self, message_id: str, alert: Message) -> None:
        pass
