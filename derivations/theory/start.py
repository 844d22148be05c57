"""The oscillation that a start leaves in the wave resistance, to any order in 1/(t - t₀).

After the speed c is reached at t₀, put kx = ν q², k = ν o² and T = g (t - t₀)/c. Sretenskii's formula gives

    R - R∞ ~ (8ρgν/π²) Re ∬ q o³ |H|² (z + 1/iΩ) exp(i Ω T) dq do/√(o⁴ - q⁴),   Ω = o - q²,  o > q,

where z = τ₀ ∫₀¹ law(s) exp(i τ₀ [o (1 - s) - q² (S(1) - S(s))]) ds holds the start, τ₀ = g t₀/c and S = ∫ law.
Ω is stationary along the edge o = q at q = 1/2: the waves whose group velocity is the ship's speed. Beside that
point Ω = 1/4 + y - x² exactly, so the expansion is the Taylor series of the rest, integrated term by term.
The longest waves add a part that does not oscillate, of order T⁻⁷ for a closed hull and T⁻³ with a transom.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product

import sympy as sp

from wakeproof.derivations.asymptotics.coefficient import ZERO, Coefficient
from wakeproof.derivations.asymptotics.series import Series
from wakeproof.derivations.asymptotics.taylor import Expander
from wakeproof.derivations.formulas.signs import Facts

s = sp.Symbol("s", real=True)
c, g, rho, t0 = sp.symbols("c g rho t_0", positive=True)

Orders = tuple[int, int]
# The weight of each product of a derivative of |H|² in (kx/ν, k/ν) and one of z in (q², o); None stands for 1/iΩ.
Weights = dict[tuple[Orders, Orders | None], sp.Expr]


def memory_factor(rho: float, g: float, beam: float, depth: float) -> float:
    """From the integral in Sretenskii's memory term, taken with K = 2H/(BT), to the force."""
    return 2 * rho * g / math.pi**2 * (beam * depth / 2) ** 2


def derivative_orders(terms: int) -> list[Orders]:
    return [(i, total - i) for total in range(2 * terms - 1) for i in range(total + 1)]


@cache
def weights(order: int) -> Weights:
    """R - R∞ ~ (ρgν/π) Σ Re[exp(iT/4) Σ weight · ∂|H|² · ∂z] / T^order."""
    x, y = sp.symbols("x y", real=True)
    X, Y = sp.Dummy("X"), sp.Dummy("Y")
    length = 2 * order - 1
    leaves = {
        x: Series(1, [Coefficient.of(X), *[ZERO] * length]),
        y: Series(2, [Coefficient.of(Y), *[ZERO] * length]),
    }
    expander = Expander(leaves, length + 2, Facts(), "the stationary point")
    q, o = sp.S.Half + x, sp.S.Half + x + y
    smooth = expander.plain(8 * q * o**3 / sp.sqrt((o + q) * (o**2 + q**2)))

    @cache
    def power(step: sp.Expr, n: int) -> Series:
        return (
            expander.plain(sp.S.One)
            if n == 0
            else (power(step, n - 1) * expander.plain(step).stripped()).times(
                Coefficient.of(sp.Rational(1, n))
            )
        )

    def integrated(series: Series) -> sp.Expr:
        """∫ x^2m exp(-i x² T) dx ∫ y^(n - 1/2) exp(i y T) dy, over π T^-(m + n + 1)."""
        total = sp.S.Zero
        for monomial, weight in series[length - 1].weights.items():
            m, n = monomial.as_coeff_exponent(X)[1] / 2, monomial.as_coeff_exponent(Y)[1]
            moments = sp.rf(sp.S.Half, m) * (-sp.I) ** m * sp.rf(sp.S.Half, n) * sp.I**n
            total += sp.QQ.to_sympy(weight) * monomial.xreplace({X: 1, Y: 1}) * moments
        return total

    quarter, found = sp.Rational(1, 4), {}
    impulsive = expander.plain(1 / (sp.I * (o - q**2)))
    for i, j in derivative_orders(order):
        hull = smooth * power(q**2 - quarter, i) * power(o**2 - quarter, j)
        found[(i, j), None] = integrated(hull * impulsive)
        for m, n in derivative_orders(order):
            if i + j + m + n < length:
                found[(i, j), (m, n)] = integrated(hull * power(q**2 - quarter, m) * power(o - sp.S.Half, n))  # type: ignore[index]
    return {key: weight for key, weight in found.items() if weight != 0}


def start_integrand(
    law: sp.Expr, behind: sp.Expr, duration: sp.Expr, orders: Orders
) -> tuple[sp.Expr, sp.Expr]:
    """A derivative of z at the stationary point is ∫₀¹ amplitude · exp(i phase) ds. `behind` is S(1) - S(s)."""
    m, n = orders
    amplitude = duration * law * (-sp.I * duration * behind) ** m * (sp.I * duration * (1 - s)) ** n
    return amplitude, duration * ((1 - s) / 2 - behind / 4)


def distance_behind(law: sp.Expr) -> sp.Expr:
    """S(1) - S(s): how far the ship has still to run before it reaches its speed."""
    later = sp.Dummy("r", real=True)
    behind = sp.Integral(law.xreplace({s: later}), (later, s, 1))
    if law.is_polynomial(s) or not law.has(sp.Piecewise, sp.Min, sp.Max, sp.Abs):
        return behind.doit(risch=None, meijerg=False, heurisch=False)
    return behind


