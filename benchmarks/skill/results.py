"""What several studies do with their results."""

from seiswatch_detectors.scoring import Scorecard, settled_pairs
from seiswatch_detectors.statements import Alarm, Target


def interval(values):
    return "{:.3f} ({:.3f} to {:.3f})".format(*values)


def settled(said, detector, question):
    """Each forecast with its outcome."""
    return [pair for pair in settled_pairs(said) if (pair[0].detector, pair[0].question) == (detector, question)]


def alarm_score(statements, until):
    card = Scorecard()
    for claim in statements:
        if isinstance(claim, Alarm | Target):
            card.add(claim)
    (score,) = card.scores(until)
    return score
