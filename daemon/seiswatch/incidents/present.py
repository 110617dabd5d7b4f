"""The time of a review, and the next time at which waiting alone could change its result."""

import math
from dataclasses import dataclass


@dataclass(slots=True)
class Present:
    """A review compares times with the present only through this, so ``next_change`` misses none."""

    time: float
    next_change: float = math.inf

    def is_before(self, deadline: float) -> bool:
        """A deadline that is exactly now has not yet passed."""
        if deadline < self.time:
            return False
        self.next_change = min(self.next_change, deadline)
        return True
