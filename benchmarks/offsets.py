"""Michell's integral for a 301 x 51 table of offsets, against Filon's rule on an even grid of angles.

Times are processor times. The baseline is charged only for the fewest angles that meet the
tolerance at each speed, and not for the search that finds them.
"""

import warnings

import numpy as np
from timing import cpu_seconds, report

import wakeproof

L, B, T, G, RHO, TOLERANCE = 1.0, 0.1, 0.0625, 9.81, 1000.0, 1e-6
FROUDE = np.linspace(0.15, 0.8, 21)
X, DEPTH = np.linspace(-L / 2, L / 2, 301), np.linspace(0, T, 51)
HULLS = {"Wigley": "wigley", "no product of two profiles": "(1 - u^2)*(1 - w^2)*exp(u*w/2)"}


def filon(nodes, rates):
    """Weights for ∫ f exp(rate x) dx, with f a parabola over each pair of intervals: a row for each rate."""
    step = nodes[1] - nodes[0]
    z = rates[:, None] * step
    small = np.abs(z) < 0.03
    safe = np.where(small, 1, z)
    grown = np.exp(2 * safe)
    first = (grown - 1) / safe
    second = (2 * grown - first) / safe
    third = (4 * grown - 2 * second) / safe
    series = [
        sum(2 ** (k + n + 1) / (k + n + 1) * z**n / np.prod(np.arange(1, n + 1)) for n in range(7))
        for k in range(3)
    ]
    m0, m1, m2 = (
        np.where(small, near, far) for near, far in zip(series, (first, second, third), strict=True)
    )
    waves = step * np.exp(rates[:, None] * nodes[:-1:2])
    weights = np.zeros((len(rates), len(nodes)), waves.dtype)
    weights[:, :-1:2] = waves * ((m2 - 3 * m1) / 2 + m0)
    weights[:, 1::2] = waves * (2 * m1 - m2)
    weights[:, 2::2] += waves * ((m2 - m1) / 2)
    return weights


def by_filon(table, froude, count):
    nu, total = 1 / (L * froude**2), 0.0
    for angles in np.array_split((np.arange(count) + 0.5) * np.pi / (2 * count), 1 + count // 128):
        secant = 1 / np.cos(angles)
        sections = filon(DEPTH, -nu * secant**2) @ table.T
        kochin = nu * secant * (filon(X, 1j * nu * secant) * sections).sum(axis=1)
        total += (np.abs(kochin) ** 2 * secant**3).sum()
    return 4 * RHO * G * nu / np.pi * total * np.pi / (2 * count)


def fewest_angles(table, froude, truth):
    """The first of three counts in a row that all meet the tolerance, since one may do so by chance."""
    run = []
    for count in (int(600 * 1.25**k) for k in range(14)):
        run = [*run, count] if abs(by_filon(table, froude, count) / truth - 1) < TOLERANCE else []
        if len(run) == 3:
            break
    return run[0]


def compare(name, shape):
    formula = wakeproof.Hull(shape, L, B, T)
    table, truth = (
        formula.half_breadths(X, DEPTH),
        wakeproof.michell(formula, FROUDE, g=G, rho=RHO).resistance,
    )

    def lofted():
        return wakeproof.Hull.from_offsets(wakeproof.Offsets(X, DEPTH, table))

    def solve(hull):
        return wakeproof.michell(hull, FROUDE, g=G, rho=RHO, tol=TOLERANCE)

    hull = lofted()
    first, _ = cpu_seconds(lambda: solve(lofted()), 10)
    ours, result = cpu_seconds(lambda: solve(hull), 10)
    alone, _ = cpu_seconds(lambda: result.problem.fast(TOLERANCE), 10)
    counts = [fewest_angles(table, *case) for case in zip(FROUDE, truth, strict=True)]
    baseline, values = cpu_seconds(
        lambda: np.array([by_filon(table, *case) for case in zip(FROUDE, counts, strict=True)]), 2
    )
    report(f"{name}, the resistance alone", alone, baseline)
    report("  with table_error", ours, baseline)
    report("  with table_error and the lofting", first, baseline)
    errors = [np.max(abs(found / truth - 1)) for found in (result.resistance, values)]
    print(
        f"  {min(counts)} to {max(counts)} angles; worst error: ours {errors[0]:.1e}, baseline {errors[1]:.1e}"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", wakeproof.TheoryWarning)
    for case in HULLS.items():
        compare(*case)
