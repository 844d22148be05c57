"""A submerged spheroid at 100 speeds against nested quadrature; scaling with the singularities; histories.

Times are processor times.
"""

import math
import tempfile
import tracemalloc
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import psutil
from scipy.integrate import quad
from timing import cpu_seconds, report

import wakeproof

A, B, DEPTH, G, RHO = 5.0, 1.0, 2.5, 9.81, 1000.0
SPEEDS = np.linspace(2, 12, 100)
FOCUS = math.sqrt(A * A - B * B)
ALPHA = 2 * (B / A) ** 2 * (A / FOCUS) ** 3 * (math.atanh(FOCUS / A) - FOCUS / A)
MOMENT = 2 / (2 - ALPHA) * A * B * B / 3


def power(k, cosine):
    """k |H|² for unit speed, written out for plain numbers as a user would."""
    q = k * FOCUS * cosine
    shape = 3 * (math.sin(q) - q * math.cos(q)) / q**3 if q > 0.03 else 1 - q * q / 10 + q**4 / 280
    return k * (MOMENT * k * cosine * shape) ** 2 * math.exp(-2 * k * DEPTH)


def by_scipy(speed, tolerance=1e-9):
    nu, end, options = G / speed**2, 20 / DEPTH, {"epsabs": 0, "epsrel": tolerance, "limit": 400}

    def waves(angle):
        cosine = math.cos(angle)
        return nu / cosine * power(nu / cosine**2, cosine)

    def principal(angle):
        cosine = math.cos(angle)
        pole = nu / cosine**2
        return quad(lambda k: -power(k, cosine) * (k + pole), 0, end, weight="cauchy", wvar=pole, **options)[
            0
        ]

    resistance, lift = (quad(function, 0, math.pi / 2, **options)[0] for function in (waves, principal))
    return 16 * math.pi * RHO * speed**2 * resistance, 8 * RHO * speed**2 * lift


def solve(speed=SPEEDS, **options):
    return wakeproof.body(spheroid=(A, B), depth=DEPTH, speed=speed, g=G, rho=RHO, **options)


def curve():
    solve()
    ours, result = cpu_seconds(solve, 9)
    with warnings.catch_warnings(action="ignore"):
        baseline, values = cpu_seconds(lambda: np.array([by_scipy(speed) for speed in SPEEDS.tolist()]))
    report("resistance and lift at 100 speeds, at 1e-9", ours, baseline)
    exact = solve(SPEEDS[::33], digits=15)
    truth = np.array([exact.resistance, exact.lift], dtype=float).T
    for name, found in (("ours", np.array([result.resistance, result.lift]).T), ("baseline", values)):
        print(f"  worst error at four speeds, {name}: {np.abs(found[::33] / truth - 1).max():.1e}")


def scaling():
    for count in (1000, 10_000):
        generator = np.random.default_rng(count)
        table = generator.uniform(-1, 1, (count, 7)) * [2, 1, 0.5, *[1 / count] * 4]
        table[:, 3] -= table[:, 3].mean()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "body.csv"
            np.savetxt(path, table, "%.12g", ",", header="x,y,z,source,mu_x,mu_y,mu_z")

            tracemalloc.start()
            elapsed, _ = cpu_seconds(partial(wakeproof.body, singularities=path, depth=4, speed=SPEEDS[20:]))
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        process = psutil.Process().memory_info().rss
        print(f"{count} singularities: {elapsed:.2f} s; peak {peak >> 20} MB, process {process >> 20} MB")


def histories():
    times, swerving = "0:20:0.1", {"x": "5*t", "y": "2*sin(t/2)", "z": "sin(t)/4"}
    straight, _ = cpu_seconds(lambda: solve(5, times=times), 3)
    general, result = cpu_seconds(lambda: solve(None, times=times, motion=swerving))
    print(f"201 instants of a start, over 10 lengths: {straight:.2f} s")
    print(f"the same, swerving and heaving: {general:.2f} s, or {general / straight:.1f} times that")
    precise, true = cpu_seconds(lambda: solve(None, times="5,10,20", motion=swerving, digits=8))
    names = [name for name in true.columns if name.endswith(("resistance", "side", "lift"))]
    worst = max(np.abs(result[name][[50, 100, 200]] - np.array(true[name], float)).max() for name in names)
    print(f"  three of its instants to 8 digits: {precise:.2f} s")
    print(f"  worst difference there: {worst:.1e}; estimate {result.error.max():.1e}")


def others():
    for name, function in {
        "30 digits, straight": lambda: solve(5, digits=30),
        "a circle of radius 20": lambda: solve(5, radius=20),
        "20 wavelengths": lambda: solve(
            5, wavelength="10:48:2", wave_amplitude=0.3, oscillation={"heave": 0.1, "pitch": 0.02}
        ),
    }.items():
        print(f"{name}: {cpu_seconds(function)[0]:.2f} s")


def damping():
    """b/(πρω₁a³) of a sphere at the depth 2a and c/√(ga) = 0.4. The window takes out the start's oscillation."""
    times, size = np.linspace(15, 105, 100), 1e-3
    window = np.kaiser(len(times), 7)
    for name, axis, sign in (("resistance", "x", 1), ("lift", "z", -1)):
        found = []
        for omega in np.sqrt([0.6, 1, 2, 3]).tolist():
            motion = {"x": "0.4*t", "z": "0"}
            motion[axis] += f" + {size}*sin({omega}*t)"
            result = wakeproof.body(sphere=1, depth=2, motion=motion, times=times, g=1, rho=1, tol=1e-3)
            force = sign * (result[name] + result[f"induced_{name}"])
            waves = np.array([np.cos(omega * times), np.sin(omega * times), np.ones(len(times))])
            in_phase = np.linalg.lstsq((waves * window**0.5).T, force * window**0.5)[0][0]
            found.append(in_phase / (size * math.pi * omega**2))
        print(f"damping along {axis}:", " ".join(f"{value:.4f}" for value in found))


if __name__ == "__main__":
    curve()
    scaling()
    histories()
    others()
    with warnings.catch_warnings(action="ignore"):  # this sphere is shallow
        damping()
