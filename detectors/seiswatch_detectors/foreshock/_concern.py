"""When a cluster's forecast deserves an alert, and the sentence that says so."""

from typing import NamedTuple

from seiswatch_detectors.clusters import HORIZON_DAYS, Cluster
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE
from seiswatch_detectors.foreshock._probabilities import target_share
from seiswatch_detectors.foreshock._settings import ClusterAlerting
from seiswatch_detectors.geometry import format_place
from seiswatch_detectors.statements import Concern, Severity
from seiswatch_detectors.times import DAY, format_minute
from seiswatch_detectors.wording import format_percent

_DAMAGING_MAGNITUDE = 6.0


class Chance(NamedTuple):
    """The answer to one question, and the probability at which it alerts for this cluster, if it can."""

    question: str
    probability: float
    base_rate: float
    threshold: float | None

    def reaches(self, fraction: float = 1.0) -> bool:
        return self.threshold is not None and self.probability >= fraction * self.threshold


def larger_event_threshold(size: int, largest_magnitude: float, settings: ClusterAlerting) -> float | None:
    """The probability at which such a cluster alerts; None if it never does."""
    floor = settings.alert_min_magnitude
    too_small = floor is not None and largest_magnitude < floor - MAGNITUDE_TOLERANCE
    return None if too_small or size < settings.alert_min_size else settings.alert_probability


def _name_cluster(size: int, largest_magnitude: float, latitude: float, longitude: float) -> str:
    """The opening of an alert's sentence."""
    magnitude = f"M{largest_magnitude:.1f}"
    what = f"A cluster of {size} earthquakes up to {magnitude}" if size > 1 else f"An {magnitude}"
    return f"{what} near {format_place(latitude, longitude)}"


def _against_usual(probability: float, base_rate: float) -> str:
    """A chance beside its base rate, in words that never call it raised when it is not."""
    relation = "above" if probability > base_rate else "which is no more than"
    return f"{format_percent(probability)}, {relation} the {format_percent(base_rate)} usual for such a cluster"


def cluster_concern(
    cluster: Cluster, larger: Chance, target: Chance, settings: ClusterAlerting, time: float
) -> Concern | None:
    """For the 30 days from ``time``. The sentence leads with the question that raised the alert."""
    if not (larger.reaches(settings.clear_fraction) or target.reaches(settings.clear_fraction)):
        return None
    until, (latitude, longitude) = time + HORIZON_DAYS * DAY, cluster.centre
    cause = target if target.reaches(settings.clear_fraction) and not larger.reaches() else larger
    by_then, large = f"there by {format_minute(until)}", f"M{settings.target_magnitude:g} or more"
    if cluster.largest_magnitude >= settings.target_magnitude - MAGNITUDE_TOLERANCE:
        # Any larger earthquake now reaches the target, so the two questions are one and have one base rate.
        cause = cause._replace(base_rate=larger.base_rate)
        chances = f"a larger earthquake {by_then} is {_against_usual(cause.probability, cause.base_rate)}"
    elif cause is target:
        chances = (
            f"{large} {by_then} is {_against_usual(target.probability, target.base_rate)}. "
            f"That of any larger earthquake is {format_percent(larger.probability)}"
        )
    else:
        chances = (
            f"a larger earthquake {by_then} is {_against_usual(larger.probability, larger.base_rate)}. "
            f"That of {large} is {format_percent(target.probability)}"
        )
    is_raised = cause.probability > cause.base_rate
    latitude, longitude = round(latitude, 4), round(longitude, 4)
    subject = _name_cluster(cluster.size, cluster.largest_magnitude, latitude, longitude)
    return Concern(
        raises=larger.reaches() or target.reaches(),
        until=until,
        severity=_severity(larger.probability, cluster.largest_magnitude) if is_raised else "low",
        summary=f"{subject}: the chance of {chances}.",
        latitude=latitude,
        longitude=longitude,
        magnitude=cluster.largest_magnitude,
        probability=cause.probability,
        base_rate=cause.base_rate,
        question=cause.question,
    )


def _severity(probability: float, largest_magnitude: float) -> Severity:
    """By the chance of a damaging target: a likely M3 matters less than an unlikely M6."""
    damaging = probability * target_share(largest_magnitude, _DAMAGING_MAGNITUDE)
    return "high" if damaging >= 0.05 else "moderate" if damaging >= 0.01 else "low"
