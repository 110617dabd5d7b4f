"""The sentences on how an incident stands. Messages, the page, the bulletin and the replay's report all use these."""

from datetime import datetime
from zoneinfo import ZoneInfo

from seiswatch.messages.alerts import AlertMessage
from seiswatch.messages.fields import Earthquake
from seiswatch.messages.incidents import NoForecast
from seiswatch.messages.outlooks import IssuedOutlook
from seiswatch_detectors.outlook.records import Row
from seiswatch_detectors.times import format_minute
from seiswatch_detectors.wording import format_percent

_PROVISIONAL = "The figures are provisional while the region's history is recomputed."
_BASELINES = {"adaptive": "ETAS, the standard model"}
_NO_FORECAST: dict[NoForecast, str] = {
    "too deep": "There is no aftershock forecast, because the earthquake is deeper than those that the model covers.",
    "too small": "There is no forecast, because no model follows so small an earthquake on its own.",
    "no rate model": "There is no aftershock forecast, because the region has no model of aftershocks.",
    "outside regions": "There is no forecast, because the place is outside every region that is now watched.",
    "out of date": "The last forecast is out of date, and no new one has been issued.",
    "pending": "No forecast is ready yet. It will follow.",
    "withdrawn": "Its forecasts are void.",
    "merged": "Its forecast is that of the incident which it has joined.",
}


def moment(time: float, timezone: str | None) -> str:
    """Such as ``2019-07-06 03:19 UTC (2019-07-05 20:19 PDT)``."""
    local = datetime.fromtimestamp(time, ZoneInfo(timezone or "UTC"))
    if not local.utcoffset():
        return format_minute(time)
    day = "" if format_minute(time).startswith(f"{local:%Y-%m-%d}") else f"{local:%Y-%m-%d} "
    zone = f"{local:%Z}" if f"{local:%Z}".isalpha() else f"UTC{local:%Z}"
    return f"{format_minute(time)} ({day}{local:%H:%M} {zone})"


def title(earthquake: Earthquake) -> str:
    return f"{'Withdrawn earthquake' if earthquake.deleted else earthquake.size}, {earthquake.place}"


def site_title(site: str) -> str:
    return f"Raised chance near {site}"


def beside_ordinary(row: Row) -> str:
    """The row's chance, and that of an ordinary week."""
    chance, usual = format_percent(row.probability), row.ordinary_probability
    if usual is None:
        return f"{chance}; the ordinary chance is not yet known"
    relation = "against" if row.probability > usual else "no more than the"
    return f"{chance}, {relation} {format_percent(usual)} in an ordinary week"


def outlook_headline(
    outlook: IssuedOutlook, earthquake: Earthquake | None, timezone: str | None, *, is_covered: bool
) -> str:
    lower, upper = map(outlook.week, outlook.headline_magnitudes)
    text = (
        f"The chance of M{lower.magnitude}+ within {outlook.zone.radius_km:.0f} km in the next week is "
        f"{beside_ordinary(lower)}. That of M{upper.magnitude}+ is {format_percent(upper.probability)}"
    )
    if earthquake and (larger := outlook.larger_chance(earthquake)) is not None:
        text += f", and of one larger than the {earthquake.size} it is {format_percent(larger)}"
    text += f". The week runs to {moment(outlook.until, timezone)}."
    if earthquake and not is_covered:
        text += f" The {earthquake.size} is too deep to count in this forecast."
    return f"{text} {outlook.broken_ranges.warning}" if outlook.broken_ranges else text


def cluster_question(alert: AlertMessage) -> str:
    return "a larger earthquake" if alert.target_magnitude is None else f"M{alert.target_magnitude:g}+"


def cluster_headline(alert: AlertMessage, timezone: str | None) -> str:
    """The cluster model's own answer, for a cluster that has no outlook."""
    assert alert.kind == "foreshocks" and alert.probability is not None and alert.base_rate is not None
    relation = "against" if alert.probability > alert.base_rate else "no more than the"
    return (
        f"The chance of {cluster_question(alert)} there by {moment(alert.until, timezone)} is "
        f"{format_percent(alert.probability)}, {relation} {format_percent(alert.base_rate)} for an ordinary cluster "
        "of its size."
    )


def no_forecast_headline(reason: NoForecast) -> str:
    return _NO_FORECAST[reason]


def stale_notice(since: float) -> str:
    return f"STALE: this replica lost touch with the others at {format_minute(since)}, and shows what it last knew."


def trust(detector: str, verdict: str, *, provisional: bool) -> str:
    """One short sentence on how far to rely on the forecast."""
    baseline = _BASELINES.get(detector, "the usual odds")
    sentence = {
        "skilled": f"In this region these forecasts have done better than {baseline}.",
        "no skill shown": f"In this region these forecasts have not been shown to beat {baseline}.",
        "too few outcomes": "These forecasts have not yet been tested enough in this region.",
    }[verdict]
    return _PROVISIONAL if provisional else sentence
