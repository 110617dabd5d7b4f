"""An incident's changes, put into sentences and into its message."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import assert_never

from seiswatch.messages import changes as kinds
from seiswatch.messages.changes import Change
from seiswatch.messages.comparison import changes_between, is_recent
from seiswatch.messages.fields import Earthquake
from seiswatch.messages.incidents import IncidentMessage
from seiswatch.messages.labels import EXERCISE_MARK
from seiswatch.messages.wording import beside_ordinary, moment
from seiswatch_detectors.geometry import distance_km
from seiswatch_detectors.wording import counted, format_percent

# More earthquakes than this are counted in the sentence, and listed only in the message's ``earthquakes``.
_MOST_SPELLED_OUT = 6
_DEEP_KM = 70.0
# A cluster's message says what has moved its chance of a larger earthquake when it has one of these changes.
_EXPLAINED = ("opened", "larger earthquake", "rose")


def with_news(message: IncidentMessage, changes: Sequence[Change]) -> IncidentMessage:
    """An acknowledgement covers what was known when it was given, so urgent news clears it."""
    teller = _Teller(message)
    news = " ".join(filter(None, map(teller.sentence, changes)))
    lead, urgent = _leading_aftershock(message, changes[0]), any(change.urgent for change in changes)
    parts = [news, f"The sequence is that of the {message.title}."] if lead else [f"{message.title}.", news]
    if not message.has_ended:
        is_explained = message.kind == "foreshocks" and any(change.name in _EXPLAINED for change in changes)
        parts += [message.headline, message.reasons if is_explained else "", message.trust]
    named = {each.first_id: each for each in (*teller.named, message.earthquake) if each}
    return message.but(
        heading=f"{lead.size}, {lead.place}, after the {message.earthquake.size}"
        if lead and message.earthquake
        else message.title,
        change=changes[0].name,
        changes=tuple(dict.fromkeys(change.name for change in changes)),
        earthquakes=tuple(named.values()),
        news=news,
        summary=(EXERCISE_MARK if message.exercise else "") + " ".join(filter(None, parts)),
        urgent=urgent,
        acknowledged=None if urgent else message.acknowledged,
        by=None,
    )


def retold(told: IncidentMessage | None, message: IncidentMessage) -> IncidentMessage:
    """The message for a subscriber who has not had the one before it, and was last ``told`` something else."""
    changes = changes_between(told, message)
    if not message.has_ended:
        return with_news(message, changes or [kinds.Notice(name="reissued")])
    teller = _Teller(message)
    missed = [(change, text) for change in changes if (text := teller.sentence(change)) not in message.news]
    texts = [text for _, text in missed]
    return message.but(
        changes=tuple(dict.fromkeys([*message.changes, *(change.name for change, _ in missed)])),
        earthquakes=tuple({each.first_id: each for each in (*message.earthquakes, *teller.named)}.values()),
        news=" ".join([message.news, *texts]),
        summary=" ".join([message.summary, *texts]),
    )


def held_news(until: float | None, timezone: str | None) -> str:
    return (
        "Routine updates are no longer held."
        if until is None
        else f"Routine updates are held until {moment(until, timezone)}."
    )


def _leading_aftershock(message: IncidentMessage, change: Change) -> Earthquake | None:
    """The earthquake that is the message's news, if that is not the one in its title."""
    if isinstance(change, kinds.Aftershocks):
        first = change.earthquakes[0]
    elif isinstance(change, kinds.Opened) and change.untold:
        first = change.untold[0]
    else:
        return None
    return first if message.earthquake and first.time > message.earthquake.time else None


