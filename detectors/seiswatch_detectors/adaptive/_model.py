"""The adaptive model's file."""

from functools import cache
from pathlib import Path
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import AfterValidator, AwareDatetime, Field, model_validator

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas import EtasModel
from seiswatch_detectors.modelfiles import ModelFile
from seiswatch_detectors.rates.model import Training
from seiswatch_detectors.settings import Settings

GENERAL_MODEL = Path(__file__).with_name("general.json")
LAYER_SHAPES = ((121, 64), (67, 64), (67, 92))
"""Version 1 of the file fixes the inputs, these matrices, and the meaning of the outputs."""

_LARGEST_WEIGHT = 1000

Matrices = tuple[tuple[tuple[float, ...], ...], ...]


def _is_a_network(matrices: Matrices) -> Matrices:
    if [(len(rows), *{len(row) for row in rows}) for rows in matrices] != list(LAYER_SHAPES):
        raise ValueError(f"a network is three matrices of the shapes {LAYER_SHAPES}")
    if max(np.abs(rows).max() for rows in matrices) > _LARGEST_WEIGHT:
        raise ValueError("a weight is far larger than any fit gives")
    return matrices


class Validation(Settings):
    """Log-likelihoods, in nats an event, on the later events that a fit held out to stop on and to choose by."""

    since: AwareDatetime
    events: int = Field(gt=0)
    fitted: float
    start: float
    """That of the model which the fit started from."""
    etas: float | None = None


class AdaptiveModel(ModelFile):
    """Two networks and, from a local fit, the ETAS model that they were compared and mixed with."""

    kind: ClassVar[str] = "adaptive"
    version: ClassVar[int] = 1

    training: Training
    trained_until: AwareDatetime
    """The end of ``training``, or of the training of the model that it started from if that is later."""
    min_magnitude: float | None = Field(default=None, ge=-2, le=9)
    """The cut-off that it was fitted at. A general model has none."""
    trigger_magnitude: float | None = Field(default=None, ge=-3, le=9)
    validation: Validation | None = None
    etas_share: float = Field(default=0, ge=0, le=1)
    """The share of the rate that is taken from ``etas``."""
    instant_network: Annotated[Matrices, AfterValidator(_is_a_network)] = Field(repr=False)
    """Gives the rate at an instant."""
    period_network: Annotated[Matrices, AfterValidator(_is_a_network)] = Field(repr=False)
    """Gives the mean rate over a coming period, all generations included."""
    etas: EtasModel | None = Field(default=None, repr=False)

    @model_validator(mode="after")
    def _can_forecast(self) -> Self:
        if self.etas and self.etas.branching_ratio >= 1:
            raise ValueError("its ETAS model is supercritical")
        return self

    @classmethod
    def general(cls) -> "AdaptiveModel":
        """The bundled model."""
        return _general_model()


def stored(weights: list[np.ndarray]) -> Matrices:
    """A network's matrices as a file holds them."""
    return tuple(tuple(map(tuple, matrix.astype(float).round(5).tolist())) for matrix in weights)


def chosen_magnitudes(
    model: AdaptiveModel, min_magnitude: float | None, trigger_magnitude: float | None, default: float
) -> tuple[float, float]:
    """The cut-off and the trigger magnitude: as given, or else as fitted."""
    cutoff = next(each for each in (min_magnitude, model.min_magnitude, default) if each is not None)
    if trigger_magnitude is None:
        return cutoff, cutoff if model.trigger_magnitude is None else min(model.trigger_magnitude, cutoff)
    if trigger_magnitude > cutoff:
        raise InputError(f"the trigger magnitude, {trigger_magnitude:g}, must not be above the cut-off, {cutoff:g}")
    return cutoff, trigger_magnitude


@cache
def _general_model() -> AdaptiveModel:
    return AdaptiveModel.read(GENERAL_MODEL)
