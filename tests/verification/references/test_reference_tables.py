"""The published tables: their form, their values from their own inputs, and formulas that use no solver of ours."""

import csv
import importlib.util
import re
from dataclasses import replace
from decimal import Decimal
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import mpmath as mp
import numpy as np
import pytest
from scipy import special

import wakeproof

FOLDER = Path(__file__).parents[3] / "reference"
_spec = importlib.util.spec_from_file_location("generate", FOLDER / "generate.py")
generate = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(generate)
TABLES = generate.TABLES


def read(solver, folder=FOLDER):
    with (folder / f"{solver}.csv").open(encoding="ascii", newline="") as file:
        return {row["case"]: row for row in csv.DictReader(file, strict=True)}


def table_of(case):
    return TABLES[case.split("-")[0]]


def row_of(case):
    return read(case.split("-")[0])[case]


def named(*prefixes):
    return [case.name for table in TABLES.values() for case in table.cases if case.name.startswith(prefixes)]


def with_the_rest_slow(quick, cases):
    return [*quick, *(pytest.param(case, marks=pytest.mark.slow) for case in cases if case not in quick)]


def inputs(row, number):
    return SimpleNamespace(
        **{name: number(row[name]) for name in table_of(row["case"]).inputs if name != "hull"}
    )


def rounds_to(value, text):
    return abs(value - mp.mpf(text)) <= mp.mpf(10) ** Decimal(text).as_tuple().exponent / 2


def gauss(low, high, panels):
    x, w = np.polynomial.legendre.leggauss(24)
    step = (high - low) / panels
    return (low + step * (np.arange(panels)[:, None] + (x + 1) / 2)).ravel(), np.tile(w * step / 2, panels)


@pytest.fixture
def thirty_digits():
    with mp.workdps(30):
        yield


# The form of the files.


@pytest.mark.parametrize("solver", TABLES)
def test_a_table_has_just_the_declared_cases(solver):
    table = TABLES[solver]
    header, *lines = csv.reader((FOLDER / f"{solver}.csv").read_text("ascii").splitlines())
    assert header == table.header
    assert len(read(solver)) == len(table.cases)
    declared = [[case.name, *(case.inputs[name] for name in table.inputs)] for case in table.cases]
    assert [line[: 1 + len(table.inputs)] for line in lines] == declared
    assert {len(line) for line in lines} == {len(header)}


@pytest.mark.parametrize("solver", TABLES)
def test_cells_are_plain(solver):
    """No quote, space, slash, repeat count or empty cell to trip Fortran's `read(*,*)`."""
    lines = (FOLDER / f"{solver}.csv").read_text("ascii").splitlines()
    plain = re.compile(r"-\d+(\.\d+)?(e-?\d+)?|(?!\d+\*)[a-z\d(][\w.()^*+-]*")
    assert [cell for line in lines for cell in line.split(",") if not plain.fullmatch(cell)] == []


@pytest.mark.parametrize("solver", TABLES)
def test_digits_counts_what_is_printed(solver):
    for row in read(solver).values():
        values = [Decimal(row[name]) for name in TABLES[solver].values]
        assert {len(value.as_tuple().digits) for value in values if value} == {int(row["digits"])}
        assert TABLES[solver].fewest_agreed <= int(row["digits_agreed"]) <= int(row["digits"])


@pytest.mark.parametrize("solver", TABLES)
def test_the_page_describes_the_table(solver):
    page = (FOLDER / "README.md").read_text("utf-8")
    assert [name for name in TABLES[solver].header if f"`{name}`" not in page] == []
    digits = sorted({int(row["digits"]) for row in read(solver).values()}, reverse=True)
    assert f"({solver}.csv) | {len(read(solver))} | {' or '.join(map(str, digits))} |" in page


# The values, from the inputs in the files.


@pytest.mark.parametrize(
    "case",
    with_the_rest_slow(
        ["michell-wigley-fr0.50", "pressure-uniform-t10-x5", "body-sphere-straight-c5"],
        [
            "start-wigley-impulsive-t0.25",
            "start-wigley-ramp-t0",
            "turn-strut-c1.2-r3",
            "body-sphere-r10-c8",
            "michell_tank-canal-fr0.50",
            "wake-wigley-fr0.3-y0.3-x-2",
            "wake_free-floor-x-2",
        ],
    ),
)
def test_the_reference_repeats_a_row(case):
    table, row = table_of(case), row_of(case)
    (found,) = table.solve(row, digits=int(row["digits"])).rows()
    assert [found[name] for name in table.values] == [row[name] for name in table.values]


