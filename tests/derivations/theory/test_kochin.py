"""Closed forms against quadrature of the definition."""

import numpy as np
import pytest
import sympy as sp

from wakeproof import Hull, InputError, kochin_coefficients, oscillation_coefficients
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.derivations.theory.hulls import u, w
from wakeproof.derivations.theory.kochin import B, L, T, k, kx

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")

HULLS = [
    "(1 - u^2)*(1 - w^2) + (1 + u)*w*(1 - u^2)^2/3",
    "(1 - u)*(2 + u)*(1 - w/2)/3",
    "Piecewise((1, Abs(u) < 1/2), (4*Abs(u)*(1 - Abs(u)), True))*Min(1, 2 - 2*w)",
    "cos(pi*u/2)*exp(u/3 - w) + sin(pi*u)^2*cos(u + w)/9",
    "(1 - u^2)*2^(-w)*cosh(u)",
]


def by_quadrature(hull, along, down):
    nodes, weights = np.polynomial.legendre.leggauss(24)
    x, z = (
        np.concatenate([a + (nodes + 1) / 4 for a in starts]) for starts in ([-1, -0.5, 0, 0.5], [0, 0.5])
    )
    slope = sp.lambdify((u, w), parse_formula(hull).diff(u))(*np.meshgrid(x, z, indexing="ij"))
    in_length, in_depth = (
        np.tile(weights, 4) * np.exp(1j * along * x * 3 / 2),
        np.tile(weights, 2) * np.exp(-down * z / 5),
    )
    return in_length @ slope @ in_depth / 16 * 0.4 / 2 * 0.2


@pytest.mark.parametrize("hull", HULLS)
def test_closed_form_and_series(hull):
    found = kochin_coefficients(hull, terms=4)
    size = {L: 3, B: sp.Rational(2, 5), T: sp.Rational(1, 5)}
    P, Q = (found[name].xreplace(size | {kx: 4, k: 7}).evalf(20) for name in "PQ")
    assert P.is_real
    assert Q.is_real
    assert complex(P + sp.I * Q) == pytest.approx(by_quadrature(hull, 4, 7), rel=1e-12)
    small = complex(
        found["H_series"].xreplace(
            size | {kx: sp.Float(0.002, 30), k: sp.Float(0.004, 30), sp.pi: sp.pi.evalf(30)}
        )
    )
    assert small == pytest.approx(by_quadrature(hull, 0.002, 0.004), rel=1e-10)


def test_infinite_draught_is_the_limit():
    deep = kochin_coefficients("strut", draught="inf")["H"]
    assert sp.simplify(deep - sp.limit(kochin_coefficients("strut")["H"], T, sp.oo)) == 0


def test_a_flat_bow_is_a_face_and_a_transom_is_not():
    assert kochin_coefficients("1", 2, 2, "inf")["H"].rewrite(sp.exp).expand() == -sp.exp(sp.I * kx) / k


def test_no_closed_form():
    with pytest.raises(InputError, match="no closed form"):
        kochin_coefficients("sqrt(1 - u^2)")


@pytest.mark.parametrize("closed_forms", [kochin_coefficients, oscillation_coefficients])
@pytest.mark.parametrize("draught", [0.0625, "inf"])
def test_a_hull_brings_its_dimensions(closed_forms, draught):
    given = ("strut", 2, 0.1, draught)
    assert closed_forms(Hull(*given), terms=1) == closed_forms(*given, terms=1)
    with pytest.raises(InputError, match="has its own length"):
        closed_forms(Hull(*given), length=3)
    with pytest.raises(InputError, match="only a table"):
        closed_forms(Hull(*given), froude=0.3)
