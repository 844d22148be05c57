"""Histories on curved tracks, against what is computed by other methods."""

import math

import numpy as np
import pytest
import sympy as sp
from scipy.special import j0

import wakeproof
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory import exact_quantities as exact
from wakeproof.derivations.theory.hulls import HullFormula, u, w
from wakeproof.numeric.hull.kochin import Kochin
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import gauss_panels
from wakeproof.numeric.turn.circle import Turning
from wakeproof.numeric.turn.history import history
from wakeproof.numeric.turn.motion import circle, parabola, through_points
from wakeproof.verification.checker.solver_calls import with_solved
from wakeproof.verification.references.exact_quantities import solve_exactly

G, BEAM, DRAUGHT = 9.81, 0.1, 0.0625
WIGLEY = (1 - u**2) * (1 - w**2)
TRANSOM = (1 - u) * (2 + u) * (1 - w) / 2 + (1 - u**2) * u * w * (1 - w) / 3
SUBMERGED = sp.Piecewise((0, w < sp.S.Half), ((1 - u**2) * (2 + u), True))


def ship_of(hull, draught=DRAUGHT):
    return Ship(Kochin(HullFormula(hull).surface, False), 1.0, draught, G)


def started(hull, speed, times, **options):
    """From the straight course's solver, over ρg (BT/2)²: the history, its error and its limit."""
    result = wakeproof.start(
        wakeproof.Hull(hull, 1, BEAM, DRAUGHT), speed, times, g=G, rho=1, tol=1e-5, **options
    )
    found = result.columns["wave"], result.columns["error"], result.summary["steady"]
    return [np.array(column) / (G * (BEAM * DRAUGHT / 2) ** 2) for column in found]


def assert_covers(found, part, exact, allowed, slack=0):
    assert (np.abs(found[part] - exact) <= found[f"{part}_error"] + slack).all()
    assert found[f"{part}_error"].max() <= allowed


def test_a_straight_track_is_a_start():
    times = np.array([0, 0.3, 1.1, 1.12, 1.13, 1.15, 8])
    exact, error, scale = started(WIGLEY, 1.1, times)
    found = history(ship_of(WIGLEY), circle(1.1, math.inf), times, 1e-4, scale, BEAM)
    assert_covers(found, "thickness", exact, 1e-4 * scale, error)
    assert not found["yaw"].any()


@pytest.mark.filterwarnings("ignore:the stern does not close")
def test_a_straight_track_from_rest_is_a_start_with_a_ramp():
    times, t = np.array([1.5, 4]), np.linspace(0, 4, 201)
    exact, error, scale = started(TRANSOM, 1.4, times, ramp=4)
    run = 1.4 * t**2 / 8
    found = history(ship_of(TRANSOM), through_points(t, 5 + 0.6 * run, -0.8 * run), times, 1e-3, scale, BEAM)
    assert_covers(found, "thickness", exact, 1e-3 * scale, error)


def by_quadrature(place, time, draught):
    """The paper's (19) for the submerged hull, on a track given as a formula in t."""
    t = sp.Symbol("t", real=True)
    at, velocity, acceleration = (sp.lambdify(t, place(t).diff(t, n)) for n in range(3))
    (along, widths), (tau, spans), (root, steps) = gauss_panels(24), gauss_panels(24, 4), gauss_panels(24, 4)
    along, tau, k = 2 * along - 1, time * tau, 36 / draught * root**2
    slope = 2 * widths * (1 - 4 * along - 3 * along**2)
    now = at(time) + along / 2 * velocity(time) / abs(velocity(time))
    then = at(tau) + np.outer(along / 2, velocity(tau) / np.abs(velocity(tau)))
    waves = np.einsum("i,ijtk->jtk", slope, j0(np.abs(now[:, None, None] - then)[..., None] * k))
    b = k * draught
    depth = (np.exp(-b / 2) - np.exp(-b)) / b
    waves *= np.cos(np.outer(time - tau, np.sqrt(G * k))) * depth * k * (72 / draught * root * steps)
    speed, turn = np.abs(velocity(tau)), (acceleration(tau) / velocity(tau)).imag
    thickness = np.einsum("j,t,k,jtk", slope, speed * spans, depth, waves)
    yaw = -np.einsum("j,t,k,jtk", 2 * widths * along / (2 * BEAM), turn * spans, -np.expm1(-b) / b, waves)
    return 2 / np.pi * time * np.array([thickness, yaw])


