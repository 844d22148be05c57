"""A complex phase, by steepest descents. Only the highest of the points that the path passes are expanded."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.asymptotics.ascent import TILT, Landscape
from wakeproof.derivations.asymptotics.general_point import Place, general_terms
from wakeproof.derivations.asymptotics.integrand import ENTIRE, Wave
from wakeproof.derivations.asymptotics.names import NamedRoot
from wakeproof.derivations.asymptotics.open_ends import limit_at
from wakeproof.derivations.asymptotics.result import CriticalPoint, Expansion
from wakeproof.derivations.asymptotics.side import Piece
from wakeproof.derivations.asymptotics.single import NEGLIGIBLE, Problem
from wakeproof.derivations.asymptotics.sites import Site
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import vanishes

MAX_DEGREE = 24
_LEVEL = 1e-10  # heights that differ by less are equal
_SPARE_PERIODS = 3
_PERIODIC = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh)


@dataclass
class _Candidate:
    value: sp.Expr
    kind: str
    place: complex
    height: float
    power: int = 1  # of the phase's first term at a saddle; a pole's order
    site: Site | None = None
    is_outermost: bool = False  # of a periodic row
    counts: list[list[int]] = field(default_factory=list)  # for each tilt, as from `_crossings`

    @property
    def is_passed(self) -> bool:
        return self.site is not None or any(map(any, self.counts))


def expand_by_descent(problem: Problem, terms: int) -> Expansion:
    wave, x = problem.waves[0], problem.variable
    if problem.declared is not None:
        raise Refusal("steepest descents needs a phase that is given in full")
    problem.is_complex = problem.decaying = True
    depth = sp.im(sp.expand_complex(wave.phase.subs(x, real := sp.Dummy(**_signs(problem))))).subs(real, x)
    ends = [
        site
        for site in (Site(problem.lower, (1,)), Site(problem.upper, (-1,)))
        if _is_live(problem, site, depth)
    ]
    is_alike = not problem.still and not any(
        (own.phase - wave.phase).expand().has(sp.I) for own in problem.waves
    )
    if is_alike and (rise := problem.inside.sign(depth.diff(x))):
        # The integrand is largest at one end, and the path need not leave the axis.
        highest = [site for site in ends if site.directions == (rise,)]
        if not highest:
            raise Refusal("the integrand is largest towards an end at which the phase is infinite")
        for site in problem.rough_sites():
            problem.require_integrable(site)
        return problem.result(
            [point for site in highest if (point := problem.named_contribution(site, terms))]
        )
    if len(problem.waves) > 1 or problem.still or wave.origin:
        raise Refusal("steepest descents needs one phase, with no sin, cos or kernel of t in the amplitude")
    values = _standard_values(problem, wave)
    candidates, landscape = _survey(problem, wave, values, ends)
    for candidate in (c for c in candidates if c.site is None):
        candidate.counts = [_crossings(landscape, candidate, wave, values, x, tilt) for tilt in (TILT, -TILT)]
    passed = [c for c in candidates if c.is_passed]
    top = max((c.height for c in passed if c.kind != "pole"), default=-math.inf)
    points = []
    for candidate in candidates:
        is_high = candidate.height > top - _LEVEL * (1 + abs(top)) if top > -math.inf else True
        if candidate.is_passed and candidate.is_outermost and is_high:
            raise Refusal("the path passes saddles without number")
        if not candidate.is_passed or not is_high:
            why = NEGLIGIBLE if candidate.is_passed else "the path does not pass it"
            is_shown = candidate.is_passed or (is_high and not wave.phase.has(*_PERIODIC))
            points += [CriticalPoint(candidate.value, f"{candidate.kind}; {why}")] * is_shown
        elif candidate.site:
            points += filter(None, [problem.named_contribution(candidate.site, terms)])
        elif candidate.kind == "branch point" or candidate.counts[0] != candidate.counts[1]:
            raise Refusal(
                f"it cannot be established how the path passes the {candidate.kind} at {x} = {candidate.value}"
            )
        else:
            expanded = _residue if candidate.kind == "pole" else _saddle
            points.append(expanded(problem, wave, candidate, values, terms))
    if wave.amplitude.atoms(AppliedUndef):
        problem.notes.append("The amplitude is taken to have no singular point in the complex plane.")
    problem.notes.append("Which saddles the path passes was found by tracing their paths of steepest ascent.")
    return problem.result(points, as_real=False)


def _signs(problem: Problem) -> dict[str, bool]:
    return {"positive" if problem.facts.sign(problem.lower) in (0, 1) else "real": True}


def _is_live(problem: Problem, site: Site, depth: sp.Expr) -> bool:
    """Whether an end adds something. Refuses one at which the integral diverges."""
    (side,), wave = problem.sides(site), problem.waves[0]
    if not site.value.is_infinite and not wave.phase.subs(side.variable, site.value).has(
        sp.zoo, sp.nan, sp.oo, -sp.oo
    ):
        return True
    limit = limit_at(side, depth)
    amplitude = wave.amplitude.replace(lambda part: isinstance(part, AppliedUndef), lambda _: sp.S.Zero)
    if limit is sp.oo or (
        limit is not None
        and limit.is_finite
        and limit_at(side, amplitude / wave.phase.diff(side.variable)) == 0
    ):
        return False
    raise Refusal(f"the integral diverges at {side.place}, or that depends on the parameters (use --where)")


def _standard_values(problem: Problem, wave: Wave) -> dict[sp.Symbol, sp.Expr]:
    """Values of the parameters that stand for all: those that only scale the picture, or any in a Gaussian."""
    x, shape = problem.variable, wave.phase - wave.phase.as_independent(problem.variable, as_Add=True)[0]
    singular = sp.Tuple(*[base for base, _ in _singular_bases(wave.amplitude, x)])
    symbols = sorted(sp.Tuple(shape, singular, problem.lower, problem.upper).free_symbols - {x}, key=str)
    is_endless = problem.lower.is_infinite and problem.upper.is_infinite
    if is_endless and not singular and shape.is_polynomial(x) and sp.degree(shape, x) == 2:
        lead = sp.Poly(shape, x).LC()
        if problem.facts.sign(sp.im(lead)) == 1:
            trials = [dict.fromkeys(symbols, sp.Rational(n, 2)) for n in (2, -2, 1, -1, 6, -6)]
            return next((own for own in trials if sp.im(lead.xreplace(own)) > 0), trials[0])
    is_scalable = all(end == 0 or end.is_infinite for end in (problem.lower, problem.upper)) and not singular
    for symbol in symbols:
        unit = sp.Integer(problem.facts.sign(symbol) or 0)
        powers = [sp.Rational(n, d) for d in (1, 2, 3, 4) for n in (0, 1, -1, 2, -2) if is_scalable or not n]
        slope = shape.diff(x)
        ratios = (slope.subs({x: x * 2**k, symbol: 2 * symbol}, simultaneous=True) / slope for k in powers)
        is_alone = not sp.Tuple(singular, problem.lower, problem.upper).has(symbol)
        if (
            not unit
            or not is_alone
            or not any(
                vanishes(r.diff(x)) and vanishes(r.diff(symbol)) and sp.simplify(r).is_positive
                for r in ratios
            )
        ):
            raise Refusal(
                f"which saddles the path of steepest descents passes may depend on {symbol}; "
                f"give it a value, as in --where {symbol}=1"
            )
        shape = shape.subs(symbol, unit)
    return {symbol: sp.Integer(problem.facts.sign(symbol) or 0) for symbol in symbols}


def _singular_bases(expr: sp.Expr, x: sp.Symbol) -> Iterator[tuple[sp.Expr, sp.Expr | None]]:
    """The polynomials at whose zeros it is singular, with the order of a pole, or None at a branch point."""
    if not expr.has(x) or expr.is_Atom:
        return
    if (expr.is_Pow and not (expr.exp.is_Integer and expr.exp > 0) and expr.base.has(x)) or isinstance(
        expr, sp.log
    ):
        base, is_pole = expr.args[0], expr.is_Pow and expr.exp.is_Integer
        if not base.is_polynomial(x) or not (is_pole or (sp.degree(base, x) == 1 and not base.has(sp.I))):
            raise Refusal(f"steepest descents needs the singular points of {expr} in the complex plane")
        yield base, -expr.exp if is_pole else None
    elif expr.is_Add or expr.is_Mul or expr.is_Pow:
        for argument in expr.args:
            yield from _singular_bases(argument, x)
    elif not isinstance(expr, ENTIRE) or not all(argument.is_polynomial(x) for argument in expr.args):
        raise Refusal(f"steepest descents needs an analytic integrand, and {expr} is not known to be")


def _zeros(problem: Problem, polynomial: sp.Expr, y: sp.Symbol) -> Iterator[tuple[sp.Expr, int]]:
    """All of them, with their multiplicities. Those with no short closed form get names."""
    if sp.degree(polynomial, y) > MAX_DEGREE:
        raise Refusal(f"steepest descents takes at most {MAX_DEGREE} saddles or poles")
    for factor, count in sp.factor_list(
        polynomial, y, gaussian=polynomial.has(sp.I) and polynomial.free_symbols == {y}
    )[1]:
        poly = sp.Poly(factor, y)
        is_binomial = len(poly.terms()) == 2 and not ((poly.TC() / poly.LC()) ** 2).expand().has(sp.I)
        if poly.degree() <= 2 or is_binomial:
            yield from ((sp.expand(root), count * own) for root, own in sp.roots(poly).items())
        elif poly.free_symbols == {y} and not sp.discriminant(poly).equals(0):
            for near in poly.nroots(30, maxsteps=300):
                symbol = problem.names.fresh(
                    f"{problem.variable.name}_{problem.names.next_point()}", complex=True
                )
                problem.names.roots[symbol] = NamedRoot(symbol, factor.subs(y, symbol), near=near)
                yield symbol, count
        else:
            raise Refusal(
                f"the saddles, at the zeros of {factor}, have no closed form; give the parameters values"
            )


def _saddles(problem: Problem, slope: sp.Expr) -> Iterator[tuple[sp.Expr, int, bool]]:
    """Each with its order, and whether it ends a periodic row."""
    x, y = problem.variable, sp.Dummy("y")
    if slope.is_rational_function(x):
        top = sp.numer(sp.cancel(sp.together(slope)))
        yield from ((root, count, False) for root, count in _zeros(problem, sp.expand(top), x))
        return
    rewritten = sp.expand(slope.rewrite(_PERIODIC[1:], sp.exp))
    calls = [call for call in rewritten.atoms(sp.exp) if call.has(x)]
    rates = [call.args[0] / x for call in calls]
    rate = (
        min(rates, key=lambda r: (abs(r), r.could_extract_minus_sign()))
        if rates and all(r.is_number for r in rates)
        else None
    )
    if rate is None or not all((own / rate).is_Integer for own in rates) or not (rate**2).is_real:
        raise Refusal(
            "steepest descents takes a phase of powers and logarithms, or of sines, cosines or exponentials"
        )
    top = sp.numer(sp.together(rewritten.xreplace({call: y ** (call.args[0] / x / rate) for call in calls})))
    span = (
        [0.0, 0.0]
        if rate.is_real
        else [float(end * abs(rate) / (2 * sp.pi)) for end in (problem.lower, problem.upper)]
    )
    if top.has(x) or not span[1] - span[0] <= MAX_DEGREE:
        raise Refusal("the phase has saddles without number, or with no closed form")
    reach = math.ceil(max(map(abs, span))) + _SPARE_PERIODS
    for root, count in _zeros(problem, sp.expand(top), y):
        for turn in range(-reach, reach + 1) if root != 0 else ():
            yield sp.expand((sp.log(root) + 2 * sp.pi * sp.I * turn) / rate), count, abs(turn) == reach


def _number(problem: Problem, expr: sp.Expr, values: dict[sp.Symbol, sp.Expr]) -> complex:
    roots = {symbol: root.near for symbol, root in problem.names.roots.items()}
    value = complex(problem.names.written_out(expr).xreplace(values | roots).evalf(25))
    return complex(value.real, value.imag if abs(value.imag) > 1e-20 * abs(value) else 0.0)


def _function(expr: sp.Expr, x: sp.Symbol) -> Any:
    compiled = sp.lambdify(x, expr, "mpmath")
    return lambda z: complex(compiled(mpmath.mpc(z)))


def _survey(
    problem: Problem, wave: Wave, values: dict[sp.Symbol, sp.Expr], ends: list[Site]
) -> tuple[list[_Candidate], Landscape]:
    x = problem.variable
    exponent = sp.I * (wave.phase - wave.phase.as_independent(x, as_Add=True)[0]).xreplace(values)
    growth = (
        sp.degree(sp.numer(sp.together(exponent)), x) - sp.degree(sp.denom(sp.together(exponent)), x)
        if exponent.is_rational_function(x)
        else 2
        if exponent.has(*_PERIODIC)
        else 1
    )
    own, in_phase = list(_singular_bases(wave.amplitude, x)), list(_singular_bases(exponent, x))
    if any(
        sp.degree(call.args[-1], x) > growth
        for call in wave.amplitude.atoms(sp.Function)
        if call.has(x) and isinstance(call, ENTIRE) and not isinstance(call, AppliedUndef)
    ):
        raise Refusal("the amplitude outgrows the phase in the complex plane")
    height = _function(exponent, x)
    lower, upper = (float(end.xreplace(values)) for end in (problem.lower, problem.upper))
    singular = [complex(root) for base, _ in in_phase for root in sp.Poly(base, x).sqf_part().nroots()]

    def candidate(value: sp.Expr, kind: str, **more: Any) -> Iterator[_Candidate]:
        place = _number(problem, value, values)
        is_at_end = any(abs(place - end) < 1e-12 for end in (lower, upper))
        if kind not in ("end point", "saddle") and not place.imag and lower < place.real < upper:
            raise Refusal(
                f"steepest descents needs an analytic integrand, and it is singular at {x} = {value}"
            )
        if (kind == "end point" or not is_at_end) and all(abs(place - other) > 1e-9 for other in singular):
            yield _Candidate(value, kind, place, height(place).real, **more)

    if any(not place.imag and lower < place.real < upper for place in singular):
        raise Refusal("steepest descents needs a phase that is analytic inside the range")
    found = [c for site in ends for c in candidate(site.value, "end point", site=site)]
    for value, count, is_outermost in _saddles(problem, wave.phase.diff(x)):
        found += candidate(value, "saddle", power=count + 1, is_outermost=is_outermost)
    poles = sp.lcm_list(
        [
            sp.Mul(*[base**order for base, order in _singular_bases(term, x) if order])
            for term in sp.Add.make_args(wave.amplitude)
        ]
    )
    for value, count in _zeros(problem, sp.expand(poles), x) if poles.has(x) else ():
        found += candidate(value, "pole", power=count)
    cuts = [base.xreplace(values) for base, order in (*own, *in_phase) if order is None]
    for base in (base for base, order in own if order is None):
        found += candidate(sp.solve(base, x)[0], "branch point")
    places = [c.place for c in found]
    if any(abs(a - b) < 1e-9 for i, a in enumerate(places) for b in places[:i]):
        raise Refusal("a saddle lies at a singular point of the amplitude")
    reach = 4 * max([1.0, *map(abs, places)])
    first, last = max(lower, min(-reach, upper - reach)), min(upper, max(reach, lower + reach))
    heights = [height(first + (last - first) * (k + 0.5) / 400).real for k in range(400)]
    climb = 20 + 3 * (
        max(heights + [c.height for c in found]) - min([max(heights), *[c.height for c in found]])
    )
    landmarks = [*places, *singular, *[complex(end) for end in (lower, upper) if math.isfinite(end)]]
    slope, bend = (_function(exponent.diff(x, n), x) for n in (1, 2))
    landscape = Landscape(
        slope, bend, lower, upper, landmarks, climb, lambda at: any(cut.subs(x, at) < 0 for cut in cuts)
    )
    return found, landscape


def _steepness(wave: Wave, candidate: _Candidate, values: dict[sp.Symbol, sp.Expr], x: sp.Symbol) -> complex:
    """q, where the exponent falls as -q (x - saddle)^power."""
    lead = _function(-sp.I * wave.phase.xreplace(values).diff(x, candidate.power), x)(candidate.place)
    return complex(lead.real, lead.imag if abs(lead.imag) > 1e-12 * abs(lead) else 0.0)


def _crossings(
    landscape: Landscape,
    candidate: _Candidate,
    wave: Wave,
    values: dict[sp.Symbol, sp.Expr],
    x: sp.Symbol,
    tilt: float,
) -> list[int]:
    """How often the path circles a singular point clockwise, or leaves a saddle by each of its valleys."""
    if candidate.kind != "saddle":
        return [landscape.crossings(candidate.place, None, tilt)]
    turn, power = cmath.phase(_steepness(wave, candidate, values, x)) + tilt, candidate.power
    # Ascent j lies between the valleys j and j + 1, counted anticlockwise from that of the principal root.
    counts = [
        landscape.crossings(candidate.place, (math.pi * (2 * j + 1) - turn) / power, tilt)
        for j in range(power)
    ]
    # A path that runs to the right crosses an upward ascent from valley j + 1 into valley j.
    return [counts[j] - counts[j - 1] for j in range(power)]


def _saddle(
    problem: Problem, wave: Wave, saddle: _Candidate, values: dict[sp.Symbol, sp.Expr], wanted: int
) -> CriticalPoint:
    t, power, weights = problem.large, saddle.power, saddle.counts[0]
    place = Place(problem.variable, saddle.value, problem.names)
    steepness = -sp.I * place.derivative(wave.phase, power) / sp.factorial(power)
    # On the cut of the principal root, rounding would choose the sign.
    number = _steepness(wave, saddle, values, problem.variable)
    half_turns = int(number.real < 0 and not number.imag)
    size = problem.names.part(f"q_{place.tag}", sp.expand((-1) ** half_turns * steepness), positive=True)

    def source(count: int) -> tuple[list[Piece], list[sp.Expr]]:
        pieces, horizons = place.pieces(wave, power, sp.I * size, (1,), count, sense=(-1) ** half_turns)
        turned = [
            replace(p, turn=(2 * j - half_turns) * (p.order + wave.power), weight=p.weight.scaled(weight))
            for j, weight in enumerate(weights)
            for p in pieces
            if weight
        ]
        return turned, horizons

    found = general_terms(place, source, wanted, t, 2 * wanted + 1)
    scale = sp.exp(sp.I * t * place.named("g", wave.phase, 0))
    kind = "saddle" + f" of order {power - 1}" * (power > 2)
    return CriticalPoint(place.value, kind, tuple(found.kept.values()), found.order, found.neglected, scale)


def _residue(problem: Problem, wave: Wave, pole: _Candidate, *_: object) -> CriticalPoint:
    x, t = problem.variable, problem.large
    top, bottom = sp.together(wave.amplitude).as_numer_denom()
    # Near the pole the denominator is its Taylor series from the pole's order on.
    rest = sum(
        bottom.diff(x, pole.power + n).subs(x, pole.value)
        / sp.factorial(pole.power + n)
        * (x - pole.value) ** n
        for n in range(pole.power)
    )
    scale = sp.exp(sp.I * t * sp.expand(wave.phase.subs(x, pole.value)))
    residue = (top / rest * sp.exp(sp.I * t * wave.phase)).diff(x, pole.power - 1) / sp.exp(
        sp.I * t * wave.phase
    )
    value = sp.factor_terms(sp.expand(sp.expand(residue, power_exp=False).subs(x, pole.value)))
    term = (
        -2 * sp.pi * sp.I * pole.counts[0][0] * value / sp.factorial(pole.power - 1) * t**wave.power * scale
    )
    return CriticalPoint(pole.value, "pole that the path crosses", (term,), scale=scale)
