"""The steady force on one submerged body, as an mpmath program. The methods are those of its reference."""

from typing import Any

import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory import body as theory
from wakeproof.verification.problems.body.steady import SteadyBody
from wakeproof.verification.problems.scripts import ADAPTIVE, code, listed, number, program, require_few

_K, _MODES, _FACTORS = (sp.symbols(names) for names in ("K:3", "H:7", "k:3"))
_SPEED, _RATE = sp.symbols("speed rate", positive=True)

_STRAIGHT = '''
def forces(speed):
    def power(kappa, theta, sign=1):
        """κ |H|² at θ, plus or minus that at -θ, continued to complex κ."""
        sides = [
            kochin(kappa, angle, speed, 0)[0] * kochin(kappa, angle + mp.pi, speed, 0)[0]
            for angle in (theta, -theta)[: 1 + LOPSIDED]
        ]
        return kappa * (sides[0] + sign * sides[-1]) * mp.exp(-2 * kappa * depth)

    def free_waves(theta, sign):
        pole = g / (speed * mp.cos(theta)) ** 2
        return 8 * mp.pi * pole * mp.re(power(pole, theta, sign))

    def vertical(theta):
        def integrand(kappa):
            forced = kappa * (speed * mp.cos(theta)) ** 2
            return 4 * power(kappa, theta) * (g + forced) / (g - forced)

        return over_the_poles(integrand, extent + depth)

    quarter = mp.linspace(0, mp.pi / 2, 3)
    resistance = adaptive(lambda theta: free_waves(theta, 1) * mp.cos(theta), quarter)
    side = -adaptive(lambda theta: free_waves(theta, -1) * mp.sin(theta), quarter) if LOPSIDED else 0
    return resistance, side, adaptive(vertical, quarter[::2])
'''
_CIRCLE = '''
def last_order(phase):
    """Beyond it, the Bessel functions of so large a number do not count."""
    size = float(phase) + 1e-30
    orders = range(int(size) + 1, 10**6)
    return 2 + next(n for n in orders if n * acosh(n / size) - (n * n - size**2) ** 0.5 > 1.5 * mp.dps)


def harmonics(kappa, speed):
    """For each harmonic about the circle's centre, its product with each component of the force's (Graf's theorem)."""
    own, last = last_order(abs(kappa) * extent), last_order(abs(kappa) * radius)
    turns = mp.unitroots(2 * own)
    samples = [kochin(kappa, mp.pi * j / own, speed, speed / radius) for j in range(2 * own)]
    about_body = [
        [mp.fdot(part, [turns[-j * m % (2 * own)] for j in range(2 * own)]) / (2 * own) for m in range(-own, own)]
        for part in zip(*samples)
    ]
    J = {n: mp.besselj(n, -kappa * radius) for n in (last + 1, last)}
    for n in range(last, 0, -1):
        J[n - 1] = -2 * n / (kappa * radius) * J[n] - J[n + 1]
    J |= {-n: (-1) ** n * J[n] for n in J}
    orders = range(-own - last, own + last + 1)
    H, *felt = [{n: mp.fdot(part, [J.get(n - m, 0) for m in range(-own, own)]) for n in orders} for part in about_body]
    decay = mp.exp(-2 * kappa * depth)
    return {n: [part[-n] * H[n] * (-decay if n % 2 else decay) for part in felt] for n in orders}


def forces(speed):
    rate = speed / radius

    @lru_cache(None)
    def integrand(kappa):
        free, terms = g * kappa / rate**2, harmonics(kappa, speed)
        kernel = [(free + n**2) / (free - n**2) for n in terms]
        return [mp.fdot(kernel, component) for component in zip(*terms.values())]

    size = (extent + radius) / 4
    # Each goes with the lift, which gives it a scale if it is zero.
    along, across, twice = (over_the_poles(lambda k: integrand(k)[axis] + integrand(k)[2], size) for axis in range(3))
    force = mp.matrix([along - twice / 2, across - twice / 2, twice / 2])
    for n in range(1, int(mp.sqrt(g * CUT) / rate) + 1):
        pole = (n * rate) ** 2 / g
        force -= 4 * mp.pi * pole * mp.matrix(harmonics(pole, speed).get(n, [0, 0, 0])).apply(mp.im)
    return -4 * mp.pi * force[0], 4 * mp.pi * force[1], 4 * mp.pi * force[2]
'''
_PATH = '''
def over_the_poles(f, size):
    """The principal value of an integral over κ, as the real part of that along a path above the axis."""
    corner = mp.mpc(1, 1) / max(size, cover)
    rising = adaptive(lambda s: mp.re(f(s * corner) * corner), [0, 1])
    return rising + adaptive(lambda x: mp.re(f(corner + x)), [0, CUT / 4, CUT])
'''


