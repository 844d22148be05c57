"""The accelerating pressure: its integrals in closed form or by quadrature, and its examples worked afresh."""

from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal

import mpmath
import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar
from scipy.special import dawsn

refutes = pytest.mark.refutes
UNITS = {"g": 1, "rho": 1, "A": 1, "r": 1}
FROM_REST = UNITS | {"t": 1, "c": 0, "f": 2, "X": 0.5}


def spectrum(k):
    return sp.exp(-k)


def peak(function, low, high):
    return minimize_scalar(lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-7}).x


# §2: the integral over time.


def chirp_integral(k, speed, f, t):
    """(2.2) without damping, by the error function. `speed` is v + V or v − V."""
    with mpmath.workdps(40):
        root, centre = mpmath.sqrt(0.5j * mpmath.mpf(k) * f), mpmath.mpf(speed) / f
        ends = mpmath.erf(root * (t - centre)) + mpmath.erf(root * centre)
        return complex(mpmath.sqrt(mpmath.pi) / (2 * root) * mpmath.exp((root * centre) ** 2) * ends)


def third_term(k, speed, f, t):
    """Of (2.3): what its first two terms leave."""
    first_two = (np.exp(1j * k * (speed * t - f * t**2 / 2)) - 1) / (1j * k * speed)
    return chirp_integral(k, speed, f, t) - first_two


def time_integral(k, V, v, f, t):
    """(2.1)."""
    return (chirp_integral(k, v + V, f, t) - chirp_integral(k, v - V, f, t)) / 2j


@refutes("no-end-term")
def test_the_third_term_stays_however_long_the_run(errata):
    n = 1e6
    for sign, erratum in zip((1, -1), errata, strict=True):
        for at in erratum.points:
            speed = at["c"] + at["f"] * at["t"] + sign * np.sqrt(at["g"] / at["k"])
            true = third_term(at["k"], speed, at["f"] / n, at["t"] * n)
            assert erratum.correction(**at, n=n) == approx(true, rel=1e-4)
            assert abs(erratum.printed(**at, n=n) - true) > 0.1


@refutes("starting-speed")
def test_the_wave_from_the_start_has_the_starting_speed(erratum):
    """For waves faster than the pressure has ever run, the time integral is its first two parts alone."""
    c, v, f, k, x = 1, 2, 1e-7, 0.04, 3
    t, V = (v - c) / f, k**-0.5
    rest = time_integral(k, V, v, f, t) - V / (k * (V**2 - v**2))
    true = -2 * k * V * np.exp(-k + 1j * k * (x - c * t - f * t**2 / 2)) * rest
    at = {"g": 1, "c": c, "f": f, "t": t, "k": k, "X": x, "psi": spectrum}
    assert erratum.correction(**at) == approx(true, rel=1e-4)
    assert erratum.printed(**at) != approx(true, rel=0.05)


@refutes("crossing")
def test_the_time_to_run_500_feet(erratum):
    assert erratum.figures == ("62", f"{brentq(lambda t: t**2 / 8 - 500, 1, 100):.0f}")


@refutes("kelvin-range")
def test_kelvins_value_holds_only_for_waves_slower_than_the_pressure(erratum):
    c, v, f = 1, 2, 1e-8

    def errors(V):
        """Over the size of Kelvin's value."""
        at = {"c": c, "f": f, "t": (v - c) / f, "V": V, "k": 1 / V**2, "mu": 0}
        true = third_term(at["k"], v - V, f, at["t"]) * (v - V) / f
        return np.abs([erratum.printed(**at) - true, erratum.correction(**at) - true]) / abs(
            erratum.printed(**at)
        )

    assert errors(V=1.5) == approx([0, 0], abs=1e-3)
    assert errors(V=3) == approx([1, 0], abs=1e-3)


