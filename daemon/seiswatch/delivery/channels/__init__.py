"""The ways a message reaches a subscriber."""

from seiswatch.delivery.channels.alertmanager import AlertmanagerChannel
from seiswatch.delivery.channels.apprise import AppriseChannel
from seiswatch.delivery.channels.contract import Channel, PulledChannel
from seiswatch.delivery.channels.kafka import KafkaChannel
from seiswatch.delivery.channels.webhook import WebhookChannel
from seiswatch.delivery.settings import DeliverySettings, Subscription
from seiswatch_detectors.errors import InputError


def open_channel(subscription: Subscription, timeout_seconds: float, *, trusted: bool) -> Channel:
    """Read the subscription's secrets and prepare to send; nothing connects yet. Blocks, and raises `InputError`.

    A subscription is ``trusted`` if it comes from the config file.
    """
    try:
        match subscription.type:
            case "webhook":
                return WebhookChannel(subscription, timeout_seconds, trusted=trusted)
            case "alertmanager":
                return AlertmanagerChannel(subscription, timeout_seconds, trusted=trusted)
            case "apprise":
                return AppriseChannel(subscription, timeout_seconds, trusted=trusted)
            case "kafka":
                return KafkaChannel(subscription, timeout_seconds)
            case "cap":
                return PulledChannel(f"/api/v1/cap/{subscription.name}")
    except InputError as error:
        raise InputError(f"subscription {subscription.name}: {error}") from None


def check_subscription(subscription: Subscription) -> None:
    """Raise `InputError` if a subscription of the config file could not be used."""
    open_channel(subscription, DeliverySettings().timeout_seconds, trusted=True)
