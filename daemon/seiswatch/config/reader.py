"""From a YAML file or a preset's name to a Config, or to every reason why not."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from operator import getitem
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from seiswatch.config.problems import at, explain
from seiswatch.config.schema import Config
from seiswatch.config.yaml_tree import KeyPath, Tree
from seiswatch.formats.limits import MIB
from seiswatch.formats.source import Source
from seiswatch_detectors.errors import InputError

MAX_CONFIG_BYTES = MIB

_PROBLEMS_SHOWN = 20
_SWITCHES = {"yes": True, "on": True, "no": False, "off": False}
_VARIABLE = re.compile(r"(?!whsec_)[A-Za-z_]\w*", re.ASCII)


class ConfigFile:
    """A valid config, and the lines it came from. Relative paths start at ``base``."""

    def __init__(self, path: Path, base: Path) -> None:
        self.path = path
        try:
            with path.open("rb") as stream:
                self._tree = Tree("".join(Source(stream, str(path), max_bytes=MAX_CONFIG_BYTES).chunks()))
        except InputError as error:
            raise InputError(f"{path}{',' if str(error).startswith('line') else ':'} {error}") from None
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
        if not isinstance(self._tree.data, dict):
            raise InputError(f"{path}: it has no keys; a config has lines such as data_dir: state")
        self.config = self._validate(base)

    @classmethod
    def choose(cls, path: Path | None, preset: str | None) -> "ConfigFile":
        """The file that ``--config`` or ``--preset`` names. A preset's paths start at the working directory."""
        if path is not None and preset is None:
            return cls(path, path.absolute().parent)
        presets = _presets()
        if path is not None or preset is None:
            raise InputError(f"give one of --config FILE and --preset NAME; the presets are {', '.join(presets)}")
        name = re.sub("[ _]", "-", preset.lower())
        if name not in presets:
            raise InputError(f"there is no preset {preset!r}; choose from {', '.join(presets)}")
        return cls(presets[name], Path.cwd())

    def at(self, location: KeyPath, cause: str) -> str:
        """Put the file, the line and the key before a cause."""
        return f"{self.path}, {at(self._tree, location, cause)}"

    def variables(self) -> dict[KeyPath, str]:
        """The environment variable that each ``*_env`` key names."""
        texts = {path: place.text for path, place in self._tree.places.items() if place.text not in {"null", "~"}}
        return {path: text for path, text in texts.items() if text and path and str(path[-1]).endswith("_env")}

    def _validate(self, base: Path) -> Config:
        for path, place in self._tree.places.items():
            if place.text and place.text.startswith("~") and not _has_home(place.text):
                raise InputError(self.at(path, "there is no such home folder; write ~/ or the whole path"))
        for path, variable in self.variables().items():
            if not _VARIABLE.fullmatch(variable):
                raise InputError(self.at(path, "give the variable's bare name, such as MY_SECRET, not its value"))
        while True:
            try:
                return Config.model_validate(self._tree.data, context={"base": base})
            except ValidationError as invalid:
                errors = invalid.errors(include_url=False)
            if not sum(map(self._mend, errors)):
                problems = explain(errors, self._tree, Config)
                raise InputError(listed([f"{self.path}, {problem}" for problem in problems]))

    def _mend(self, error: ErrorDetails) -> bool:
        """Apply what only the schema shows: ``name: 2019`` is text, ``tls: yes`` is true, ``feeds:`` is none."""
        if not (path := self._tree.find(error["loc"])):
            return False
        text = self._tree.places[path].text
        with suppress(LookupError):
            parent = reduce(getitem, path[:-1], self._tree.data)
            if error["type"] in {"string_type", "path_type"} and isinstance(parent[path[-1]], int | float):
                parent[path[-1]] = text
                return True
            if error["type"] == "model_type" and isinstance(parent[path[-1]], str) and text in _SWITCHES:
                parent[path[-1]] = _SWITCHES[text]
                return True
            if error["type"] in {"tuple_type", "model_type"} and text == "" and isinstance(parent, dict):
                del parent[path[-1]]
                return True
        return False


def listed(problems: Sequence[str]) -> str:
    """Problems as one message."""
    if len(problems) == 1:
        return problems[0]
    return "\n  ".join([f"{len(problems)} problems", *problems[:_PROBLEMS_SHOWN]])


def _has_home(path: str) -> bool:
    try:
        return path == "~" or bool(Path(path).expanduser())
    except RuntimeError:
        return False


def _presets() -> dict[str, Path]:
    folder = Path(__file__).with_name("presets")
    if not folder.is_dir():  # a checkout keeps them at its root
        folder = Path(__file__).parents[3] / "config"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}