@refutes("restrictions")
def test_the_three_parts_have_a_pole_that_the_time_integral_lacks(erratum):
    k, v, f, t, gap = 0.7, 2.0, 0.5, 3.0, 1e-7
    V = v + gap
    first = V / (k * (V**2 - v**2))
    waves = np.exp(1j * k * V * t) / (v + V) - np.exp(-1j * k * V * t) / (v - V)
    second = -np.exp(1j * k * (v * t - f * t**2 / 2)) * waves / (2 * k)
    residue = gap * time_integral(k, V, v, f, t)
    assert erratum.printed(k=k, f=f, t=t) == approx(gap * (first + second), rel=1e-5)
    assert abs(erratum.printed(k=k, f=f, t=t) - residue) > 0.5
    assert erratum.correction(k=k, f=f, t=t) == approx(residue, abs=1e-6)


@refutes("2.7")
def test_waves_slower_than_the_start_are_not_in_y3(erratum):
    c, v, f, ahead = 1, 2, 1e-8, -3

    def errors(k):
        """Over the size of the printed integrand, which outgrows those of y₁ and y₂ as f falls."""
        at = {"g": 1, "c": c, "v": v, "f": f, "k": k, "omega": ahead, "psi": spectrum}
        true = np.sqrt(k) * np.exp(-k + 1j * k * ahead) * time_integral(k, k**-0.5, v, f, (v - c) / f)
        return np.abs([erratum.printed(**at) - true, erratum.correction(**at) - true]) / abs(
            erratum.printed(**at)
        )

    assert errors(k=0.5) == approx([0, 0], abs=1e-3)
    assert errors(k=3) == approx([1, 0], abs=1e-3)


# §§3–4: the poles.


def past_the_pole(psi, k0, ahead):
    """The integral in (3.1) as the damping vanishes, along the real axis by Plemelj's formula."""

    def numerator(k):
        return psi(k) * np.exp(1j * k * ahead)

    near = quad(numerator, 0, 2 * k0, weight="cauchy", wvar=k0, complex_func=True)[0]
    far = quad(lambda k: numerator(k) / (k - k0), 2 * k0, 200, limit=500, complex_func=True)[0]
    return near + far - 1j * np.pi * numerator(k0)


@refutes("even-transform")
def test_the_path_behind_needs_the_transform_at_minus_ik(erratum):
    (at,) = erratum.points
    true = past_the_pole(lambda k: at["A"] * np.exp(-at["r"] * k), at["g"] / at["v"] ** 2, at["omega"])
    assert erratum.correction(**at) == approx(true, rel=1e-7)
    assert erratum.printed(**at) != approx(true, rel=0.01)


@refutes("y1-behind")
def test_the_wave_in_y1_has_the_factor_k0(erratum):
    k0, ahead = 2.5, -3

    def even(k):
        return np.sinc(complex(k) / (2 * np.pi)) ** 4

    I2 = quad(lambda k: even(1j * k) / (k - 1j * k0) * np.exp(ahead * k), 0, 40, complex_func=True)[0]
    at = {"k_0": k0, "omega": ahead, "I_2": I2, "psi": even}
    true = k0 * past_the_pole(even, k0, ahead)
    assert erratum.correction(**at) == approx(true, rel=1e-7)
    assert erratum.printed(**at) != approx(true, rel=0.5)


@refutes("no-difficulty")
def test_a_circuit_finds_a_pole_in_the_integrand_of_y2(erratum):
    g, v, X, t = 3, 2, 1.3, 0.9
    arm = 0.2 * np.exp(2j * np.pi * np.arange(64) / 64)
    k = g / v**2 + arm
    V = np.sqrt(g / k)
    waves = np.exp(1j * k * V * t) / (v + V) - np.exp(-1j * k * V * t) / (v - V)
    residue = np.mean(V * np.exp(-k + 1j * k * X) * waves * arm)
    at = {"g": g, "v": v, "X": X, "t": t, "psi": spectrum}
    assert erratum.correction(**at) == approx(residue, rel=1e-12)
    assert abs(erratum.printed(**at) - residue) > 0.5


