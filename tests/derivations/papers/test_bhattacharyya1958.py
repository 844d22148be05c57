"""The ship on a circle: the motion of each side of the hull, and (20) with the sources fitted to each in turn."""

import numpy as np
import pytest
from pytest import approx
from scipy.special import jv

import wakeproof

refutes = pytest.mark.refutes
INNER, OUTER = 1, -1


def normal_speed(side, mu, half_breadth, h, Omega):
    """Outward, from the places of a point of the hull and of its neighbours. The centre is at the origin."""

    def place(mu, t):
        return (mu + 1j * (side * half_breadth(mu) - h)) * np.exp(1j * Omega * t)

    step = 1e-5
    velocity = (place(mu, step) - place(mu, -step)) / (2 * step)
    normal = 1j * side * (place(mu + step, 0) - place(mu - step, 0))
    return (velocity * normal.conjugate()).real / abs(normal)


@refutes("both-sides")
@pytest.mark.parametrize("mu", [-0.4, 0.25])
def test_the_sources_fit_the_inner_side_only(erratum, mu):
    h, Omega, thinness = 3, 0.7, 1e-4

    def half_breadth(mu):
        return thinness * (1 - 4 * mu**2)

    inner, outer = (normal_speed(side, mu, half_breadth, h, Omega) for side in (INNER, OUTER))
    at = {"h": h, "Omega": Omega, "mu": mu, "epsilon": thinness, "b_mu": -8 * mu}
    assert erratum.printed(**at) == approx(inner, abs=10 * thinness**2)
    assert erratum.correction(**at) == approx(outer, abs=10 * thinness**2)
    assert erratum.printed(**at) != approx(outer, rel=1)


def steady_resistances(gauss, *, L, B, T, g, rho, c, h):
    """(20) for a parabolic strut as t grows, fitted to the inner side and to the outer.

    Only the harmonics that turn with the ship stay, and what is left after n of them falls as n⁻⁵. The first term
    and the principal values vanish for a hull that is the same fore and aft.
    """
    mu, weights = gauss(0, L / 2, 15)
    thinness, Omega, n = 1e-5, c / h, np.arange(1, 301)
    k = (n * Omega) ** 2 / g
    harmonics = jv(n[:, None], np.outer(k, np.hypot(h, mu))) * np.sin(np.outer(n, np.arctan(mu / h)))

    def over_the_hull(odd):
        return 2 * harmonics @ (weights * odd) * np.expm1(-k * T)

    def resistance(side):
        def outflow(beam):
            return normal_speed(side, mu, lambda mu: beam / 2 * (1 - 4 * mu**2 / L**2), h, Omega)

        to_first_order = outflow(0) + B * (outflow(thinness) - outflow(-thinness)) / (2 * thinness)
        return (
            -4
            * g
            * rho
            * np.sum(over_the_hull(-4 * B * mu / L**2) * over_the_hull(to_first_order) / (n * Omega))
        )

    return resistance(INNER), resistance(OUTER)


def as_shipped(part, shape, *numbers):
    """What the claim's SteadyTurn stands for."""
    L, B, T, g, rho, c, h = map(float, numbers)
    hull = wakeproof.Hull(str(shape.expr), length=L, beam=B, draught=T)
    result = wakeproof.turn(hull, speed=c, radius=h, g=g, rho=rho)
    return (result.thickness, result.yaw, result.inertia)[part][0]


@refutes("mirror")
@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
def test_the_resistance_depends_on_the_side_that_is_fitted(erratum, gauss):
    at = {"g": 1, "rho": 1, "L": 1, "B": 0.1, "T": 0.3, "c": 0.7, "h": 3}
    inner, outer = steady_resistances(gauss, **at)
    printed = erratum.printed(**at, SteadyTurn=as_shipped)
    assert printed == approx(inner, rel=1e-5)
    assert printed != approx(outer, rel=1)
    assert erratum.correction(**at, SteadyTurn=as_shipped) == approx((inner + outer) / 2, rel=1e-5)
