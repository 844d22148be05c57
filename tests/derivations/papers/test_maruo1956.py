"""The submerged body, against Kirchhoff's equations and Lamb's added masses: no pressure is integrated. ρ = 1."""

import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy.linalg import expm

refutes = pytest.mark.refutes

# A prolate spheroid with semi-axes 1 and MINOR, in unbounded water (Lamb, Hydrodynamics, §§105, 106 and 114).
MINOR = 0.5
FOCUS = np.sqrt(1 - MINOR**2)
VOLUME = 4 * np.pi * MINOR**2 / 3
_ALPHA = 2 * MINOR**2 / FOCUS**3 * (np.arctanh(FOCUS) - FOCUS)
_BETA = 1 - _ALPHA / 2
ADDED_MASSES = VOLUME * np.array([_ALPHA / (2 - _ALPHA), _BETA / (2 - _BETA), _BETA / (2 - _BETA)])
CENTROID = np.array([0.4, 0.3, -0.2])  # from the centre of rotation, in the body's axes


def rate(quantity, t=0.0, step=1e-4):
    return (quantity(t + step) - quantity(t - step)) / (2 * step)


def attitude(t):
    angles = np.array([0.3, -0.8, 0.5]) * t + np.array([0.6, 0.2, -0.4]) * t**2
    return expm(np.cross(np.eye(3), angles))


def spin(t):
    skew = rate(attitude, t) @ attitude(t).T
    return np.array([skew[2, 1], skew[0, 2], skew[1, 0]])


def pivot_velocity(t):
    return np.array([1.2, -0.3, 0.5]) + np.array([0.4, 0.7, -0.6]) * t


def centroid_velocity(t):
    return pivot_velocity(t) + np.cross(spin(t), attitude(t) @ CENTROID)


def kirchhoffs_force():
    """Minus the rate of the water's impulse."""
    return -rate(lambda t: attitude(t) @ (ADDED_MASSES * (centroid_velocity(t) @ attitude(t))))


def singularities(along, t):
    """Per length, between the foci: sources for the motion along the axis, and doublets for that across it.

    The doublets for the rotation are odd along the axis, so they add nothing to (15).
    """
    surge, *sideways = centroid_velocity(t) @ attitude(t)
    log = 2 * np.arctanh(FOCUS)
    sources = 2 * surge * along / (4 * FOCUS / MINOR**2 - 2 * log)
    doublets = (FOCUS**2 - along**2) / (2 * FOCUS * (2 * FOCUS**2 - 1) / MINOR**2 + log)
    return sources, np.outer(doublets, attitude(t) @ [0, *sideways])


def integral(weights, fields):
    """What one of the claims' integrals stands for. `fields(t)` has a row for each weight."""

    def over(integrand, in_time, _, axis):
        function = sp.lambdify(integrand.variables, integrand.expr)

        def total(t):
            known = fields(t) | {"up": 0, "z": 0}
            values = function(*[known[field.name] for field in integrand.variables])
            return (weights @ np.broadcast_to(values, (len(weights), 3)))[int(axis)]

        return rate(total) if in_time else total(0.0)

    return over


def components(side, **integrals):
    return np.array([side(rho=1, axis=axis, **integrals) for axis in range(3)])


@refutes("15")
def test_lagallys_formula_for_a_tumbling_spheroid(errata, gauss):
    along, lengths = gauss(-FOCUS, FOCUS, 1)
    arms, omega = CENTROID + np.outer(along, [1, 0, 0]), spin(0.0)
    on_the_axis = {
        "sigma": singularities(along, 0.0)[0][:, None],
        "sigma_t": rate(lambda t: singularities(along, t)[0])[:, None],
        "mu_t": rate(lambda t: singularities(along, t)[1]),
        "r_1": arms,
        "omega_r": np.cross(omega, arms),
        "V_0": pivot_velocity(0.0),
        "q_e": 0,
        "mu_q_e": 0,
    }
    of_the_body = {
        "V_0t": rate(pivot_velocity),
        "rg_omega_t": np.cross(CENTROID, rate(spin)),
        "omega_rg_omega": omega * (CENTROID @ omega),
        "rg_omega_omega": CENTROID * (omega @ omega),
    }
    integrals = {
        "OverSingularities": integral(lengths, lambda _: on_the_axis),
        "InBody": integral(np.array([VOLUME]), lambda _: of_the_body),
    }
    force = kirchhoffs_force()
    less_the_displaced_water = force - VOLUME * rate(centroid_velocity)
    for erratum, true in zip(errata, (less_the_displaced_water, force), strict=True):
        assert components(erratum.correction, **integrals) == approx(true, abs=1e-6)
        assert components(erratum.printed, **integrals) != approx(true, abs=1)


@refutes("30")
def test_the_inertia_force_on_a_sphere(erratum):
    # Six points integrate a quadratic over the unit sphere exactly. The paper's normal points into the body.
    outward = np.vstack([np.eye(3), -np.eye(3)])

    def fields(t):
        normal_speed = (outward @ pivot_velocity(t))[:, None]
        return {"n": -outward, "phi": normal_speed / 2, "phi_n": normal_speed}

    over_hull = integral(np.full(6, 4 * np.pi / 6), fields)
    true = -2 * np.pi / 3 * rate(pivot_velocity)
    assert components(erratum.correction, OverHull=over_hull) == approx(true, abs=1e-9)
    assert components(erratum.printed, OverHull=over_hull) != approx(true, abs=1)
