"""The adaptive model's skill table, or the named parts of it. The whole takes about 45 minutes on one core.

python -m benchmarks.skill.adaptive [PART...]

Fitted models are kept in the folder that SEISWATCH_MODELS names, if any, and are not fitted again.
"""

import sys
from importlib import import_module

PARTS = ("benchmark", "left_out", "maps", "simulated", "small_events", "presets", "papers")


def main(parts):
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"there is no part {min(unknown)!r}; choose from {', '.join(PARTS)}")
    for part in parts:
        study = import_module(f"benchmarks.skill.adaptive.{part}")
        print(f"\n{study.__doc__.splitlines()[0]}\n")
        print(f"| {' | '.join(study.COLUMNS)} |\n{'|---' * len(study.COLUMNS)}|", flush=True)
        for row in study.rows():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or PARTS)
