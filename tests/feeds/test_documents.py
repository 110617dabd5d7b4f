"""Documents with reused or missing ids, from a folder or a topic into a store and out again."""

import csv
import io
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from seiswatch.cli import app
from seiswatch.feeds.contract import Batch
from seiswatch.feeds.kafka.messages import decode
from seiswatch.feeds.settings import FolderFeed
from seiswatch.store.database import DATABASE_FILE
from tests.feeds.harness import StoreInlet, following, heartbeats

HEADER = "time,latitude,longitude,depth,mag,id,place\n"
DOCUMENTS = {
    "no ids": (HEADER + "2001-03-14T10:20Z,46.2,7.5,5,3.4,,\n2001-03-14T10:20Z,46.2,7.5,5,1.2,,\n", [1.2, 3.4]),
    "one id": (HEADER + "2001-03-14T10:20Z,46.2,7.5,5,2.0,7,\n2001-05-01T00:00Z,46.2,7.5,5,2.0,7,\n", [2.0, 2.0]),
    "a revision": (HEADER + "2001-03-14T10:20Z,46.2,7.5,5,2.0,7,\n2001-03-14T10:21Z,46.3,7.5,5,2.2,7,\n", [2.2]),
}


async def send(inlet, *texts):
    contents = decode(SimpleNamespace(partition=0, offset=0, value=text.encode()) for text in texts)
    await inlet.submit(Batch(contents.records, reused_ids=contents.reused_ids))


@pytest.mark.parametrize(("text", "magnitudes"), DOCUMENTS.values(), ids=DOCUMENTS)
async def test_a_file_in_a_folder_and_then_as_a_message_gives_each_earthquake_once(tmp_path, text, magnitudes):
    (tmp_path / "events.csv").write_text(text)
    async with following(FolderFeed(name="drop", path=tmp_path, poll_seconds=0.01), StoreInlet()) as (inlet, _):
        await heartbeats(inlet, 2)
    assert sorted(inlet.catalogs[-1].values()) == magnitudes
    for store in (inlet, StoreInlet()):
        await send(store, text)
        assert sorted(store.catalogs[-1].values()) == magnitudes


@pytest.mark.parametrize(("kind", "magnitudes"), [("no ids", [1.2]), ("one id", [2.0])])
async def test_the_same_rows_in_separate_messages_are_revisions(kind, magnitudes):
    inlet = StoreInlet()
    await send(inlet, *(HEADER + row for row in DOCUMENTS[kind][0].splitlines(keepends=True)[1:]))
    assert list(inlet.catalogs[-1].values()) == magnitudes


@pytest.mark.parametrize("place", ["", "Sion, Valais"])
async def test_the_export_has_a_column_of_places_if_there_are_any(tmp_path, place):
    inlet = StoreInlet(tmp_path / DATABASE_FILE)
    await send(inlet, f'{HEADER}2001-03-14T10:20Z,46.2,7.5,5,3.4,a,"{place}"\n')
    (tmp_path / "config.yaml").write_text(f"data_dir: {tmp_path}")
    printed = CliRunner().invoke(app, ["export", "events", "--config", str(tmp_path / "config.yaml")]).stdout
    [row] = csv.DictReader(io.StringIO(printed))
    assert (row["id"], row.get("place")) == ("a", place or None)
