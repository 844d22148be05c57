"""Michell's integral for the Wigley hull: the fast solver, the reference, and scaling with the number of speeds."""

import math
import os
import resource
import subprocess
import sys
import time
import tracemalloc
import warnings
from functools import partial

import mpmath
import numpy as np
import psutil
from scipy.integrate import quad
from scipy.optimize import brentq
from timing import cpu_seconds, report, seconds

import wakeproof

L, B, T, G, RHO = 1.0, 0.1, 0.0625, 9.81, 1000.0
HULL = wakeproof.Hull("wigley", L, B, T)
FROUDE = np.linspace(0.15, 0.8, 21)


def per_angle(angle, nu, lib):
    """The closed-form integrand, written out for plain numbers as a user would."""
    secant = 1 / lib.cos(angle)
    a, b = nu * secant * L / 2, nu * secant**2 * T
    depth = 1 / b - 2 / b**3 + 2 * lib.exp(-b) * (1 / b**2 + 1 / b**3)
    return (
        4
        * RHO
        * G
        * nu
        / lib.pi
        * (2 * B * T * (lib.sin(a) - a * lib.cos(a)) / a**2 * depth) ** 2
        * secant**3
    )


def by_scipy():
    options = {"epsabs": 0, "epsrel": 1e-10, "limit": 20_000}
    return np.array(
        [quad(per_angle, 0, math.pi / 2, (1 / (L * fr**2), math), **options)[0] for fr in FROUDE.tolist()]
    )


def per_ky(ky, nu, h):
    """The same over a floor, with the root of the dispersion relation found at every node."""
    deep = nu / 2 + math.hypot(nu / 2, ky)
    k = brentq(lambda k: k * k - nu * k * math.tanh(k * h) - ky * ky, ky, 1.001 * deep, rtol=1e-13)
    tanh, b = math.tanh(k * h), k * T
    a, image = math.sqrt(nu * k * tanh) * L / 2, math.exp(-2 * k * h)
    direct = 1 / b - 2 / b**3 + 2 * math.exp(-b) * (1 / b**2 + 1 / b**3)
    rising = image * (2 / b**3 - 1 / b) + 2 * math.exp(b - 2 * k * h) * (1 / b**2 - 1 / b**3)
    kochin = 2 * B * T * (math.sin(a) - a * math.cos(a)) / a**2 * (direct + rising) / (1 + image)
    return 4 * RHO * G / math.pi * k * kochin**2 / (2 * k - nu * tanh - nu * k * h * (1 - tanh**2))


def solve(froude, **options):
    return wakeproof.michell(HULL, froude, g=G, rho=RHO, **options)


def curve():
    ours, result = cpu_seconds(lambda: solve(FROUDE), 1000)
    with warnings.catch_warnings(action="ignore"):
        baseline, values = cpu_seconds(by_scipy, 3)
    truth = np.array(solve(FROUDE, digits=16).resistance, dtype=float)
    report("21 speeds at 1e-10", ours, baseline)
    errors = [np.max(abs(found / truth - 1)) for found in (result.resistance, values)]
    print(f"  worst error: ours {errors[0]:.1e}, baseline {errors[1]:.1e}")


def cold(rounds=7):
    """Whole commands in processor time. They take turns, so that other work on the machine slows them alike."""
    commands = {
        "baseline": ["-c", "import numpy, sympy"],
        "michell": f"-m wakeproof michell --hull wigley --length {L} --beam {B} --draught {T} --froude 0.3".split(),
        "check": ["-m", "wakeproof", "check", "sinh(2*x)/cosh(x)", "2*sinh(x)"],
    }
    # An installed package has its bytecode, so the first round may write it.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    best = dict.fromkeys(commands, math.inf)
    for _ in range(rounds):
        for name, arguments in commands.items():
            run = partial(
                subprocess.run, [sys.executable, *arguments], env=environment, capture_output=True, check=True
            )
            best[name] = min(best[name], seconds(run, 1, clock=children_seconds)[0])
    baseline = best.pop("baseline")
    for name, taken in best.items():
        print(f"{name} from cold: {taken:.2f} s, {taken / baseline:.2f} times importing NumPy and SymPy")


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def over_a_floor(h=0.2):
    def by_quad():
        options = {"epsabs": 0, "epsrel": 1e-8, "limit": 20_000}
        return np.array(
            [quad(per_ky, 0, math.inf, (1 / (L * fr**2), h), **options)[0] for fr in FROUDE.tolist()]
        )

    with warnings.catch_warnings(action="ignore"):
        ours, result = cpu_seconds(lambda: solve(FROUDE, water_depth=h, tol=1e-8), 100)
        baseline, values = cpu_seconds(by_quad, 3)
        truth = np.array(solve(FROUDE, water_depth=h, digits=14).resistance, dtype=float)
    report("21 speeds in finite depth at 1e-8", ours, baseline)
    errors = [np.max(abs(found / truth - 1)) for found in (result.resistance, values)]
    print(f"  worst error: ours {errors[0]:.1e}, baseline {errors[1]:.1e}")


def spacings():
    for speeds, froude in (("1 speed", 0.3), ("21 speeds", FROUDE)):
        one, _ = cpu_seconds(lambda froude=froude: solve(froude, spacing=0.4), 20)
        sweep, _ = cpu_seconds(lambda froude=froude: solve(froude, spacing=np.linspace(0.2, 0.6, 100)), 5)
        print(f"100 spacings at {speeds}: {sweep:.3g} s, {sweep / one:.1f} times a single one")


def fifty_digits():
    def by_mpmath():
        return mpmath.quad(
            lambda angle: per_angle(angle, 1 / mpmath.mpf("0.09"), mpmath),
            mpmath.linspace(0, mpmath.pi / 2, 21),
        )

    ours, result = seconds(lambda: solve(0.3, digits=50), 2)
    with mpmath.workdps(50):
        baseline, value = seconds(by_mpmath, 2)
        right = -mpmath.log10(abs(value / mpmath.mpf(result.resistance[0]) - 1))
    print(
        f"50 digits: {ours:.2f} s, {ours / baseline:.2f} times mpmath.quad ({baseline:.2f} s, {int(right)} right)"
    )


def scaling():
    for count in (1000, 10_000, 100_000):
        froude = np.geomspace(0.05, 5, count)
        started = time.perf_counter()
        solve(froude)
        elapsed = time.perf_counter() - started
        tracemalloc.start()
        solve(froude)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        process = psutil.Process().memory_info().rss
        print(
            f"{count} speeds: {elapsed / count * 1e6:.0f} µs each; peak {peak >> 20} MB, process {process >> 20} MB"
        )


if __name__ == "__main__":
    cold()
    curve()
    over_a_floor()
    spacings()
    fifty_digits()
    scaling()
