"""The ETAS model file."""

from functools import cache
from pathlib import Path
from typing import ClassVar, Self

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.etas._parameters import LARGEST_MAGNITUDE, EtasParameters
from seiswatch_detectors.modelfiles import ModelFile, given_model
from seiswatch_detectors.rates.background import Background
from seiswatch_detectors.rates.model import Training

GENERAL_MODEL = Path(__file__).with_name("general.json")


class EtasModel(ModelFile):
    """Triggering parameters and, unless the model is a general one, a map of the background."""

    kind: ClassVar[str] = "etas"
    version: ClassVar[int] = 2

    training: Training
    parameters: EtasParameters
    """The maximum-likelihood parameters."""
    sequence_parameters: EtasParameters
    """The parameters for aftershock tables, with alpha held high enough that a large mainshock gets its due."""
    background: Background | None = None

    @property
    def branching_ratio(self) -> float:
        """The larger of the two sets'. From 1 up the model is supercritical, and is not used for forecasts."""
        return max(self.parameters.branching_ratio, self.sequence_parameters.branching_ratio)

    def _upgraded(self, version: int) -> Self:
        """Version 1 ruled out earthquakes over half a unit above the largest that it was fitted on."""
        if version > 1:
            return self
        names = "parameters", "sequence_parameters"
        return self.model_copy(
            update={name: getattr(self, name).with_max_magnitude(LARGEST_MAGNITUDE) for name in names}
        )


def load_model(source: Path | ModelFile | None) -> EtasModel:
    """A model that can forecast: the one given, or the bundled general one."""
    model = _general_model() if source is None else given_model(EtasModel, source)
    if model.branching_ratio >= 1:
        name = source if isinstance(source, Path) else "given"
        raise InputError(
            f"the model {name} is supercritical (branching ratio {model.branching_ratio:.2f}), so its "
            "forecasts explode; refit it with `seiswatch fit etas`"
        )
    return model


@cache
def _general_model() -> EtasModel:
    return EtasModel.read(GENERAL_MODEL)
