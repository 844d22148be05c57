import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, simpson, solve_ivp

from wakeproof import InputError, pressure
from wakeproof.derivations.theory.pressure.elevation import k
from wakeproof.numeric.quadrature import gauss_panels
from wakeproof.verification.problems.pressure.load import read_spectrum

PAPER = {"acceleration": 0.25, "width": 1, "g": 32, "rho": 1}
BOX = "Piecewise((1, Abs(alpha) < 1), (0, True))"
WEDGE = "Piecewise((1 - alpha, (alpha > 0) & (alpha < 1)), (0, True))"


@pytest.mark.parametrize(("t", "exact", "paper"), [(100, 3.68830, 2.638), (70, -1.15925, -2.787)])
def test_the_papers_example(t, exact, paper):
    result = pressure(t**2 / 8 - 500, t, load=(t / 4) ** 2, parts=True, corrected=True, **PAPER)
    assert result.elevation[0] == pytest.approx(exact, abs=5e-6)
    assert result.y1[0] + result.y2[0] + result.y3[0] == pytest.approx(paper, abs=5e-4)
    assert abs(result.corrected[0] - exact) < abs(paper - exact) / 10


def test_an_undefined_approximation_is_none():
    result = pressure([0, 3, 0.45], 3, speed=0.3, acceleration=-1, width=1, parts=True, corrected=True)
    assert result.y3 == result.paper == [None] * 3
    assert [value is None for value in result.corrected] == [True, False, True]


@pytest.mark.parametrize(
    ("load", "psi"),
    [
        ({"width": 1}, lambda k: np.exp(-k)),
        pytest.param({"shape": BOX}, lambda k: 2 * np.sin(k) / k, marks=pytest.mark.slow),
    ],
)
def test_havelocks_steady_waves_and_drag(load, psi):
    g, c, t, behind = 10, 4, 4000, np.array([60.0, 61, 63])
    result = pressure(c * t - behind, t, speed=c, g=g, rho=1, drag=True, tol=1e-6, **load)
    kappa = g / c**2
    height = 2 * kappa * psi(kappa) / g
    # The start's own wave is still there, and dies as 1/√t.
    assert result.elevation == pytest.approx(-height * np.sin(kappa * behind), abs=0.01 * height)
    assert result.drag[0] == pytest.approx((kappa * psi(kappa)) ** 2 / g, rel=0.01)


@pytest.mark.parametrize("load", [{"width": 1}, pytest.param({"shape": BOX}, marks=pytest.mark.slow)])
def test_the_surface_is_smooth_in_the_acceleration_through_zero(load):
    def at(f):
        return pressure([-3, 4, 11, 16.5], 5, speed=3, acceleration=f, **load).elevation

    steady, slope = at(0), (at(1e-5) - at(-1e-5)) / 2e-5
    for f in (1e-7, -1e-9, 1e-14, -1e-29):
        assert at(f) == pytest.approx(steady + f * slope, rel=0, abs=1e-10 * np.abs(steady).max())


@pytest.mark.parametrize(
    "position",
    [
        "4*t - t^2",
        *[
            pytest.param(p, marks=pytest.mark.slow)
            for p in ("t + sin(2*t)", "Piecewise((t^2, t < 1), (2*t - 1, True))")
        ],
    ],
)
def test_against_each_modes_own_equation_and_the_energy(position):
    """ŷ'' + gkŷ = -k p̂/ρ. The work against the drag is the waves' energy and ∫ p y dx."""
    g, end, x, t = 9.81, 3, np.array([-1.0, 2, 5]), sp.Symbol("t")
    motion = sp.parse_expr(position.replace("^", "**"))
    place, speed = sp.lambdify(t, motion), sp.lambdify(t, motion.diff(t))
    nodes, weights = gauss_panels(40, 5)
    wave, weights = 16 * nodes**2, 32 * nodes * weights / np.pi
    psi = np.exp(-2 * wave - 0.5j * wave)

    def rates(s, state):
        y, rate = np.split(state, 2)
        return np.concatenate([rate, -g * wave * y - wave * psi * np.exp(-1j * wave * place(s))])

    state = solve_ivp(rates, (0, end), np.zeros(2 * len(wave), complex), "DOP853", rtol=1e-11, atol=1e-14).y
    y, rate = np.split(state[:, -1], 2)
    options = {"position": position, "shape": "2/pi/(4 + (alpha - 1/2)^2)", "g": g, "rho": 1}
    surface = (np.exp(1j * np.outer(x, wave)) @ (y * weights)).real
    assert pressure(x, end, **options).elevation == pytest.approx(surface, abs=1e-10)
    held = (y * np.conj(psi * np.exp(-1j * wave * place(end)))).real
    energy = (g * abs(y) ** 2 / 2 + abs(rate) ** 2 / (2 * wave) + held) @ weights
    times = np.linspace(0, end, 121)
    power = pressure(0, times, drag=True, **options).drag * speed(times)
    assert simpson(power, x=times) == pytest.approx(energy, rel=1e-5)


