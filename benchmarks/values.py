"""A table of true values at 30 digits, against lambdified mpmath that prints the same digits. Both use one core."""

import os
import time
import tracemalloc
from decimal import Decimal

import mpmath
import sympy as sp

import wakeproof

FORMULAS = ["sqrt(tanh(x)/x)/2*(1 + 2*x/sinh(2*x))", "besselj(0, x)*exp(-x)"]


def ours(formula, rows):
    return wakeproof.value(formula, {"x": f"0.0001:{rows / 10000}:0.0001"}).value


def theirs(formula, rows):
    function = sp.lambdify(sp.Symbol("x"), sp.sympify(formula), "mpmath")
    with mpmath.workdps(35):
        return [
            mpmath.nstr(function(mpmath.mpf(n) / 10000), 30, strip_zeros=False) for n in range(1, rows + 1)
        ]


def timed(table, *given):
    started = time.perf_counter()
    return table(*given), time.perf_counter() - started


def main():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    ours(FORMULAS[0], 10)
    for formula in FORMULAS:
        for rows in (10_000, 40_000):
            (found, seconds), (expected, baseline) = (timed(table, formula, rows) for table in (ours, theirs))
            assert sum(Decimal(a) != Decimal(b) for a, b in zip(found, expected, strict=True)) < rows / 1000
            print(
                f"{formula}, {rows} rows: {1e6 * seconds / rows:.0f} µs a row, {seconds / baseline:.2f} of mpmath's"
            )
    for rows in (2_000, 8_000):
        tracemalloc.start()
        ours(FORMULAS[0], rows)
        print(f"{rows} rows: {tracemalloc.get_traced_memory()[1] / rows:.0f} bytes a row")
        tracemalloc.stop()


if __name__ == "__main__":
    main()