@pytest.mark.parametrize(
    "case",
    with_the_rest_slow(
        [
            "michell_tank-staggered-fr0.30",
            "wake-wigley-fr0.3-y0.3-x-2",
            "wake_free-canal-x-2",
            *named("michell-", "turn-", "pressure", "body-"),
            "body_history-sphere-r10-t2",
            "start-wigley-impulsive-t0.5",
        ],
        named("michell_tank", "wake", "start", "turn_", "body_history"),
    ),
)
def test_the_fast_solver_confirms_a_row(case):
    row = row_of(case)
    # The fast solver's rounding differs between machines.
    assert generate.confirm(table_of(case), row) >= int(row["digits_agreed"]) - 2


@pytest.mark.parametrize(
    "case",
    with_the_rest_slow(
        ["michell-deep-strut-fr0.50", "pressure-uniform-t10-x5"],
        ["start-wigley-ramp-t0", "turn-wigley-c1.2-r3", "body-sphere-straight-c5"],
    ),
)
@pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
def test_compare_reads_a_row_as_it_is(case, tmp_path):
    solver, row, path = case.split("-")[0], row_of(case), tmp_path / "row.csv"
    path.write_text(f"{','.join(row)}\n{','.join(row.values())}\n", "ascii")
    fixed = {
        "michell": (),
        "start": ("speed", "ramp"),
        "turn": ("speed",),
        "pressure": ("load", "width", "speed", "acceleration"),
        "body": ("depth",),
    }
    given = generate.pick(row, "g", "rho", *fixed[solver])
    given |= {"hull": generate.hull(row)} if "hull" in row else {"sphere": row["a"]} if "a" in row else {}
    found = wakeproof.compare(solver, path, require_digits=int(row["digits"]) - 1, **given)
    assert found.passed
    assert set(found.quantity) == set(TABLES[solver].values) - {"drag"}


# The generator.


@pytest.mark.parametrize(
    ("text", "value", "error", "digits"),
    [
        ("1.2345678901234567890", 1.23456789015, 1e-10, 11),
        ("1.2345678901234567890", 1.2345678901234568, 1e-15, 15),
        ("-0.001234567890", -0.0012345678904, 0.0, 10),
        ("0", 0.0, 0.0, 15),
    ],
)
def test_digits_agreed(text, value, error, digits):
    assert generate.agreement(text, value, error) == digits


@pytest.mark.parametrize(
    ("text", "value", "error"),
    [
        ("1.2345678901234567890", 1.23456789015, 1e-11),
        ("1.234567890", 1.2345678906, 0.0),
        ("1.234567890", 1.2346, 1.0),
        ("1.234567890", np.nan, 1.0),
        ("1.234567890", 1.23456789, np.nan),
        ("0", 1e-9, 1e-12),
    ],
)
def test_a_value_that_is_not_confirmed(text, value, error):
    with pytest.raises(generate.Unconfirmed):
        generate.agreement(text, value, error)


def test_the_generator_writes_a_table_only_if_it_is_confirmed(tmp_path, monkeypatch, capsys):
    (case,) = [case for case in TABLES["michell"].cases if case.name == "michell-deep-strut-fr0.50"]
    table = replace(TABLES["michell"], cases=[case])
    monkeypatch.setattr(generate, "FOLDER", tmp_path)
    monkeypatch.setitem(TABLES, "michell", table)
    assert generate.main(["michell"]) == 0
    written = read("michell", tmp_path)
    assert written[case.name] | {"digits_agreed": ""} == row_of(case.name) | {"digits_agreed": ""}

    def astray(row, **accuracy):
        return table.solve(row | {"rho": "1000.00000001"} if "digits" in accuracy else row, **accuracy)

    def short(row, digits):
        return table.solve(row, digits=digits - 1)

    for solve, reason in (astray, f"{case.name}, resistance"), (short, "19 digits of 20"):
        monkeypatch.setitem(TABLES, "michell", replace(table, solve=solve))
        assert generate.main(["michell"]) == 1
        assert reason in capsys.readouterr().err
        assert read("michell", tmp_path) == written


