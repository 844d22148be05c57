"""Export fragile formulas. For each: the digits before and after, the time to make it, and its speed.

Each line of the file is JSON with `id`, `formula`, and `ranges` from each symbol to its two ends. The digits in Python
are measured afresh, against mpmath. Usage: python benchmarks/exports.py [FILE.jsonl [ID ...]]
"""

import json
import sys
import time
import timeit
from pathlib import Path

import mpmath
import numpy as np
import sympy as sp
from joblib import Parallel, delayed

import wakeproof
from wakeproof.derivations.export import WRITERS
from wakeproof.derivations.export.routines import drafts, routine_of
from wakeproof.derivations.formulas.parsing import parse_formula

OURS = Path(__file__).with_name("fragile.jsonl")
TIMED, CHECKED = 100_000, 300


def function_in(code):
    names = {}
    exec(code, names)
    return names["formula"]


def spread(low, high, random):
    sizes = np.exp(random.uniform(np.log(low if low > 0 else 1e-9), np.log(max(-low, high)), TIMED))
    return np.clip(sizes * random.choice([-1, 1] if low < 0 else [1], TIMED), low, high)


def score(entry):
    where = [f"{low} <= {name} <= {high}" for name, (low, high) in entry["ranges"].items()]
    started = time.perf_counter()
    code = wakeproof.export(entry["formula"], "python", where=where)
    seconds = time.perf_counter() - started
    expr, random = parse_formula(entry["formula"]), np.random.default_rng(7)
    columns = [spread(*entry["ranges"][name], random) for name in sorted(entry["ranges"])]
    mended, plain = (
        function_in(code),
        function_in(WRITERS["python"]([routine_of(*drafts({"formula": expr}))])),
    )
    with np.errstate(all="ignore"):
        slower = [min(timeit.repeat(lambda f=f: f(*columns), number=1, repeat=5)) for f in (mended, plain)]
    exact = sp.lambdify(sorted(expr.free_symbols, key=str), expr, "mpmath")
    with mpmath.workdps(330), np.errstate(all="raise", under="ignore"):
        rows = zip(mended(*columns)[:CHECKED], *columns, strict=False)
        error = max(abs(value / exact(*map(mpmath.mpf, row)) - 1) for value, *row in rows)
    compiled = []
    for language in ("c", "fortran"):
        try:
            compiled.append(wakeproof.export(entry["formula"], language, where=where).digits)
        except wakeproof.InputError:
            compiled.append("-")
    found = int(-mpmath.log10(max(error, 1e-15)))
    return (
        entry["id"],
        code.plain_digits,
        code.digits,
        found,
        *compiled,
        f"{seconds:.1f}",
        f"{slower[0] / slower[1]:.1f}",
    )


def main(path=OURS, *wanted):
    entries = [
        json.loads(line) for line in Path(path).read_text(encoding="utf-8").splitlines() if line.strip()
    ]
    entries = [entry for entry in entries if entry["id"] in wanted or not wanted]
    line = "{:22}" + "{!s:>9}" * 7
    print(line.format("formula", "plain", "stated", "found", "C", "Fortran", "seconds", "slower"))
    for row in Parallel(n_jobs=-1, batch_size=1, return_as="generator")(map(delayed(score), entries)):
        print(line.format(*row), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
