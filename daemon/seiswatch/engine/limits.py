"""The sizes and waits that divide a region's work between the present and the background."""

from dataclasses import dataclass

from seiswatch_detectors.times import DAY


@dataclass(frozen=True, slots=True)
class Limits:
    """These are not settings. They are gathered here so that a small test catalog can reach every state."""

    # A change is recomputed at once if it is this recent, by time or by the number of events after it,
    recent_seconds: float = DAY
    recent_events: int = 200
    # unless even more events than this have followed it.
    most_recent_events: int = 5000
    # A region that has more events than this to go through speaks from about this many first.
    quick_start_events: int = 10_000
    # So does one that has more than this many from over a year ago, which it then skips.
    skipped_events: int = 500
    # How long a worker computes before it reports, and at least how long between two snapshots.
    step_seconds: float = 0.1
    snapshot_seconds: float = 0.03
    # Snapshots take at most this share of the computing time.
    snapshot_share: float = 0.04
    # Statuses are renewed this soon after a change, and this often without one.
    changed_status_seconds: float = 0.5
    status_seconds: float = 30.0
    # While events keep coming, slow ones are put off by up to this long, so as to take only this share of the time.
    slowest_status_seconds: float = 5.0
    status_share: float = 0.02
    # A rebuild starts when old changes have paused, or have been gathering for long enough.
    pause_seconds: float = 3.0
    gather_seconds: float = 60.0
    backfill_gather_seconds: float = 300.0
    # After a rebuild that corrected many rows, the next one starts no sooner than this.
    many_rows: int = 1000
    rebuild_spacing_seconds: float = 30.0
    # Each successor is one more process, so regions that have a live worker take turns. Urgent ones queue apart.
    most_urgent_successors: int = 4
    most_background_successors: int = 2
    # How long a deletion waits for its replacement, and a second copy for the first to be deleted.
    replacement_seconds: float = 10.0
    # A detector that spends this long on one event is set aside. Starting and rebuilding are allowed longer.
    live_patience_seconds: float = 20.0
    background_patience_seconds: float = 300.0
    # What has failed is tried again after this long, and after twice as long each further time.
    first_retry_seconds: float = 30.0
    longest_retry_seconds: float = 3600.0