def test_the_generator_refuses_an_unknown_solver():
    with pytest.raises(SystemExit, match="2"):
        generate.main(["wigley"])


# The formulas of the tables' page, and Havelock's, with no code from the solvers.

# Each hull is (1 - u²)(1 - taper w²)(1 + skew u). These are the taper and the skew.
SHAPES = {"1-u^2": (0, 0), "(1-u^2)*(1-w^2)": (1, 0), "(1-u^2)*(1-w^2)*(1+0.5*u)": (1, 0.5)}


def down_the_hull(k, draught, taper):
    """∫ (1 - taper w²) exp(-kz) dz over the draught, in double precision."""
    b = k * draught
    return (special.gammainc(1, b) - 2 * taper * special.gammainc(3, b) / b**2) / k


@pytest.mark.parametrize("case", with_the_rest_slow(["michell-asymmetric-fr0.30"], named("michell-")))
def test_michell_by_quadrature(case, thirty_digits):
    """P and Q are each p sin a + q cos a. The square is (p² + q²)/2 + Re (q - ip)² exp(2ia)/2, taken up a ray."""
    row = row_of(case)
    ship, (taper, skew) = inputs(row, mp.mpf), SHAPES[row["hull"]]
    nu = 1 / (ship.length * ship.froude**2)

    def along(direction, part):
        def integrand(s):
            secant = 1 + direction * s**2
            a, k = nu * secant * ship.length / 2, nu * secant**2
            b, depth = k * ship.draught, 1
            if ship.draught < mp.inf:
                depth -= mp.exp(-b) + taper * (2 - mp.exp(-b) * (2 + 2 * b + b**2)) / b**2
            square = part(a, 1, -a) + skew**2 * part(a, 3 / a - a, -3)
            return (
                square
                * (2 * ship.beam * depth * secant / (k * a**2)) ** 2
                * mp.sqrt(direction / (secant + 1))
            )

        return mp.quad(integrand, [0, 1, 3, mp.inf]).real

    mean = along(1, lambda a, p, q: p**2 + q**2)
    wave = along(mp.expjpi(1 / 8), lambda a, p, q: (q - 1j * p) ** 2 * mp.expj(2 * a))
    force = 4 * ship.rho * ship.g * nu / mp.pi * (mean + wave)
    assert rounds_to(force, row["resistance"])
    area = wetted_area(row["hull"], ship.length, ship.beam, ship.draught)
    assert rounds_to(2 * force * nu / (ship.rho * ship.g * area), row["coefficient"])


def free_waves(row, last):
    """For ky ≥ 0, with weights that fade out by `last`: kx, ky, H, the weight times k/D, and the hulls' places."""
    ship, (taper, skew) = inputs(row, float), SHAPES[row["hull"]]
    nu, h = 1 / (ship.length * ship.froude**2), min(ship.water_depth, 1e3)
    if ship.tank_width < np.inf:
        ky = np.pi / ship.tank_width * np.arange(nu * h < 1, last * ship.tank_width / np.pi)
        weight = np.pi / ship.tank_width * np.where(ky, 2, 1)
    else:
        ky, weight = np.hstack([gauss(0, 40, 80), gauss(40, last, int(last / 20))])
    k = nu + ky
    for _ in range(40):
        tanh = np.tanh(k * h)
        slope = 2 * k - nu * tanh - nu * k * h * (1 - tanh**2)
        k = k - (k**2 - nu * k * tanh - ky**2) / slope
    kx, (z, dz) = np.sqrt(nu * k * tanh), gauss(0, ship.draught, 1)
    a, felt = kx * ship.length / 2, k * (h - ship.draught) < 25
    down = down_the_hull(k, ship.draught, taper)
    down[felt] += np.exp(np.outer(k[felt], z - 2 * h)) @ (dz * (1 - taper * (z / ship.draught) ** 2))
    along = skew * special.spherical_jn(2, a) - 1j * special.spherical_jn(1, a)
    kochin = 2 * ship.beam * along * down / (1 + np.exp(-2 * k * h))
    fore, aft = (0, ship.offset), (ship.stagger, -ship.offset)
    places = {1: [fore], 2: [fore, aft], 3: [(0, 0), (ship.stagger, ship.offset), aft]}[ship.hulls]
    return kx, ky, kochin, weight * k / slope * special.erfc(14 * (ky / last - 0.55)) / 2, places