def start_derivative(law: sp.Expr, duration: sp.Expr, orders: Orders) -> tuple[sp.Expr, sp.Expr]:
    """Its real and imaginary parts: Fresnel integrals for constant acceleration, and otherwise left as integrals."""
    behind = distance_behind(law)
    amplitude, phase = start_integrand(law, behind, duration, orders)
    turn = (-sp.I) ** orders[0] * sp.I ** orders[1]
    if law == s:
        polynomial = start_integrand(law, behind, sp.S.One, orders)[0] / turn
        real, imag = chirp(polynomial, sum(orders) + 1, duration, fresnel_parts(duration))
    else:
        real, imag = (sp.Integral(amplitude / turn * wave(phase), (s, 0, 1)) for wave in (sp.cos, sp.sin))
    a, b = turn.as_real_imag()
    return a * real - b * imag, a * imag + b * real


def fresnel_parts(duration: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and imaginary parts of ∫₁² exp(i τ₀ (v² - 1)/8) dv."""
    unit = sp.sqrt(duration / sp.pi) / 2
    C, S = (function(2 * unit) - function(unit) for function in (sp.fresnelc, sp.fresnels))
    cosine, sine = sp.cos(duration / 8), sp.sin(duration / 8)
    return (C * cosine + S * sine) / unit, (S * cosine - C * sine) / unit


def chirp(
    polynomial: sp.Expr, power: int, duration: sp.Expr, fresnel: Sequence[sp.Expr]
) -> tuple[sp.Expr, sp.Expr]:
    """τ₀^power ∫₀¹ polynomial · exp(i τ₀ (v² - 1)/8) ds with v = 2 - s, by parts down to Fresnel's integrals."""
    v, x = sp.Dummy("v"), sp.Dummy("x")  # x stands for 4/iτ₀
    left = [sp.Poly(c, x, domain=sp.QQ) for c in sp.Poly(polynomial.xreplace({s: 2 - v}), v).all_coeffs()]
    at_start = at_end = left[0] * 0
    while len(left) > 1:
        # v^n e = x [(v^(n-1) e)' - (n - 1) v^(n-2) e]
        lead, n = left.pop(0) * sp.Poly(x), len(left)
        at_start, at_end = at_start + lead * 2 ** (n - 1), at_end - lead
        if n > 1:
            left[1] -= lead * (n - 1)
    parts = [
        (at_start, sp.cos(3 * duration / 8), sp.sin(3 * duration / 8)),
        (at_end, sp.S.One, sp.S.Zero),
        (left[0], fresnel[0], fresnel[1]),
    ]
    # One term to a power of τ₀, so that like terms merge when derivatives are added up.
    real, imag = [], []
    for weight, even, odd in parts:
        for (n,), coefficient in weight.terms():
            size, (a, b) = coefficient * 4**n * duration ** (power - n), ((-sp.I) ** n).as_real_imag()
            real.append(size * (a * even - b * odd))
            imag.append(size * (a * odd + b * even))
    return sp.Add(*real), sp.Add(*imag)


def _parts(weight: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """As `as_real_imag`, which is slow, for a number with no i below a fraction bar or in a root."""
    real = weight.xreplace({sp.I: sp.S.Zero})
    return real, (weight - real).xreplace({sp.I: sp.S.One})


def oscillation_terms(
    terms: int,
    squared: Callable[[Orders], sp.Expr],
    start: Callable[[Orders], tuple[sp.Expr, sp.Expr]] | None,
) -> list[tuple[sp.Expr, sp.Expr]]:
    """The coefficients of sin(T/4)/Tⁿ and cos(T/4)/Tⁿ, over ρgν/π, from the derivatives of |H|² and of z.

    Only plain arithmetic is done on those, so they may be formulas or numbers.
    """
    found = []
    for order in range(1, terms + 1):
        factors: dict[Orders, list[sp.Expr]] = {}
        for (of_hull, of_start), weight in weights(order).items():
            if of_start is None or start is not None:
                x, y = (1, 0) if of_start is None or start is None else start(of_start)
                a, b = _parts(weight)
                sine, cosine = factors.get(of_hull, (0, 0))
                factors[of_hull] = [sine - a * y - b * x, cosine + a * x - b * y]
        sine, cosine = (
            sp.Add(*[pair[side] * squared(key) for key, pair in factors.items() if pair[side] != 0])
            for side in (0, 1)
        )
        found.append((sine, cosine))
    return found


def _is_fresnel_sum(expr: sp.Expr) -> bool:
    """Those that `chirp` makes always come whole, and are shorter so."""
    factors = (factor for term in expr.args for factor in sp.Mul.make_args(term))
    return expr.has(sp.fresnelc, sp.fresnels) and all(f == -1 or f.has(sp.Function) for f in factors)


def by_waves(expr: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """With one coefficient to each product of functions of the variable, which keeps a formula short."""

    def terms(part: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        calls = {call for call in part.atoms(sp.Function) if call.has(variable)}
        if not calls:
            return {sp.S.One: part}
        found: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        if part.is_Add and not _is_fresnel_sum(part):
            for wave, weight in (item for arg in part.args for item in terms(arg).items()):
                found[wave] += weight
        elif part.is_Mul or (part.is_Pow and part.exp == 2):
            for choice in product(
                *[terms(f).items() for f in (part.args if part.is_Mul else [part.base] * 2)]
            ):
                waves, weights = zip(*choice, strict=True)
                found[sp.Mul(*waves)] += sp.Mul(*weights)
        else:
            found[part] = sp.S.One
        return found

    def tidy(weight: sp.Expr) -> sp.Expr:
        # Only a sum in a denominator needs `factor`, which is slow.
        below = any(power.base.is_Add and power.exp.is_negative for power in weight.atoms(sp.Pow))
        return sp.factor(weight) if below else sp.factor_terms(sp.expand(weight))

    return sp.Add(*[wave * tidy(weight) for wave, weight in terms(expr).items()])
