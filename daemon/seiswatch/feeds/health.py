"""How a feed is doing, for the metrics and the page."""

import time
from dataclasses import dataclass, field


@dataclass(slots=True)
class FeedHealth:
    """Written by the feed, read by anyone. ``last_success`` is wall-clock epoch seconds.

    ``failures`` only grows. ``last_error`` is empty while the feed is up. ``backfill_progress`` runs from 0 to 1, and
    is 1 when there is no history to fetch. ``lag_messages`` is set by Kafka feeds only. ``warnings`` holds, by
    kind, what is wrong though the feed may be up.
    """

    up: bool = False
    last_success: float | None = None
    last_error: str = ""
    failures: int = 0
    backfill_progress: float = 1.0
    lag_messages: int | None = None
    warnings: dict[str, str] = field(default_factory=dict)

    def succeeded(self) -> None:
        self.up, self.last_success, self.last_error = True, time.time(), ""

    def failed(self, reason: str) -> None:
        self.up, self.last_error = False, reason
        self.failures += 1