@settings(max_examples=8)
@given(
    st.integers(-8, 8),
    st.integers(-6, 6),
    st.sampled_from([0.01, 3, 1000]),
    st.sampled_from([0.1, 7]),
    st.sampled_from([1, -1]),
)
def test_a_change_of_units_or_a_mirror_changes_nothing(c, f, length, time, side):
    x = np.array([-4.0, 1, 9])
    plain = pressure(x, 3, speed=c, acceleration=f / 2, width=0.5, g=10, rho=1, drag=True)
    scaled = pressure(
        side * x * length,
        3 * time,
        speed=side * c * length / time,
        acceleration=side * f / 2 * length / time**2,
        width=0.5 * length,
        load=5 * length**3 / time**2,
        g=10 * length / time**2,
        rho=5,
        drag=True,
    )
    assert (abs(scaled.elevation / length - plain.elevation) <= plain.error + scaled.error / length).all()
    force = side * 5 * length**3 / time**2
    assert abs(scaled.drag[0] / force - plain.drag[0]) <= plain.drag_error[0] + scaled.drag_error[0] / abs(
        force
    )


@pytest.mark.slow
def test_a_box_is_the_sum_of_its_halves():
    halves = [f"Piecewise((1, (alpha > {a}) & (alpha < {a + 1})), (0, True))" for a in (-1, 0)]
    left, right, whole = (pressure("-2:7:0.5", 3, acceleration=1, shape=shape) for shape in (*halves, BOX))
    assert (
        abs(left.elevation + right.elevation - whole.elevation) <= left.error + right.error + whole.error
    ).all()


@pytest.mark.parametrize(
    ("shape", "plain", "reach"),
    [
        (WEDGE, lambda a: (1 - a) * (a > 0), 1),
        ("Max(0, 1 - alpha^2)", lambda a: 1 - a * a, 1),
        ("(1 + alpha)*exp(-alpha^2)", lambda a: (1 + a) * np.exp(-a * a), 8),
        ("exp(-Abs(alpha))*(2 + sin(alpha))", lambda a: np.exp(-abs(a)) * (2 + np.sin(a)), 35),
        (lambda a: 1 / (1 + (a - 1) ** 2) ** 4, lambda a: 1 / (1 + (a - 1) ** 2) ** 4, 60),
    ],
)
def test_the_spectrum_of_a_shape(shape, plain, reach):
    truth = quad(
        lambda a: plain(a) * np.exp(-1.3j * a), -reach, reach, points=[0], complex_func=True, limit=200
    )
    assert complex(read_spectrum(None, None, shape).subs(k, 1.3)) == pytest.approx(truth[0], abs=1e-9)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"width": 0}, "width must be positive"),
        ({"spectrum": "1"}, "diverges.*does not die away"),
        ({"spectrum": "exp(k)"}, "diverges.*grows"),
        ({"spectrum": "exp(-k)/k^2"}, "diverges.*k → 0"),
        ({"spectrum": "exp(-k)/(k - 100)"}, "diverges.*pole at k = 100"),
        ({"spectrum": "exp(-k^2)/sin(k)"}, "diverges.*k = 3.14159"),
        ({"spectrum": "1/k"}, "diverges at x = 0"),
        ({"spectrum": "exp(-R*k)"}, "unknown symbol 'R'"),
        ({"shape": "alpha"}, "does not die away"),
        ({}, "one of a width"),
        ({"width": 1, "speed": 1, "position": "t"}, "either a position"),
        ({"width": 1, "position": "sqrt(1 - t)"}, "not a real number"),
        ({"shape": BOX, "position": "sin(t)"}, "constant by pieces"),
        ({"shape": BOX, "speed": 1e-6}, "limit is"),
        ({"spectrum": "exp(-k + I*k)", "parts": True}, "symmetrical"),
        ({"width": 1, "position": "t^3", "corrected": True}, "uniform acceleration"),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        pressure([0, 5], 2, **options)
