"""Aftershock sequences: which are active, and their outlooks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from seiswatch_detectors.contract import Region
from seiswatch_detectors.events import Event
from seiswatch_detectors.geometry import KM_PER_DEGREE, Circle
from seiswatch_detectors.outlook.claims import OpenForecasts
from seiswatch_detectors.outlook.concerns import sequence_concern, severity
from seiswatch_detectors.outlook.forecast import Outlook
from seiswatch_detectors.outlook.forecaster import Forecaster
from seiswatch_detectors.outlook.history import History
from seiswatch_detectors.outlook.ranges import RangeChecks
from seiswatch_detectors.outlook.records import OutlookTable
from seiswatch_detectors.outlook.watch import Pace, ReissuePolicy
from seiswatch_detectors.outlook.zone import OUTLINING_DAYS, is_within
from seiswatch_detectors.rates.model import PERIOD_DAYS
from seiswatch_detectors.statements import Severity, Signal, Statement
from seiswatch_detectors.times import DAY

if TYPE_CHECKING:
    from seiswatch_detectors.outlook.circles import CircleSurvey

STANDBY_MARGIN = 0.5
"""How far below the size of a mainshock an earthquake is still followed, in case it has been revised down to there."""
LONGEST_LIFE_DAYS = 365

_SHORTEST_LIFE_DAYS = 7
_QUIET_PER_WEEK = 0.5
_NORMAL_M5_PER_WEEK, _NORMAL_SHARE = 0.05, 0.3
_RESTARTING_FACTOR = 1.25
_WEEK_DAYS = PERIOD_DAYS["week"]


@dataclass(slots=True)
class AftershockSequence:
    """``restarted_at`` is the time of the last large shock that raised the rate, and ``details`` the last issue."""

    subject: str
    mainshock: Event
    zone: Circle
    restarted_at: float
    reissue: ReissuePolicy
    issues: int = 0
    severity: Severity = "low"
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(slots=True)
class Active:
    """The sequences, largest mainshock first, and their open claims. ``fading`` ones await the `Standbys`."""

    forecasts: OpenForecasts
    ranges: RangeChecks
    sequences: list[AftershockSequence] = field(default_factory=list)
    fading: list[AftershockSequence] = field(default_factory=list)
    next_look: float = math.inf

    @property
    def due(self) -> float:
        return min(self.next_look, self.forecasts.due)

    def hosts(self, shocks: Iterable[Event]) -> list[AftershockSequence | None]:
        """For each earthquake, the largest sequence whose zone holds it."""
        # A busy region has hundreds of pairs to try at each earthquake, and latitude alone rules out most.
        strips = [(each.zone.latitude, each.zone.radius_km / KM_PER_DEGREE + 1e-6, each) for each in self.sequences]

        def host(shock: Event) -> AftershockSequence | None:
            for latitude, reach, sequence in strips:
                if -reach <= shock.latitude - latitude <= reach and is_within(sequence.zone, shock):
                    return sequence
            return None

        return [*map(host, shocks)]


class Sequences:
    """Claims are made only after the model's training, on mainshocks that the region holds."""

    _prefix, _margin, _pace = "sequence", 0.0, Pace()

    def __init__(self, region: Region, name: str, forecaster: Forecaster) -> None:
        self._site, self._name, self._forecaster = region, name, forecaster

    def observe(self, active: Active, history: History, event: Event) -> list[Statement]:
        """Take an earthquake at or above the cut-off, which ``history`` already holds."""
        active.forecasts.observe(event)
        (host,) = active.hosts([event])
        if self._is_large(event) and (host is None or event.magnitude > host.mainshock.magnitude):
            return self._open(active, history, event)
        if host is None:
            return []
        if host.reissue.note(self._forecaster.reference.first_week(event.magnitude), is_inside=True) or self._is_large(
            event
        ):
            return self._look(active, history, host, event.time, event)
        return []

    def advance(self, active: Active, history: History, time: float) -> list[Statement]:
        said: list[Statement] = [*active.forecasts.settle(time)]
        for sequence in [sequence for sequence in active.sequences if sequence.reissue.next_look <= time]:
            said += self._look(active, history, sequence, time, None)
        return said

    def _is_quiet(self, outlook: Outlook) -> bool:
        """Whether the week expects less above its background than that background, or than half an earthquake."""
        background = outlook.evidence.background_per_day * _WEEK_DAYS
        return outlook.weekly_at_cutoff - background < max(_QUIET_PER_WEEK, background)

    def _is_large(self, event: Event) -> bool:
        return event.reaches(self._forecaster.mainshock_magnitude - self._margin)

    def _open(self, active: Active, history: History, event: Event) -> list[Statement]:
        """The new sequence takes over the smaller ones that it covers or lies in."""
        radius_km = self._forecaster.zone_radius_km(event.magnitude)
        zone = Circle(latitude=event.latitude, longitude=event.longitude, radius_km=radius_km)
        sequence = AftershockSequence(
            subject=f"{self._prefix}-{event.id}",
            mainshock=replace(event, picks=()),
            zone=zone,
            restarted_at=event.time,
            reissue=ReissuePolicy(),
        )
        absorbed = tuple(
            part.subject
            for part in active.sequences
            if part.mainshock.magnitude < event.magnitude
            and (is_within(zone, part.mainshock) or is_within(part.zone, event))
        )
        kept = [each for each in active.sequences if each.subject not in absorbed]
        active.sequences = sorted([*kept, sequence], key=lambda each: -each.mainshock.magnitude)
        return self._look(active, history, sequence, event.time, event, absorbed)

    def _look(
        self,
        active: Active,
        history: History,
        sequence: AftershockSequence,
        time: float,
        cause: Event | None,
        absorbed: tuple[str, ...] = (),
    ) -> list[Statement]:
        forecaster, mainshock = self._forecaster, sequence.mainshock
        is_outlined = sequence.reissue.issued > mainshock.time + OUTLINING_DAYS * DAY
        zone = sequence.zone if is_outlined else forecaster.zone(history, mainshock, sequence.zone.radius_km, time)
        survey = forecaster.survey(history, zone, time)
        outlook, said = forecaster.outlook_of(survey, history), list[Statement]()
        restarts = (
            cause is not None and self._is_large(cause) and sequence.reissue.change(outlook) >= _RESTARTING_FACTOR
        )
        if restarts:
            sequence.restarted_at = time
        if sequence.reissue.should_issue(outlook, self._pace, must_issue=restarts or sequence.issues == 1):
            table = active.ranges.issue(outlook, mainshock)
            sequence.zone = outlook.circle
            sequence.issues += 1
            signal = self._signal(sequence, outlook, table, cause, raises=restarts)
            said.append(replace(signal, absorbed=absorbed))
            said += self._claims(active, history, sequence, survey, outlook)
            if signal.details["ended"]:
                active.sequences = [each for each in active.sequences if each is not sequence]
                if self._is_quiet(outlook) and not _is_back_to_normal(outlook):
                    active.fading.append(sequence)
        active.next_look = min((each.reissue.next_look for each in active.sequences), default=math.inf)
        return said

    def _claims(
        self, active: Active, history: History, sequence: AftershockSequence, survey: "CircleSurvey", outlook: Outlook
    ) -> Sequence[Statement]:
        forecaster, mainshock, model, time = self._forecaster, sequence.mainshock, outlook.model, outlook.time
        if time < forecaster.trained_until(time) or not self._site.holds(mainshock.latitude, mainshock.longitude):
            return ()
        baseline = None if model is model.etas else forecaster.outlook_of(survey, history, model.etas)
        return active.forecasts.make(sequence.subject, sequence.issues, outlook, baseline)

    def _signal(
        self,
        sequence: AftershockSequence,
        outlook: Outlook,
        table: dict[str, Any],
        cause: Event | None,
        *,
        raises: bool,
    ) -> Signal:
        settings, age_days = self._forecaster.settings, (outlook.time - sequence.restarted_at) / DAY
        probability = outlook.probability(_WEEK_DAYS, 5)
        ended = age_days >= LONGEST_LIFE_DAYS or (age_days >= _SHORTEST_LIFE_DAYS and self._is_quiet(outlook))
        is_alerting = not ended and (age_days < _WEEK_DAYS or probability >= settings.hold_probability)
        details = {"kind": "aftershocks", **table, "ended": ended}
        sequence.details = {key: value for key, value in table.items() if key != "distribution"}
        if cause:
            details["event_id"] = cause.id
        concern = None
        if is_alerting and settings.aftershock_alerts:
            sequence.severity = severity(outlook, sequence.severity)
            issued = OutlookTable.model_validate(table)
            concern = sequence_concern(outlook, sequence.mainshock, issued, sequence.severity, raises=raises)
        return Signal(
            time=outlook.time,
            region=self._site.name,
            detector=self._name,
            subject=sequence.subject,
            value=probability,
            details=details,
            concern=concern,
        )


