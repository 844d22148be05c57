"""`fit` on seeded noisy histories from `start`: its error against the plain mean's, its coverage, and its speed.

Each case has a history of its own, so the error of the fitted model counts as well as the noise.
Usage: python benchmarks/fit.py [CASES [SEED]]
"""

import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.signal import lfilter
from timing import cpu_seconds

import wakeproof

G = 9.80665
SHAPES = ("wigley", "strut", "(1-u**4)*(1-w**4)", "(1-u**2)*(1+0.3*u)*(1-w)")
LAWS = ("s", "(1-cos(pi*s))/2", "s*(2-s)")
NOISES = ("white", "correlated", "vibration", "all three")
# The periods that follow the ramp or the cut, and whether the trace holds the ramp.
WINDOWS = ((1.4, False), (1.4, True), (3, False), (3, True))


def history(random):
    length = random.uniform(2, 8)
    hull = wakeproof.Hull(
        str(random.choice(SHAPES)), length, length / 10, length * random.uniform(0.04, 0.07)
    )
    froude = random.uniform(0.18, 0.45)
    speed = froude * np.sqrt(G * length)
    period = 8 * np.pi * speed / G
    ramp = period * random.uniform(0.2, 1.6)
    # The inertia may jump where the ramp ends, so each side has its own spline.
    during, after = ramp * np.linspace(1e-3, 0.999, 30), ramp + period * np.linspace(1e-4, 6, 240)
    run = wakeproof.start(
        hull, speed, np.append(during, after), ramp=ramp, law=str(random.choice(LAWS)), tol=1e-4
    )
    force = run.resistance / wakeproof.michell(hull, froude).resistance[0]
    return froude, speed, period, ramp, CubicSpline(during, force[:30]), CubicSpline(after, force[30:])


def noise(kind, t, period, random):
    """As a share of the steady value: 0.3% to 3% of scatter, and 2% to 20% of vibration."""
    size, keeps = (
        0.003 * 10 ** random.random(),
        np.exp(-(t[1] - t[0]) / (period * random.uniform(0.005, 0.04))),
    )
    total = size * random.standard_normal(len(t))
    if kind in ("correlated", "all three"):
        red = lfilter([np.sqrt(1 - keeps**2)], [1, -keeps], random.standard_normal(2 * len(t)))
        total += size * red[len(t) :]
    if kind in ("vibration", "all three"):
        phase = 2 * np.pi * (random.uniform(5, 40) * t / period + random.random())
        total += 0.02 * 10 ** random.random() * np.sin(phase)
    return total


def trial(case, periods, has_ramp, kind, random):
    froude, speed, period, ramp, during, after = case
    first = ramp if has_ramp else ramp + period * random.uniform(0.5, 3)
    t = np.arange(0 if has_ramp else first, first + periods * period, period / 500)
    force = np.where(t < ramp, during(t), after(t)) + noise(kind, t, period, random)
    found = wakeproof.fit((t, force), speed)
    error, mean = found.resistance[0] - 1, force[t >= first].mean() - 1
    return froude, error, found.uncertainty[0], mean, found.mean[0] - 1, bool(found.summary["warnings"])


def summarise(name, rows):
    _, error, uncertainty, mean, own_mean, warned = np.abs(np.array(rows, float)).T
    print(
        f"{name:34} {len(rows):4} {np.mean(error <= uncertainty):8.0%} {np.median(error):8.2%} "
        f"{np.median(uncertainty):8.2%} {np.median(error) / np.median(mean):8.2f} "
        f"{np.linalg.norm(error) / np.linalg.norm(mean):8.2f} {np.linalg.norm(error) / np.linalg.norm(own_mean):8.2f}"
        f" {warned.mean():8.0%}",
        flush=True,
    )


def accuracy(cases, seed):
    print(
        "Error and uncertainty are medians. Then the error over that of the mean from the ramp's true end or the cut,"
    )
    print(
        "by medians and by root mean squares; and over that of the mean which `fit` prints, by root mean squares."
    )
    titles = ("covered", "error", "95%", "median", "rms", "rms, own", "warned")
    print(f"{'':34} runs", *(f"{title:>8}" for title in titles))
    by_noise = {kind: [] for kind in NOISES}
    for periods, has_ramp in WINDOWS:
        rows = []
        for number, case in enumerate(cases):
            kind, random = NOISES[number % 4], np.random.default_rng([seed, number, int(periods), has_ramp])
            rows.append(trial(case, periods, has_ramp, kind, random))
            by_noise[kind].append(rows[-1])
        summarise(f"{periods} periods, ramp {'present' if has_ramp else 'cut off'}", rows)
        summarise("  Froude number under 0.25", [row for row in rows if row[0] < 0.25])
        summarise("  and over", [row for row in rows if row[0] >= 0.25])
    for kind, rows in by_noise.items():
        summarise(f"noise: {kind}", rows)


def million(case):
    _, speed, period, ramp, during, after = case
    t = np.linspace(0, ramp + 5 * period, 10**6)
    force = np.where(t < ramp, during(t), after(t)) + noise("all three", t, period, np.random.default_rng(0))
    print(f"A million samples in arrays: {cpu_seconds(lambda: wakeproof.fit((t, force), speed))[0]:.1f} s")
    layouts = {
        "trace.csv": "%.8g,%.8g",
        "force.dat": "%.8g\t(%.6e 0.0e+00 0.0e+00)" + "\t(1.000000e+00 0.0e+00 0.0e+00)" * 2,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, layout in layouts.items():
            path = Path(folder, name)
            path.write_text(
                "".join(layout % row + "\n" for row in zip(t.tolist(), force.tolist(), strict=True))
            )
            seconds = cpu_seconds(lambda path=path: wakeproof.fit(path, speed))[0]
            print(f"  in {name}, of {path.stat().st_size / 2**20:.0f} MB: {seconds:.1f} s")


if __name__ == "__main__":
    count, seed = (int(word) for word in [*sys.argv[1:], *["48", "2"][len(sys.argv) - 1 :]])
    warnings.simplefilter("ignore", wakeproof.TheoryWarning)
    cases = [history(np.random.default_rng([seed, number])) for number in range(count)]
    accuracy(cases, seed)
    million(cases[0])
