"""The base of all typed settings."""

from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, ValidationInfo

from seiswatch_detectors.errors import InputError

__all__ = ["Settings"]


class Settings(BaseModel):
    """Immutable, with unknown keys refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


def from_base(path: Path, info: ValidationInfo) -> Path:
    return (info.context or {}).get("base", Path()) / path.expanduser()


SettingsPath = Annotated[Path, AfterValidator(from_base)]
"""A path that, when relative, starts at the validation context's ``base``: the folder of the config file."""

SettingsT = TypeVar("SettingsT", bound=Settings)


def first_problem(error: ValidationError) -> tuple[str, str]:
    """The dotted key at fault, empty if no single one is, and the reason."""
    problem = error.errors()[0]
    return ".".join(map(str, problem["loc"])), problem["msg"].removeprefix("Value error, ")


def validated(kind: type[SettingsT], values: object, what: str, context: Any = None) -> SettingsT:
    """Build settings, or say in one line what is wrong with them."""
    try:
        return kind.model_validate(values, context=context)
    except ValidationError as error:
        key, reason = first_problem(error)
        if error.errors()[0]["type"] == "extra_forbidden":
            raise InputError(f"{what} has no option {key!r}; it has {', '.join(kind.model_fields) or 'none'}") from None
        raise InputError(": ".join(filter(None, [what, key, reason]))) from None
