"""A single integral: find its critical points, say what each is, and expand it."""

from dataclasses import dataclass, field, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.asymptotics.gathering import Terms, first_terms
from wakeproof.derivations.asymptotics.integrand import Wave, rough_quantities, waves_of
from wakeproof.derivations.asymptotics.open_ends import is_open, require_silence
from wakeproof.derivations.asymptotics.result import CriticalPoint, Expansion
from wakeproof.derivations.asymptotics.roots import Root, RootFinder
from wakeproof.derivations.asymptotics.side import Piece, Shape, Side
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes
from wakeproof.derivations.formulas.vocabulary import PrincipalValue

NEGLIGIBLE = "exponentially smaller"


@dataclass
class Site:
    """A point that may be critical."""

    value: sp.Expr
    directions: tuple[int, ...]
    condition: sp.Basic = sp.true
    stationary: bool = False
    pole: bool = False
    branch: bool = False  # a kink, a jump or a branch point


@dataclass
class Problem:
    amplitude: sp.Expr
    phase: sp.Expr
    variable: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr
    large: sp.Symbol
    facts: Facts
    assumes: list[sp.Basic] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        x = self.variable
        self.finder = RootFinder(x, self.lower, self.upper, self.facts)
        waves = waves_of(self.amplitude, self.phase, self.large)
        self.waves = [wave for wave in waves if wave.phase.has(x)]
        self.still = [wave for wave in waves if not wave.phase.has(x)]
        if not self.waves:
            raise Refusal(f"nothing oscillates or decays: the phase does not depend on {x}")
        if any(call.has(x) for wave in self.waves for call in wave.phase.atoms(AppliedUndef)):
            raise Refusal("cannot find the stationary points of a phase with an arbitrary function in it")
        kinds = {_is_imaginary(wave.phase.diff(x)) for wave in self.waves}
        if len(kinds) > 1 or None in kinds:
            raise Refusal(
                "the phase is neither real nor imaginary, which needs the method of steepest descents"
            )
        self.decaying = bool(kinds.pop())
        self.principal = False

    def sides(self, site: Site) -> list[Side]:
        facts = Facts([*self.facts.conditions, *sp.And.make_args(site.condition)])
        return [Side(self.variable, site.value, direction, facts) for direction in site.directions]

    def stationary_roots(self, wave: Wave) -> list[Root]:
        slope = wave.phase.diff(self.variable).replace(sp.DiracDelta, lambda *_: sp.S.Zero)
        return self.finder.zeros(
            sp.expand_mul(-sp.I * slope) if self.decaying else slope, "the stationary points"
        )

    def sites(self) -> list[Site]:
        inner: list[Site] = []

        def add(root: Root) -> Site:
            condition = self.finder.condition(root)
            twin = next((site for site in inner if vanishes(site.value - root.value)), None)
            if twin is not None:
                twin.condition = sp.Or(twin.condition, condition)
            elif condition is not sp.false:
                inner.append(Site(root.value, (1, -1), condition))
            self._assume_apart(root)
            return twin or (inner[-1] if condition is not sp.false else Site(root.value, ()))

        for wave in self.waves + self.still:
            for part in (wave.amplitude, wave.phase):
                for quantity, is_pole in dict.fromkeys(rough_quantities(part, {self.variable})):
                    for root in self.finder.zeros(quantity, "where the integrand is singular"):
                        site = add(root)
                        site.pole, site.branch = site.pole or is_pole, site.branch or not is_pole
        for wave in self.waves:
            for root in self.stationary_roots(wave):
                add(root).stationary = True
        for i, first in enumerate(inner):
            for second in inner[:i]:
                self.assume_nonzero(first.value - second.value, self.sides(first)[0].facts)
        if all(site.value.is_number for site in inner):
            inner.sort(key=lambda site: float(site.value))
        return [Site(self.lower, (1,)), *inner, Site(self.upper, (-1,))]

    def _assume_apart(self, root: Root) -> None:
        """Where a root comes into being or crosses an end, the expansion has another form."""
        existing = self.facts.all_positive(root.needs)
        if self.finder.condition(root) in (sp.true, sp.false):
            return
        for need in root.needs:
            self.assume_nonzero(need, self.facts)
        facts = Facts([*self.facts.conditions, *sp.And.make_args(existing)])
        for end in (self.lower, self.upper):
            if not end.is_infinite and (edge := facts.all_positive([root.value - end])).is_Relational:
                self.assume_nonzero(edge.lhs - edge.rhs, self.facts)

    def assume_nonzero(self, expr: sp.Expr, facts: Facts) -> None:
        for factor in sp.Mul.make_args(sp.numer(sp.factor(expr))):
            base = factor.base if factor.is_Pow else factor
            if base.free_symbols and facts.sign(base) is None and not base.is_nonzero:
                constant, rest = base.as_independent(*base.free_symbols, as_Add=True)
                scale, rest = rest.as_independent(*base.free_symbols, as_Add=False)
                self.assumes.append(sp.Ne(rest, -constant / scale))

    def expand(self, terms: int) -> Expansion:
        sites = self.sites()
        points = [point for site in sites if (point := self.contribution(site, terms))]
        points += self._still_parts(sites)
        return self.result(_without_dominated(points, self.facts, self.large) if self.decaying else points)

    def result(self, points: list[CriticalPoint]) -> Expansion:
        for expr in self.finder.nonzero:
            self.assume_nonzero(expr, self.facts)
        integrand = self.amplitude * sp.exp(sp.I * self.large * self.phase)
        integral = (PrincipalValue if self.principal else sp.Integral)(
            integrand, (self.variable, self.lower, self.upper)
        )
        if not integrand.has(sp.I) and not self.decaying:
            points = [replace(point, terms=tuple(map(_as_real, point.terms))) for point in points]
        if all(point.order is sp.oo for point in points):
            self.notes.append("The remainder is smaller than any power, but need not be zero.")
        assumes = tuple(c for c in dict.fromkeys(self.assumes) if c is not sp.true)
        return Expansion(integral, self.large, tuple(points), (), assumes, tuple(dict.fromkeys(self.notes)))

    def _still_parts(self, sites: list[Site]) -> list[CriticalPoint]:
        """What does not oscillate has no expansion, and is left as an integral."""
        points = []
        for wave in self.still:
            for side in (side for site in sites for side in self.sides(site) if not side.point.is_infinite):
                if any(not side.facts.sign(power) == 1 for power, _ in side.leading_powers(wave.amplitude)):
                    raise Refusal(
                        f"the part of the integrand that does not oscillate is singular at {side.place}"
                    )
            integral = sp.Integral(wave.amplitude, (self.variable, self.lower, self.upper))
            term = integral * self.large**wave.power * sp.exp(sp.I * self.large * wave.phase)
            points.append(
                CriticalPoint(sp.Tuple(self.lower, self.upper), "the part that does not oscillate", (term,))
            )
        return points

    def contribution(self, site: Site, wanted: int) -> CriticalPoint | None:
        sides = self.sides(site)
        live: list[tuple[Side, Wave, Shape]] = []
        for side in sides:
            for wave in self.waves:
                if is_open(side, wave.phase):
                    self.notes += require_silence(side, wave, self.decaying)
                else:
                    live.append((side, wave, side.shape(wave.phase)))
        if not live:
            return None
        hidden = any(vanishes(side.facts.free(shape.slope)) for side, _, shape in live if shape.slope.is_Add)
        if hidden or (site.stationary and not site.branch and all(shape.power == 1 for _, _, shape in live)):
            raise Refusal(
                f"the phase at {sides[0].place} cannot be simplified; state the parameters' signs with --where"
            )
        powers = self._integrable(site, list(dict.fromkeys(side for side, _, _ in live)))
        kind = _kind(site, [shape for _, _, shape in live], powers)
        condition = site.condition
        if self.decaying:
            live = [(side, wave, shape) for side, wave, shape in live if side.leading_powers(wave.amplitude)]
            rising = [sp.expand_mul(-sp.I * shape.slope) for _, _, shape in live]
            condition = sp.And(condition, sides[0].facts.all_positive(dict.fromkeys(rising)))
            if condition is sp.false or not live:
                return CriticalPoint(site.value, f"{kind}; {NEGLIGIBLE}")
        for side, _, shape in live:
            self.assume_nonzero(shape.slope, side.facts)
            if side.facts.sign(shape.power) is None:
                self.assumes.append(sp.Gt(shape.power, 0))
        found = self._terms(site, live, wanted)
        scale = sp.exp(sp.I * self.large * live[0][2].level) if self.decaying else sp.S.One
        return CriticalPoint(
            site.value, kind, tuple(found.kept.values()), found.order, found.neglected, scale, condition
        )

    def _terms(self, site: Site, live: list[tuple[Side, Wave, Shape]], wanted: int) -> Terms:
        # The two sides of a smooth, moving wave cancel to all orders, but for the residue of a pole.
        def is_passing(wave: Wave) -> bool:
            shapes = [shape for _, own, shape in live if own is wave]
            return len(shapes) == 2 and not site.branch and shapes[0].power == 1

        def source(count: int) -> tuple[list[Piece], list[sp.Expr]]:
            pieces: list[Piece] = []
            horizons: list[sp.Expr] = []
            for side, wave, _ in live:
                own, ends = side.pieces(wave.amplitude, wave.phase, 1 if is_passing(wave) else count)
                if is_passing(wave):
                    own, ends = [piece for piece in own if piece.pole], []
                pieces += [replace(piece, order=piece.order - wave.power) for piece in own]
                horizons += [order - wave.power for order in ends]
            return pieces, horizons

        powers = [
            p.exp for part in (self.amplitude, self.phase) for p in part.atoms(sp.Pow) if p.exp.is_Integer
        ]
        reach = 4 * wanted + 12 + 2 * min(100, max([0, *map(int, powers)]))
        stride = 2 if any(shape.power != 1 for _, _, shape in live) else 1
        if all(is_passing(wave) for _, wave, _ in live):
            reach = 1
        return first_terms(source, wanted, self.large, stride * wanted + 1, reach)

    def _integrable(self, site: Site, sides: list[Side]) -> list[sp.Expr]:
        """The exponents λ of the amplitude. Refuses a singularity that is not integrable, even as a principal value."""
        # With sin(t g)/g, only the whole is integrable; each wave alone has a pole.
        whole = (
            sp.Add(*[wave.amplitude for wave in self.waves]) if sides[0].point.is_infinite else self.amplitude
        )
        leading = [(side, *entry) for side in sides for entry in side.leading_powers(whole)]
        residues = [coefficient for _, power, coefficient in leading if power == 0]
        if residues and len(sides) == 2 and vanishes(sp.Add(*residues)):
            self.principal = True
            leading = [entry for entry in leading if entry[1] != 0]
        for side, power, _ in leading:
            sign = side.facts.sign(sp.re(power))
            if sign is None:
                self.assumes.append(sp.Gt(sp.re(power), 0))
            elif sign <= 0:
                what = (
                    "a pole at an end, or of higher order"
                    if power.is_integer
                    else "a singularity that is too strong"
                )
                raise Refusal(f"the integral diverges at {side.place}: the amplitude has {what}")
        return [power for _, power, _ in leading] + [sp.S.Zero] * bool(residues)


