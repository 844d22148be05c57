"""The mathematical preliminaries: Fourier integrals with singular ends, and with Dirichlet's kernel.

The sums are written out for N = 3. Each theorem is set against the expander, and against its own integral.
"""

from functools import partial

from sympy import (
    Add,
    Derivative,
    Expr,
    I,
    Integral,
    Lambda,
    Piecewise,
    Rational,
    Si,
    Subs,
    cos,
    exp,
    factorial,
    gamma,
    oo,
    pi,
    sin,
)

from wakeproof.derivations.asymptotics.single import Problem
from wakeproof.derivations.formulas.signs import Facts
from wakeproof.derivations.formulas.vocabulary import PrincipalValue
from wakeproof.derivations.papers.wehausen1964.symbols import paper

N = 3
xi = paper.symbol("xi", "the variable of the theorems")
n = paper.symbol("n", "the large parameter that the theorems call t", "1", "n > 0")
a = paper.symbol("a", "lower end of a theorem's range")
b = paper.symbol("b", "its upper end", "1", "b > a")
x0 = paper.symbol("x_0", "where Dirichlet's kernel peaks")
eps = paper.symbol("epsilon", "half the width of the interval cut out around x₀", "1", "epsilon > 0")
p = paper.symbol("p", "the exponent that Theorem 3 calls λ", "1", "0 < p <= 1")
q = paper.symbol("q", "the exponent that Theorem 3 calls μ", "1", "0 < q <= 1")
G = paper.symbol("G", "the integral (5)")
phi = paper.function(
    "phi",
    "a smooth function",
    trials=[Lambda(xi, (3 + xi) / (1 + xi**2) + xi / 3), Lambda(xi, 2 - exp(-xi / 4) / (1 + xi**2 / 2))],
)
F = paper.function(
    "F",
    "the function that (9)–(12) call f",
    trials=[Lambda(xi, exp(xi / 2) / (1 + xi**2)), Lambda(xi, sin(2 * xi + 1))],
)
h = paper.function("h", "the difference quotient (9)")

# The waves from these places keep their phases from rung to rung. The 1 keeps them from being zero.
LADDER = {"large": n, "ladder": [rung * pi + 1 for rung in (2000, 10000, 50000)], "tolerance": 1e-23}
ROUGHLY = {"large": n, "ladder": [20 * pi + 1, 200 * pi + 1, 2000 * pi + 1], "tolerance": 1e-7}
PLACES = {a: Rational(-3, 2), b: 11, x0: 3, eps: 2}
EXPONENTS = [{**PLACES, p: Rational(1, 2), q: Rational(1, 3)}, {**PLACES, p: 1, q: Rational(2, 3)}]
NEXT = N + Rational(1, 3)  # the order of the first term left out, at the most singular of those ends


def derivative(expr: Expr, order: int, place: Expr) -> Expr:
    return Subs(Derivative(expr, (xi, order)), xi, place) if order else expr.xreplace({xi: place})


def expanded(amplitude: Expr, terms: int = N) -> Expr:
    """The expander's sum for ∫ amplitude · exp(i n ξ) from a to b."""
    return Problem(amplitude, xi, xi, a, b, n, Facts([a < b, p < 2, q < 2])).expand(terms).expression


kernel = sin(n * (xi - x0)) / (xi - x0)
# The function is φ, with a jump of 2 at ξ = 1.
above = paper.symbol("phi_plus", "a function's value just above x₀", latex=r"\phi(x_0+)")
below = paper.symbol("phi_minus", "its value just below", latex=r"\phi(x_0-)")
SIDES = {
    above: phi(x0) + Piecewise((0, x0 < 1), (2, True)),
    below: phi(x0) + Piecewise((0, x0 <= 1), (2, True)),
}
paper.convergence(
    "1",
    Integral(phi(xi) * kernel, (xi, a, 1)) + Integral((phi(xi) + 2) * kernel, (xi, 1, b)),
    Piecewise(
        (0, (x0 < a) | (x0 > b)),
        (pi / 2 * above, x0 <= a),
        (pi / 2 * below, x0 >= b),
        (pi / 2 * (above + below), True),
    ),
    order=1,
    at=[{a: -2, b: 4, x0: place} for place in (-3, -2, 0, 1, 4, 6)],
    given=SIDES,
    **ROUGHLY,
    about="Theorem 1: Dirichlet's limit, for x₀ outside the range, at either end, inside, and on a jump",
    note="The theorem gives no rate. For a function that is smooth between its jumps the error falls as 1/n.",
)
for kind, amplitude in (("a", 1 / (1 + xi**2)), ("b", (2 + xi) / (1 + xi)), ("c", sin(2 * xi + 1))):
    paper.convergence(
        "theorem-1",
        Integral(amplitude * kernel, (xi, 0, oo)),
        pi * amplitude.xreplace({xi: x0}),
        order=1,
        at=[{x0: 3}],
        **ROUGHLY,
        uses="1",
        about=f"The same limit over an infinite range, under condition ({kind})",
    )
