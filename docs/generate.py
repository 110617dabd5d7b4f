"""Writes the pages under docs/reference/ from the code. ``make docs`` runs it, and the tests hold the pages to it."""

import inspect
import json
import typing
from enum import Enum
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from prometheus_client import CollectorRegistry
from prometheus_client.metrics import MetricWrapperBase
from pydantic import BaseModel
from pydantic_core import PydanticUndefined, to_jsonable_python

from seiswatch.config.planning import make_plan
from seiswatch.config.schema import Config
from seiswatch.service.daemon import Daemon
from seiswatch.store.database import Database
from seiswatch.web import maps
from seiswatch.web.app import create_app
from seiswatch.web.settings import HttpSettings
from seiswatch_detectors.maps import MODELS, options_type
from seiswatch_detectors.modelfiles import ModelFile
from tests.support.surface import commands, models_in

FOLDER = Path(__file__).with_name("reference")
NOTICE = "This page is generated from the code by `make docs`."


def prose(text):
    return " ".join((text or "").replace("``", "`").replace("|", "\\|").split())


def table(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def page(title, introduction, sections):
    return "\n".join([f"# {title}\n", f"{introduction} {NOTICE}\n", *sections])


def _choices(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return typing.get_args(annotation)
    if inspect.isclass(annotation) and issubclass(annotation, Enum):
        return [each.value for each in annotation]
    return [choice for argument in typing.get_args(annotation) for choice in _choices(argument)]


def _default(field):
    value = field.get_default(call_default_factory=True)
    if value is PydanticUndefined:
        return "required"
    if value in (None, (), {}) or isinstance(value, BaseModel):
        return ""
    return f"`{json.dumps(to_jsonable_python(value)).strip(chr(34))}`"


def _title(path, model):
    kind = model.model_fields.get("type")
    return f"{path}: {_choices(kind.annotation)[0]}" if kind else path


def _anchor(title):
    return "#" + title.replace(".", "").replace(":", "").replace(" ", "-").lower()


def _settings(model, title, described):
    """A section for the model, and then one for each model within it that has none yet."""
    rows, inner = [], []
    for name, field in model.model_fields.items():
        path = name if model is Config else f"{title.partition(':')[0]}.{name}"
        parts = [part for part in models_in(field.annotation) if not issubclass(part, ModelFile)]
        inner += [(part, described.setdefault(part, _title(path, part))) for part in parts if part not in described]
        inherited = (base.model_fields.get(name) for base in model.__mro__ if hasattr(base, "model_fields"))
        notes = [prose(next((each.description for each in inherited if each and each.description), ""))]
        if len(choices := _choices(field.annotation)) > 1:
            notes.append(f"One of {', '.join(f'`{choice}`' for choice in choices)}.")
        if parts:
            notes.append(f"See {', '.join(f'[{described[part]}]({_anchor(described[part])})' for part in parts)}.")
        if name == "type" and len(choices) == 1:
            notes = [f"Always `{choices[0]}`."]
        rows.append((f"`{name}`", _default(field), " ".join(filter(None, notes))))
    about = prose(vars(model).get("__doc__") and inspect.getdoc(model))
    yield "\n".join(filter(None, [f"## {title}\n", about and f"{about}\n", table(("Key", "Default", "Meaning"), rows)]))
    for part, name in inner:
        yield from _settings(part, name, described)


def configuration():
    described = {}
    sections = list(_settings(Config, "The file", described))
    options = {}
    for name in MODELS:
        options.setdefault(options_type(name), []).append(name)
    for kind, names in options.items():
        if kind.model_fields:
            sections += _settings(kind, f"Options of the map {' or '.join(names)}", described)
    return page("Configuration reference", "[Configuration](../configuration.md) explains the file.", sections)


def _argument(command, parameter):
    names = ", ".join(f"`{name}`" for name in (*parameter.opts, *parameter.secondary_opts))
    is_shown = parameter.default not in (None, False, (), "") or (
        parameter.default == 0 and parameter.default is not False
    )
    default = f"`{getattr(parameter.default, 'value', parameter.default)}`" if is_shown else ""
    annotation = inspect.signature(command.callback, eval_str=True).parameters[parameter.name].annotation
    choices = ", ".join(f"`{each}`" for each in _choices(annotation))
    meaning = prose(getattr(parameter, "help", "")) + (f" One of {choices}." if choices else "")
    return names, "required" if parameter.required else default, meaning.strip()


def command_line():
    import_module("seiswatch.cli")
    sections = [
        f"## {' '.join(words)}\n\n{prose(command.help)}\n\n"
        + table(("Argument", "Default", "Meaning"), [_argument(command, each) for each in command.params])
        for words, command in sorted(commands().items())
    ]
    introduction = "Results go to standard output, and progress to standard error. Bad input exits with status 1 or 2."
    return page("Command reference", introduction, sections)


def routes():
    served = create_app(HttpSettings(), None, None, None, CollectorRegistry(), [maps.router]).openapi()
    sections = []
    for path, methods in served["paths"].items():
        for method, operation in methods.items():
            rows = [
                (f"`{each['name']}`", prose(each.get("description")))
                for each in operation.get("parameters", ())
                if each["in"] == "query"
            ]
            about = prose(operation.get("description")) + (" It needs the token." if "security" in operation else "")
            parts = [f"## {method.upper()} {path}\n", f"{about}\n", rows and table(("Parameter", "Meaning"), rows)]
            sections.append("\n".join(filter(None, parts)))
    return page("Route reference", "[The API](../api.md) explains the conventions.", sections)


def _metric_rows(registry):
    """The client library shows a metric's labels only in its samples, and a daemon that has not started has few."""
    for collector in registry._collector_to_names:
        for family in collector.collect():
            if family.name.startswith("seiswatch_"):
                names = (collector if isinstance(collector, MetricWrapperBase) else family)._labelnames
                labels = family.samples[0].labels if family.type == "info" else names
                suffix = {"counter": "_total", "info": "_info"}.get(family.type, "")
                yield f"`{family.name}{suffix}`", ", ".join(f"`{each}`" for each in labels), family.documentation


def metrics():
    with TemporaryDirectory() as folder, Database(Path(folder)) as database:
        rows = sorted(_metric_rows(Daemon(Config(), make_plan(Config()), database).registry))
    sections = [table(("Metric", "Labels", "Meaning"), rows)]
    return page("Metric reference", "[Operations](../operations.md#metrics-and-rules) has the rules.", sections)


PAGES = {"configuration": configuration, "commands": command_line, "routes": routes, "metrics": metrics}

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for name, write in PAGES.items():
        (FOLDER / f"{name}.md").write_text(write(), encoding="utf-8")
