import pytest

from seiswatch_detectors.statements import Alarm, Target
from seiswatch_detectors.times import DAY, HOUR, YEAR
from tests.support.scores import alarm_score

TABLE_3_HOURS = [27, 86, 35, 9, 65, 95, 71, 94, 99, 37, 122, 34, 3]


def test_the_papers_lead_times_give_its_mean_and_spread():
    alarms = [Alarm(n * YEAR, "r", "dissimilarity", n * YEAR + 6 * DAY, True) for n in range(13)]
    targets = [
        Target(alarm.time + hours * HOUR, "r", "dissimilarity", str(hours), 38.0, 46.0, 4.0)
        for alarm, hours in zip(alarms, TABLE_3_HOURS, strict=True)
    ]
    lead = alarm_score(alarms, targets, 14 * YEAR).tables["lead_hours"]
    assert (lead["mean"], lead["std"]) == pytest.approx((59.77, 38.01), abs=0.005)