# §§5–6 and the abstract, against the exact elevation.


@pytest.fixture(scope="module")
def elevation(gauss):
    def elevation(x, t, position, load=np.ones_like):
        """(1.2) in UNITS. The integral over k is a derivative of Dawson's function; that over time is summed."""
        then, weights = gauss(0, t, int(t) + 1)
        z = 1 - 1j * (x - position(then))
        s = (t - then) / (2 * np.sqrt(z))
        impulse = ((2 * s**2 - 1) * dawsn(s) - s) / (z * np.sqrt(z))
        return np.sum(weights * load(then) * impulse.real) / np.pi

    return elevation


def accelerating(c, f):
    return lambda time: c * time + f * time**2 / 2


def height(profile, x, k):
    """Of a wave that has about the wave number k at x."""
    return np.hypot(profile(x - np.pi / (4 * k)), profile(x + np.pi / (4 * k)))


def worst_errors(erratum, at, n, exact):
    """Of the printed side and of the correction, over runs near n that sample the phases of the waves."""
    runs = n + 2.7 * np.arange(5)
    true = np.array([exact(run) for run in runs])
    return [
        np.abs([side(**at, n=run) for run in runs] - true).max()
        for side in (erratum.printed, erratum.correction)
    ]


@refutes("5.2")
def test_the_train_from_a_running_start_has_v_over_f_for_t(erratum, elevation):
    c, t = 0.5, 4000
    at = {"g": 1, "c": c, "f": 1.5 / t, "t": t, "psi": spectrum}
    places = 0.8 * t + np.arange(0, 10, 2.0)
    true = np.array([elevation(x, t, accelerating(c, at["f"])) for x in places])
    size = np.abs(true).max()
    assert [erratum.correction(**at, X=x) for x in places] == approx(true, abs=0.02 * size)
    assert [erratum.printed(**at, X=x) for x in places] != approx(true, abs=0.2 * size)


@refutes("sum")
def test_only_the_corrected_sum_converges(erratum, elevation):
    for at in (FROM_REST, FROM_REST | {"c": 0.5, "f": 1.5, "X": 7 / 12}):

        def exact(n, at=at):
            return elevation(n * at["X"], n * at["t"], accelerating(at["c"], at["f"] / n))

        (_, short), (printed, long) = (worst_errors(erratum, at, n, exact) for n in (400, 6400))
        assert printed > 0.2
        # An error in the wave from the start would fall only fourfold.
        assert long < min(short / 10, 2e-3)


@refutes("termination")
def test_the_waves_of_the_acceleration_outlast_it(erratum, elevation):
    at, lately = FROM_REST, FROM_REST | {"X": 0.85}

    def exact(n, at=at):
        stop, f = 0.75 * n * at["t"], at["f"] / n

        def position(time):
            return accelerating(at["c"], f)(time) - f * np.maximum(time - stop, 0) ** 2 / 2

        return elevation(n * at["X"], n * at["t"], position)

    printed, corrected = worst_errors(erratum, at, 4000, exact)
    assert printed > 0.2
    assert corrected < 2e-3
    # Where the waves were made after the acceleration stopped, they are Havelock's.
    assert worst_errors(erratum, lately, 4000, lambda n: exact(n, lately))[1] < 1e-2


@refutes("endless-vibration")
def test_a_fixed_point_comes_to_rest_at_constant_speed_too(erratum, elevation):
    at = UNITS | {"t": 1, "c": 1, "X": 2}
    printed, corrected = worst_errors(
        erratum, at, 200, lambda n: elevation(at["X"], n * at["t"], accelerating(at["c"], 0))
    )
    assert printed > 0.5
    assert corrected < 1e-4


