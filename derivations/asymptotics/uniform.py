"""The form that stays valid as a stationary point crosses an end (Bleistein, 1966).

Let the phase be φₛ + σ ζ²/2. The stationary point's series is switched on, not by a step, but by the Fresnel
integral of exp(i t σ ζ²/2) over the range of ζ. That integral has end-point terms of its own, and they are
taken out of the end's series: what is left of each term is finite where the two points meet.
"""

from dataclasses import replace

import sympy as sp

from wakeproof.derivations.asymptotics.caustic import expand_across_caustic, meeting_pair
from wakeproof.derivations.asymptotics.gathering import first_terms
from wakeproof.derivations.asymptotics.integrand import Wave
from wakeproof.derivations.asymptotics.result import CriticalPoint, Expansion
from wakeproof.derivations.asymptotics.roots import Root
from wakeproof.derivations.asymptotics.side import Side
from wakeproof.derivations.asymptotics.single import Problem
from wakeproof.derivations.asymptotics.sites import Site
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes


def expand_uniformly(problem: Problem, terms: int) -> Expansion:
    """For a stationary point that nears an end, or for two that near one another."""
    if problem.decaying or problem.still or problem.declared is not None or problem.waves[0].origin:
        raise Refusal("the uniform form needs a real phase that is given in full, and no Bessel kernel")
    pair = meeting_pair(problem, problem.waves[0])
    if pair and all(root.value.is_number for root in pair):
        first, second = (complex(root.value) for root in pair)
        ends = [complex(end) for end in (problem.lower, problem.upper) if end.is_number and end.is_finite]
        if all(abs(first - second) < abs(point - end) for point in (first, second) for end in ends):
            return expand_across_caustic(problem, pair, terms)
    if pair is None and _has_met(problem):
        problem.notes.append("The stationary points have met already, so this is the ordinary expansion.")
        return problem.expand(terms)
    try:
        return _expand_across_end(replace(problem, assumes=[], notes=[]), terms)
    except Refusal:
        if pair is None:
            raise
    return expand_across_caustic(problem, pair, terms)


def _has_met(problem: Problem) -> bool:
    """Whether a stationary point is double, whatever the parameters."""
    x = problem.variable
    curvature = problem.waves[0].phase.diff(x, 2)
    if curvature.free_symbols - {x}:
        return False
    sites = replace(problem, assumes=[], notes=[]).sites()
    return any(site.stationary and vanishes(curvature.subs(x, site.value)) for site in sites)


def _expand_across_end(problem: Problem, terms: int) -> Expansion:
    """Orders t^(-1/2) to t^(-terms) of the stationary point and its ends; other points are expanded as usual."""
    if len(problem.waves) > 1 or problem.amplitude.has(problem.large):
        raise Refusal("the uniform form at an end needs an amplitude without the large parameter")
    (wave,), t = problem.waves, problem.large
    root = _moving_root(problem, wave)
    if root.rise is not None:
        raise Refusal("the uniform form at an end needs a stationary point in closed form")
    existence = sp.And.make_args(problem.facts.all_positive(root.needs))
    problem = replace(problem, facts=Facts([*problem.facts.conditions, *existence]))
    others = [site for site in problem.sites() if not vanishes(site.value - root.value)]
    problem.assumes[:] = [*existence, *[c for c in problem.assumes if not _marks_crossing(problem, c, root)]]

    centre = [Side(problem.variable, root.value, direction, problem.facts) for direction in (1, -1)]
    shape = centre[0].shape(wave.phase)
    sign = problem.facts.sign(shape.slope)
    if shape.power != 2 or not _is_smooth(centre[0], wave):
        raise Refusal(
            f"the uniform form needs a simple stationary point and a smooth amplitude at {centre[0].place}"
        )
    if sign is None:
        raise Refusal(
            f"the uniform form needs the sign of the phase's curvature, {2 * shape.slope}; give it with --where"
        )
    ends = [site for site in others if _is_served(problem, site, root, others)]
    if not ends:
        raise Refusal(
            f"the uniform form needs a regular, finite end with no other critical point before {centre[0].place}"
        )

    stationary = _by_order(centre, wave, t, [k + sp.S.Half for k in range(terms)])
    share, points = sp.S.One, []
    for end in ends:
        (side,) = problem.sides(end)
        (direction,) = end.directions
        gap = sp.factor(wave.phase.subs(problem.variable, end.value) - shape.level)
        # How far outside the range the stationary point lies, in ζ.
        zeta = _signed_root(2 * sign * gap, direction * (end.value - root.value))
        argument = zeta * sp.sqrt(t / sp.pi)
        share -= sp.S.Half + (1 - sign * sp.I) / 2 * (
            sp.fresnelc(argument) + sign * sp.I * sp.fresnels(argument)
        )
        orders = [sp.Integer(n + 1) for n in range(terms)]
        tail = sp.exp(sp.I * (t * gap - sign * sp.pi / 4)) * sp.I * sign / (zeta * sp.sqrt(2 * sp.pi * t))
        own = [tail * sp.factorial2(2 * j - 1) * (-sp.I * sign / (t * zeta**2)) ** j for j in range(terms)]
        apart = _by_order([side], wave, t, orders)
        together = _by_order([centre[direction < 0]], wave, t, orders)
        corrected = [
            _joined(apart[n] - sum(stationary[k] * own[n - k] for k in range(n + 1))) for n in range(terms)
        ]
        meeting = sp.Eq(root.value, end.value)
        whole = tuple(sp.Piecewise((a, meeting), (b, True)) for a, b in zip(together, corrected, strict=True))
        points.append(CriticalPoint(end.value, "end point, uniform form", whole, sp.Integer(terms + 1)))
    kind = "stationary point, uniform form"
    points.append(
        CriticalPoint(root.value, kind, tuple(share * term for term in stationary), terms + sp.S.Half)
    )
    points += [
        point for site in others if site not in ends and (point := problem.named_contribution(site, terms))
    ]
    return problem.result(points)


