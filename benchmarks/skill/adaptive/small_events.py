"""What smaller earthquakes add to the bundled model: Southern California M3+, 2007 to October 2019, nats an event."""

from benchmarks.skill.adaptive.common import gain, worded
from benchmarks.skill.adaptive_general import events_of, year
from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive.rates import AdaptiveRates
from seiswatch_detectors.rates.likelihood import likelihood
from seiswatch_detectors.times import parse_time

COLUMNS = ("Triggers", "Gain over M3+ alone", "M4.5+ alone", "Expected over observed")
GAP = parse_time("2019-10-15")  # the catalog has no data for the two months that follow
CHANGE = year(2013)
CASES = {
    "M3+ alone": (3.0, 3.0),
    "M2.3+, as the preset's feed gives": (2.3, 2.3),
    "M1.5+": (1.5, 1.5),
    "M1.5+, until all below M3 are lost in 2013": (1.5, 3.0),
    "M3+, until M1.5+ appear in 2013": (3.0, 1.5),
}


def rows():
    catalog, plain = [event for event in events_of("scedc_1932_2026") if event.time >= year(1995)], None
    for name, (before, after) in CASES.items():
        events = [event for event in catalog if event.reaches(before if event.time < CHANGE else after)]
        scores = likelihood(AdaptiveRates(AdaptiveModel.general(), 3.0, min(before, after)), events, year(2007), GAP)
        gains = [worded(gain(scores, plain, least)) if plain else "" for least in (None, 4.5)]
        plain = plain or scores
        yield name, *gains, f"{scores.expected.mean():.2f}"
