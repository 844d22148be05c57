"""The gentle turn: (1) by brute force along the real path, with no expansion in the curvature. g = ρ = L = 1."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad, solve_ivp

refutes = pytest.mark.refutes
SHIP = {"g": 1, "rho": 1, "L": 1, "B": 0.1, "T": 0.3, "v": 0.5}
MEMORY, STEPS = 12, 121  # lengths of the path behind the ship, and points on them
BACK = np.linspace(0, MEMORY, STEPS)


def moment(q):
    """The imaginary part of ∫ μ exp(iqμ) dμ along the hull."""
    return (2 * np.sin(q / 2) - q * np.cos(q / 2)) / q**2


@pytest.fixture(scope="module")
def resistance(gauss):
    @cache
    def resistance(path, *sizes):
        """From the thickness, and from turning. The start is faded in, so that it leaves no oscillation."""
        B, T, v = (SHIP[name] for name in "BTv")
        place, heading, curvature = path(*sizes)
        place, heading = (place - place[0]) * np.exp(-1j * heading[0]), heading - heading[0]
        ages = np.exp(-((1.5 * BACK / MEMORY) ** 6)) * np.where(BACK == 0, 0.5, 1) * BACK[1] / v
        psi, step = np.linspace(0, np.pi, 160, endpoint=False, retstep=True)
        psi = psi[:, None] + step / 2
        along, across = np.cos(heading - psi), (place * np.exp(-1j * psi)).real
        memory = 0
        for k, weight in zip(*gauss(0, 30, 12), strict=True):
            waves = (
                2 * step * np.sum(moment(k * np.cos(psi)) * moment(k * along) * np.cos(k * across), axis=0)
            )
            memory += weight * np.expm1(-k * T) ** 2 / k * waves * np.cos(np.sqrt(k) * BACK / v)
        # The slope of the hull (14) is −4Bμ, so H is −4B times C.
        return 4 * B * v / np.pi**2 * np.array([4 * B * memory @ ages, curvature * memory @ ages])

    return resistance


def straight():
    return -BACK + 0j, 0 * BACK, 0 * BACK


def circle(radius):
    """To port if the radius is positive."""
    heading = -BACK / radius
    return -1j * radius * np.exp(1j * heading), heading, np.full(STEPS, 1 / radius)


def along_parabola(a, X, distances):
    """The abscissae on x² = 4ay at these distances along it from X."""
    span = 0, distances[-1]
    return solve_ivp(lambda _, x: 1 / np.hypot(1, x / (2 * a)), span, [X], t_eval=distances, rtol=1e-12).y[0]


def parabola(a, X):
    x = along_parabola(a, X, -BACK)
    heading = np.arctan(x / (2 * a))
    return x + 1j * x**2 / (4 * a), heading, np.gradient(heading, -BACK, edge_order=2)


@refutes("uniform-in-time")
def test_the_rate_of_turn_on_the_parabola_dies_away(erratum):
    a, v = 25, 0.5

    def rate(t):
        x = along_parabola(a, 0, v * np.array([t, 1.01 * t]))
        return np.diff(np.arctan(x / (2 * a)))[0] / (0.01 * t)

    first = rate(0.01)
    assert erratum.printed(a=a, v=v) == approx(first, rel=1e-6)
    assert erratum.printed(a=a, v=v) > 1000 * rate(1e5)
    assert erratum.correction(a=a, v=v) == approx(rate(1e5), abs=1e-4 * first)


@refutes("physical-effect")
def test_the_effect_is_opposite_in_the_mirror_image_of_the_turn(erratum, resistance):
    a = 100
    to_port, to_starboard = (
        resistance(circle, radius).sum() - resistance(straight).sum() for radius in (2 * a, -2 * a)
    )

    printed = erratum.printed(**SHIP, a=a)
    assert printed == approx(to_port, rel=0.03)
    assert printed == approx(-to_starboard, rel=0.03)
    assert erratum.correction(**SHIP, a=a) == approx((to_port + to_starboard) / 2, abs=0.01 * printed)


@refutes("24")
@pytest.mark.parametrize(("L", "B", "v"), [(1, 0.1, 1.5), (1, 0.1, 0.7), (30, 2, 8)])
def test_the_ratio_holds_the_beam_and_not_the_speed(erratum, L, B, v):
    g, a = 9.81, 400

    # The ratio of the integrands of (20) and of Michell's integral, each from (16) and (17), at any one angle.
    cosine = np.cos(0.7)
    k = g / (v * cosine) ** 2
    integral = quad(lambda x: x * np.sin(k * x * cosine), 0, L / 2)[0] / k
    H2, C2 = -8 * B / L**2 * integral, 2 * integral
    slope = np.sqrt(g / k) / 2 - v * cosine
    turning = -g * v / (np.pi * a) * H2 * C2 * k / abs(slope)
    michell = 4 * g**2 / (np.pi * v**2) * H2**2 / cosine**3

    at = {"g": g, "a": a, "L": L, "B": B, "v": v}
    assert erratum.correction(**at) == approx(turning / michell, rel=1e-9)
    assert erratum.printed(**at) != approx(turning / michell, rel=0.5)


@refutes("path-independence")
def test_on_the_parabola_the_effect_follows_the_local_curvature(erratum, resistance):
    a = 100
    on_circle, on_parabola = (
        resistance(*path)[1] / resistance(straight)[0] * a for path in [(circle, 2 * a), (parabola, a, 2 * a)]
    )
    assert erratum.printed(**SHIP) == approx(on_circle, rel=0.01)
    assert erratum.printed(**SHIP) != approx(on_parabola, rel=1)
    assert erratum.correction(**SHIP) == approx(on_parabola, rel=0.01)


@pytest.mark.parametrize("X", [100, 400, 1200])
def test_the_effect_goes_on_fading_along_the_parabola(resistance, X):
    a = 100
    ratio = resistance(parabola, a, X)[1] / resistance(circle, 2 * a)[1]
    assert ratio == approx((1 + X**2 / (4 * a**2)) ** -1.5, rel=0.02)
