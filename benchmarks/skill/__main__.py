"""Run the studies that docs/skill.md names. With none given, regenerate its table of the presets.

python -m benchmarks.skill [all | NAME ...]
"""

import re
import subprocess
import sys

from benchmarks.pages import DOCS

PAGE = DOCS / "skill.md"


def main(names):
    studies = ["presets", *dict.fromkeys(re.findall(r"Study\s`(\w+)`", PAGE.read_text(encoding="utf-8")))]
    if unknown := set(names) - {"all", *studies}:
        sys.exit(f"no study is called {min(unknown)}; choose from all, {', '.join(studies)}")
    for name in studies if "all" in names else names or ["presets"]:
        print(f"== {name}", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.skill.{name}"], check=True)


if __name__ == "__main__":
    main(sys.argv[1:])
