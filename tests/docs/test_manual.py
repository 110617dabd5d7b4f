"""The manual's examples run, and its links and names are real."""

import os
import re
import runpy
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import yaml

from docs import generate
from seiswatch.config.schema import Config
from seiswatch.formats import write_catalog
from seiswatch_detectors.etas import simulate
from seiswatch_detectors.events import Event, event_order
from seiswatch_detectors.geometry import Box
from seiswatch_detectors.times import HOUR, parse_time
from tests.support.loopback import free_port
from tests.support.manual import blocks, save_example_detector
from tests.support.rig import as_record
from tests.support.surface import commands, config_keys, flags

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


@each_page
def test_config_examples_are_valid(page, own_modules):
    save_example_detector(own_modules)
    for text in blocks(page, "yaml"):
        example = yaml.safe_load(text)
        whole = {"regions": [{"name": "example", **example}]} if "detectors" in example else example
        Config.model_validate(whole, context={"base": own_modules})


@each_page
def test_commands_and_their_flags_exist(page):
    text = "\n".join(blocks(page, "sh", "console")).replace("\\\n", " ")
    for line in re.findall(r"(?:^|\$ |until |bin/)(seiswatch [^|>&;#\n]*)", text, re.MULTILINE):
        words = shlex.split(line)
        command = commands().get(tuple(words[:2])) or commands()[tuple(words[:3])]
        assert {word.partition("=")[0] for word in words if word.startswith("--")} <= {"--help", *flags(command)}, line


@pytest.mark.parametrize("name", generate.PAGES)
def test_the_reference_is_what_make_docs_writes(name):
    assert (generate.FOLDER / f"{name}.md").read_text(encoding="utf-8") == generate.PAGES[name]()


def test_every_config_key_and_command_is_in_the_manual():
    manual = "\n".join(page.read_text() for page in PAGES)
    words = set(re.findall(r"\w+", manual))
    assert sorted(key for key in config_keys() if key.rpartition(".")[2] not in words) == []
    assert [name for name in commands() if " ".join(name) not in manual] == []


@pytest.fixture(scope="module")
def folder_with_a_catalog(tmp_path_factory):
    """So that a model can be fitted to so small a catalog, some earthquakes are followed by two larger ones."""
    folder, box = tmp_path_factory.mktemp("manual"), Box(south=33, north=38, west=137, east=142)
    mainshock, rng = Event("main", parse_time("2005-12-01"), 35.5, 139.5, 10.0, 6.5), np.random.default_rng(1)
    events = simulate(
        box, parse_time("2002-01-01"), 1470, rng, min_magnitude=3.5, background_per_day=0.08, seeds=[mainshock]
    )
    events += [
        replace(event, id=f"{event.id}+{n}", time=event.time + n * HOUR, magnitude=event.magnitude + 0.2 * n)
        for event in events[:100:3]
        for n in (1, 2)
    ]
    events.sort(key=event_order)
    with (folder / "catalog.csv").open("w") as file:
        write_catalog(map(as_record, events), file)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "python") and page.stem not in ("alerts", "own-detector")],
    ids=lambda page: page.stem,
)
def test_python_examples_run(page, folder_with_a_catalog, monkeypatch):
    monkeypatch.chdir(folder_with_a_catalog)
    script = folder_with_a_catalog / f"{page.stem}.py"
    script.write_text("\n".join(blocks(page, "python")))
    runpy.run_path(str(script))


def test_the_tutorial_works_word_for_word(tmp_path):
    page, port = ROOT / "docs/tutorial.md", str(free_port())
    script = "\n".join(blocks(page, "sh")).replace("9477", port)
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "no_proxy": "*",
    }
    shell = subprocess.Popen(
        ["bash", "-eo", "pipefail", "-c", script],
        cwd=tmp_path,
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    )
    try:
        output, _ = shell.communicate(timeout=280)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(shell.pid, signal.SIGKILL)
    assert shell.returncode == 0, output
    assert re.search(r"incident-\w+ firing \(\w+\): M4\.6, .* Spain", output), output
    for said in ("messages a year", "A swarm is under way", "growing shallower", "no longer meets the rule “strong”"):
        assert said in output, output