@refutes("greatest-amplitude")
def test_the_speed_of_the_highest_steady_waves(erratum, elevation):
    t = 1000

    def amplitude(v):
        def fading_in(time):
            """So that the start makes no wave."""
            return np.exp(-((1.5 * (1 - time / t)) ** 12))

        return height(lambda x: elevation(x, t, accelerating(v, 0), fading_in), v * t - 100, 1 / v**2)

    true = peak(amplitude, 0.7, 1.6)
    assert erratum.correction(**UNITS) == approx(true, rel=0.01)
    assert erratum.printed(**UNITS) != approx(true, rel=0.3)


@refutes("abstract-1")
def test_the_spacing_of_the_zeros_gives_the_wave_number(erratum, elevation):
    c, t = 0.5, 2000
    f = 1.5 / t
    places = 0.8 * t + np.arange(0, 30, 1.0)
    profile = np.array([elevation(x, t, accelerating(c, f)) for x in places])
    (before,) = np.nonzero(profile[:-1] * profile[1:] < 0)
    zeros = places[before] + profile[before] / (profile[before] - profile[before + 1])
    true = np.pi / np.diff(zeros).mean()
    at = {"g": 1, "c": c, "f": f, "t": t, "X": zeros.mean()}
    assert erratum.correction(**at) == approx(true, rel=0.01)
    assert erratum.printed(**at) != approx(true, rel=0.4)


@refutes("abstract-2")
@pytest.mark.parametrize(("c", "gain", "place"), [(0, 0.5, 0.5), (1, 1, 2)])
def test_the_wave_from_the_start_is_lopsided_only_by_the_starting_speed(erratum, elevation, c, gain, place):
    t = 4000
    f, X = gain / t, place * t
    behind, ahead = (
        height(lambda x: elevation(x, t, accelerating(c, f)), side * X, t**2 / (4 * X**2)) for side in (-1, 1)
    )
    at = {"g": 1, "c": c, "f": f, "t": t, "X": X, "psi": spectrum}
    assert erratum.correction(**at) == approx(behind / ahead, rel=0.02)
    assert erratum.printed(**at) != approx(behind / ahead, rel=0.4)


# The worked examples, in feet and seconds. Each part is taken from its integral in (2.7), as a complex wave.

GRAVITY, ACCELERATION = 32, 0.25


def stationary_point(phase):
    return mpmath.findroot(lambda u: mpmath.diff(phase, u), 1)


def by_kelvin(amplitude, phase):
    """(2.5) for an integral over k, in u = √k, with the point and the curvature found numerically."""

    def in_root(u):
        return phase(u**2, np.sqrt(GRAVITY) / u)

    u = stationary_point(in_root)
    if u < 0:
        return 0
    spread = mpmath.sqrt(2j * mpmath.pi / mpmath.diff(in_root, u, 2))
    return complex(2 * u * amplitude(u**2, np.sqrt(GRAVITY) / u) * spread * mpmath.expj(in_root(u)))


def run(t):
    return ACCELERATION * t**2 / 2


def y1(X, t):
    """From the residue at k₀."""
    v = ACCELERATION * t
    k0 = GRAVITY / v**2
    return -2j * k0 * v**2 * np.exp(-k0 + 1j * k0 * (X - run(t))) / GRAVITY


def y2(X, t):
    v = ACCELERATION * t

    def half(sign):
        return by_kelvin(
            lambda k, V: V * v**2 * mpmath.exp(-k) / (v + sign * V), lambda k, V: k * (X + sign * V * t)
        )

    return (half(1) - half(-1)) / (2 * np.pi * GRAVITY)


def y3(X, t):
    v, f = ACCELERATION * t, ACCELERATION
    integral = by_kelvin(
        lambda k, _: v**2 * mpmath.exp(-k), lambda k, V: k * (X - run(t) + (v - V) ** 2 / (2 * f))
    )
    return -np.sqrt(1j * np.pi * GRAVITY / (2 * f)) * integral / (np.pi * GRAVITY)


def astern(part, t):
    return part(run(t) - 500, t)


