"""The parts that messages are made of."""

from typing import Literal, get_args

from seiswatch_detectors.records import Shock
from seiswatch_detectors.statements import Severity

Status = Literal["firing", "updated", "resolved", "retracted"]
SEVERITIES: tuple[Severity, ...] = get_args(Severity)


class Earthquake(Shock):
    """An earthquake as an incident knows it. A ``deleted`` one is as the catalog last had it.

    ``first_id`` is the id under which the incident met it, and stays when the source gives it another. ``told_in``
    names the incident that it was in before a merge.
    """

    depth_km: float | None = None
    place: str = ""
    first_id: str
    deleted: bool = False
    told_in: str | None = None


def severity_rank(severity: Severity) -> int:
    return SEVERITIES.index(severity)
