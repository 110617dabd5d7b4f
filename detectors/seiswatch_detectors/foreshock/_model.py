"""The foreshock model's file."""

import math
from functools import cache
from pathlib import Path
from typing import Annotated, ClassVar, Self

from pydantic import AwareDatetime, Field, model_validator

from seiswatch_detectors.foreshock._large import LARGE_TERMS
from seiswatch_detectors.foreshock._pairs import PAIR_TERMS
from seiswatch_detectors.foreshock._splines import MAGNITUDE_SPLINES, TENSOR_SHAPE
from seiswatch_detectors.modelfiles import ModelFile
from seiswatch_detectors.settings import Settings

GENERAL_MODEL = Path(__file__).with_name("general.json")

_TENSOR_SIZE = math.prod(TENSOR_SHAPE)
Share = Annotated[float, Field(ge=0, le=1)]


class Source(Settings):
    """A catalog that a model was trained on: the events used, and who made them."""

    name: str
    credit: str
    min_magnitude: float
    max_depth_km: float | None
    first_event: AwareDatetime
    last_event: AwareDatetime
    events: int
    settled_states: int


class BaseRate(Settings):
    """How often training states of ``min_size`` events or more, up to the next band, were foreshocks."""

    min_size: int = Field(ge=1)
    rate: float = Field(gt=0, lt=1)
    magnitude_shares: tuple[Share, ...] = Field(min_length=1)
    """How those foreshocks' largest magnitudes are spread, in steps of 0.1 from the cut-off."""


class Location(Settings):
    """g(X, Y), which is zero away from the training events, and its weight in each model."""

    spacing_degrees: float = Field(ge=0.01, le=90)
    single_weight: float
    cluster_weight: float
    knots: tuple[tuple[int, int, float], ...]
    """Row, column and coefficient."""


class ForeshockModel(ModelFile):
    """Nomura and Ogata's spline model, and the refitted pairwise model. Magnitudes count from the cut-off."""

    kind: ClassVar[str] = "foreshock"
    version: ClassVar[int] = 2

    trained_until: AwareDatetime
    """The model knows nothing from this time on, and is scored only from it."""
    trained_on: tuple[Source, ...] = Field(min_length=1)
    smoothing: dict[str, float]
    """What cross-validation chose; a record only."""
    base_rates: tuple[BaseRate, ...] = Field(min_length=1)
    single: tuple[float, ...] = Field(min_length=MAGNITUDE_SPLINES, max_length=MAGNITUDE_SPLINES)
    pairwise: tuple[float, ...] = Field(min_length=1 + PAIR_TERMS, max_length=1 + PAIR_TERMS)
    cluster: tuple[float, ...] = Field(min_length=_TENSOR_SIZE, max_length=_TENSOR_SIZE)
    location: Location | None
    large_cluster: Annotated[tuple[float, ...], Field(min_length=LARGE_TERMS, max_length=LARGE_TERMS)] | None = None
    """The model of clusters of over 20 events. Version 1 files have none, and use the splines at every size."""
    corrects_bundled: bool = False
    """Whether the fit started from the bundled model, and so also rests on its catalogs."""

    @model_validator(mode="after")
    def _bands_cover_all_sizes(self) -> Self:
        sizes = [band.min_size for band in self.base_rates]
        if sizes[0] != 1 or sizes != sorted(set(sizes)):
            raise ValueError("base_rates must start at min_size 1 and rise")
        return self

    @property
    def min_magnitude(self) -> float | None:
        """The cut-off it was fitted at, unless it pools several."""
        cut_offs = {source.min_magnitude for source in self.trained_on}
        return cut_offs.pop() if len(cut_offs) == 1 else None

    @staticmethod
    @cache
    def general() -> "ForeshockModel":
        """The bundled model: several regions before 2005, with no location term."""
        return ForeshockModel.read(GENERAL_MODEL)
