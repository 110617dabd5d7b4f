"""The adaptive model's skill table, or the named parts of it. The whole takes about 45 minutes on one core.

python -m benchmarks.skill.adaptive [PART...]

It prints each table with its targets, and writes it without them to docs/results/adaptive.md. Fitted models are kept in
the folder that SEISWATCH_MODELS names, if any, and are not fitted again.
"""

import sys
from importlib import import_module

from benchmarks.pages import markdown, write_block

PARTS = ("benchmark", "left_out", "maps", "simulated", "small_events", "presets", "papers")


def write(part, title, columns, rows):
    kept = [index for index, column in enumerate(columns) if not column.startswith(("Target", "Within"))]
    header, *body = ([row[index] for index in kept] for row in (columns, *rows))
    write_block("results/adaptive.md", part, f"{title}\n\n{markdown(header, body)}")


def main(parts):
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"there is no part {min(unknown)!r}; choose from {', '.join(PARTS)}")
    for part in parts:
        study = import_module(f"benchmarks.skill.adaptive.{part}")
        title, rows = study.__doc__.splitlines()[0], list(study.rows())
        print(f"{title}\n\n{markdown(study.COLUMNS, rows)}", flush=True)
        write(part, title, study.COLUMNS, rows)


if __name__ == "__main__":
    main(sys.argv[1:] or PARTS)
