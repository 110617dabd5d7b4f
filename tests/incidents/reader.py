"""A subscriber who knows only what the messages say, and checks each against the catalog."""

from seiswatch_detectors.times import DAY, parse_time
from seiswatch_detectors.wording import format_percent


class Reader:
    """``known`` holds each earthquake as it was last told, by its incident and the id under which that met it."""

    def __init__(self):
        self.known, self.open, self.merged = {}, set(), set()

    def read(self, message, catalog, *, sent):
        """``catalog`` holds the records by id, as they were when the message was issued."""
        assert message["id"] not in self.merged
        for earthquake in message["earthquakes"]:
            _check_earthquake(earthquake, catalog)
        _check_forecast(message, catalog)
        self.merged |= {message["id"]} if message["merged_into"] else set()
        if sent:
            is_open = message["status"] in ("firing", "updated")
            self.open = self.open | {message["id"]} if is_open else self.open - {message["id"]}
            present = {each["first_id"] for each in message["notable"]}
            self.known = {key: each for key, each in self.known.items() if key[0] != message["id"] or key[1] in present}
            self.known |= {(message["id"], each["first_id"]): each for each in message["earthquakes"]}

    def knows(self, record):
        """Whether it has been told of the earthquake, with its present size. A new id or a slight shift is no news."""
        return any(_is_version(each, record) for each in self.known.values() if not each["deleted"])

    def uncorrected(self, catalog):
        """What it believes of its open incidents that the catalog denies."""
        believed = (each for (name, _), each in self.known.items() if name in self.open and not each["deleted"])
        return [each for each in believed if not any(_is_version(each, record) for record in catalog.values())]


def _is_version(told, record):
    is_same = told["id"] == record.id or abs(parse_time(told["time"]) - record.time) < 300
    return is_same and f"{told['magnitude']:.1f}" == f"{record.magnitude:.1f}"


def _check_earthquake(earthquake, catalog):
    record = catalog.get(earthquake["id"])
    assert (record is None) == earthquake["deleted"], earthquake
    if record is not None:
        assert (earthquake["magnitude"], earthquake["latitude"]) == (record.magnitude, record.latitude)
        assert abs(parse_time(earthquake["time"]) - record.time) < 1e-3


def _check_forecast(message, catalog):
    outlook, probability = message["outlook"], message["probability"]
    assert (probability is None) == bool(message["no_forecast"]) == ("%" not in message["headline"])
    assert outlook or not message["all_clear"]
    if outlook is None:
        is_a_clusters = message["record"]["detector"] in ("foreshock", "ensemble") and message["kind"] != "site"
        assert probability is None or is_a_clusters
        return
    assert parse_time(message["issued"]) - parse_time(outlook["time"]) <= 7 * DAY
    assert f"{catalog[outlook['mainshock']['id']].magnitude:.1f}" == f"{outlook['mainshock']['magnitude']:.1f}"
    week = {row["magnitude"]: row["probability"] for row in outlook["forecast"] if row["period"] == "week"}
    assert probability == week[5]
    assert f"is {format_percent(week[6])}" in message["headline"]
    if "larger than" in message["headline"]:
        assert outlook["mainshock"]["id"] == message["earthquake"]["id"]
        assert f"it is {format_percent(outlook['larger']['probability']['week'])}." in message["headline"]
