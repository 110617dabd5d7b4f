"""The calibration's features, which tell where the rate model may be wrong about a source.

A source is a past earthquake, whose aftershocks are part of the forecast. Its leader is the earthquake, at least as
large and near enough, that now triggers most; that may be itself. No feature depends on the circle that is asked about,
which is why the numbers of two circles add up. Each is about zero where there is nothing to say, and at most a few
units.

Their order, class by class, is that of the bundled network's rows.
"""

from typing import NamedTuple

WINDOWS_DAYS = (0.03, 0.25, 2.0, 20.0)
"""An earthquake counts in a window with the weight ``(window / (age + window))²``."""


class OwnFeatures(NamedTuple):
    """Of the source itself.

    ``freshness`` is 1 for a large earthquake that has just happened. So far its count is the reference's, and not the
    rate model's, which would depend on the cut-off.
    """

    below_leader: float
    below_cutoff: float
    log_age: float
    freshness: float
    model_over_reference: float


class RecentFeatures(NamedTuple):
    """Of the leader's neighbourhood as it is now.

    ``dominance`` is the leader's share of the neighbourhood's triggering, and ``others_magnitude`` how far the mean
    magnitude of that lies above the leader's. ``mean_excess`` is how much larger the recent earthquakes are than a
    b-value of 1 gives. A ``trend`` is the log of one window's observed rate over the next longer one's. The rest are
    logarithms for each of the `WINDOWS_DAYS`: of the earthquakes observed over those expected, and of those expected.
    """

    magnitude: float
    log_age: float
    dominance: float
    others_magnitude: float
    mean_excess: float
    trend_in_days: float
    trend_in_weeks: float
    surplus_in_an_hour: float
    surplus_in_hours: float
    surplus_in_days: float
    surplus_in_weeks: float
    expected_in_an_hour: float
    expected_in_hours: float
    expected_in_days: float
    expected_in_weeks: float


class DistrictFeatures(NamedTuple):
    """What kind of place the leader struck, judged by the earthquakes within 150 km of its neighbourhood until then.

    ``clustering`` is how often those were soon followed by a neighbour, against the reference. ``excess_of_large`` is
    how many more were a unit above the cut-off than a b-value of 1 gives. ``over_largest`` is how far the leader
    outdoes the three largest. The last three say how productive the world's mainshocks have been around there.
    """

    log_depth: float
    log_catalog_age: float
    log_background_density: float
    clustering: float
    excess_of_large: float
    log_usual_depth: float
    over_largest: float
    productivity_within_80_km: float
    productivity_within_200_km: float
    productivity_within_600_km: float