def script(problem: Any) -> str:
    if not isinstance(problem, SteadyBody):
        raise InputError("a script is for the steady force: give a speed, with no times, motion or waves")
    require_few(len(problem))
    shape, level = problem.shape, problem.level(0)
    sizes = {"depth": problem.depth, "radius": problem.radius, "g": problem.g, "rho": problem.rho}
    constants = [f"{name} = {number(value)}" for name, value in sizes.items() if value]
    constants += [
        f"extent, cover = {level.body.radius:.3g}, {level.cover:.3g}  # the singularities' reach and least depth",
        "CUT = mp.dps / cover  # the wave number beyond which nothing counts",
        *[f"LOPSIDED = {not shape.mirrored}"] * (not problem.radius),
    ]
    rates = theory.advancing(_SPEED, _RATE)
    total = theory.combined(_MODES, rates)
    felt = theory.felt(_K, total, _MODES, rates) if problem.radius else []
    needed = sorted(sp.Tuple(total, *felt).free_symbols & {*_MODES}, key=str)
    setting, modes = _modes(shape)
    lines = [
        f"    {name} = {code(modes[_MODES.index(name)])}"
        for name in needed
        if problem.radius or name != _MODES[6]
    ]
    total = total if problem.radius else total.subs(_RATE, 0)
    kochin = [
        "def kochin(kappa, theta, speed, rate):",
        '    """H about the body\'s centre, from each mode of its motion; then, in a turn, what feels each force."""',
        "    K0, K1, K2 = 1j * kappa * mp.cos(theta), 1j * kappa * mp.sin(theta), kappa",
        *lines,
        f"    return {code(sp.Tuple(total, *felt))}",
    ]
    text = program(
        "The steady force of the free surface on a submerged body (Maruo, 1956).",
        "\n".join(constants + setting),
        "\n".join(kochin),
        ADAPTIVE,
        _PATH,
        _CIRCLE if problem.radius else _STRAIGHT,
        f"""
print("speed,resistance,side,lift")
for speed in {listed(problem.speeds[row] for row in range(len(problem)))}:
    print(speed, *[mp.nstr(rho * force, mp.dps - 10) for force in forces(mp.mpf(speed))], sep=",")
""",
    )
    return text.replace(
        "from mpmath import",
        "from functools import lru_cache\nfrom math import acosh\n\n" * bool(problem.radius)
        + "from mpmath import",
        1,
    )


def _modes(shape: theory.Shape) -> tuple[list[str], list[sp.Expr]]:
    """Lines that set its constants, and H for a unit of each rate."""
    if isinstance(shape, theory.Singularities):
        modes = [sp.S.Zero] * 7
        for mode, place, source, doublet in shape.points:
            strength = sp.Rational(source) + theory.dot(_K, list(map(sp.Rational, doublet)))
            modes[mode] += strength * sp.exp(theory.dot(_K, list(map(sp.Rational, place))))
        return [], modes
    squared = sp.Rational(shape.focus_squared)
    # SHAPES, in a form that does not cancel.
    shapes = [
        series[0] * (sp.hyper([], [sp.Rational(5, 2) + n], squared * _K[0] ** 2 / 4) if squared else 1)
        for n, series in enumerate(theory.shapes_series(1))
    ]
    setting, factors = [], list(map(sp.Rational, shape.factors(1)))
    if squared and not shape.sources_only:
        factors = _FACTORS
        setting = [
            "with mp.extradps(40):  # one plus Lamb's inertia coefficients",
            f"    e = {code(sp.sqrt(squared) / sp.Rational(shape.along))}",
        ]
        setting += [
            f"    {name} = {code(factor)}" for name, factor in zip(_FACTORS, theory.FACTORS, strict=True)
        ]
    return setting, [
        sp.Rational(shape.unit) * mode for mode in theory.spheroid_modes(_K, shapes, factors, squared)
    ]
