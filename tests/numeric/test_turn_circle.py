"""The steady turn against sums and integrals written out plainly from Bhattacharyya's (20)."""

import numpy as np
import pytest
from scipy.special import hankel1, jv

import wakeproof
from wakeproof.numeric.quadrature import gauss
from wakeproof.numeric.turn import hankel

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")

G, RHO = 9.81, 1000
LOPSIDED = "(1-u^2)*(1+u/3)*(1-w^2)"


def turn(shape, speed, radius, draught=0.0625, **options):
    return wakeproof.turn(wakeproof.Hull(shape, 1, 0.1, draught), speed, radius, g=G, rho=RHO, **options)


def rule(count, *edges):
    nodes, weights = gauss(count)
    halves = np.diff(edges)[:, None] / 2
    return (np.array(edges[:-1])[:, None] + halves * (1 + nodes)).ravel(), (halves * weights).ravel()


def harmonics(n, k, radius, slope, profile, draught, count=60):
    """∬ f_μ and ∬ μ, against Jₙ(kr) exp(i n α - kz), for a hull of length 1 and beam 0.1."""
    (u, du), (w, dw) = rule(count, -1, 0, 1), rule(12, 0, *np.geomspace(1e-4, 1, 9))
    waves = jv(n, np.outer(k, np.hypot(radius, u / 2))) * np.exp(1j * n * np.arctan(u / 2 / radius)) * du
    decays = np.exp(-np.outer(k, w * draught)) * dw * draught
    return 0.05 * (waves @ slope(u)) * (decays @ profile(w)), (waves @ u / 4) * decays.sum(axis=1)


def deltas(speed, radius, terms, *hull, **options):
    omega, total = speed / radius, np.zeros(2)
    for n in range(1, terms):
        k = (n * omega) ** 2 / G
        (own,), (yaw,) = harmonics(n, np.array([k]), radius, *hull, **options)
        total += 4 * RHO * n * omega * k * np.array([speed * abs(own) ** 2, -omega * (own * yaw.conj()).real])
    return total


def test_the_independent_figure_and_the_other_way_round():
    result = turn("wigley", 1.2, "3,-3")
    assert result.thickness == pytest.approx(0.29002, abs=5e-6)
    assert result.summary["straight"] == pytest.approx(0.223614, abs=5e-7)
    assert result.yaw[0] == -result.yaw[1] != 0
    assert not result.inertia.any()
    assert (result.error < 1e-6 * result.summary["straight"]).all()


@pytest.mark.parametrize(
    ("shape", "slope"),
    [
        ("1-u^2", lambda u: -2 * u),
        pytest.param("cos(pi*u/2)", lambda u: -np.pi / 2 * np.sin(np.pi * u / 2), marks=pytest.mark.slow),
    ],
)
def test_a_plain_bessel_sum(shape, slope):
    result = turn(f"({shape})*(1-w^2)", 2, 1, draught=0.25, tol=1e-9)
    plain = deltas(2, 1, 130, slope, lambda w: 1 - w**2, 0.25, count=330)
    # The plain sum stops at λ = 53, which leaves out about 2e-8.
    assert [result.thickness[0], result.yaw[0]] == pytest.approx(plain, abs=1e-7 * result.summary["straight"])


@pytest.mark.slow
def test_the_principal_value_on_the_real_axis():
    """The hull has no breadth at the surface, so that the plain integral over k converges."""
    speed, highest = 1.5, 60
    hull = lambda u: (1 - u**2) / 3 - 2 * u * (1 + u / 3), lambda w: 8 * w**3 * (1 - w), 0.5
    k, dk = rule(8, *np.linspace(0, highest, 25))
    local = 0
    for n in range(1, 50):
        pole = (n * speed) ** 2 / G
        own, yaw = harmonics(n, np.append(k, pole), 1, *hull, count=20)
        *heights, at_pole = np.append(k, pole) * (own * yaw.conj()).imag
        at_pole *= pole < highest
        value = ((heights - at_pole) / (pole - k)) @ dk + at_pole * np.log(pole / abs(highest - pole))
        local += 4 * RHO * n * speed**2 / np.pi * value
    result = turn("(1-u^2)*(1+u/3)*8*w^3*(1-w)", speed, 1, draught=0.5, tol=1e-5)
    thickness, yaw = deltas(speed, 1, 60, *hull)
    assert result.thickness[0] == pytest.approx(thickness, rel=1e-6)
    assert result.yaw[0] - yaw == pytest.approx(local, rel=1e-2)


