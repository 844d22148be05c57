"""The steady resistance of the Wigley hull on a circle, against the plain Bessel sum, and its cost with the radius."""

import math
import tracemalloc
import warnings

import numpy as np
from scipy.special import jv
from start import cpu_seconds
from timing import report

import wakeproof
from wakeproof.numeric.quadrature import gauss

L, B, T, G, RHO = 1.0, 0.1, 0.0625, 9.81, 1000.0
SPEED = 0.35 * math.sqrt(G * L)
WIGLEY = wakeproof.Hull("wigley", L, B, T)
LOPSIDED = wakeproof.Hull("(1-u^2)*(1+u/3)*(1-w^2)", L, B, T)


def solve(radius, hull=WIGLEY, **options):
    return wakeproof.turn(hull, SPEED, radius, g=G, rho=RHO, **options)


def plain_sum(radius, truth, allowed):
    """With the depth in closed form and few nodes to a wave. It is told the answer, and stops once it is that close."""
    omega, total, n = SPEED / radius, 0.0, 0
    while abs(total - truth) > allowed:
        n += 1
        k = (n * omega) ** 2 / G
        radians = (n + k * L / 2) * L / (2 * radius)  # over half the length, at the bow's rate
        u, weights = gauss(16 * math.ceil(1 + 0.55 * radians / 16))
        b, mu = k * T, u * L / 2
        depth = 1 / b - 2 / b**3 + 2 * math.exp(-b) * (1 / b**2 + 1 / b**3) if b > 0.01 else 2 / 3 - b / 4
        along = (jv(n, k * np.hypot(radius, mu)) * np.sin(n * np.arctan(mu / radius)) * u) @ weights
        total += 4 * RHO * SPEED * n * omega * k * (B * T * depth * along) ** 2
    return total, n


def against_the_plain_sum():
    ours, result = cpu_seconds(lambda: solve(10), 20)
    straight, truth = result.summary["straight"], solve(10, tol=1e-9).thickness[0]
    error = abs(result.thickness[0] - truth)
    for count in range(16, 800, 16):  # so that making the rules is not timed
        gauss(count)
    baseline, (_, terms) = cpu_seconds(lambda: plain_sum(10, truth, error), 1)
    report("radius 10 L at 1e-6", ours, baseline)
    print(f"  both are within {error / straight:.1e} of the straight-course resistance; {terms} plain terms")
    return ours


def scaling(at_ten):
    for radius in (1, 100, 1000):
        seconds, _ = cpu_seconds(lambda radius=radius: solve(radius), 5)
        tracemalloc.start()
        solve(radius)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"radius {radius} L: {seconds:.3g} s, {seconds / at_ten:.1f} times radius 10 L; peak {peak >> 20} MB"
        )


def slower_cases():
    for what, case in {
        "a hull that is not symmetric fore and aft": lambda: solve(10, LOPSIDED),
        "10 digits": lambda: solve(10, digits=10),
    }.items():
        print(f"radius 10 L, {what}: {cpu_seconds(case)[0]:.2g} s")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "yaw is reported")
    scaling(against_the_plain_sum())
    slower_cases()
