"""Fitted models on disk: versioned JSON, validated when read and replaced atomically when written."""

import json
import os
import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import PlainSerializer, PlainValidator, ValidationError, ValidationInfo, WithJsonSchema

from seiswatch_detectors.errors import InputError
from seiswatch_detectors.settings import Settings, first_problem, from_base

__all__ = ["ModelFile"]


def read_document(path: Path | str) -> object:
    """A model file's JSON, of whatever kind."""
    try:
        return json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read the model {path}: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"the model {path} is not JSON: {error}") from None


class ModelFile(Settings):
    """A model whose fields are its document, under a header of ``kind`` and ``version``."""

    kind: ClassVar[str]
    version: ClassVar[int]

    def to_document(self) -> dict[str, Any]:
        return {"kind": self.kind, "version": self.version, **self.model_dump(mode="json")}

    @classmethod
    def from_document(cls, document: object, source: str = "the document") -> Self:
        """Validate parsed JSON; ``source`` names it in errors."""
        remedy = f"make one with `seiswatch fit {cls.kind}`"
        if not isinstance(document, Mapping) or "kind" not in document:
            raise InputError(f"{source} is not a seiswatch model; {remedy}")
        fields = dict(document)
        if (kind := fields.pop("kind")) != cls.kind:
            raise InputError(f"{source} holds a model of kind {kind!r}, not {cls.kind!r}; {remedy}")
        if (version := fields.pop("version", None)) not in range(1, cls.version + 1):
            readable = "1" if cls.version == 1 else f"1 to {cls.version}"
            raise InputError(f"{source} has version {version!r}, and this release reads {readable}; {remedy}")
        try:
            return cls.model_validate(fields)._upgraded(version)
        except ValidationError as error:
            key, reason = first_problem(error)
            raise InputError(f"{source} is damaged ({key or 'model'}: {reason}); {remedy}") from None

    def _upgraded(self, version: int) -> Self:
        """Bring a model that was stored in this version up to the present one."""
        return self

    @classmethod
    def read(cls, path: Path | str) -> Self:
        return cls.from_document(read_document(path), str(path))

    def write(self, path: Path | str) -> None:
        """Write one field to a line. A reader sees the old file or the new one, never a part."""
        path = Path(path)
        lines = [f" {json.dumps(key)}: {json.dumps(value)}" for key, value in self.to_document().items()]
        draft = path.parent / f".{path.name}.{secrets.token_hex(4)}"
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                with draft.open("x", encoding="utf-8") as file:
                    file.write("{\n" + ",\n".join(lines) + "\n}\n")
                    file.flush()
                    os.fsync(file.fileno())
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)
        except OSError as error:
            raise InputError(f"cannot write the model {path}: {error.strerror}") from None


ModelT = TypeVar("ModelT", bound=ModelFile)


def given_model(kind: type[ModelT], source: Path | ModelFile) -> ModelT:
    """The model that a ``model`` setting holds, or whose file it names."""
    if not isinstance(source, ModelFile):
        return kind.read(source)
    if not isinstance(source, kind):
        raise InputError(f"the model given is of kind {source.kind!r}, not {kind.kind!r}")
    return source


def _path_or_model(value: object, info: ValidationInfo) -> Path | ModelFile:
    if isinstance(value, ModelFile):
        return value
    if not isinstance(value, str | os.PathLike):
        raise ValueError(f"give the path of a model's file, or in Python a fitted model, not a {type(value).__name__}")
    return from_base(Path(value), info)


ModelSource = Annotated[
    Path | ModelFile,
    PlainValidator(_path_or_model),
    PlainSerializer(str, when_used="json"),
    WithJsonSchema({"type": "string", "format": "path"}),
]
"""A ``model`` setting: a path, as any other in the config, or in Python a fitted model itself."""
