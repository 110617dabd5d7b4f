"""Writes measured tables into the manual, each between a pair of comments that name it."""

import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def markdown(header, rows):
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def with_block(page, name, text):
    """The page with ``text`` between the comments of that name."""
    block = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
    if not block.search(page):
        raise ValueError(f"the page has no block called {name}")
    return block.sub(lambda match: match[1] + text + match[2], page)


def write_block(path, name, text):
    page = DOCS / path
    page.write_text(with_block(page.read_text(encoding="utf-8"), name, text), encoding="utf-8")
