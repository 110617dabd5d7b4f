"""Where a region's worker is kept, as the engine sees it."""

from collections.abc import Callable, MutableSequence
from typing import Any, Literal, Protocol

Activity = MutableSequence[int]
"""Two numbers that a child shares with the daemon: the part of it that is running (0 for none), and a step count."""


class JobError(RuntimeError):
    """A job raised something other than `InputError`, or its process died or hung.

    ``part`` is the first number of the child's `Activity` at that moment.
    """

    def __init__(self, message: str, kind: Literal["raised", "died", "hung"] = "raised", part: int = 0) -> None:
        super().__init__(message)
        self.kind = kind
        self.part = part


class Host(Protocol):
    """Somewhere to keep one object and call its methods."""

    async def create(self, factory: Callable[..., object], *arguments: object, patience_seconds: float) -> None:
        """Make the object, as ``factory(activity, *arguments)``."""

    async def call(self, method: str, *arguments: object, patience_seconds: float, niceness: int = 0) -> Any:
        """Call a method. ``patience_seconds`` is how long the activity's step count may stand still."""

    def stop(self) -> None: ...