class Standbys(Sequences):
    """Follows the earthquakes that fall just short of a mainshock, and the last weeks of the sequences that have ended.

    A review often takes a few tenths off a first magnitude, and whoever was told of it still needs a forecast. The
    detectors see only the catalog as it now is, so they follow all such earthquakes. And in a catalog of large
    earthquakes a sequence ends while one more is still likely. These outlooks open no alert and are not scored.
    """

    # There are more standbys than sequences, and few are ever read, so they are issued less often.
    _prefix, _margin, _pace = "standby", STANDBY_MARGIN, Pace(moved_factor=2.0)

    def observe_beside(self, standby: Active, active: Active, history: History, event: Event) -> list[Statement]:
        """Take an earthquake that the ``active`` sequences have taken already."""
        if _is_covered(event, *active.hosts([event])):
            hosts = active.hosts(each.mainshock for each in standby.sequences)
            pairs = zip(standby.sequences, hosts, strict=True)
            standby.sequences = [each for each, host in pairs if not _is_covered(each.mainshock, host)]
            standby.next_look = min((each.reissue.next_look for each in standby.sequences), default=math.inf)
            if not _is_covered(event, *standby.hosts([event])):
                return []
        return self.observe(standby, history, event) if self._forecaster.settings.aftershock_alerts else []

    def take_over(self, standby: Active, active: Active, history: History, time: float) -> list[Statement]:
        """Go on with the sequences that have just ended, unless they are quiet by the standbys' measure too."""
        ended, active.fading, said = active.fading, [], list[Statement]()
        for each in ended if self._forecaster.settings.aftershock_alerts else ():
            sequence = replace(each, subject=f"{self._prefix}-{each.mainshock.id}", reissue=ReissuePolicy())
            standby.sequences = sorted([*standby.sequences, sequence], key=lambda one: -one.mainshock.magnitude)
            said += self._look(standby, history, sequence, time, None)
        return said

    def _is_quiet(self, outlook: Outlook) -> bool:
        return super()._is_quiet(outlook) and _is_back_to_normal(outlook)

    def _claims(
        self, active: Active, history: History, sequence: AftershockSequence, survey: "CircleSurvey", outlook: Outlook
    ) -> Sequence[Statement]:
        return ()

    def _signal(
        self,
        sequence: AftershockSequence,
        outlook: Outlook,
        table: dict[str, Any],
        cause: Event | None,
        *,
        raises: bool,
    ) -> Signal:
        signal = super()._signal(sequence, outlook, table, cause, raises=raises)
        return replace(signal, details={**signal.details, "kind": "standby"}, concern=None)


def _is_covered(shock: Event, host: AftershockSequence | None) -> bool:
    return host is not None and host.mainshock.magnitude >= shock.magnitude


def _is_back_to_normal(outlook: Outlook) -> bool:
    """Whether the week's M5+ are hardly more than usual, in number or in proportion."""
    expected, usual = outlook.expected([_WEEK_DAYS], [5]), outlook.ordinary_expected([_WEEK_DAYS], [5])
    ordinary = 0.0 if usual is None else float(usual[0, 0])
    return float(expected[0, 0]) - ordinary < max(_NORMAL_M5_PER_WEEK, _NORMAL_SHARE * ordinary)
