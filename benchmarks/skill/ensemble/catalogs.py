"""The catalogs that the bundled ensemble learns from: many regions, cut-offs and lengths of history, before 2005."""

from benchmarks.skill.adaptive_general import NORTHERN_CALIFORNIA, Piece, events_in
from benchmarks.skill.foreshock_catalogs import ITALY, NEW_ZEALAND
from benchmarks.skill.outlook.cases import cached
from seiswatch_detectors.ensemble._futures import follow_clusters

CALIFORNIA, SOUTHERN_CALIFORNIA = "california_comcat_m25_1971_2020", "scedc_1932_2026"
HORUS, NSHM = "italy_horus_1960_2019", "nz_nshm_1940_2020"
GLOBE, GLOBE_FROM_M45 = "global_neic_m5_1976_2019", "global_neic_m45_1990_2014"

# These are as the presets run.
LIKE_PRESETS = {
    "California": Piece(CALIFORNIA, 3.0, 2.3, 1975),
    "Italy": Piece(HORUS, 3.0, 2.3, 1978, max_depth_km=40, box=ITALY),
    "New Zealand": Piece(NSHM, 3.5, 2.8, 1987, max_depth_km=40, box=NEW_ZEALAND),
    "Globe": Piece(GLOBE, 5.0, 4.3, 1976, max_depth_km=70),
    "Japan": Piece("jma_m4_1960_2015", 5.0, 4.3, 1960),
    "Inland Japan": Piece("jma_inland_1990_2016", 3.0, 2.3, 1990),
}
OTHER_CUTOFFS = (
    Piece(CALIFORNIA, 2.5, 2.5, 1984),
    Piece(CALIFORNIA, 3.5, 3.5, 1971),
    Piece(SOUTHERN_CALIFORNIA, 2.0, 1.7, 1984),
    Piece(SOUTHERN_CALIFORNIA, 3.0, 2.3, 1978),
    Piece(SOUTHERN_CALIFORNIA, 3.5, 2.8, 1932),
    Piece(SOUTHERN_CALIFORNIA, 4.0, 4.0, 1932),
    Piece("ncss_1987_1996", 2.0, 2.0, 1987, box=NORTHERN_CALIFORNIA),
    Piece("ncss_1987_1996", 2.5, 1.5, 1987, box=NORTHERN_CALIFORNIA),
    Piece(HORUS, 2.5, 2.5, 1985, max_depth_km=40, box=ITALY),
    Piece(HORUS, 3.5, 3.3, 1960, max_depth_km=40, box=ITALY),
    Piece(HORUS, 4.0, 3.3, 1960, box=ITALY),
    Piece("jma_inland_1990_2016", 2.5, 2.4, 1990),
    Piece("jma_inland_1990_2016", 3.5, 2.8, 1990),
    Piece("jma_m4_1960_2015", 4.0, 4.0, 1983),
    Piece("jma_m4_1960_2015", 4.5, 4.0, 1960),
    Piece("jma_m45_1926_2007", 4.5, 4.5, 1926),
    Piece("jma_m45_1926_2007", 5.0, 5.0, 1926),
    Piece(NSHM, 4.0, 3.5, 1964, box=NEW_ZEALAND),
    Piece(NSHM, 4.5, 4.5, 1945, box=NEW_ZEALAND),
    Piece("china_mw_1900_2016", 4.5, 3.8, 1970),
    Piece(GLOBE, 5.5, 5.0, 1976, max_depth_km=70),
    Piece(GLOBE_FROM_M45, 4.5, 4.5, 1990, max_depth_km=70),
    Piece(GLOBE_FROM_M45, 5.0, 4.5, 1990),
    Piece(GLOBE_FROM_M45, 5.0, 4.8, 1990, max_depth_km=70),
)
# Each of these starts afresh every year.
SHORT_HISTORIES = tuple(
    piece._replace(since=first, until=first + 1)
    for piece in (
        Piece(CALIFORNIA, 3.0, 3.0, 1980),
        Piece(HORUS, 3.0, 2.3, 1980, max_depth_km=40, box=ITALY),
        Piece("jma_m4_1960_2015", 4.5, 4.5, 1970),
        Piece(GLOBE, 5.0, 5.0, 1995, max_depth_km=70),
    )
    for first in range(piece.since, piece.until)
)
TRAINING = (*LIKE_PRESETS.values(), *OTHER_CUTOFFS, *SHORT_HISTORIES)


def futures_of(piece):
    """Cached. After a change to the inputs, delete the cache."""
    name = "-".join(map(str, ["ensemble", *piece[:-1], piece.box.south]))
    return cached(name, lambda: follow_clusters(events_in(piece), piece.min_magnitude))
