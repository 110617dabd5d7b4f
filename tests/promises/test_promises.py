"""What a release has promised: its names keep working, and what it stored opens whole.

Add to ``public_surface.txt`` and ``released/``; never take from them. The samples hold simulated data.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from seiswatch_detectors.contract import Adoption, Region
from seiswatch_detectors.pipeline import Pipeline
from seiswatch_detectors.statements import Signal
from tests.support.daemon import Daemon
from tests.support.scenario import BOX, STATIONS, catalog
from tests.support.surface import surface

HERE = Path(__file__).parent
STORES = sorted(HERE.glob("released/store-*.sql"))
CORRECTIONS = sorted(HERE.glob("released/ensemble_correction-*.json"))
MODELS = sorted(set(HERE.glob("released/*.json")) - set(HERE.glob("released/store-*")) - set(CORRECTIONS))


@pytest.mark.slow
def test_every_promised_name_is_there_and_every_public_name_is_meant():
    promised, present = set((HERE / "public_surface.txt").read_text().splitlines()), surface()
    assert sorted(promised - present) == [], "these were promised to users"
    assert sorted(present - promised) == [], "list these in public_surface.txt, or make them private"


@pytest.mark.parametrize("dump", STORES, ids=lambda path: path.stem)
def test_a_released_store_opens_whole(dump, tmp_path):
    (tmp_path / "state").mkdir()
    with closing(sqlite3.connect(tmp_path / "state/seiswatch.db")) as connection:
        connection.executescript(dump.read_text())
    exported = json.loads(dump.with_suffix(".json").read_text())
    region = {"name": "simulated", "detectors": {"foreshock": {"alert_probability": 0.01}}}
    with Daemon(tmp_path, {"clock": "events", "regions": [region]}) as daemon:
        daemon.wait_idle()
        for table, rows in exported.items():
            assert rows
            assert daemon.export(table)[: len(rows)] == rows
        assert [revision["magnitude"] for revision in daemon.get("events/sim4")["revisions"]] == [4.4, 4.8]
        assert [subscription["name"] for subscription in daemon.get("subscriptions")["items"]] == ["added"]
        assert len(daemon.get("rejects")["items"]) == 1
        assert any(score["outcomes"] for score in daemon.get("scorecard")["items"])


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_a_released_model_still_speaks(path):
    name = path.stem.partition("-")[0]
    said = Pipeline(Region("test", BOX, STATIONS), {name: {"model": path}}).run(catalog())
    assert any(isinstance(statement, Signal) for statement in said)


@pytest.mark.parametrize("path", CORRECTIONS, ids=lambda path: path.stem)
def test_a_released_correction_is_still_applied(path):
    correction, events = json.loads(path.read_text()), catalog()[:100]
    region = Region("test", BOX, adoptions={"ensemble": [Adoption(0.0, correction)]})
    pipeline = Pipeline(region, {"foreshock": {}, "ensemble": {}})
    assert any(isinstance(each, Signal) and each.detector == "ensemble" for each in [*pipeline.run(events)])
    assert [*pipeline.detectors["ensemble"].status(events[-1].time)["weights"].values()] == correction["weights"]
