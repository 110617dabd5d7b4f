"""An incident's sentences. Messages, the page, the bulletin and the replay's report all use these."""

from datetime import datetime
from zoneinfo import ZoneInfo

from seiswatch.incidents.evidence import Message
from seiswatch.incidents.outlooks import WEEK_SECONDS, Outlook, week_row
from seiswatch_detectors.clusters import HORIZON_DAYS
from seiswatch_detectors.times import format_minute, parse_time
from seiswatch_detectors.wording import format_percent

NO_FORECAST = "No forecast stands, because the region runs neither the adaptive model nor ETAS."
OUT_OF_DATE = "The last forecast is out of date, and no new one has been issued yet."

_PROVISIONAL = "The figures are provisional while the region's history is recomputed."
_BASELINES = {"adaptive": "ETAS, the standard model", "etas": "the usual odds", "foreshock": "the usual odds"}
_GREAT_MAGNITUDE = 7.5


def moment(time: str | float, timezone: str | None) -> str:
    """Such as ``2019-07-06 03:19 UTC (2019-07-05 20:19 PDT)``."""
    seconds = parse_time(time) if isinstance(time, str) else time
    local = datetime.fromtimestamp(seconds, ZoneInfo(timezone or "UTC"))
    if not local.utcoffset():
        return format_minute(seconds)
    day = "" if format_minute(seconds).startswith(f"{local:%Y-%m-%d}") else f"{local:%Y-%m-%d} "
    zone = f"{local:%Z}" if f"{local:%Z}".isalpha() else f"UTC{local:%Z}"
    return f"{format_minute(seconds)} ({day}{local:%H:%M} {zone})"


def size(earthquake: Message) -> str:
    return f"M{earthquake['magnitude']:.1f}"


def headline_magnitudes(outlook: Outlook) -> tuple[int, int]:
    """The two magnitudes that the headline gives. After a great earthquake, M5 is a certainty."""
    return (6, 7) if outlook["mainshock"] and outlook["mainshock"]["magnitude"] >= _GREAT_MAGNITUDE else (5, 6)


def outlook_headline(outlook: Outlook, earthquake: Message | None, timezone: str | None) -> str:
    lower, upper = (week_row(outlook, magnitude) for magnitude in headline_magnitudes(outlook))
    usual = lower["ordinary_probability"]
    ordinarily = "the ordinary chance is not yet known"
    if usual is not None:
        relation = "against" if lower["probability"] > usual else "no more than the"
        ordinarily = f"{relation} {format_percent(usual)} in an ordinary week"
    text = (
        f"The chance of M{lower['magnitude']}+ within {outlook['zone']['radius_km']:.0f} km in the next week is "
        f"{format_percent(lower['probability'])}{';' if usual is None else ','} {ordinarily}. "
        f"That of M{upper['magnitude']}+ is {format_percent(upper['probability'])}"
    )
    if (larger := larger_chance(outlook, earthquake)) is not None and earthquake:
        text += f", and of one larger than the {size(earthquake)} it is {format_percent(larger)}"
    return f"{text}. The week runs to {moment(parse_time(outlook['time']) + WEEK_SECONDS, timezone)}."


def larger_chance(outlook: Outlook | None, earthquake: Message | None) -> float | None:
    """The week's chance of an earthquake larger than this one, if the outlook gives it."""
    if not (outlook and earthquake and outlook["mainshock"] and outlook["mainshock"]["id"] == earthquake["id"]):
        return None
    return outlook["larger"]["probability"]["week"]


def alert_headline(alert: Message) -> str:
    """For a region with no rate model, and so no outlook."""
    details = alert["details"]
    is_target = alert["probability"] != alert["value"] and "target_magnitude" in details
    what = f"M{details['target_magnitude']:g}+" if is_target else "a larger earthquake"
    text = f"The chance of {what} there within {HORIZON_DAYS:g} days is {format_percent(alert['probability'])}"
    return f"{text}, against {format_percent(alert['base_rate'])} for an ordinary cluster of its size."


def trust(detector: str, record: Message, *, provisional: bool) -> str:
    """One short sentence on how far to rely on the forecast."""
    baseline = _BASELINES[detector]
    sentence = {
        "skilled": f"In this region these forecasts have done better than {baseline}.",
        "no skill shown": f"In this region these forecasts have not been shown to beat {baseline}.",
        "too few outcomes": "These forecasts have not yet been tested enough in this region.",
    }[record["verdict"]]
    return _PROVISIONAL if provisional else sentence


def summary(message: Message) -> str:
    """The news, then the forecast if one still stands."""
    parts = [f"{message['title']}.", message["news"]]
    if message["status"] in ("firing", "updated"):
        parts += [message["headline"], message["trust"]]
    return " ".join(filter(None, parts))