paper.convergence(
    "theorem-1",
    PrincipalValue(phi(xi) * cos(n * (xi - x0)) / (xi - x0), (xi, a, b)),
    0,
    order=1,
    at=[{a: -2, b: 4, x0: 3}],
    **ROUGHLY,
    about="With a cosine in place of the sine, the principal value tends to zero",
)


def smooth_end(place: Expr) -> Expr:
    return Add(*[I ** (m - 1) * derivative(phi(xi), m, place) * n ** (-m - 1) for m in range(N)]) * exp(
        I * n * place
    )


def singular_end(rest: Expr, place: Expr, power: Expr, turn: Expr) -> list[Expr]:
    """The terms of Theorem 3 without their phases, and those phases less n · place."""
    return [
        (
            gamma(m + power) / factorial(m) * n ** (-m - power) * derivative(rest, m, place),
            pi * (m + turn) / 2,
        )
        for m in range(N)
    ]


def waves(terms: list[Expr], place: Expr) -> Expr:
    return Add(*[size * exp(I * phase) for size, phase in terms]) * exp(I * n * place)


def sines(terms: list[Expr], place: Expr) -> Expr:
    return Add(*[size * sin(n * (place - x0) + phase) for size, phase in terms])


at_a, at_b = (xi - a) ** (p - 1), (b - xi) ** (q - 1)
fading = (b - xi) ** N * phi(xi)
THEOREMS = {
    "2": (
        phi(xi),
        smooth_end(b) - smooth_end(a),
        "Theorem 2: a smooth integrand gives a series from each end",
    ),
    "3": (
        at_a * at_b * phi(xi),
        waves(singular_end(at_a * phi(xi), b, q, -q), b)
        - waves(singular_end(at_b * phi(xi), a, p, p - 2), a),
        "Theorem 3: the same with an algebraic singularity at each end",
    ),
    "4": (
        at_a * fading,
        -waves(singular_end(fading, a, p, p - 2), a),
        "Theorem 4: where the integrand fades at b, only the end a counts",
    ),
}
for label, (amplitude, series, about) in THEOREMS.items():
    integral = Integral(amplitude * exp(I * n * xi), (xi, a, b))
    points = EXPONENTS[: 2 if amplitude.has(p) else 1]
    paper.convergence(
        label, integral, series, order=NEXT if amplitude.has(p) else N + 1, at=points, **LADDER, about=about
    )
    if label != "4":
        paper.identity(
            label,
            partial(expanded, amplitude),
            series,
            about="That series is the one the expander finds",
        )
paper.convergence(
    "theorem-4",
    Integral(at_a * exp(-xi) * exp(I * n * xi), (xi, a, oo)),
    -waves(singular_end(exp(-xi), a, p, p - 2), a),
    order=NEXT,
    at=EXPONENTS[:1],
    **LADDER,
    uses="4",
    about="Theorem 4 in its extended form, with b = ∞",
)

whole = at_a * at_b * phi(xi)
at_peak = whole.xreplace({xi: x0})
dirichlet = paper.define(
    "5", G, Integral(kernel * whole, (xi, a, b)), about="Both kinds of singularity at once"
)
paper.convergence(
    "6",
    dirichlet,
    pi * at_peak,
    order=Rational(1, 3),
    at=EXPONENTS[:1],
    **{**LADDER, "ladder": [2 * 10**m * pi + 1 for m in (3, 5, 7)], "tolerance": 1e-8},
    uses="1 5",
    about="Its limit, by Theorem 1. The stronger end singularity sets the rate",
)
NEAR = (xi, x0 - eps, x0 + eps)
third = Integral(kernel, NEAR)
paper.agreement(
    "7",
    dirichlet,
    Integral(kernel * whole, (xi, a, x0 - eps))
    + Integral(kernel * (whole - at_peak), NEAR)
    + at_peak * third
    + Integral(kernel * whole, (xi, x0 + eps, b)),
    [{**point, n: speed} for point, speed in zip(EXPONENTS, (4, Rational(1, 2)), strict=True)],
    20,
    name=G,
    uses="5",
    about="G split into four integrals",
)
paper.identity("sine-integral", third, 2 * Si(n * eps), where="x_0 = 3", uses="7", about="The third of them")


