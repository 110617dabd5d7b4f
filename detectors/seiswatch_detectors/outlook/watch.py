"""When an outlook that is kept current is computed again, and when the result is worth issuing."""

import math
from dataclasses import dataclass

from seiswatch_detectors.events import Event
from seiswatch_detectors.outlook.evidence import PERIODS, WEEK, Reference
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.times import DAY

LONGEST_WAIT_SECONDS = 6 * DAY  # less than a week, so that an alert is renewed before it lapses

_SHORTEST_WAIT_SECONDS = 1200.0  # a shorter silence may be only the feed's delay
_NOTABLE_DECAY = 0.08
_NOTABLE_SHARE = 0.15
_LEAST_NOTABLE_EVENTS = 3.0
_MOVED_FACTOR = 1.2


@dataclass(slots=True)
class Watch:
    """An outlook is computed again when it may have decayed by 8%, or new earthquakes may have added 15%.

    ``issued_rate`` is the week's expected count as last issued. The two allowances run down as earthquakes come.
    """

    notable_decay: float = _NOTABLE_DECAY
    next_look: float = math.inf
    triggering_allowance: float = 0.0
    event_allowance: float = 0.0
    issued: float = -math.inf
    issued_rate: float = 0.0

    def note(self, event: Event, reference: Reference, share: float, *, is_inside: bool) -> bool:
        """Take an earthquake with this share of its aftershocks in the circle. Returns whether to look now."""
        self.triggering_allowance -= share * reference.first_week(event.magnitude)
        self.event_allowance -= is_inside
        return self.triggering_allowance <= 0 or self.event_allowance <= 0

    def change(self, outlook: Outlook) -> float:
        """How many times the issued rate the outlook's is."""
        return _weekly_rate(outlook) / self.issued_rate if self.issued_rate else math.inf

    def look(self, outlook: Outlook, *, must_issue: bool, longest_wait_seconds: float = LONGEST_WAIT_SECONDS) -> bool:
        """Plan the next look, and return whether this outlook is to be issued."""
        time, evidence = outlook.time, outlook.evidence
        moved = not 1 / _MOVED_FACTOR < self.change(outlook) < _MOVED_FACTOR
        if issuing := must_issue or moved or time >= self.issued + longest_wait_seconds:
            self.issued, self.issued_rate = time, _weekly_rate(outlook)
        weekly = float(evidence.reference_counts(PERIODS[WEEK, None])[0])
        delays = evidence.delays_days
        fall_per_day = float(evidence.amplitudes @ (1 / delays - 1 / (delays + PERIODS[WEEK])))
        wait = DAY * self.notable_decay * weekly / fall_per_day if fall_per_day > 0 else math.inf
        self.next_look = min(time + max(wait, _SHORTEST_WAIT_SECONDS), self.issued + longest_wait_seconds)
        self.triggering_allowance = _NOTABLE_SHARE * weekly
        notable = _NOTABLE_SHARE * weekly * evidence.productivity
        self.event_allowance = max(min(notable, evidence.last_hours_events), _LEAST_NOTABLE_EVENTS)
        return issuing


def _weekly_rate(outlook: Outlook) -> float:
    """Taken at the alerts' M5, or at the cut-off if that is higher."""
    return float(outlook.expected([PERIODS[WEEK]], [max(outlook.model.min_magnitude, 5)])[0, 0])