@dataclass(frozen=True, slots=True)
class _Teller:
    """``named`` collects the earthquakes that the sentences speak of."""

    message: IncidentMessage
    named: list[Earthquake] = field(default_factory=list)

    def sentence(self, change: Change) -> str:
        match change:
            case kinds.Opened():
                return self._opened(change)
            case kinds.LargerEarthquake():
                return self._larger(change)
            case kinds.Aftershocks():
                return self._aftershocks(change)
            case kinds.Revised() | kinds.Moved() | kinds.Deleted() | kinds.NowLargest() | kinds.Left() | kinds.Joined():
                return self._correction(change)
            case kinds.ChanceChanged():
                figures = f"from {format_percent(change.before)} to {format_percent(change.after)}"
                return f"The chance of {change.what} has {_moved(change)} {figures}."
            case kinds.SeverityChanged():
                return f"The severity has {_moved(change)} to {change.severity}."
            case kinds.Because():
                return self._because(change)
            case kinds.Notice():
                return self._notice(change)
            case kinds.Ended():
                return self._ended(change)
            case _:
                assert_never(change)

    def _when(self, earthquake: Earthquake) -> str:
        self.named.append(earthquake)
        return moment(earthquake.time, self.message.timezone)

    def _when_and_where(self, earthquake: Earthquake) -> str:
        depth_km = earthquake.depth_km
        depth = f", {depth_km:.0f} km deep" if depth_km is not None and depth_km > _DEEP_KM else ""
        place = "" if earthquake == self.message.earthquake else f", {earthquake.place}"
        return f"{self._when(earthquake)}{place}{depth}"

    def _the(self, earthquake: Earthquake, size: str = "") -> str:
        """An earthquake that the reader knows, by the size under which it was told."""
        return f"{size or earthquake.size} of {self._when(earthquake)}"

    def _list(self, opening: str, earthquakes: Sequence[Earthquake]) -> str:
        if not earthquakes:
            return ""
        spelled, others = earthquakes[:_MOST_SPELLED_OUT], earthquakes[_MOST_SPELLED_OUT:]
        items = [f"an {each.size} at {self._when_and_where(each)}" for each in spelled]
        if others:
            self.named.extend(others)
            items.append(f"{len(others)} more of up to {max(others, key=lambda each: each.magnitude).size}")
        return f"{opening} {'; '.join(items[:-1])}{'; and ' if len(items) > 1 else ''}{items[-1]}."

    def _opened(self, change: kinds.Opened) -> str:
        principal = self.message.earthquake
        if principal is None:
            return "The chance at this site has passed its threshold."
        others = [each for each in change.untold if each != principal]
        if lead := _leading_aftershock(self.message, change):
            others.remove(lead)
            text = f"An {lead.size} has come, at {self._when_and_where(lead)}. It follows the {self._the(principal)}"
            text += ", whose sequence is active again." if change.again else "."
        elif change.again and principal not in change.untold:
            text = f"The sequence of the {self._the(principal)} is active again."
        elif self.message.kind == "foreshocks":
            where = self._when_and_where(principal)
            text = f"It is the largest in a cluster that may lead to a larger one, and was at {where}."
        else:
            text = f"The earthquake was at {self._when_and_where(principal)}."
        return f"{text} {self._list('The sequence also has', others)}".strip()

    def _larger(self, change: kinds.LargerEarthquake) -> str:
        new, before = change.earthquake, change.before
        if before is None:
            return f"An {new.size} has come, at {self._when_and_where(new)}."
        self.named.extend([new, before])
        order = "after" if new.time >= before.time else "just before"
        text = f"A larger earthquake has come: an {new.size} at {self._when_and_where(new)}, {order} the {before.size}."
        if change.chance is None:
            return text
        return f"{text} The outlook had given that a chance of {format_percent(change.chance)}."

    def _aftershocks(self, change: kinds.Aftershocks) -> str:
        (first, *others), principal = change.earthquakes, self.message.earthquake
        if principal and first.time < principal.time:
            return self._list("The sequence also has", change.earthquakes)
        if principal and first.size == principal.size:
            text = f"Another {first.size} has come, at {self._when_and_where(first)}."
        elif is_recent(first.time, self.message):
            text = f"An {first.size} aftershock has come, at {self._when_and_where(first)}."
        else:
            text = f"There was an {first.size} aftershock at {self._when_and_where(first)}."
        if change.given:
            text += f" The outlook had given M{change.given[0]}+ a chance of {format_percent(change.given[1])}."
        return f"{text} {self._list('There was also', others)}".strip()

    def _correction(
        self, change: kinds.Revised | kinds.Moved | kinds.Deleted | kinds.NowLargest | kinds.Left | kinds.Joined
    ) -> str:
        match change:
            case kinds.Revised(before=before, earthquake=after):
                place = "" if after == self.message.earthquake else f", {after.place},"
                of = "" if self._is_only(after) else f" of the earthquake at {self._when(after)}{place}"
                return f"The magnitude{of} has been revised from {before.size} to {after.size}."
            case kinds.Moved(before=before, earthquake=after):
                moved_km = distance_km(before.latitude, before.longitude, after.latitude, after.longitude)
                of = "" if self._is_only(after) else f" of the {self._the(after)}"
                return f"The epicentre{of} has been moved by {moved_km:.0f} km, to {after.place}."
            case kinds.Deleted(earthquake=earthquake):
                # The incident's own earthquake needs no date, unless it can be taken for another.
                is_plain = change.urgent and [each.size for each in self.message.notable].count(earthquake.size) == 1
                dated = self._the(earthquake)
                which = earthquake.size if is_plain and self.message.earthquake != earthquake else dated
                return f"The {which} is no longer in the catalog."
            case kinds.NowLargest(earthquake=earthquake):
                return f"The largest earthquake is now the {self._the(earthquake)}."
            case kinds.Left(earthquake=earthquake):
                when = moment(earthquake.time, self.message.timezone)
                return f"The earthquake of {when} now lies outside this incident's zone, and is no longer part of it."
            case kinds.Joined():
                return self._list("Another incident has joined this one, with", change.earthquakes)
            case _:
                assert_never(change)

    def _is_only(self, earthquake: Earthquake) -> bool:
        """Whether a sentence can only be about this one."""
        return self.message.notable == (earthquake,)

    def _because(self, change: kinds.Because) -> str:
        if change.cause == "correction":
            calming = "" if change.name == "rose" else ", and is no calming"
            return f"That comes from a correction to the catalog{calming}."
        if change.cause == "recomputation":
            return "That comes from late changes in the catalog or in the model, and is no calming."
        if change.largest is None and change.count:
            return f"That follows {counted(change.count, 'more earthquake')} in the zone."
        if change.largest is None:
            return "That comes from late changes in the catalog or in the model, and from no large earthquake."
        largest = f"an {change.largest.size} at {self._when_and_where(change.largest)}"
        if change.count > 1:
            return f"That follows {change.count:,} more earthquakes in the zone, among them {largest}."
        return f"That follows {largest}."

    def _notice(self, change: kinds.Notice) -> str:
        return {
            "no forecast": "No forecast stands now. That does not mean that it has quietened.",
            "forecast": "A new forecast has been issued.",
            "renewed": "The forecast has been renewed.",
            "spread": f"It now concerns {', '.join(self.message.nearby_regions)} too.",
            "corrected": "The clock has been set back. This message replaces the last one, which bears a later date.",
            "reissued": "The forecast and its evidence have been brought up to date.",
        }[change.name]

    def _ended(self, change: kinds.Ended) -> str:
        outlook = self.message.outlook
        if change.ending == "quiet" and outlook:
            row = outlook.week(outlook.headline_magnitudes[0])
            return (
                "It has quietened, and no more messages follow. Earthquakes there remain possible: the forecast for "
                f"the week to {moment(outlook.until, self.message.timezone)} gives M{row.magnitude}+ "
                f"{beside_ordinary(row)}."
            )
        if change.ending == "lapsed":
            why = (
                self.message.headline if self.message.no_forecast else "Its alerts have ended, but it is not yet quiet."
            )
            return f"No more messages follow, but this is no all-clear. {why}"
        return {
            "withdrawn": "This incident is withdrawn.",
            "unsupported": "The catalog no longer supports its alerts, so this incident is withdrawn.",
            "too small": "That is too small for an incident, so no more messages follow.",
            "merged": f"It goes on as part of another incident: {change.heir}. This is no all-clear.",
        }[change.ending]


def _moved(change: Change) -> str:
    return "risen" if change.name == "rose" else "fallen"
