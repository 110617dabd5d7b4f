"""``seiswatch catalog``."""

import io
import sys
from typing import TYPE_CHECKING

from seiswatch.cli.app import app
from seiswatch.cli.inputs import CatalogFiles, reads_files

if TYPE_CHECKING:
    from seiswatch.formats import ReadOptions


@app.command()
@reads_files
def catalog(files: CatalogFiles, *, options: "ReadOptions") -> None:
    """Print what the files hold as CSV, by time, with revisions and deletions applied."""
    from seiswatch.formats import write_catalog
    from seiswatch.formats.catalog import read_catalog

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    records = read_catalog(files, options)
    write_catalog(records, sys.stdout, places=any(record.place for record in records))