def assert_misquoted(erratum, true):
    """The printed figure is the value neither rounded nor cut; the correction is the value rounded."""
    printed, correction = map(Decimal, erratum.figures)
    rounded, cut = (Decimal(true).quantize(printed, rule) for rule in (ROUND_HALF_UP, ROUND_DOWN))
    assert printed not in (rounded, cut)
    assert correction == rounded


def assert_entries_misquoted(errata, entry):
    for erratum in errata:
        (at,) = erratum.points
        assert_misquoted(erratum, entry(at["t_s"]))


@refutes("table-1")
def test_table_1(errata):
    assert_entries_misquoted(errata, lambda t: abs(astern(y1, t)))


@refutes("table-2")
def test_table_2(errata):
    assert_entries_misquoted(errata, lambda t: astern(y1, t).real)


@refutes("table-3")
def test_table_3(errata):
    assert_entries_misquoted(errata, lambda t: abs(astern(y2, t)))


@refutes("table-4")
def test_table_4(errata):
    assert_entries_misquoted(errata, lambda t: abs(astern(y2, t)))


@refutes("table-5")
def test_table_5(errata):
    assert_entries_misquoted(errata, lambda t: abs(astern(y3, t)))


@refutes("run-at-175")
def test_the_distance_after_175_seconds(errata):
    assert_entries_misquoted(errata, lambda t: quad(lambda time: ACCELERATION * time, 16, t)[0])


@refutes("final-value")
def test_the_final_value_of_y1(erratum):
    assert_misquoted(erratum, y1(32, 1e6).real)


@refutes("last-zero")
def test_the_last_zero_of_y1_is_before_120_seconds(erratum):
    times = np.geomspace(16, 1e6, 5000)
    last = np.nonzero(np.diff(np.sign(y1(32, times).real)))[0][-1]
    true = brentq(lambda t: y1(32, t).real, times[last], times[last + 1])
    assert erratum.correction() < true < erratum.printed()


@refutes("y2-at-32")
@pytest.mark.parametrize("t", [7, 15, 22])
def test_y2_at_32_feet(erratum, t):
    assert erratum.correction(t_s=t) == approx(y2(32, t).real, rel=1e-9)
    assert erratum.printed(t_s=t) == approx(np.sqrt(GRAVITY) * y2(32, t).real, rel=1e-9)


@refutes("profile-y3")
@pytest.mark.parametrize("ahead", [-900, -500, -50])
def test_the_profile_of_y3_at_100_seconds(erratum, ahead):
    true = y3(run(100) + ahead, 100).real
    assert erratum.correction(omega_ft=ahead) == approx(true, rel=1e-9)
    assert erratum.printed(omega_ft=ahead) == approx(4 * true, rel=1e-9)


@refutes("no-maximum")
def test_the_amplitude_of_y3_overshoots_its_limit(erratum):
    def amplitude(t):
        return abs(astern(y3, t))

    assert erratum.printed() == approx(amplitude(1e4), rel=1e-3)
    assert 2 * erratum.printed() < amplitude(peak(amplitude, 65, 200)) < erratum.correction()


@refutes("heaving")
def test_the_amplitude_of_y3_falls_steadily_after_its_peak(erratum):
    slopes = np.diff([abs(astern(y3, t)) for t in np.arange(80, 121, 1.0)])
    assert set(np.sign(slopes)) == {erratum.correction()} != {erratum.printed()}


@refutes("abstract-3")
def test_the_greatest_root_of_the_wave_number_of_y3(erratum):
    g, f, ahead = GRAVITY, ACCELERATION, 70

    def k1(t):
        """Where the phase of (5.1) is stationary."""
        return float(stationary_point(lambda u: (ahead + run(t)) * u**2 - np.sqrt(g) * t * u))

    true = k1(peak(k1, 1, 200))
    assert erratum.correction(g=g, f=f, omega=ahead) == approx(true, rel=1e-9)
    assert erratum.printed(g=g, f=f, omega=ahead) == approx(2 * true, rel=1e-9)
