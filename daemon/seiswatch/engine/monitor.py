"""A region's detectors and alert episodes: the one engine that the daemon and a replay both feed."""

import math
from collections.abc import Sequence
from typing import Any

from seiswatch.alerting.episodes import Episodes, Transition
from seiswatch.engine.plan import RegionPlan
from seiswatch_detectors.events import Event
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.statements import Signal, Statement

Output = Statement | Transition


class Monitor:
    """Takes events and the clock in order; returns statements and transitions in order."""

    def __init__(self, plan: RegionPlan) -> None:
        self.pipeline = Pipeline(plan.site, plan.detectors)
        self.episodes = Episodes()
        self._last_expiry = -math.inf

    @property
    def reached(self) -> float:
        """The time of the last thing done. An event at or before it needs an earlier state."""
        return max(self.pipeline.reached, self._last_expiry)

    @property
    def state(self) -> tuple[Any, ...]:
        """Everything that changes, not copied. It can be assigned to a monitor that runs fewer of the detectors."""
        reached, states = self.pipeline.state
        return reached, dict(zip(self.pipeline.detectors, states, strict=True)), self.episodes, self._last_expiry

    @state.setter
    def state(self, saved: tuple[Any, ...]) -> None:
        reached, states, self.episodes, self._last_expiry = saved
        self.pipeline.state = reached, [states[name] for name in self.pipeline.detectors]
        self.episodes.keep_only(self.pipeline.detectors)

    def observe(self, event: Event) -> list[Output]:
        statements = self.pipeline.observe(event)
        return self._with_transitions(statements, event.time) if statements or self.episodes.due < event.time else []

    def advance(self, time: float) -> list[Output]:
        return self._with_transitions(self.pipeline.advance(time), time)

    def statuses(self, time: float) -> dict[str, dict[str, Any]]:
        return {name: detector.status(time) for name, detector in self.pipeline.detectors.items()}

    def _with_transitions(self, statements: Sequence[Statement], time: float) -> list[Output]:
        outputs: list[Output] = []
        for statement in statements:
            outputs.append(statement)
            if type(statement) is Signal:
                outputs += self.episodes.take(statement)
        if self.episodes.due < time:
            expired = self.episodes.expire(time)
            self._last_expiry = math.nextafter(expired[-1].time, math.inf)
            outputs += expired
        return outputs
