"""What has changed in an incident since its readers were last told, in one word and in a sentence."""

from collections.abc import Callable
from typing import NamedTuple

from seiswatch.alerting.episodes import LARGER_EARTHQUAKE
from seiswatch.formats.ids import MAX_REVISION_SECONDS
from seiswatch.incidents.evidence import Message
from seiswatch.incidents.outlooks import week_row
from seiswatch.incidents.severity import SEVERITIES
from seiswatch.incidents.wording import headline_magnitudes, larger_chance, moment, size
from seiswatch_detectors.geometry import distance_km
from seiswatch_detectors.times import DAY, parse_time
from seiswatch_detectors.wording import format_percent

SAME_EARTHQUAKE_SECONDS = 60.0
# A forecast that has changed little is sent again once it is this much newer than the last one sent.
RENEWAL_SECONDS = 4 * DAY

_RISE_FACTOR, _FALL_FACTOR = 1.5, 2.5
_NOTABLE_PROBABILITY = 0.03
_NOTABLE_MOVE_KM = 30.0


class Change(NamedTuple):
    """An ``urgent`` change gets through a hold, and past the coalescing of updates."""

    name: str
    news: str
    urgent: bool = False


def opening(message: Message, *, again: bool) -> Change:
    earthquake = message["earthquake"]
    if earthquake is None:
        return Change("opened", "The chance at this site has passed its threshold.", urgent=True)
    when = moment(earthquake["time"], message["timezone"])
    if again:
        return Change("opened", f"The sequence of the {size(earthquake)} of {when} is active again.", urgent=True)
    if {"etas", "adaptive"} & set(message["detectors"]):
        return Change("opened", f"The earthquake was at {when}.", urgent=True)
    news = f"It is the largest in a cluster that may lead to a larger one, and was at {when}."
    return Change("opened", news, urgent=True)


def change_since(
    told: Message, latest: Message, message: Message, is_in_catalog: Callable[[str], bool]
) -> Change | None:
    """What is worth sending. ``told`` is the last message sent, and ``latest`` the last one entered."""
    change = (
        _of_earthquake(told, latest, message, is_in_catalog)
        or _of_aftershocks(told, latest, message)
        or _of_forecast(told, message)
    )
    rise = SEVERITIES.index(message["severity"]) - SEVERITIES.index(told["severity"])
    if rise:
        change = change or Change("rose" if rise > 0 else "fell", "")
        news = f"{change.news} The severity has {'risen' if rise > 0 else 'fallen'} to {message['severity']}."
        return Change(change.name, news.strip(), urgent=change.urgent or rise > 0)
    if change is None and not {*message["nearby_regions"]} <= {*told["nearby_regions"]}:
        return Change("spread", f"It now concerns {', '.join(message['nearby_regions'])} too.")
    is_renewed = parse_time(message["until"]) - parse_time(told["until"]) >= RENEWAL_SECONDS
    if change is None and is_renewed and message["severity"] != "low":
        return Change("renewed", "The forecast has been renewed.")
    return change


def _of_earthquake(
    told: Message, latest: Message, message: Message, is_in_catalog: Callable[[str], bool]
) -> Change | None:
    old, new = told["earthquake"], message["earthquake"]
    if new is None:
        return None
    when = moment(new["time"], message["timezone"])
    if old is None:
        return Change(LARGER_EARTHQUAKE, f"An {size(new)} has come, at {when}.", urgent=True)
    if old["id"] != new["id"]:
        seconds_later = parse_time(new["time"]) - parse_time(old["time"])
        is_renamed = abs(seconds_later) <= MAX_REVISION_SECONDS and not is_in_catalog(old["id"])
        if not is_renamed and new["magnitude"] > old["magnitude"] and seconds_later > 0:
            chance = larger_chance(latest["outlook"], old)
            given = "" if chance is None else f" The outlook had given that a chance of {format_percent(chance)}."
            news = f"A larger earthquake has come: an {size(new)} at {when}, after the {size(old)}.{given}"
            return Change(LARGER_EARTHQUAKE, news, urgent=True)
        if not is_renamed:
            outcome = "has been revised" if is_in_catalog(old["id"]) else "is no longer in the catalog"
            cause = f"The {size(old)} {outcome}" if new["magnitude"] <= old["magnitude"] else "The catalog has changed"
            return Change("revised", f"{cause}. The largest earthquake is now the {size(new)} of {when}.", urgent=True)
    if size(old) != size(new):
        news = f"The magnitude has been revised from {size(old)} to {size(new)}."
        return Change("revised", news, urgent=abs(new["magnitude"] - old["magnitude"]) >= 0.5)
    moved_km = distance_km(old["latitude"], old["longitude"], new["latitude"], new["longitude"])
    return (
        Change("moved", f"The epicentre has been moved by {moved_km:.0f} km.") if moved_km > _NOTABLE_MOVE_KM else None
    )


def _of_aftershocks(told: Message, latest: Message, message: Message) -> Change | None:
    known = [parse_time(each["time"]) for each in told["large_aftershocks"]]
    new = [
        each
        for each in message["large_aftershocks"]
        if all(abs(parse_time(each["time"]) - time) > SAME_EARTHQUAKE_SECONDS for time in known)
    ]
    if not new:
        return None
    largest = max(new, key=lambda each: each["magnitude"])
    news = f"An {size(largest)} aftershock has come, at {moment(largest['time'], message['timezone'])}."
    if (before := latest["outlook"]) and before["time"] < largest["time"]:
        row = week_row(before, min(int(largest["magnitude"]), 7))
        news += f" The outlook had given M{row['magnitude']}+ a chance of {format_percent(row['probability'])}."
    return Change("large aftershock", news, urgent=True)


def _of_forecast(told: Message, message: Message) -> Change | None:
    """Outlooks are compared by their expected numbers, which go on moving where a chance is near certainty."""
    if told["outlook"] and message["outlook"]:
        rows = [
            [week_row(each["outlook"], magnitude) for each in (told, message)]
            for magnitude in headline_magnitudes(message["outlook"])
        ]
        old, new = rows[0] if min(row["probability"] for row in rows[0]) < 0.95 else rows[1]
        what, ratio = f"M{new['magnitude']}+", new["expected"] / max(old["expected"], 1e-12)
        before, after = old["probability"], new["probability"]
    elif not told["outlook"] and not message["outlook"]:
        before, after = told["probability"], message["probability"]
        what, ratio = "a larger earthquake", after / before
    else:
        return None
    if 1 / _FALL_FACTOR < ratio < _RISE_FACTOR or abs(after - before) < _NOTABLE_PROBABILITY:
        return None
    name, verb = ("rose", "risen") if ratio > 1 else ("fell", "fallen")
    return Change(name, f"The chance of {what} has {verb} from {format_percent(before)} to {format_percent(after)}.")
