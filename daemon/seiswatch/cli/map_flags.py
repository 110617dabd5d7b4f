"""The flags that ``forecast`` and ``evaluate`` share."""

from collections.abc import Sequence
from typing import Annotated, Any

import typer

from seiswatch_detectors.errors import InputError

MODEL_NAMES = "uniform, ri, smoothed, pi, ga, reduced-ga, emp-ga, emp-reduced-ga, etas or adaptive"
GRID_NAMES = "kanto, kansai, tohoku, east-japan, sichuan, socal, or south,north,west,east,cell in degrees"

_LEARNING = "Learning"

HistoryYears = Annotated[
    float | None,
    typer.Option(
        metavar="N", help="How far back to learn from: 5; etas 10, adaptive 20, pi 25.", rich_help_panel=_LEARNING
    ),
]
LearningMagnitude = Annotated[
    float | None,
    typer.Option(metavar="M", help="Learn from this size up, not from --min-magnitude.", rich_help_panel=_LEARNING),
]
BValue = Annotated[
    float | None,
    typer.Option(metavar="B", help="The Gutenberg-Richter slope; estimated if not given.", rich_help_panel=_LEARNING),
]
ModelOptions = Annotated[
    list[str] | None,
    typer.Option(
        "--option",
        metavar="KEY=VALUE",
        help="A model's own setting, such as generations=200 or search=past; repeatable.",
        rich_help_panel=_LEARNING,
    ),
]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.", rich_help_panel=_LEARNING)]


def parse_options(pairs: Sequence[str] | None) -> dict[str, Any]:
    options = {}
    for pair in pairs or ():
        key, equals, value = pair.partition("=")
        if not equals:
            raise InputError(f"--option {pair}: write KEY=VALUE, such as generations=200")
        options[key.strip().replace("-", "_")] = value.strip()
    return options