def _is_imaginary(slope: sp.Expr) -> bool | None:
    if not slope.has(sp.I):
        return False
    return None if sp.expand_mul(sp.I * slope).has(sp.I) else True


def _kind(site: Site, shapes: list[Shape], powers: list[sp.Expr]) -> str:
    flatness = max((shape.power - 1 for shape in shapes if shape.power.is_Integer), default=0)
    parts = ["end point"] if len(site.directions) == 1 else []
    if flatness and not site.value.is_infinite:
        parts.append("stationary point" + (f" of order {flatness}" if flatness > 1 else ""))
    if 0 in powers:
        parts.append("simple pole, as a principal value")
    elif any(not power.is_integer for power in [*powers, *[shape.power for shape in shapes]]):
        parts.append("algebraic singularity")
    elif site.branch:
        parts.append("kink or jump")
    elif site.pole:
        parts.append("removable singularity")
    return ", ".join(parts) or "regular point"


def _without_dominated(points: list[CriticalPoint], facts: Facts, t: sp.Symbol) -> list[CriticalPoint]:
    """In Laplace's method only the highest peaks count."""
    heights = {p: sp.expand_log(sp.log(sp.Abs(p.scale)), force=True).subs(t, 1) for p in points if p.terms}
    certain = [height for point, height in heights.items() if point.condition is sp.true]

    def is_dominated(point: CriticalPoint) -> bool:
        return point in heights and any(facts.sign(height - heights[point]) == 1 for height in certain)

    return [CriticalPoint(p.location, f"{p.kind}; {NEGLIGIBLE}") if is_dominated(p) else p for p in points]


def _as_real(term: sp.Expr) -> sp.Expr:
    """A real integral's conjugate waves, as sines and cosines."""
    turning = {
        e: sp.cos(e.args[0] / sp.I) + sp.I * sp.sin(e.args[0] / sp.I)
        for e in term.atoms(sp.exp)
        if e.has(sp.I)
    }
    real = sp.factor_terms(sp.expand_mul(term.xreplace(turning)))
    return term if real.has(sp.I) else real
