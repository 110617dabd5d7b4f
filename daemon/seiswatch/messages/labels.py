"""The short texts that stand for a message: its subject line, its topic, and the marks of what is not real."""

from seiswatch.messages.message import INCIDENT, LARGER_EARTHQUAKE, MERGED, Message

DISCLAIMER = "This is a statistical indicator, not an official warning."
EXERCISE_MARK = "[EXERCISE] "

_CHANGES = {
    "opened": "new",
    LARGER_EARTHQUAKE: "a larger earthquake came",
    "large aftershock": "a large aftershock came",
    "revised": "catalog revised",
    "moved": "epicentre moved",
    "rose": "risen",
    "fell": "fallen",
    "no forecast": "no forecast now",
    "forecast": "new forecast",
    "renewed": "forecast renewed",
    "corrected": "date corrected",
    MERGED: "merged, no all-clear",
    "quiet": "quietened",
    "lapsed": "no longer followed, no all-clear",
    "withdrawn": "withdrawn",
}
_TOPICS = {
    "bvalue": "b-value",
    "traffic_light": "b-value traffic light",
    "foreshock": "Possible foreshocks",
    "sequences": "Precursory sequence",
    "dissimilarity": "Station dissimilarity",
    "etas": "Aftershock forecast",
    "adaptive": "Aftershock forecast",
    "ensemble": "Possible foreshocks (ensemble)",
    "maps": "Forecast map",
    INCIDENT: "Earthquake sequence",
    "test": "Test message",
}


def topic(message: Message) -> str:
    return _TOPICS.get(message.detector) or message.detector


def marked(message: Message, text: str) -> str:
    """The text, after whatever keeps a person from taking it for a real alert."""
    if message.test:
        return f"[TEST] {text}"
    marks = (EXERCISE_MARK if message.exercise else "") + ("[SIMULATED] " if message.simulated else "")
    return marks + (text.removeprefix(EXERCISE_MARK) if message.exercise else text)


def subject_line(message: Message) -> str:
    """One line, for a mail's subject or a phone's lock screen."""
    state: str = _CHANGES.get(message.change or "") or message.status
    if not message.has_ended:
        state += f", {message.severity} severity"
    elif message.change == "revised":
        state += ", ended"
    where = f", {message.place}" if message.place else f" in {message.region}"
    return marked(message, f"{message.heading or topic(message) + where} ({state})")
