"""An outlook in the layout of the USGS's ``forecast.json``."""

from typing import Any

import numpy as np

from seiswatch_detectors.arrays import Floats
from seiswatch_detectors.etas.outlook.counts import COUNTS, quantiles
from seiswatch_detectors.etas.outlook.forecast import Outlook
from seiswatch_detectors.etas.outlook.table import DAYS, LEVELS, MAGNITUDES, observed_since, rounded
from seiswatch_detectors.etas.outlook.watch import LONGEST_WAIT_SECONDS
from seiswatch_detectors.events import MAGNITUDE_TOLERANCE, Event
from seiswatch_detectors.times import DAY

_LABELS = ("1 Day", "1 Week", "1 Month", "1 Year")
_FRACTILES = np.arange(2, 199) / 200
_BAR_LABELS = (0, 1, 2, 5, 10, 20, 50, 100, 200, 500)
_MODEL_NAMES = {"etas": "ETAS", "adaptive": "adaptive"}


def usgs_forecast(outlook: Outlook, mainshock: Event, text: str) -> dict[str, Any]:
    """``text`` is shown with the forecast. Counts below the cut-off are not known, so they are left out."""
    time, circle, cutoff = outlook.time, outlook.circle, outlook.model.min_magnitude
    at_most = outlook.cumulative(DAYS, [*MAGNITUDES, outlook.above(mainshock.magnitude)])
    return {
        "creationTime": _milliseconds(time),
        "expireTime": _milliseconds(time + DAYS[-1] * DAY),
        "advisoryTimeFrame": _LABELS[1] if time - mainshock.time < DAYS[2] * DAY else _LABELS[2],
        "template": "Mainshock",
        "injectableText": text,
        "observations": [
            {"magnitude": float(magnitude), "count": observed_since(outlook, mainshock, magnitude)}
            for magnitude in MAGNITUDES
            if magnitude >= cutoff - MAGNITUDE_TOLERANCE
        ],
        "model": {
            "name": f"seiswatch {_MODEL_NAMES[outlook.model.name]} aftershock model",
            "reference": "#url",
            "parameters": {
                "b": rounded(outlook.model.etas.sequence_parameters.beta / np.log(10)),
                "magMain": mainshock.magnitude,
                "Mcat": cutoff,
                "regionType": "circle",
                "regionCenterLat": circle.latitude,
                "regionCenterLon": circle.longitude,
                "regionRadius": circle.radius_km,
            },
        },
        "fractileProbabilities": _FRACTILES.tolist(),
        "barLabels": list(_BAR_LABELS),
        "forecast": [
            {
                "timeStart": _milliseconds(time),
                "timeEnd": _milliseconds(time + days * DAY),
                "label": label,
                "bins": [_bin(magnitude, each) for magnitude, each in zip(MAGNITUDES, period[:-1], strict=True)],
                "aboveMainshockMag": {"magnitude": mainshock.magnitude, **_distribution(period[-1])},
            }
            for days, label, period in zip(DAYS, _LABELS, at_most, strict=True)
        ],
        "nextForecastTime": _milliseconds(time + LONGEST_WAIT_SECONDS),
    }


def _bin(magnitude: float, at_most: Floats) -> dict[str, Any]:
    low, median, high = quantiles(at_most, LEVELS).tolist()
    ranges = {"p95minimum": low, "p95maximum": high, "median": median}
    return {"magnitude": float(magnitude), **ranges, **_distribution(at_most)}


def _distribution(at_most: Floats) -> dict[str, Any]:
    """Each bar runs from its label up to the next."""
    below_labels = np.interp(np.array(_BAR_LABELS[1:]) - 1, COUNTS, at_most)
    return {
        "probability": rounded(1 - at_most[0]),
        "fractileValues": quantiles(at_most, _FRACTILES).tolist(),
        "barPercentages": np.diff(np.round(100 * below_labels), prepend=0, append=100).astype(int).tolist(),
    }


def _milliseconds(time: float) -> int:
    return round(time * 1000)
