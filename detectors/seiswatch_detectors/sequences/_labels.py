"""Labels for groups: k-means on standardised features, with numbers that keep their meaning from fit to fit."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from seiswatch_detectors.arrays import Floats

_SILHOUETTE_CHOICES = range(2, 7)


@dataclass(frozen=True, slots=True)
class Labeller:
    labels: tuple[int, ...]
    centroids: Floats
    """A row for each label, in the features' own units."""
    scale: Floats
    silhouette: float

    def label(self, features: Floats) -> list[int]:
        nearest = _squared_distances(features / self.scale, self.centroids / self.scale).argmin(axis=1)
        return [self.labels[index] for index in nearest.tolist()]


def fit_labeller(features: Floats, clusters: int | None, earlier: Labeller | None) -> Labeller | None:
    """Cluster the rows, choosing K by silhouette if ``clusters`` is None. None if too few of the rows differ."""
    from sklearn.cluster import KMeans
    from sklearn.metrics import silhouette_score

    spread = features.std(axis=0)
    scale = np.where(spread > 1e-9, spread, 1.0)
    standard = ((features - features.mean(axis=0)) / scale).round(9)
    distinct = len(np.unique(standard, axis=0))
    choices = [k for k in ([clusters] if clusters else _SILHOUETTE_CHOICES) if k < distinct]
    if not choices:
        return None
    distances = np.sqrt(_squared_distances(standard, standard))
    partitions = [KMeans(k, n_init=10, random_state=0).fit_predict(standard) for k in choices]
    silhouettes = [float(silhouette_score(distances, members, metric="precomputed")) for members in partitions]
    members = partitions[int(np.argmax(silhouettes))]

    # scikit-learn's own centres are summed across threads, so their last bits are not reproducible.
    centroids = np.array([features[members == cluster].mean(axis=0) for cluster in np.unique(members)])
    centroids = centroids[centroids[:, 0].argsort(kind="stable")]
    return Labeller(
        labels=_inherited_labels(centroids, scale, earlier),
        centroids=centroids,
        scale=scale,
        silhouette=max(silhouettes),
    )


def _inherited_labels(centroids: Floats, scale: Floats, earlier: Labeller | None) -> tuple[int, ...]:
    """Match centroids to the earlier ones at the least total distance. The rest take the lowest free numbers."""
    from scipy.optimize import linear_sum_assignment

    matched = {}
    if earlier:
        new, old = linear_sum_assignment(_squared_distances(centroids / scale, earlier.centroids / scale))
        matched = {row: earlier.labels[column] for row, column in zip(new.tolist(), old.tolist(), strict=True)}
    free = (label for label in count(1) if label not in matched.values())
    return tuple(matched.get(row) or next(free) for row in range(len(centroids)))


def _squared_distances(a: Floats, b: Floats) -> Floats:
    squares = np.zeros((len(a), len(b)))
    for column in range(a.shape[1]):
        squares += np.subtract.outer(a[:, column], b[:, column]) ** 2
    return squares