def test_inertia_against_the_printed_kernel():
    """For a wall-sided hull, (μ' - μ)/r³ is integrated over both depths in closed form."""
    draught, speed, radius = 0.2, 1.2, 2

    def kernel(x):
        """x ∬ (1/r₁³ - 1/r₂³) dz dz', which is odd in x."""
        return (4 * np.hypot(x, draught) - 3 * np.abs(x) - np.hypot(x, 2 * draught)) / x

    (mu, dmu), (s, ds) = rule(80, -0.5, 0.5), rule(80, 0, 1)

    # Near x = 0 the kernel is 2T/x, whose principal value is a logarithm.
    def smooth(x):
        return (mu[:, None] - x) * kernel(x) - mu[:, None] * 2 * draught / x

    inner = sum(smooth(np.outer(end, s)) @ ds * abs(end) for end in (mu + 0.5, mu - 0.5))
    slope = 0.1 * ((1 - 4 * mu**2) / 3 - 4 * mu * (1 + 2 * mu / 3))
    inner += mu * 2 * draught * np.log((0.5 + mu) / (0.5 - mu))
    plain = -RHO * speed**2 / (np.pi * radius) * (slope * inner) @ dmu
    result = turn("(1-u^2)*(1+u/3)", speed, f"{radius},-{radius}", draught=draught, tol=1e-2)
    assert result.inertia == pytest.approx([plain, -plain], rel=2e-3)


def test_michells_limit():
    """What is left is the ship's own wake, whose size falls as the root of the radius."""
    result = turn("wigley", 1.2, "10,100,1000", tol=1e-4)
    gaps = np.abs(result.thickness / result.summary["straight"] - 1)
    assert (gaps < 0.3 / np.sqrt(result.radius)).all()


def test_debyes_expansions():
    n = np.array([3.0, 40.5, 900])
    z = n * [30, 3, 1.2]
    size, angle = hankel.outgoing(n, z, 0.01 * z**2, 1e-13)
    expected = hankel1(n, np.sqrt(1.01) * z)
    assert size * np.exp(1j * (angle + hankel.phase(n, z))) == pytest.approx(expected, rel=1e-11)
    z = n * np.exp(0.25j * np.pi) * [0.3, 2, 0.1]
    assert hankel.product(n[:2], z[:2], 1e-11) == pytest.approx((jv(n, z) * hankel1(n, z))[:2], rel=1e-10)


def test_the_reference_agrees():
    result = turn("wigley", 2, 1, tol=1e-9, check=True)
    assert result.passed
    assert result.digits_agreed[0] >= 9


SYMMETRIC = [
    "wigley",
    "strut",
    "(1-u^2)^2*(1-w)",
    "cos(pi*u/2)*(1-w^2)",
    "Min(1, 2-2*Abs(u))*(1-w^4)",
    "(1-u^2)*(1+u^2/5)*(1-w^2) + w^2*(1-w^8)*(1-u^2)^4",
]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
def test_the_estimate_covers_the_gap_to_a_tighter_answer(seed):
    random = np.random.default_rng(seed)
    froude, radius, draught = np.exp(random.uniform(np.log([0.1, 0.5, 0.01]), np.log([3, 1000, 1]))).tolist()
    case = SYMMETRIC[seed % len(SYMMETRIC)], froude * G**0.5, radius, "inf" if seed % 12 == 1 else draught
    tight = turn(*case, tol=2e-8)
    for tol in (1e-3, 1e-6):
        loose = turn(*case, tol=tol)
        assert loose.error[0] <= tol * loose.summary["straight"]
        for part in ("thickness", "yaw"):
            assert abs(loose[part] - tight[part]) <= loose[f"{part}_error"] + tight[f"{part}_error"]


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "radius"), [("wigley", 10), (LOPSIDED, 1), ("(1-u)*(2+u)*(1-w^2)/3", 2)])
def test_ten_digits(shape, radius):
    fast, precise = turn(shape, 1.2, radius), turn(shape, 1.2, radius, digits=10)
    assert len(precise.thickness[0].lstrip("0.").replace(".", "")) == 10
    for part in ("thickness", "inertia"):
        assert abs(float(precise[part][0]) - fast[part][0]) <= fast[f"{part}_error"][0] + 5e-11
