"""A program that turns the workbook on its standard input into tab-separated text.

Each sheet begins with a line that has a form feed and its name. This runs in a process of its own, because a sheet is
laid out whole in memory, and one stray cell far from the others can ask for more than the machine has. It imports
nothing from seiswatch, so that it starts at once.
"""

import io
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return " ".join(str(value).split())


def _main(max_memory_bytes: int, max_text_bytes: int) -> None:
    with suppress(ImportError, ValueError):  # not every system has this limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (max_memory_bytes, max_memory_bytes))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    text = io.StringIO()
    for sheet in workbook.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            text.write(f"\f{_cell_text(sheet.name)}\n")
            for row in workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False):
                text.write("\t".join(map(_cell_text, row)) + "\n")
    sys.stdout.buffer.write(text.getvalue().encode(errors="replace")[:max_text_bytes])


if __name__ == "__main__":
    _main(*map(int, sys.argv[1:]))