def _moving_root(problem: Problem, wave: Wave) -> Root:
    """The one stationary point that may cross an end; failing that, the one nearest to an end."""
    roots = problem.stationary_roots(wave)
    undecided = [root for root in roots if problem.finder.condition(root) not in (sp.true, sp.false)]
    ends = [end for end in (problem.lower, problem.upper) if not end.is_infinite]
    if not undecided and ends and all(e.is_number for e in [*ends, *[root.value for root in roots]]):
        roots = sorted(roots, key=lambda root: min(float(abs(root.value - end)) for end in ends))[:1]
    inside = [root for root in roots if problem.finder.condition(root) is sp.true]
    candidates = undecided or inside or roots
    if len(candidates) != 1:
        raise Refusal(
            f"the uniform form needs one stationary point near an end, or two that meet; there are {len(candidates)}"
        )
    if any(vanishes(candidates[0].value - end) for end in ends):
        raise Refusal("the stationary point is at the end itself, where the ordinary expansion holds")
    return candidates[0]


def _marks_crossing(problem: Problem, condition: sp.Basic, root: Root) -> bool:
    """Whether this is the condition that the root is not at an end, which the uniform form does without."""
    if not isinstance(condition, sp.Ne) or not condition.lhs.is_Symbol:
        return False
    there = {condition.lhs: condition.rhs}
    ends = [end for end in (problem.lower, problem.upper) if not end.is_infinite]
    return any(vanishes((root.value - end).subs(there)) for end in ends)


def _is_smooth(side: Side, wave: Wave) -> bool:
    return all(power.is_Integer and power > 0 for power, _ in side.leading_powers(wave.amplitude))


def _is_served(problem: Problem, site: Site, root: Root, others: list[Site]) -> bool:
    if len(site.directions) > 1 or site.value.is_infinite:
        return False
    inner = [other for other in others if len(other.directions) > 1]
    if any(problem.facts.sign(site.directions[0] * (other.value - root.value)) != 1 for other in inner):
        return False
    (side,) = problem.sides(site)
    try:
        return bool(side.shape(problem.phase).power == 1) and _is_smooth(side, problem.waves[0])
    except Refusal:
        return False


def _joined(expr: sp.Expr) -> sp.Expr:
    """One exponential to a product."""
    joined = sp.powsimp(expr, combine="exp").replace(sp.exp, lambda power: sp.exp(sp.expand(power)))
    return sp.factor_terms(joined)


def _signed_root(square: sp.Expr, like: sp.Expr) -> sp.Expr:
    """The root of `square` with the sign of `like`, written so that it is smooth through zero where it can be."""
    ratio = sp.factor(square / like**2)
    return like * sp.sqrt(ratio) if ratio.is_positive else sp.sign(like) * sp.sqrt(square)


def _by_order(sides: list[Side], wave: Wave, t: sp.Symbol, orders: list[sp.Expr]) -> list[sp.Expr]:
    count = 2 * len(orders) + 1

    def source(_: int) -> tuple[list, list]:
        found = [side.pieces(wave.amplitude, wave.phase, count) for side in sides]
        return [piece for pieces, _ in found for piece in pieces if piece.order in orders], []

    kept = first_terms(source, len(orders), t, count, count).kept
    return [kept.get(order, sp.S.Zero) for order in orders]
