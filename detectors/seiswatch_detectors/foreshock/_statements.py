"""What the foreshock model and the ensemble say alike of a cluster."""

from collections.abc import Mapping
from typing import Any

from seiswatch_detectors.clusters import Cluster
from seiswatch_detectors.contract import Detector
from seiswatch_detectors.events import Event
from seiswatch_detectors.foreshock._concern import Chance
from seiswatch_detectors.statements import Forecast


def describe_cluster(cluster: Cluster, largest: Event) -> dict[str, Any]:
    """For a signal's details and for the status."""
    latitude, longitude = cluster.centre
    return {
        "size": cluster.size,
        "largest_magnitude": cluster.largest_magnitude,
        "largest_event_id": largest.id,
        "latitude": round(latitude, 4),
        "longitude": round(longitude, 4),
        "type": cluster.type,
    }


def cluster_forecast(
    detector: Detector[Any, Any], event: Event, size: int, chance: Chance, until: float, rivals: Mapping[str, float]
) -> Forecast:
    """The claim that is made as an event joins a cluster, which then has ``size`` events."""
    return Forecast(
        time=event.time,
        region=detector.site.name,
        detector=detector.name,
        question=chance.question,
        key=event.id,
        until=until,
        probability=chance.probability,
        base_rate=chance.base_rate,
        alarm=chance.reaches(),
        size=size,
        rivals=rivals,
    )
