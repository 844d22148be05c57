"""The start of a model: its Fourier integrals summed along the real axis, with no expansion."""

import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy.integrate import quad
from scipy.special import jv

refutes = pytest.mark.refutes
ALPHA, NU = 1.5, 2.0
LEAST_FREQUENCY = -NU * ALPHA / 4


def squared(cosine, k, exp=np.exp):
    """P² + Q² of a small body at depth ½."""
    return (k * cosine) ** 2 * exp(-k)


def squared_formula(cosine, k):
    return squared(cosine, k, sp.exp)


@refutes("31")
@pytest.mark.parametrize("cosine", [4000, 4003])
def test_the_derivative_in_k_keeps_its_size(erratum, gauss, cosine):
    L, H, k = 2, 0.5, 0.7

    def half_breadth(x, z):
        return (1 - x**2) * (1 + x * (1 + z / H) / 4) * (1 - (z / H) ** 2)

    (x, lengths), (z, depths) = gauss(-L / 2, L / 2, 1000), gauss(0, H, 1)
    slope = half_breadth(x[:, None] + 1e-20j, z).imag / 1e-20

    def kochin(k):
        return lengths * np.exp(1j * k * cosine * x) @ slope @ (depths * np.exp(-k * z))

    true = (kochin(k + 1e-6) - kochin(k - 1e-6)) / 2e-6
    at = {"L": L, "H": H, "k": k, "Lambda": cosine, "B": 2}
    assert erratum.correction(**at) == approx(true, rel=2e-3)
    assert abs(erratum.printed(**at) - true) > 100 * abs(kochin(k))  # which itself falls as 1/λ


@pytest.fixture(scope="module")
def over_k(gauss):
    def over_k(kernel):
        """∫ k (P² + Q²) kernel(μ) dk at ALPHA, for the two μ of (22) and (25)."""
        root, weights = gauss(0, 7, 10_000)
        k = root**2
        both = sum(kernel(k / ALPHA + sign * np.sqrt(NU * k)) for sign in (1, -1))
        return np.sum(2 * root * weights * k * squared(1 / ALPHA, k) * both)

    return over_k


def distance_with_phase(phase):
    """A long run X for which the phase μX of the slowest wave is this, less whole turns."""
    return (phase - 2 * np.pi * 100) / LEAST_FREQUENCY


@refutes("third-and-seventh")
def test_the_second_term_after_an_impulsive_start(erratum, over_k):
    # Here the term in X^(−1/2) passes through zero, and that in X^(−3/2) is at its crest.
    X = distance_with_phase(-np.pi / 4)
    free_wave = NU * ALPHA**2
    steady = np.pi * free_wave * squared(1 / ALPHA, free_wave) * 2 * ALPHA
    true = (over_k(lambda mu: np.sin(mu * X) / mu) - steady) * X**1.5 / (np.sqrt(np.pi) / 2)
    at = {"alpha": ALPHA, "nu": NU, "M": squared_formula}
    assert erratum.correction(**at) == approx(true, rel=1e-3)
    assert erratum.printed(**at) != approx(true, rel=0.3)


@refutes("sixth-and-eighth")
def test_the_second_term_after_a_gradual_start(erratum, over_k):
    X = distance_with_phase(-3 * np.pi / 4)
    true = over_k(lambda mu: np.cos(mu * X)) * X**1.5 / (np.sqrt(np.pi) / 2)
    at = {"alpha": ALPHA, "nu": NU, "M": squared_formula}
    assert erratum.correction(**at) == approx(true, rel=1e-3)
    assert abs(erratum.printed(**at) - true) > 1


@refutes("conjecture")
def test_the_remainder_is_of_third_order_only_with_the_correction(erratum, gauss):
    """On the rate of the resistance, which by (19) is a single integral for this body. g = ρ = 1."""
    root, weights = gauss(0, 6.5, 5000)
    k = root**2

    def true_rate(T):
        X = T / NU
        over_directions = np.pi / 4 * (jv(0, k * X) - jv(2, k * X))
        waves = k * squared(1, k) * np.cos(np.sqrt(NU * k) * X) * over_directions
        return 4 / (np.pi**2 * NU) * np.sum(2 * root * weights * waves)

    variables = sp.symbols("cosine k")
    orders = {"M_0": (0, 0), "M_lambda": (1, 0), "M_k": (0, 1), "M_kk": (0, 2)}
    at = {"g": 1, "rho": 1, "nu": NU, "R_oo": 0} | {
        name: sp.lambdify(variables, squared_formula(*variables).diff(*zip(variables, order, strict=True)))(
            1, NU / 4
        )
        for name, order in orders.items()
    }

    def remainders(periods):
        """Of the printed side and of the correction, as amplitudes."""
        times = 8 * np.pi * periods + np.array([-np.pi, np.pi])
        true = np.array([true_rate(T) for T in times])
        return np.array(
            [
                np.hypot(*[(side(**at, T=T + 1e-3) - side(**at, T=T - 1e-3)) / 2e-3 for T in times] - true)
                for side in (erratum.printed, erratum.correction)
            ]
        )

    assert np.log2(remainders(32) / remainders(64)) == approx([2, 3], abs=0.05)


@refutes("example-duration")
def test_the_duration_of_the_second_start(erratum):
    """The scan's own figures: (51) with the speeds and times of the second run, and the g of the third."""
    g = 37.2 * 8.00 / 9.3
    printed, correction = map(float, erratum.figures)
    assert correction == round(g * 7.4 / 6.32, 1)
    # Nor does the printed figure fit if g is standard gravity, and the time was cut at its last place.
    assert printed > 32.2 * 7.5 / 6.32


def michell(gamma):
    """In pounds, for the strut of 20 by 2 by 1 ft in water of 64 lb/ft³."""
    half_length, half_beam, draught = 10, 1, 1
    nu = gamma / half_length

    def integrand(angle):
        secant = np.cosh(angle)
        k, q = nu * secant**2, gamma * secant
        kochin = 4 * half_beam * (np.sin(q) - q * np.cos(q)) / q**2 * np.expm1(-k * draught) / k
        return (kochin * secant) ** 2

    return 4 * 64 * nu / np.pi * quad(integrand, 0, 4.5, limit=1000)[0]


@refutes("example-resistance")
def test_the_second_steady_resistance(erratum):
    printed, correction = map(float, erratum.figures)
    assert [1.73, correction, 9.37] == approx([michell(gamma) for gamma in (12.5, 8, 5)], rel=0.005)
    assert printed != approx(michell(8), rel=0.05)
