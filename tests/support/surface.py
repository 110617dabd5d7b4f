"""The names that users may depend on. ``python -m tests.support.surface`` prints them."""

import dataclasses
import inspect
import pkgutil
import re
import typing
from importlib import import_module
from pathlib import Path

import typer
from prometheus_client import CollectorRegistry
from pydantic import BaseModel

import seiswatch_detectors
from seiswatch.cli.app import app
from seiswatch.config.schema import Config
from seiswatch.web import maps
from seiswatch.web.app import create_app
from seiswatch.web.settings import HttpSettings


def commands(group=None, words=("seiswatch",)):
    """Each command by its words."""
    group = group or typer.main.get_command(app)
    if not hasattr(group, "commands"):
        return {words: group}
    return {key: leaf for name, each in group.commands.items() for key, leaf in commands(each, (*words, name)).items()}


def flags(command):
    return [flag for each in command.params for flag in (*each.opts, *each.secondary_opts) if flag.startswith("--")]


def models_in(annotation):
    if inspect.isclass(annotation) and not typing.get_args(annotation) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in typing.get_args(annotation) for model in models_in(argument)]


def config_keys(model=Config, prefix=""):
    for name, field in model.model_fields.items():
        yield prefix + name
        for inner in models_in(field.annotation):
            yield from config_keys(inner, f"{prefix}{name}.")


def _members(name, value):
    if inspect.isfunction(value):
        arguments = [each for each in inspect.signature(value).parameters if each not in ("self", "cls")]
        yield from (f"{name}({argument}=)" for argument in arguments)
    elif inspect.isclass(value):
        if dataclasses.is_dataclass(value):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(value) if field.name[0] != "_")
        yield from (f"{name}.{field}" for field in getattr(value, "model_fields", ()))
        for attribute, member in vars(value).items():
            if not attribute.startswith(("_", "model_")):
                yield f"{name}.{attribute}"
                yield from _members(f"{name}.{attribute}", getattr(member, "__func__", member))


def python_names():
    found = pkgutil.walk_packages(seiswatch_detectors.__path__, "seiswatch_detectors.")
    for path in ["seiswatch", "seiswatch.formats", *(module.name for module in found if "._" not in module.name)]:
        module = import_module(path)
        for name in getattr(module, "__all__", ()):
            yield f"{path}.{name}"
            yield from _members(f"{path}.{name}", getattr(module, name))


def routes():
    served = create_app(HttpSettings(), None, None, None, CollectorRegistry(), [maps.router]).openapi()
    for path, methods in served["paths"].items():
        for method, operation in methods.items():
            yield f"{method.upper()} {path}"
            arguments = [each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"]
            yield from (f"{method.upper()} {path}?{argument}" for argument in arguments)


def metrics():
    """From the manual's table, which the deployment tests hold equal to what the daemon serves."""
    page = Path(__file__).parents[2] / "docs/reference/metrics.md"
    return re.findall(r"^\| `(seiswatch_\w+)`", page.read_text(), re.MULTILINE)


def surface():
    return {
        *(f"seiswatch {flag}" for flag in flags(typer.main.get_command(app))),
        *(" ".join(words) for words in commands()),
        *(" ".join((*words, flag)) for words, command in commands().items() for flag in flags(command)),
        *(f"config {key}" for key in config_keys()),
        *(f"metric {name}" for name in metrics()),
        *(f"route {route}" for route in routes()),
        *(f"python {name}" for name in python_names()),
    }


if __name__ == "__main__":
    print(*sorted(surface()), sep="\n")
