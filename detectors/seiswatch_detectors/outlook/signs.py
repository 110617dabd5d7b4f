"""The calibration's inputs: signs that the rate model may be wrong about a circle.

Each is about zero where there is nothing to say, and at most a few units. Their order is that of the bundled network's
rows. A "source" is a past earthquake, weighted by its share of the coming week's aftershocks in the circle.
"""

from typing import NamedTuple

import numpy as np

from seiswatch_detectors.arrays import Floats


class PeriodSigns(NamedTuple):
    """Each has a value for each period."""

    log_days: Floats
    model_over_reference: Floats
    background_share: Floats


class SourceSigns(NamedTuple):
    """``dominance`` is one where a single earthquake is the source of all, and near zero where many are."""

    magnitude: float
    log_age: float
    log_depth: float
    share_inside: float
    dominance: float


class RecentSigns(NamedTuple):
    """Logarithms, each with a value for about the last hour, the last seven, three days and a month."""

    observed_over_expected: Floats
    expected: Floats


class DistrictSigns(NamedTuple):
    """What kind of place this is, judged by the earthquakes within 150 km of the circle.

    ``clustering`` is how often the older ones were soon followed by a neighbour, against the reference.
    ``excess_of_large`` is how many more are a unit above the cut-off than a b-value of 1 gives.
    ``sources_over_largest`` is how far the sources outdo the three largest of the older ones.
    """

    clustering: float
    excess_of_large: float
    log_depth: float
    sources_over_largest: float


class SettingSigns(NamedTuple):
    log_catalog_age: float
    log_background_density: float
    log_radius: float


class Signs(NamedTuple):
    period: PeriodSigns
    sources: SourceSigns
    recent: RecentSigns
    district: DistrictSigns
    setting: SettingSigns

    def by_period(self) -> Floats:
        """The inputs, in a row for each period."""
        common = np.concatenate([self.sources, *self.recent, self.district, self.setting])
        return np.column_stack([*self.period, np.tile(common, (len(self.period.log_days), 1))])
