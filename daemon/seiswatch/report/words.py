"""The report's plain language and number formats."""

DETECTORS = {
    "bvalue": ("b-value", "Measures the balance of small and large earthquakes."),
    "traffic_light": ("b-value traffic light", "After a large shock, asks whether the b-value near it has dropped."),
    "foreshock": ("Foreshock probability", "Gives the chance that a cluster is followed by a larger earthquake."),
    "sequences": ("Label sequences", "Looks for patterns in the b-value that came before past earthquakes."),
    "dissimilarity": ("Station dissimilarity", "Looks for times when stations' small earthquakes fall out of step."),
    "etas": ("ETAS", "Forecasts from the way earthquakes trigger one another: the field's yardstick."),
    "adaptive": ("Adaptive model", "Forecasts as ETAS does, with each earthquake's reach set by its surroundings."),
    "ensemble": ("Ensemble", "Gives the chance of a larger earthquake from a cluster and the activity around it."),
}

_MISSING = "–"


def number(value: float | None, decimals: int = 0) -> str:
    return _MISSING if value is None else f"{value:z,.{decimals}f}".replace("-", "−")


def percent(value: float | None) -> str:
    return _MISSING if value is None else number(100 * value, 1 if 0 < abs(value) < 0.1 else 0) + "%"


def minute(time: str) -> str:
    return time[:16].replace("T", " ")
