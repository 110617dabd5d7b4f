"""The ensemble's studies, or the named ones. Each writes its table to docs/results/ensemble.md.

python -m benchmarks.skill.ensemble [PART...]

The whole takes about twenty minutes, and needs `pip install '.[bench]'`.
"""

import sys
from importlib import import_module

from benchmarks.pages import markdown, write_block

PARTS = ("validation", "elsewhere", "questions", "jma", "correction", "papers", "local_rate", "zones")


def main(parts):
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"there is no part {min(unknown)!r}; choose from {', '.join(PARTS)}")
    for part in parts:
        study = import_module(f"benchmarks.skill.ensemble.{part}")
        print(table := markdown(study.COLUMNS, list(study.rows())), flush=True)
        write_block("results/ensemble.md", part, table)


if __name__ == "__main__":
    main(sys.argv[1:] or PARTS)
