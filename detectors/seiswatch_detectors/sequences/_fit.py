"""One fit: the labels, the table of sequences and the patterns, all from the groups completed so far."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.sequences._labels import Labeller, fit_labeller
from seiswatch_detectors.sequences._patterns import Pattern, Tally, confusion, mine, select, total
from seiswatch_detectors.sequences._settings import SequencesSettings
from seiswatch_detectors.times import format_time


@dataclass(frozen=True, slots=True)
class Fit:
    time: float
    labeller: Labeller
    members: dict[int, int]
    table: dict[Pattern, Tally]
    patterns: tuple[Pattern, ...]
    base_rate: float
    group_days: float
    """The usual wait from one group's end to the next one's."""

    @property
    def groups(self) -> int:
        return sum(self.members.values())

    def describe(self) -> dict[str, Any]:
        """The paper's tables of centroids and sequences, and its in-sample scores, as JSON."""
        centroids = sorted(zip(self.labeller.labels, self.labeller.centroids.tolist(), strict=True))
        return {
            "fitted_at": format_time(self.time),
            "clusters": len(centroids),
            "silhouette": self.labeller.silhouette,
            "base_rate": self.base_rate,
            "centroids": [
                {
                    "label": label,
                    "mean_magnitude": magnitude,
                    "delta_b": delta_b,
                    "duration_days": days,
                    "share": self.members[label] / self.groups,
                }
                for label, (magnitude, delta_b, days) in centroids
            ],
            "sequences": [
                {"labels": list(pattern), **tally._asdict(), "precursory": pattern in self.patterns}
                for pattern, tally in self.table.items()
            ],
            "training_record": asdict(confusion(self.table, self.patterns)),
        }


def fit_history(history: Floats, settings: SequencesSettings, time: float, earlier: Fit | None) -> Fit | None:
    """``history`` has a row for each group: its three features, and whether it held a target."""
    features = history[:, :3]
    clusters = None if settings.clusters == "silhouette" else settings.clusters
    labeller = fit_labeller(features, clusters, earlier.labeller if earlier else None)
    if labeller is None:
        return None
    labels = labeller.label(features)
    table = mine(labels, history[:, 3].astype(bool).tolist(), settings.length)
    whole = total(table, table)
    return Fit(
        time=time,
        labeller=labeller,
        members={label: labels.count(label) for label in labeller.labels},
        table=table,
        patterns=settings.patterns or select(table),
        base_rate=whole.hits / whole.occurrences,
        group_days=float(np.median(features[:, 2])) * settings.group_size / (settings.group_size - 1),
    )
