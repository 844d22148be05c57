"""The history of Wehausen's model after a ramp, against a double quadrature at each instant; tanks; and many digits."""

import tracemalloc
import warnings
from functools import partial
from unittest.mock import patch

import numpy as np
from scipy.special import wofz
from timing import cpu_seconds, report

import wakeproof
from wakeproof.numeric.quadrature import gauss_panels
from wakeproof.verification.references.start import resistance

L, B, T, G, RHO, C, T0 = 20.0, 2.0, 1.0, 32.2, 1.99, 6.32, 7.4
HULL = wakeproof.Hull("strut", L, B, T)
SAMPLE = [3.0, 12.0, 25.0, 45.0]
# Speed, ramp, depth and width: below, near and above the critical speed.
TANKS = [
    (0.94, 2, 0.3, 0.8),
    (0.94, None, 0.3, 4),
    (1.36, 2, 0.2, 2),
    (1.43, None, 0.2, 1),
    (1.57, 1, 0.2, 0.8),
]


def history(times, **options):
    return wakeproof.start(HULL, C, times, ramp=T0, g=G, rho=RHO, **options)


def over_time(omega, kx, t):
    """∫ c(τ) exp(i ω (t - τ) - i kx Δ) dτ in closed form, by Faddeeva's function."""
    end, rate = min(t, T0), kx * C / T0
    root = np.sqrt(-0.5j * rate)
    # Each end is written with the argument in the upper half-plane; the saddle's term counts if they differ.
    ends = [1j * root * (tau - omega / rate) for tau in (0, end)]
    sides = [np.where(z.imag >= 0, 1, -1) for z in ends]
    phase = [np.exp(1j * (omega * (end - tau) - rate * (end**2 - tau**2) / 2)) for tau in (0, end)]
    saddle = np.exp(np.where(sides[0] != sides[1], -0.5j * (omega - rate * end) ** 2 / rate, 0)) * (
        sides[1] - sides[0]
    )
    plain = (
        np.sqrt(np.pi)
        / (2 * root)
        * (sides[0] * phase[0] * wofz(sides[0] * ends[0]) - sides[1] * wofz(sides[1] * ends[1]) + saddle)
    )
    ramp = C / T0 * (omega * plain - 1j * (1 - phase[0])) / rate
    detuned = omega - kx * C
    later = np.exp(1j * detuned * (t - end))
    return ramp * later + C * (later - 1) / (1j * detuned)


def by_double_quadrature(t, reach, nodes_per_radian):
    """Gauss panels in kx up to `reach`, and along a ray in ω."""
    run = C * min(t, T0) ** 2 / (2 * T0) + C * max(t - T0, 0)
    nodes, weights = gauss_panels(
        32, int(nodes_per_radian * (reach * (run + L) + np.sqrt(G * reach) * t) / 32) + 1
    )
    width, (roots, shares) = 2 * nodes[:32].mean(), gauss_panels(32, 5)
    nodes = np.concatenate([width * roots**2, nodes[32:]])
    weights = np.concatenate([2 * width * roots * shares, weights[32:]])
    tau = np.arange(-3.4, 11, 0.2)
    ray = np.exp(1j * np.pi / 8) * 0.02 * np.exp(tau - np.exp(-tau) + np.exp(tau - 9.5))
    total = 0.0
    for kx, weight in zip(
        *(np.array_split(reach * part, len(part) // 500 + 1) for part in (nodes, weights)), strict=True
    ):
        kx = kx[:, None]
        p, a = np.sqrt(G * kx), kx * L / 2
        omega = p + ray
        k = omega**2 / G
        squared = (2 * B * (np.sin(a) - a * np.cos(a)) / a**2 * -np.expm1(-k * T) / k) ** 2
        measure = 2 * omega**3 / (G * np.sqrt(ray) * np.sqrt((omega + p) * (omega**2 + p**2)))
        steps = 0.2 * ray * (1 + np.exp(-tau) + np.exp(tau - 9.5))
        total += (
            weight @ (squared * measure * (over_time(omega, kx, t) + over_time(omega, -kx, t))) @ steps
        ).real
    return 2 * RHO * G / np.pi**2 * total


def cheapest_baseline(t, truth, allowed):
    """The least time of any setting that meets the tolerance."""
    for reach in (20, 30, 45, 70, 100):
        for density in (0.36, 0.5):
            cost, value = cpu_seconds(lambda r=reach, d=density: by_double_quadrature(t, r, d), 3)
            if abs(value - truth) <= allowed:
                return cost
    raise SystemExit(f"the baseline misses the tolerance at t = {t}: {value} against {truth}")


def in_tanks():
    """A Wigley hull over 30 lengths, closing lines included, over the time that deep, open water takes."""
    wigley = wakeproof.Hull("wigley", 1, 0.1, 0.0625)
    for speed, ramp, depth, width in TANKS:
        run = partial(
            wakeproof.start, wigley, speed, np.linspace(0.03, 30, 1000) / speed, ramp=ramp, tol=1e-5
        )
        deep, _ = cpu_seconds(run, 2)
        waters = {"floor": (depth, None), "walls": (None, width), "both": (depth, width)}
        for name, (floor, walls) in waters.items():
            in_tank = partial(run, water_depth=floor, tank_width=walls)
            ours, _ = cpu_seconds(in_tank)
            tracemalloc.start()
            in_tank()
            peak = tracemalloc.get_traced_memory()[1] >> 20
            tracemalloc.stop()
            print(
                f"speed {speed}, ramp {ramp}, {name}: {ours / deep:.1f} times the deep {deep:.2f} s; {peak} MB"
            )


def fifteen_digits():
    """One instant after the ramp, against the same rules with every sum in Arb."""
    problem = partial(wakeproof.start, HULL, "6.32", "12", ramp="7.4", g="32.2", rho="1.99", digits=15)
    ours, found = cpu_seconds(problem)
    with patch.object(resistance, "FLOAT_DIGITS", 0):
        baseline, slowly = cpu_seconds(problem)
    if (found.wave, found.digits) != (slowly.wave, [15]):
        raise SystemExit(f"the two references differ: {found.wave} and {slowly.wave}")
    report("15 digits at one instant", ours, baseline)


def main():
    fifteen_digits()
    in_tanks()
    truth = history(SAMPLE, tol=1e-7)
    times = [
        cheapest_baseline(*case, 1e-6 * truth.summary["steady"])
        for case in zip(SAMPLE, truth.wave, strict=True)
    ]
    for count in (1000, 10_000):
        instants = np.linspace(50 / count, 50, count)
        ours, _ = cpu_seconds(lambda at=instants: history(at), 3)
        report(f"{count} instants at 1e-6", ours, np.interp(instants, SAMPLE, times).sum())
    tracemalloc.start()
    history(instants)
    print(f"  peak memory at {count} instants: {tracemalloc.get_traced_memory()[1] >> 20} MB")


if __name__ == "__main__":
    warnings.simplefilter(
        "ignore", wakeproof.TheoryWarning
    )  # some cases are near the critical speed on purpose
    main()
