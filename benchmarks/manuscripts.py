"""Audit a manuscript, plant a slip in each line that was upheld, and count those that are then refuted.

Usage: python benchmarks/manuscripts.py [FILE [MACROS]]

With no file, it takes the example, and also measures how time and memory grow with the number of equations.
"""

import random
import re
import resource
import sys
import tempfile
import time
from pathlib import Path

import wakeproof

EXAMPLE = Path(__file__).parents[1] / "examples/wave_energy.tex"
SLIPS = {"+": "-", "-": "+", "1": "2", "2": "3", "3": "4", "4": "3", r"\sin": r"\cos", r"\cos": r"\sin"}
PLACES = re.compile(r"[-+]|(?<![_\d])(?<!_\{)[1-4]|\\(?:sin|cos)")


def audited(text, name, **options):
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder) / name).write_text(text, "utf-8")
        return wakeproof.audit_manuscript(copy, **options).rows()


def with_slip(line, chance):
    if line.count("=") != 1 or "$" in line.replace("$$", ""):
        return None
    places = list(PLACES.finditer(line, line.find("=")))
    place = chance.choice(places) if places else None
    return place and line[: place.start()] + SLIPS[place[0]] + line[place.end() :]


def planted(path, macros):
    started = time.perf_counter()
    rows = wakeproof.audit_manuscript(path, macros=macros).rows()
    standing = {row["line"] for row in rows if row["verdict"] == "refuted"}
    print(
        f"{path.name}: {len(rows)} steps in {time.perf_counter() - started:.0f} s; refuted {sorted(standing)}"
    )
    lines, chance, found = path.read_text("utf-8").split("\n"), random.Random(0), {}
    upheld = {row["line"] for row in rows if row["verdict"] in ("confirmed", "conditional")}
    for number in sorted(upheld - standing):
        # One at a time, so that no slip stands in the equation that checks another.
        if slipped := with_slip(lines[number - 1], chance):
            text = "\n".join([*lines[: number - 1], slipped, *lines[number:]])
            again = audited(text, path.name, macros=macros, lines=(number, number + 1))
            found[number] = any(row["verdict"] == "refuted" and row["line"] not in standing for row in again)
    missed = [number for number, is_found in found.items() if not is_found]
    print(f"  found {sum(found.values())} of {len(found)} planted slips; missed lines {missed}")


def growth():
    forms = [
        r"\[ \int_0^\infty x^2 e^{-N x} dx = \frac{2}{N^3} \]",
        r"\[ \sinh 2Nkh = 2 \sinh Nkh \cosh Nkh \]",
        r"Let $r = \sqrt{x^2 + N y^2}$. Then \[ \frac{\partial r}{\partial x} = \frac{x}{r} \]",
        r"The law is \[ \frac{\partial u}{\partial t} + N c \frac{\partial u}{\partial x} = 0 \]",
    ]
    for count in (200, 2000):
        started = time.perf_counter()
        audited(
            "\n\n".join(forms[n % 4].replace("N", f"({n + 2})") for n in range(count)), "long.tex", jobs=2
        )
        peak = sum(resource.getrusage(who).ru_maxrss * n for who, n in ((0, 1), (-1, 2))) / 1024
        print(
            f"{count} equations: {time.perf_counter() - started:.0f} s, at most {peak:.0f} MB with two workers"
        )


if __name__ == "__main__":
    given = [Path(name) for name in sys.argv[1:]]
    planted(given[0] if given else EXAMPLE, given[1:])
    if not given:
        growth()