@pytest.mark.parametrize("case", with_the_rest_slow(["michell_tank-staggered-fr0.30"], named("michell_tank")))
def test_a_tank_by_the_plain_sum(case):
    row = row_of(case)
    ship, (kx, ky, kochin, weight, places) = inputs(row, float), free_waves(row, 2e5)
    if ship.tank_width < np.inf:
        sides = [sum(np.exp(1j * kx * x) * np.cos(ky * (y + ship.tank_width / 2)) for x, y in places)]
    else:
        sides = [sum(np.exp(1j * (kx * x + sign * ky * y)) for x, y in places) for sign in (1, -1)]
    force = 4 * ship.rho * ship.g / np.pi * weight @ np.mean(abs(kochin * sides) ** 2, axis=0)
    assert force == pytest.approx(float(row["resistance"]), rel=1e-7)
    area = len(places) * float(wetted_area(row["hull"], ship.length, ship.beam, ship.draught))
    pressure = ship.rho * ship.g * ship.length * ship.froude**2 / 2
    assert force / (pressure * area) == pytest.approx(float(row["coefficient"]), rel=1e-7)


@pytest.mark.parametrize("case", with_the_rest_slow(["wake_free-canal-x-2"], named("wake_free")))
def test_the_free_waves_by_the_plain_sum(case):
    row = row_of(case)
    ship, (kx, ky, kochin, weight, places) = inputs(row, float), free_waves(row, 2e4)

    def across(y):
        if ship.tank_width == np.inf:
            return np.cos(ky * (ship.y - y))
        return np.cos(ky * (y + ship.tank_width / 2)) * np.cos(ky * (ship.y + ship.tank_width / 2))

    waves = kochin.conj() * sum(np.exp(1j * kx * (ship.x - x)) * across(y) for x, y in places)
    assert -4 / np.pi * weight @ waves.real == pytest.approx(float(row["free"]), rel=1e-10)


@cache
def wetted_area(hull, length, beam, draught):
    if draught == mp.inf:
        return length**2
    taper, skew = SHAPES[hull]

    def element(u, w):
        along = (skew - 2 * u - 3 * skew * u**2) * (1 - taper * w**2) / length
        down = (1 - u**2) * (1 + skew * u) * taper * w / draught
        return mp.sqrt(1 + beam**2 * (along**2 + down**2))

    sides = (
        length
        * draught
        * mp.quad(element, mp.linspace(-1, 1, 5), [0, 0.5, 1], method="gauss-legendre", maxdegree=4)
    )
    return sides + (1 - taper) * 2 * length * beam / 3


@pytest.mark.parametrize(
    "case",
    with_the_rest_slow(["start-wigley-impulsive-t0.25"], ["start-wehausen-impulsive-t2"]),
)
def test_an_impulsive_start_by_double_quadrature(case):
    """The integral over the past is closed. That over ω = √(gk) fades out, at 200 times the steady wave's."""
    row = row_of(case)
    ship, (taper, _) = inputs(row, float), SHAPES[row["hull"]]
    unit, total = ship.g / ship.speed, 0
    radians = unit * (ship.t + ship.length / ship.speed)  # for each g/c of ω, or ν of kx
    spans = (0, 10, 2 + int(3 * radians)), (10, 200, 2 + int(5 * unit * ship.t) + 20)
    for omega, d_omega in zip(*np.hstack([gauss(unit * a, unit * b, n) for a, b, n in spans]), strict=True):
        k = omega**2 / ship.g
        widest = min(k, 220 * unit / ship.speed)
        # This angle is 90° - θ.
        angle, d_angle = gauss(0, np.arcsin(widest / k), 1 + int(widest * ship.speed / unit * radians / 30))
        kx = k * np.sin(angle)
        along = 2 * ship.beam * special.spherical_jn(1, kx * ship.length / 2)
        past = sum(np.sinc((omega + sign * kx * ship.speed) * ship.t / np.pi) for sign in (1, -1))
        fade = special.erfc((omega / unit - 150) / 12) / 2
        size = k * down_the_hull(k, ship.draught, taper) ** 2 * 2 * omega * d_omega * fade
        total += size * (along**2 * past) @ d_angle
    found = 2 * ship.rho * ship.speed * ship.t / np.pi**2 * total
    assert found == pytest.approx(float(row["wave"]), rel=1e-7)


