"""Train the bundled adaptive model, on many regions and cut-offs before 2005. It takes about ten minutes.

python -m benchmarks.skill.adaptive_general
"""

from collections import deque
from datetime import UTC, datetime
from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks.data import catalog
from seiswatch.formats import read_events
from seiswatch_detectors.adaptive import AdaptiveModel
from seiswatch_detectors.adaptive._examples import DescribedCatalog, instant_examples, period_examples
from seiswatch_detectors.adaptive._model import GENERAL_MODEL, stored
from seiswatch_detectors.adaptive._network import first_weights
from seiswatch_detectors.adaptive._objective import log_likelihood
from seiswatch_detectors.adaptive._training import Schedule, train
from seiswatch_detectors.geometry import WORLD, Box
from seiswatch_detectors.rates.model import Training
from seiswatch_detectors.rates.shocks import Shocks
from seiswatch_detectors.times import DAY, parse_time

UNTIL = 2005
INSTANT = Schedule(steps=2500, batch_targets=1500, learning_rate=0.004, decay=0.25)
PERIOD = Schedule(steps=1500, batch_targets=1500, learning_rate=0.002, decay=1.0)
PERIODS_DAYS = (1, 7, 30, 365)
NORTHERN_CALIFORNIA = Box(south=35.5, north=42, west=-125, east=-117.5)


class Piece(NamedTuple):
    """Each piece starts with no history, so that the model learns what to do with a short one."""

    name: str
    min_magnitude: float
    trigger_magnitude: float
    since: int
    until: int = UNTIL
    max_depth_km: float = 100
    box: Box = WORLD


PIECES = (
    Piece("california_comcat_m25_1971_2020", 2.5, 2.5, 1990),
    Piece("california_comcat_m25_1971_2020", 3.0, 3.0, 1971),
    Piece("scedc_1932_2026", 3.5, 3.0, 1932),
    Piece("scedc_1932_2026", 3.0, 2.5, 1978),
    Piece("scedc_1932_2026", 3.0, 1.8, 1996),
    Piece("scedc_1932_2026", 2.0, 2.0, 1984, 1992),
    Piece("scedc_1932_2026", 1.5, 1.5, 2001),
    Piece("scedc_1932_2026", 1.0, 1.0, 1997, box=Box(south=32.5, north=34, west=-117, east=-115)),
    Piece("ncss_1987_1996", 2.0, 2.0, 1987, box=NORTHERN_CALIFORNIA),
    Piece("ncss_1987_1996", 2.5, 1.5, 1988, 1993, box=NORTHERN_CALIFORNIA),
    Piece("ncss_1987_1996", 1.1, 1.1, 1987, box=Box(south=35.6, north=38, west=-122.5, east=-120.2)),
    Piece("italy_horus_1960_2019", 3.0, 3.0, 1972, max_depth_km=40),
    Piece("italy_horus_1960_2019", 2.5, 2.0, 1985, max_depth_km=40),
    Piece("jma_inland_1990_2016", 2.5, 2.5, 1990),
    Piece("jma_inland_1990_2016", 3.0, 2.4, 1994),
    Piece("jma_m4_1960_2015", 4.0, 4.0, 1983),
    Piece("jma_m45_1926_2007", 5.0, 4.5, 1926),
    Piece("nz_nshm_1940_2020", 3.5, 3.5, 1964, max_depth_km=40),
    Piece("chile_central_usgs_2000_2025", 3.0, 3.0, 2001),
    Piece("china_mw_1900_2016", 4.5, 4.5, 1970),
    Piece("global_neic_m5_1976_2019", 5.0, 5.0, 1976),
    Piece("global_neic_m45_1990_2014", 5.0, 4.5, 1990, max_depth_km=70),
    Piece("global_neic_m45_1990_2014", 4.5, 4.5, 1998, max_depth_km=70),
)


def year(number):
    return parse_time(f"{number}-01-01")


@cache
def events_of(name):
    return read_events([catalog(name)])


def events_in(piece):
    since, until = year(piece.since), year(piece.until)
    return [
        event
        for event in events_of(piece.name)
        if since <= event.time < until
        and event.reaches(piece.trigger_magnitude)
        and event.within_depth(piece.max_depth_km)
        and piece.box.contains(event.latitude, event.longitude)
    ]


def described(piece, left_out=None):
    """The piece's earthquakes, less any in the area ``left_out``; None if that leaves too few."""
    events = events_in(piece)
    kept = [event for event in events if not (left_out and left_out.contains(event.latitude, event.longitude))]
    return DescribedCatalog.of(Shocks.of(kept, 0), piece.min_magnitude) if len(kept) > len(events) / 2 else None


def span(each):
    """The days trained on: all but the first month."""
    return each.shocks.day[0] + 30, each.shocks.day[-1] + 1 / DAY


def general_model(left_out=None):
    """With an area ``left_out``, only the network for the rate at an instant is trained, and stands for both."""
    catalogs, rng = [each for piece in PIECES if (each := described(piece, left_out))], np.random.default_rng(0)
    sets = [instant_examples(each, *span(each), 40_000, rng) for each in catalogs]
    instant = period = deque(train(first_weights(rng), sets, INSTANT, rng), maxlen=1).pop()
    training = Training(
        source="catalogs of California, Japan, Italy, New Zealand, Chile, China and the globe",
        since=datetime(min(piece.since for piece in PIECES), 1, 1, tzinfo=UTC),
        until=datetime(UNTIL, 1, 1, tzinfo=UTC),
        events=sum(map(len, sets)),
        iterations=INSTANT.steps,
        converged=True,
        log_likelihood=np.mean([log_likelihood(instant, each)[0] for each in sets]),
    )
    if left_out is None:
        sets = [period_examples(each, days, *span(each), 12_000, rng) for each in catalogs for days in PERIODS_DAYS]
        period = deque(train(instant, list(filter(None, sets)), PERIOD, rng), maxlen=1).pop()
    return AdaptiveModel(
        training=training, trained_until=training.until, instant_network=stored(instant), period_network=stored(period)
    )


if __name__ == "__main__":
    general_model().write(GENERAL_MODEL)