def test_a_weaving_track_at_varying_speed_against_quadrature():
    t, times = np.linspace(0, 2.5, 400), np.linspace(0.05, 2.5, 50)
    track = through_points(t, 1.5 * t + 0.2 * np.sin(2 * t), 0.4 * np.cos(1.5 * t))
    found = history(ship_of(SUBMERGED, 0.6), track, times, 1e-4, 0.5, BEAM)
    for row in (7, 46):
        exact = by_quadrature(
            lambda t: 1.5 * t + 0.2 * sp.sin(2 * t) + 0.4j * sp.cos(1.5 * t), times[row], 0.6
        )
        for part, value in zip(("thickness", "yaw"), exact, strict=True):
            assert_covers({name: column[row] for name, column in found.items()}, part, value, 5e-5)


def test_a_mirrored_turn_changes_the_sign_of_yaw_alone():
    port, starboard = (
        history(ship_of(TRANSOM), parabola(1.5, focus), np.array([1.2]), 1e-2, 3, BEAM) for focus in (1, -1)
    )
    assert port["thickness"] == pytest.approx(starboard["thickness"], rel=1e-5)
    assert port["yaw"] == pytest.approx(-starboard["yaw"], rel=1e-5)
    assert abs(port["yaw"][0]) > 1


def test_a_parabola_is_run_at_constant_speed():
    t = np.geomspace(0.01, 100, 30) + np.array([[-1e-5], [0], [1e-5]])
    place, heading, _, turn = parabola(1.5, 0.7).state(t)
    assert place.real**2 == pytest.approx(4 * 0.7 * place.imag)
    assert (place[2] - place[0]) / 2e-5 == pytest.approx(1.5 * heading[1], abs=1e-7)
    assert np.angle(heading[2] / heading[0]) / 2e-5 == pytest.approx(turn[1], abs=1e-7)


def test_a_run_too_long_is_refused():
    with pytest.raises(InputError, match="too long"):
        history(ship_of(WIGLEY), circle(0.5, 100), np.array([1e5]), 1e-4, 0.1, BEAM)


def test_a_claim_reaches_the_solver():
    call = exact.TurnHistory(
        exact.THICKNESS, sp.Lambda((u, w), WIGLEY), 1, BEAM, DRAUGHT, G, 1, 1.1, exact.CIRCLE, sp.oo, 2
    )
    middle, radius = with_solved([(call, {})], 1e-3, solve_exactly)[0].args
    assert (
        abs(middle - started(WIGLEY, 1.1, [2])[0][0] * G * (BEAM * DRAUGHT / 2) ** 2) < radius < middle / 100
    )


@pytest.mark.slow
def test_a_circle_tends_to_the_steady_sum():
    """A submerged hull makes no short waves, which would take many laps to cross the circle."""
    ship = ship_of(SUBMERGED, 0.6)
    steady, errors = Turning(ship, HullFormula(SUBMERGED).surface, BEAM, 1.8).forces(2, 1e-6, 0.5)
    found = history(ship, circle(1.8, 2), np.array([150]), 1e-4, 0.5, BEAM)
    for index, part in enumerate(("thickness", "yaw")):
        assert_covers(found, part, steady[index], 5e-5, errors[index])


@pytest.mark.slow
def test_the_wigley_hull_nears_its_steady_sum_in_two_laps():
    """The turn adds 0.066 to the straight course, of which the waves still to cross the circle bring a little."""
    unit = 1000 * G * (BEAM * DRAUGHT / 2) ** 2
    found = history(ship_of(WIGLEY), circle(1.2, 3), np.array([31]), 3e-3, 0.223614 / unit, BEAM)
    assert unit * found["thickness"][0] == pytest.approx(0.29002, rel=0.02)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:the stern does not close")
@pytest.mark.parametrize("seed", range(8))
def test_the_estimate_covers_the_change_to_a_tighter_tolerance(seed):
    random = np.random.default_rng(seed)
    hull, speed = (WIGLEY, TRANSOM, 1 - u**2)[seed % 3], random.uniform(0.7, 2)
    radius = random.choice([-1, 1]) * 30 ** random.uniform(0, 1) ** 1.5
    track = parabola(speed, radius / 2) if seed % 2 else circle(speed, radius)
    times, scale = np.sort(10 ** random.uniform(-1.3, 1, 5)) / speed, started(hull, speed, [0])[2]
    rough, fine = (history(ship_of(hull), track, times, tol, scale, BEAM) for tol in (5e-3, 2e-4))
    for part in ("thickness", "yaw"):
        assert_covers(rough, part, fine[part], 5e-3 * scale, fine[f"{part}_error"])