@pytest.mark.parametrize(
    ("case", "shortest", "share"),
    [
        ("turn-wigley-c1.6-r1", 40, 1e-7),
        pytest.param("turn-strut-c1.2-r1", 80, 1e-9, marks=pytest.mark.slow),
        pytest.param("turn-wigley-c1.6-r10", 120, 1e-9, marks=pytest.mark.slow),
    ],
)
def test_a_turn_by_the_plain_sum(case, shortest, share):
    """The sum fades out by λ = `shortest`. What it leaves falls as the sixth power of that, and is extrapolated."""
    row = row_of(case)
    ship, (taper, _) = inputs(row, float), SHAPES[row["hull"]]
    nu, terms = ship.g / ship.speed**2, []
    secants = np.arange(1, int(shortest * nu * ship.radius)) / (nu * ship.radius)
    for n, secant in enumerate(secants, 1):
        k = nu * secant**2
        radians = (nu * secant + k * ship.length / (2 * ship.radius)) * ship.length / 2
        x, dx = gauss(0, ship.length / 2, 1 + int(radians / 40))
        waves = special.jv(n, k * np.hypot(x, ship.radius)) * np.sin(n * np.arctan(x / ship.radius))
        along = 2 * dx @ (x * waves)
        own = along * 4 * ship.beam / ship.length**2 * down_the_hull(k, ship.draught, taper)
        turning = along / ship.radius * down_the_hull(k, ship.draught, 0)
        terms.append(4 * ship.rho * ship.g * nu * secant**3 * own * np.array([own, turning]))
    far, near = (special.erfc(25 * (secants / end - 0.85)) / 2 @ terms for end in (shortest, 0.75 * shortest))
    found = far + (far - near) / (0.75**-6 - 1)
    assert found == pytest.approx([float(row["thickness"]), float(row["yaw"])], rel=share)


@pytest.mark.parametrize(
    "case",
    with_the_rest_slow(["pressure-accelerating-t10-x5"], named("pressure-accelerating", "pressure-uniform")),
)
def test_a_pressure_by_double_quadrature(case):
    row = row_of(case)
    load = inputs(row, float)
    (omega, d_omega), (s, ds) = gauss(0, np.sqrt(36 * load.g / load.width), 40), gauss(0, load.t, 30)
    k, centre = omega**2 / load.g, np.polynomial.Polynomial([0, load.speed, load.acceleration / 2])
    past = (np.sin(np.outer(omega, load.t - s)) * np.exp(-1j * np.outer(k, centre(s)))) @ ds
    psi = load.load * np.exp(-load.width * k)
    waves = -2 * k * psi * past * d_omega / (np.pi * load.rho * load.g)
    found = waves @ np.exp(1j * k * load.x), waves @ (1j * k * psi * np.exp(1j * k * centre(load.t)))
    assert np.real(found) == pytest.approx([float(row["elevation"]), float(row["drag"])], rel=0, abs=1e-13)


@pytest.mark.parametrize("case", named("body-sphere-straight"))
def test_havelocks_sphere(case, thirty_digits):
    row = row_of(case)
    body = inputs(row, mp.mpf)
    alpha = body.g * body.depth / body.speed**2
    bessels = mp.besselk(0, alpha) + (1 + 1 / (2 * alpha)) * mp.besselk(1, alpha)
    force = mp.pi * body.rho * body.g * (alpha / body.depth) ** 3 * body.a**6 * mp.exp(-alpha) * bessels
    assert rounds_to(force, row["resistance"])


@pytest.mark.parametrize(
    "case", with_the_rest_slow(["body-sphere-straight-c5"], named("body-sphere-straight"))
)
def test_the_lift_of_a_sphere(case, thirty_digits):
    """The principal value over k is an exponential integral."""
    row = row_of(case)
    body = inputs(row, mp.mpf)

    def integrand(theta):
        p = 2 * body.depth * body.g / (body.speed * mp.cos(theta)) ** 2
        # Near 90° the terms cancel.
        with mp.extradps(4 * int(mp.log10(p) + 1)):
            return mp.cos(theta) ** 2 * (2 * p * (p**3 * mp.exp(-p) * mp.ei(p) - p**2 - p - 2) - 6)

    integral = mp.quad(integrand, mp.linspace(0, mp.pi / 2, 5))
    assert rounds_to(body.rho * body.a**6 * body.speed**2 / (8 * body.depth**4) * integral, row["lift"])


