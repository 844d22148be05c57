"""Bhattacharyya's example on a grid: the solver against a quadrature at each point, and scaling, in CPU time."""

import cmath
import math
import resource
import tracemalloc
from itertools import pairwise

import numpy as np
from scipy.integrate import quad
from scipy.special import wofz
from timing import cpu_seconds, report

import wakeproof

G, F, LOAD, TOLERANCE = 32.0, 0.25, 625.0, 1e-9
TIMES = np.linspace(2, 100, 50)
SAMPLES, PIECES = 24, 100


def solve(points, times=TIMES, **options):
    x = np.linspace(-250, 1500, points)
    return wakeproof.pressure(x, times, acceleration=F, width=1, load=LOAD, g=G, rho=1, **options)


def per_frequency(omega, x, t):
    """The integrand in ω = √(gk), with the integral over time in closed form, written out as a user would."""
    k = omega * omega / G
    root = cmath.sqrt(0.5j * k * F)
    inner = 0
    for sign in (1, -1):
        first, last = wofz(-sign * omega / (2 * root)), wofz(-(sign * omega + k * F * t) / (2 * root))
        inner += sign * (first * cmath.exp(1j * sign * omega * t) - last * cmath.exp(-0.5j * k * F * t * t))
    inner *= math.sqrt(math.pi) / (4j * root)
    return -2 * k / (math.pi * G) * LOAD * math.exp(-k) * (cmath.exp(1j * k * x) * inner).real


def by_scipy(x, t, allowed):
    """It stops at k = 22, where exp(-k) is just under the tolerance. In one piece `quad` gives up early."""
    edges = np.sqrt(np.linspace(0, 22 * G, PIECES + 1)).tolist()
    options = {"epsabs": allowed / math.sqrt(PIECES), "epsrel": 0, "limit": 5000}
    return sum(quad(per_frequency, a, b, (x, t), **options)[0] for a, b in pairwise(edges))


def grid():
    solve(2)
    ours, result = cpu_seconds(lambda: solve(2000))
    largest = np.abs(result.elevation).max()
    rows = np.random.default_rng(1956).choice(len(result), SAMPLES, replace=False)
    points = list(zip(result.x[rows].tolist(), result.t[rows].tolist(), strict=True))
    sample, values = cpu_seconds(lambda: [by_scipy(x, t, TOLERANCE * largest) for x, t in points])
    report(f"2,000 points by 50 times at {TOLERANCE:g}", ours, sample / SAMPLES * len(result))
    options = {"acceleration": F, "width": 1, "load": LOAD, "g": G, "rho": 1, "digits": 13}
    truth = np.array([float(wakeproof.pressure(x, t, **options).elevation[0]) for x, t in points])
    errors = [np.abs(found - truth).max() / largest for found in (result.elevation[rows], values)]
    print(f"  worst error at {SAMPLES} points: ours {errors[0]:.1e}, baseline {errors[1]:.1e}")
    print(f"  largest error estimate: {result.error.max() / largest:.1e}")
    return ours


def scaling(base):
    for points, times in ((8000, TIMES), (2000, np.linspace(0.5, 100, 200))):
        elapsed, _ = cpu_seconds(lambda: solve(points, times))  # noqa: B023
        print(f"{points} points by {len(times)} times: {elapsed / base:.1f} times the time")
    tracemalloc.start()
    solve(2000)
    process = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(f"peak {tracemalloc.get_traced_memory()[1] >> 20} MB allocated; the process reached {process} MB")


if __name__ == "__main__":
    scaling(grid())
