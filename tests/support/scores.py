"""One detector's alarms through the scorecard."""

from seiswatch_detectors.scoring import Scorecard


def alarm_score(alarms, targets, until, outages=()):
    card = Scorecard()
    for claim in (*alarms, *targets):
        card.add(claim)
    (score,) = card.scores(until, outages)
    return score
