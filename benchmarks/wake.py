"""The Wigley hull's wake on 400 × 400 points over ten lengths, against `scipy.integrate.quad` at each point."""

import cmath
import math
import resource
import warnings

import numpy as np
from scipy.integrate import quad
from timing import cpu_seconds, report

import wakeproof
from wakeproof.verification.problems.wake.steady import Wake

LENGTH, BEAM, DRAUGHT, FROUDE, TOLERANCE, SAMPLE = 1, 0.1, 0.0625, 0.3, 1e-6, 40
NU = 1 / (LENGTH * FROUDE**2)
HULL = wakeproof.Hull("wigley", LENGTH, BEAM, DRAUGHT)


def grid(count):
    """Behind the stern, and to one side, so that symmetry saves nothing."""
    return Wake.of(
        HULL, np.linspace(-10.5, -0.5, count), np.linspace(0, 4, count), froude=FROUDE, is_grid=True
    )


def integrand(t, x, y):
    """Both signs of t = tan θ together, with the Kochin function in closed form."""
    secant = math.hypot(1, t)
    a, b = NU * secant * LENGTH / 2, NU * secant**2 * DRAUGHT
    along = 4j * (math.sin(a) - a * math.cos(a)) / a**2
    down = (b * b - 2 + 2 * (1 + b) * math.exp(-b)) / b**3
    wave = (along * cmath.exp(1j * NU * secant * x)).real * math.cos(NU * t * secant * y)
    return -2 * NU * BEAM * DRAUGHT / math.pi * secant * down * wave


def plain(x, y, allowed, truth):
    """The time of the cheapest cut-off that is as accurate, which a real user could not know; and the error."""
    for end in 2.0 ** np.arange(2, 11, 0.5):
        seconds, (value, _) = cpu_seconds(
            lambda end=end: quad(integrand, 0, end, (x, y), epsabs=allowed, limit=200_000)
        )
        if abs(value - truth) <= allowed:
            break
    return seconds, abs(value - truth)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    wake = grid(400)
    free_time, free = cpu_seconds(lambda: wake.fast(TOLERANCE, local=False), 3)
    whole_time, _ = cpu_seconds(lambda: wake.fast(TOLERANCE), 3)
    largest = np.abs(free["free"]).max()
    rows = np.random.default_rng(0).choice(len(wake), SAMPLE)
    times, errors = np.array(
        [plain(free["x"][row], free["y"][row], TOLERANCE * largest, free["free"][row]) for row in rows]
    ).T
    report("The free waves", free_time, times.mean() * len(wake))
    print(
        f"  relative error: ours {free['error'].max() / largest:.1e}, the baseline's {errors.max() / largest:.1e}"
    )
    print(f"The whole elevation: {whole_time:.3g} s, {whole_time / free_time:.2f} times the free waves")
    for count in (200, 400, 800, 1400):
        seconds, _ = cpu_seconds(lambda count=count: grid(count).fast(TOLERANCE))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{count} × {count}: {seconds:.3g} s, {1e6 * seconds / count**2:.2g} µs a point; peak memory {peak:.0f} MB"
        )
