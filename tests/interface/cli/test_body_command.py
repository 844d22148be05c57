"""`wakeproof body` as a user meets it: files, refusals, warnings, comparison, closed forms and pictures."""

import json
import math

import numpy as np
import pytest
import sympy as sp

import wakeproof
from wakeproof import InputError, TheoryWarning

SPHERE = {"sphere": 1, "depth": 3, "g": 9.81, "rho": 1000}
WAVES = {"speed": 2, "wavelength": 20, "wave_amplitude": 0.2}


@pytest.fixture
def file(tmp_path):
    def write(text):
        (path := tmp_path / "data.csv").write_text(text)
        return path

    return write


@pytest.mark.slow
def test_the_command(run, tmp_path):
    options = (
        "--speed 2 --wavelength 10,20 --wave-amplitude 0.2 --oscillation heave=0.1@30 --json --plot mean.png"
    )
    done = run("body", "--spheroid", "3,1", "--depth", 3, *options.split())
    expected = wakeproof.body(spheroid=(3, 1), depth=3, **WAVES, oscillation={"heave": (0.1, 30)})
    assert json.loads(done.stdout)["rows"][1] == expected.rows()[0]
    assert (tmp_path / "mean.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"depth": 1, "speed": 1}, "touches or leaves the surface from the start"),
        ({"motion": {"z": "t/2"}, "times": 5}, "surface at t = 4;"),
        ({"motion": {"z": "2*sin(t)"}, "times": 3}, "surface at t = 1.570"),
        ({"sphere": None, "spheroid": "5,1", "motion": {"pitch": "t"}, "times": 1}, "at t = 0.61548;"),
        (WAVES | {"oscillation": {"heave": (2.5, -90)}}, "surface at t = "),
        ({"motion": {"x": "Heaviside(t - 1)"}, "times": 3}, "x jumps at t = 1"),
        ({"motion": {"x": "sqrt(2 - t)"}, "times": 3}, "x has no finite real value"),
        ({"motion": {"x": "s*t"}, "times": 3}, "unknown symbol 's'"),
        ({"motion": {"y": "Min(t, 1)"}, "times": 3}, "give the yaw"),
        ({"motion": {"w": "t"}, "times": 3}, "no coordinate 'w'"),
        ({"sphere": None, "spheroid": "1,2", "speed": 1}, "must be prolate"),
        ({"speed": 5, "times": 1e5}, "the limit is"),
        ({"speed": 5, "radius": 1e6}, "the limit is"),
        ({"speed": 1e-5}, "Froude number on the depth"),
        ({"speed": 5, "times": 1, "digits": 13}, "history gives at most 12 digits"),
        ({"speed": 5, "times": 1e4, "digits": 8}, "take earlier instants"),
        ({"speed": 5, "wavelength": 3}, "need an amplitude"),
        ({"speed": 9.81, "frequency": 1, "heading": 0, "wave_amplitude": 0.1}, "keeps pace"),
        (WAVES | {"oscillation": {"heaving": 1}}, "no mode 'heaving'"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        wakeproof.body(**(SPHERE | options))


def test_warnings(file):
    with pytest.warns(TheoryWarning, match="shallow"):
        wakeproof.body(sphere=1, depth=1.5, speed=3)
    with pytest.warns(TheoryWarning, match="sum to 0.1, not to zero, so the body is not closed"):
        wakeproof.body(singularities=file("x,y,z,source\n1,0,0,0.3\n-1,0,0,-0.2\n"), depth=3, speed=3)


def test_a_doublet_in_a_file_is_the_sphere(file):
    sphere, water = wakeproof.body(**SPHERE, speed=5), SPHERE | {"sphere": None, "depth": 2, "speed": 5}
    for text in ("x;y;z;mu_x\n7;2;-1;0,5\n", "x y z doublet_x mode\n0 0 -1 2.5 0\n"):
        result = wakeproof.body(**water, singularities=file(text))
        assert [*result.resistance, *result.lift] == pytest.approx(
            [*sphere.resistance, *sphere.lift], rel=1e-10
        )


def test_a_track_is_the_motion_that_it_samples(file, tmp_path):
    t, motion = np.linspace(0, 1, 21), {"x": "3*t", "y": "t^2/2", "z": "sin(t)/2", "pitch": "t/10"}
    rows = "".join(f"{s},{3 * s},{s * s / 2},{math.sin(s) / 2},{math.degrees(s / 10)}\n" for s in t)
    sampled = wakeproof.body(**SPHERE, track=file("time,x,y,z,pitch (deg)\n" + rows), times="0.5,1")
    exact = wakeproof.body(**SPHERE, motion=motion, times="0.5,1")
    for name in exact.columns.keys() - {"error"}:
        assert sampled[name] == pytest.approx(exact[name], rel=1e-5, abs=1e-2), name
    assert wakeproof.plot(exact, tmp_path / "history.svg").exists()


@pytest.mark.parametrize(
    ("rows", "given"),
    [
        ({"speed": "3,4,5"}, {}),
        ({"times": "1,2"}, {"speed": 4}),
        ({"wavelength": "9,20"}, {"speed": 2, "wave_amplitude": 0}),
    ],
)
@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
def test_compare_finds_the_missing_doublets(file, rows, given):
    theirs = wakeproof.body(**SPHERE, **rows, **given, sources_only=True)
    result = wakeproof.compare("body", file(theirs.csv()), require_digits=3, **SPHERE, **given)
    assert not result.passed
    assert "lift matches Maruo's sources alone" in result.summary["cause"]


def test_the_closed_form_gives_the_resistance():
    assert str(wakeproof.kochin_coefficients(sphere="a")["H"]) == "I*a**3*c*kx*exp(-f*k)/2"
    formulas = wakeproof.kochin_coefficients(spheroid="A,B", terms=14)
    symbols = sorted(formulas["Q"].free_symbols, key=str)
    closed, series = (sp.lambdify(symbols, formulas[name]) for name in ("Q", "H_series"))
    assert series(4, 1, 5, 3, 1, 0.5) == pytest.approx(1j * closed(4, 1, 5, 3, 1, 0.5))
    secant, nu = np.cosh((np.arange(100) + 0.5) / 25), 9.81 / 25
    integral = (closed(4, 1, 5, 3, nu * secant**2, nu * secant) ** 2 * secant**2).sum() / 25
    result = wakeproof.body(**(SPHERE | {"sphere": None}), spheroid="4,1", speed=5)
    assert result.resistance[0] == pytest.approx(16_000 * math.pi * nu**2 * integral, rel=1e-10)