def sine_integral(argument: Expr) -> Expr:
    """The series (8), through the power -N."""
    terms = [factorial(m) * argument ** (-m - 1) * cos(argument - m * pi / 2) for m in range(N)]
    return pi / 2 - Add(*terms)


paper.approximation(
    "8", Si(n), sine_integral(n), large=n, order=N + 1, about="The series of the sine integral"
)
quotient = paper.define(
    "9",
    h(xi),
    (F(xi) - F(x0)) / (xi - x0),
    about="The difference quotient of f, the integrand of (5) without its kernel",
)
paper.limit("10", quotient, derivative(F(xi), 1, x0), xi, x0, uses="9", about="It is continuous at x₀")
for order in (1, 2):
    paper.limit(
        "11",
        quotient.diff(xi, order),
        derivative(F(xi), order + 1, x0) / (order + 1),
        xi,
        x0,
        uses="9",
        about=f"So is its derivative of order {order}",
    )
paper.approximation(
    "12",
    quotient.xreplace({xi: x0 + eps}),
    Add(*[derivative(F(xi), m + 1, x0) * eps**m / factorial(m + 1) for m in range(N)]),
    small=eps,
    order=N,
    uses="9",
    about="Its Taylor series, at a distance ε from x₀",
)


def cut(amplitude: Expr, place: Expr) -> Expr:
    """What Theorem 2 gives for ∫ amplitude · sin n(ξ - x₀) at an upper end."""
    return sines(singular_end(amplitude, place, 1, -1), place)


over = whole / (xi - x0)
ends = sines(singular_end(at_a * phi(xi) / (xi - x0), b, q, -q), b) - sines(
    singular_end(at_b * phi(xi) / (xi - x0), a, p, p - 2), a
)
within = (whole - at_peak) / (xi - x0)
from_the_cuts = (
    cut(over, x0 - eps)
    - cut(within, x0 - eps)
    + cut(within, x0 + eps)
    - cut(over, x0 + eps)
    + 2 * at_peak * sine_integral(n * eps)
)
paper.convergence(
    "13",
    dirichlet,
    ends + from_the_cuts,
    # Mild singularities leave a remainder well below the last terms from the cuts.
    order=N + Rational(5, 6),
    at=[{**PLACES, p: Rational(9, 10), q: Rational(5, 6)}],
    **{**LADDER, "ladder": [rung * pi + 1 for rung in (40, 200, 1000)], "tolerance": 1e-16},
    name=G,
    uses="2 3 7 8 11 sine-integral",
    about="The expansions of the four integrals, added",
)
INSIDE = ["a < x_0 - epsilon", "x_0 + epsilon < b"]
paper.identity(
    "cancellation",
    from_the_cuts,
    pi * at_peak,
    where=INSIDE,
    uses="13",
    about="All that comes from the two cuts cancels, but for Dirichlet's limit",
)
paper.convergence(
    "14",
    dirichlet,
    pi * at_peak + ends,
    order=NEXT,
    at=EXPONENTS,
    **LADDER,
    name=G,
    uses="13 cancellation",
    about="The expansion of G",
)
one_end = at_a * phi(xi)
paper.convergence(
    "14a",
    Integral(kernel * one_end, (xi, a, x0)),
    pi / 2 * derivative(one_end, 0, x0)
    - sines(singular_end(phi(xi) / (xi - x0), a, p, p - 2), a)
    + Add(
        *[
            (-1) ** (m + 1) * derivative(one_end, 2 * m + 1, x0) / ((2 * m + 1) * n ** (2 * m + 1))
            for m in (0, 1)
        ]
    ),
    order=N + Rational(1, 2),
    at=EXPONENTS,
    **{**LADDER, "ladder": [2 * 10**m * pi + 1 for m in (2, 3, 4)], "tolerance": 1e-22},
    name=G,
    uses="14",
    about="The same with x₀ at the upper end. The order is that of the first term left out at a",
)
