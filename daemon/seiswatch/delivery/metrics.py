"""Delivery's metrics. Their labels are bounded by the number of subscriptions."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram

from seiswatch.store.outbox import Backlog

_OUTCOMES = ("delivered", "retried", "failed", "coalesced")


class DeliveryMetrics:
    def __init__(self, registry: CollectorRegistry) -> None:
        self._deliveries = Counter(
            "seiswatch_deliveries_total",
            "Messages delivered, retried, failed for good, or coalesced into a newer one.",
            ["subscription", "outcome"],
            registry=registry,
        )
        self._backlog = Gauge(
            "seiswatch_outbox_messages", "Messages pending or failed.", ["subscription", "state"], registry=registry
        )
        self._failing = Gauge(
            "seiswatch_delivery_failing_since_timestamp_seconds",
            "When the oldest message still being retried first failed; 0 if there is none.",
            ["subscription"],
            registry=registry,
        )
        self.delay = Histogram(
            "seiswatch_delivery_delay_seconds",
            "From entering the outbox to delivery, with retries and the holding of updates.",
            buckets=(0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30, 300, 3600),
            registry=registry,
        )

    def add(self, subscription: str) -> None:
        for outcome in _OUTCOMES:
            self.count(subscription, outcome, 0)
        self.show(subscription, Backlog(0, 0, None))

    def remove(self, subscription: str) -> None:
        for outcome in _OUTCOMES:
            self._deliveries.remove(subscription, outcome)
        for state in ("pending", "failed"):
            self._backlog.remove(subscription, state)
        self._failing.remove(subscription)

    def count(self, subscription: str, outcome: str, amount: int = 1) -> None:
        self._deliveries.labels(subscription, outcome).inc(amount)

    def show(self, subscription: str, backlog: Backlog) -> None:
        self._backlog.labels(subscription, "pending").set(backlog.pending)
        self._backlog.labels(subscription, "failed").set(backlog.failed)
        self._failing.labels(subscription).set(backlog.failing_since or 0)
