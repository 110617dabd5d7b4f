"""Pairing each forecast with its outcome."""

from collections.abc import Iterable, Iterator

from seiswatch_detectors.statements import Forecast, Outcome, Statement

Pair = tuple[Forecast, Outcome]


class Pairing:
    """Holds each forecast or outcome until its partner comes. They may come in either order."""

    def __init__(self) -> None:
        self._waiting: dict[tuple[str, str, str, str], Forecast | Outcome] = {}

    def add(self, claim: Forecast | Outcome) -> Pair | None:
        key = claim.region, claim.detector, claim.question, claim.key
        partner = self._waiting.pop(key, None)
        if isinstance(claim, Forecast) and isinstance(partner, Outcome):
            return claim, partner
        if isinstance(claim, Outcome) and isinstance(partner, Forecast):
            return partner, claim
        self._waiting[key] = claim
        return None


def settled_pairs(statements: Iterable[Statement]) -> Iterator[Pair]:
    """The forecasts among some statements that have outcomes, in the order that they were settled."""
    pairing = Pairing()
    claims = (statement for statement in statements if isinstance(statement, Forecast | Outcome))
    return filter(None, map(pairing.add, claims))
