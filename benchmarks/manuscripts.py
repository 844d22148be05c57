"""Audit a manuscript, plant a slip in each line that was upheld, and count those that are then refuted.

Usage: python benchmarks/manuscripts.py [FILE [MACROS]]
"""

import random
import re
import sys
import tempfile
import time
from pathlib import Path

import wakeproof

SLIPS = {"+": "-", "-": "+", "1": "2", "2": "3", "3": "4", "4": "3", r"\sin": r"\cos", r"\cos": r"\sin"}
PLACES = re.compile(r"[-+]|(?<![_\d])(?<!_\{)[1-4]|\\(?:sin|cos)")


def main(path, macros):
    started = time.perf_counter()
    rows = wakeproof.audit_manuscript(path, macros=macros).rows()
    print(f"{path.name}: {len(rows)} steps in {time.perf_counter() - started:.0f} s")
    for row in (row for row in rows if row["verdict"] == "refuted"):
        print(f"  refuted as it stands: line {row['line']}")
    lines, chance, planted = path.read_text("utf-8").split("\n"), random.Random(0), []
    for number in sorted({row["line"] for row in rows if row["verdict"] in ("confirmed", "conditional")}):
        line = lines[number - 1]
        places = (
            list(PLACES.finditer(line, line.find("=")))
            if line.count("=") == 1 and "$" not in line.replace("$$", "")
            else []
        )
        # Apart, so that one slip does not stand in the step that checks the next.
        if places and number > max(planted, default=-3) + 2:
            place = chance.choice(places)
            lines[number - 1] = line[: place.start()] + SLIPS[place[0]] + line[place.end() :]
            planted.append(number)
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder) / path.name).write_text("\n".join(lines), "utf-8")
        rows = wakeproof.audit_manuscript(copy, macros=macros).rows()
    refuted = {row["line"] for row in rows if row["verdict"] == "refuted"}
    missed = [number for number in planted if not refuted & {number, number + 1}]
    print(f"  found {len(planted) - len(missed)} of {len(planted)} planted slips; missed lines {missed}")


if __name__ == "__main__":
    given = [Path(name) for name in sys.argv[1:]] or [Path(__file__).parents[1] / "examples/wave_energy.tex"]
    main(given[0], given[1:])