@pytest.mark.parametrize(
    "case", with_the_rest_slow(["body-spheroid-straight-c5"], named("body-spheroid-straight"))
)
def test_havelocks_spheroid(case, thirty_digits):
    row = row_of(case)
    body = inputs(row, mp.mpf)
    nu, focus = body.g / body.speed**2, mp.sqrt(body.a**2 - body.b**2)
    e = focus / body.a

    def integrand(t):
        return (
            mp.exp(-2 * nu * body.depth * mp.cosh(t) ** 2)
            * mp.besselj(1.5, nu * focus * mp.cosh(t)) ** 2
            * mp.cosh(t)
        )

    integral = mp.quad(integrand, mp.linspace(0, mp.acosh(mp.sqrt(1 + 35 / (nu * body.depth))), 5))
    strength = 1 / (4 * e / (1 - e**2) - 4 * mp.atanh(e))
    assert rounds_to(
        128 * mp.pi**2 * body.rho * body.g * focus**3 * strength**2 * integral, row["resistance"]
    )


def principal_value(function, pole, end):
    """Of ∫ function(k)/(k - pole) dk from 0, for a function that is negligible beyond `end`."""
    k, dk = gauss(0, end, 12)
    there = function(pole)
    return dk @ ((function(k) - there) / (k - pole)) + there * np.log(abs(end / pole - 1))


@pytest.mark.parametrize(
    "case", with_the_rest_slow(["body-spheroid-straight-c5"], named("body-spheroid-straight"))
)
def test_the_lift_of_a_spheroid(case):
    row = row_of(case)
    body = inputs(row, float)
    focus = np.sqrt(body.a**2 - body.b**2)
    e = focus / body.a
    strength = focus**3 / (e / (1 - e**2) - np.arctanh(e))

    def across(cosine):
        pole = body.g / (body.speed * cosine) ** 2

        def function(k):
            moment = strength * special.hyp0f1(2.5, -((k * cosine * focus) ** 2) / 4) / 3
            return k**3 * moment**2 * np.exp(-2 * k * body.depth) * (pole + k)

        return -(cosine**2) * principal_value(function, pole, 25 / body.depth)

    theta, d_theta = gauss(0, np.pi / 2, 6)
    found = 8 * body.rho * body.speed**2 * d_theta @ [across(cosine) for cosine in np.cos(theta)]
    assert found == pytest.approx(float(row["lift"]), rel=1e-12)


@pytest.mark.parametrize("case", with_the_rest_slow(["body-sphere-r10-c5"], named("body-sphere-r")))
def test_a_sphere_on_a_circle(case):
    row = row_of(case)
    body = inputs(row, float)

    def harmonic(n):
        pole = (n * body.speed / body.radius) ** 2 / body.g

        def local(other):
            def function(k):
                bessels = special.jv(n, k * body.radius) * other(n, k * body.radius)
                return k * (k + pole) * np.exp(-2 * k * body.depth) * bessels

            return principal_value(function, pole, 22 / body.depth)

        wave = np.exp(-2 * pole * body.depth) * special.jv(n, pole * body.radius) ** 2
        return pole * np.array(
            [2 * np.pi * n * pole / body.radius * wave, -local(special.jvp), local(special.jv)]
        )

    found = 2 * np.pi * body.rho * body.g * body.a**6 * sum(harmonic(n) for n in range(1, 70))
    assert all(map(rounds_to, found, (row["resistance"], row["side"], row["lift"])))


@pytest.mark.parametrize(
    ("case", "name", "factor", "text"),
    [
        ("start-wehausen-ramp-t12", "wave", 1, "4.3132094"),
        ("start-wehausen-ramp-t0", "inertia", 7.4 / 6.32, "0.436376005"),
        ("pressure-bhattacharyya-t100-x750", "elevation", 1, "3.68830"),
        ("pressure-bhattacharyya-t70-x112.5", "elevation", 1, "-1.15925"),
    ],
)
def test_values_from_a_separate_calculation(case, name, factor, text):
    assert rounds_to(factor * float(row_of(case)[name]), text)
