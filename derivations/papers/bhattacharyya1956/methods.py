"""The two things that the paper's approximations are set against: the expander, and the exact integral."""

from typing import Any

from sympy import Abs, Add, Dummy, Expr, Lambda, Rational, Symbol, exp, pi

from wakeproof.derivations.asymptotics.single import Problem
from wakeproof.derivations.formulas.signs import Facts
from wakeproof.derivations.papers.bhattacharyya1956.symbols import A, c, f, g, k, n, paper, r, rho, t, t0, x
from wakeproof.derivations.theory.exact_quantities import Elevation
from wakeproof.derivations.theory.pressure.far_waves import Setting


def kelvin(amplitude: Expr, phase: Expr, span: tuple[Symbol, Expr, Expr], *conditions: Expr) -> Expr:
    """The first term from the stationary point of ∫ amplitude · exp(i phase), wherever that point is in the range."""
    large = Dummy(positive=True)
    problem = Problem(amplitude, phase, *span, large, Facts(conditions))
    points = [problem.contribution(site, 1) for site in problem.sites()[1:-1] if site.stationary]
    return Add(*[point.when_present(point.terms[0]) for point in points if point]).xreplace({large: 1})


def spectrum(wavenumber: Expr) -> Expr:
    """(6.1)."""
    return A * exp(-r * wavenumber)


def exact(setting: Setting, position: Expr | None = None) -> Expr:
    """The density times the elevation by (1.2), which for uniform acceleration is (1.7)."""
    position = setting.c * t0 + setting.f * t0**2 / 2 if position is None else position
    shapes = Lambda(k, setting.spectrum(k)), Lambda(t0, position)
    return rho * Elevation(*shapes, setting.g, rho, setting.t, setting.x)


# The paper names no limit. Kelvin's formula needs many waves in the run, so the speeds stay and the run grows.
LONG_RUN = Setting(spectrum, g, c, f / n, n * x, n * t)
UNITS = {g: 1, rho: 1, A: 1, r: Rational(4, 5), t: 1}
FROM_REST = {c: 0, f: 2, x: Rational(1, 2)}
UNDER_WAY = {c: Rational(1, 2), f: Rational(3, 2), x: Rational(7, 12)}
# At those two points every wave has the same phase on each rung.
_LADDER = [144 * pi, 576 * pi, 2304 * pi]


def long_runs(*points: dict[Symbol, Any], phase: Expr | None = None, further: int = 1) -> dict[str, Any]:
    """Options for `convergence`. `phase` is that of the error over n: by default, that of the main wave."""
    unit = Setting(spectrum, g, c, f, x, t)
    rate = g * unit.age / (2 * unit.speed_then) if phase is None else phase
    at = [paper.in_odd_units(UNITS | point) for point in points]
    return {
        "large": n,
        "ladder": [further * rung + 1 for rung in _LADDER],
        "period": 2 * pi / Abs(rate),
        "at": at,
        "tolerance": 1e-7,
    }
