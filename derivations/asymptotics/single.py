"""A single integral: say what each of its critical points is, and expand it."""

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from wakeproof.derivations.asymptotics import bessel_kernels
from wakeproof.derivations.asymptotics.gathering import Terms, first_terms
from wakeproof.derivations.asymptotics.general_point import (
    Place,
    general_terms,
    is_unwieldy,
    simple_lead,
    with_unit_signs,
)
from wakeproof.derivations.asymptotics.integrand import Wave
from wakeproof.derivations.asymptotics.open_ends import is_open, require_silence
from wakeproof.derivations.asymptotics.result import CriticalPoint, Expansion
from wakeproof.derivations.asymptotics.side import Piece, Shape, Side
from wakeproof.derivations.asymptotics.sites import Site, Survey
from wakeproof.derivations.asymptotics.taylor import LOG_STEP
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes
from wakeproof.derivations.formulas.vocabulary import PrincipalValue

NEGLIGIBLE = "exponentially smaller"


class Problem(Survey):
    def expand(self, terms: int) -> Expansion:
        if self.is_complex:
            raise Refusal(
                "the phase is neither real nor imaginary, which needs the method of steepest descents"
            )
        sites = self.sites()
        points = [point for site in sites if (point := self.named_contribution(site, terms))]
        points += self._still_parts(sites)
        return self.result(_without_dominated(points, self.facts, self.large) if self.decaying else points)

    def result(self, points: list[CriticalPoint], as_real: bool = True) -> Expansion:
        for expr in self.finder.nonzero:
            self.assume_nonzero(expr, self.facts)
        integrand = self.amplitude * sp.exp(sp.I * self.large * self.phase)
        integral = (PrincipalValue if self.principal else sp.Integral)(
            integrand, (self.variable, self.lower, self.upper)
        )
        if as_real and not integrand.has(sp.I, sp.hankel1, sp.hankel2) and not self.decaying:
            points = [replace(point, terms=tuple(map(_as_real, point.terms))) for point in points]
        if all(point.order is sp.oo for point in points):
            self.notes.append("The remainder is smaller than any power, but need not be zero.")
        assumes = tuple(c for c in dict.fromkeys(self.assumes) if c is not sp.true)
        notes, roots = tuple(dict.fromkeys(self.notes)), tuple(self.names.roots.values())
        named = Expansion(
            integral, self.large, tuple(points), (), assumes, notes, roots, declared=self.declared
        )
        return named.written_out(tuple(self.names.parts.items()))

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
        point = self.named_contribution(site, wanted)
        return point and point.mapped(self.names.written_out)

    def named_contribution(self, site: Site, wanted: int) -> CriticalPoint | None:
        """In terms of `names`."""
        is_general = site.value == self.declared or site.value in self.names.roots or is_unwieldy(site.value)
        if (
            site.stationary
            and is_general
            and not (site.branch or site.pole)
            and (point := self._general(site, wanted))
        ):
            return point
        if self.declared is not None and (self.decaying or site.value.is_infinite):
            self.notes.append(f"{self.variable} = {site.value} is taken to add nothing of that size.")
            return None
        sides = self.sides(site)
        kernels = [
            (side, origin)
            for side in sides
            for origin in dict.fromkeys(wave.origin for wave in self.waves if wave.origin)
            if bessel_kernels.is_at_zero(side, origin)
        ]
        live: list[tuple[Side, Wave, Shape]] = []
        for side in sides:
            settled = set()
            for wave in (wave for wave in self.waves if (side, wave.origin) not in kernels):
                # A kernel's later waves fade faster than its first.
                if wave.origin and (wave.origin, wave.phase) in settled:
                    continue
                if is_open(side, wave.phase):
                    self.notes += require_silence(side, wave, self.decaying)
                    settled.add((wave.origin, wave.phase))
                else:
                    live.append((side, wave, side.shape(wave.phase)))
        if not live and not kernels:
            return None
        hidden = any(vanishes(side.facts.free(shape.slope)) for side, _, shape in live if shape.slope.is_Add)
        if hidden or (site.stationary and not site.branch and all(shape.power == 1 for _, _, shape in live)):
            raise Refusal(
                f"the phase at {sides[0].place} cannot be simplified; state the parameters' signs with --where"
            )
        if kernels:
            self._require_kernels_integrable(kernels, live)
            kind = "end point, " * (len(sides) == 1) + "zero of the Bessel function's argument"
        else:
            powers = self._integrable(site, list(dict.fromkeys(side for side, _, _ in live)))
            kind = _kind(site, [shape for _, _, shape in live], powers)
        condition = site.condition
        if self.decaying and not kernels:
            live = [(side, wave, shape) for side, wave, shape in live if side.leading_powers(wave.amplitude)]
            rising = [sp.expand_mul(-sp.I * shape.slope) for _, _, shape in live]
            if not self.is_complex:
                condition = sp.And(condition, sides[0].facts.all_positive(dict.fromkeys(rising)))
            if condition is sp.false or not live:
                return CriticalPoint(site.value, f"{kind}; {NEGLIGIBLE}")
        for side, _, shape in live:
            if not (self.is_complex and shape.slope.has(sp.I)):
                self.assume_nonzero(shape.slope, side.facts)
            if side.facts.sign(shape.power) is None:
                self.assumes.append(sp.Gt(shape.power, 0))
        found = self._terms(site, live, kernels, wanted)
        if any(term.has(sp.log(self.large)) for term in found.kept.values()) or (
            self.amplitude.has(sp.log)
            and any(c.has(LOG_STEP) for side, wave, _ in live for _, c in side.leading_powers(wave.amplitude))
        ):
            kind = f"{kind}, logarithmic singularity".replace("kink or jump, ", "").replace(
                "regular point, ", ""
            )
        level = live[0][2].level if live else kernels[0][1].phase.subs(self.variable, site.value)
        return self._point(site, kind, found, level, condition)

    def _point(
        self, site: Site, kind: str, found: Terms, level: sp.Expr, condition: sp.Basic
    ) -> CriticalPoint:
        scale = sp.exp(sp.I * self.large * level) if self.decaying else sp.S.One
        terms = tuple(found.kept.values())
        return CriticalPoint(site.value, kind, terms, found.order, found.neglected, scale, condition)

    def _general(self, site: Site, wanted: int) -> CriticalPoint | None:
        """By the general formula. None if the point is degenerate."""
        roots = {
            wave: root
            for wave in self.waves
            for root in self.stationary_roots(wave)
            if vanishes(root.value - site.value)
        }
        first, facts = next(iter(roots)), self.sides(site)[0].facts
        place = Place(
            self.variable, site.value, self.names, None if self.declared is not None else self.slope(first)
        )
        unit = sp.I if self.decaying else sp.S.One
        heights = {
            wave.phase: sp.expand_mul(wave.phase / unit) if self.decaying else wave.phase for wave in roots
        }
        if any(place.derivative(height, 2) == 0 for height in heights.values()):
            return None
        signs = {
            w.phase: root.rise or place.curvature_sign(heights[w.phase], facts) for w, root in roots.items()
        }
        kind, condition = "end point, " * (len(site.directions) == 1) + "stationary point", site.condition
        if self.declared is not None:
            self._declare(first.phase, place)
            signs = dict.fromkeys(signs, sp.S.One) if self.decaying else signs
        elif self.decaying:
            sign = signs[first.phase]
            condition &= sp.Gt(sign.args[0] if isinstance(sign, sp.sign) else sign, 0)
            if condition is sp.false:
                return CriticalPoint(site.value, f"{kind}; {NEGLIGIBLE}")
            signs = dict.fromkeys(signs, sp.S.One)
        leads = {phase: simple_lead(place, heights[phase], sign, unit) for phase, sign in signs.items()}

        def source(count: int) -> tuple[list[Piece], list[sp.Expr]]:
            top = max(wave.power for wave in roots)
            return _joined(
                (
                    wave,
                    *place.pieces(
                        wave, 2, leads[wave.phase], site.directions, max(1, count - 2 * int(top - wave.power))
                    ),
                )
                for wave in roots
            )

        found = general_terms(place, source, wanted, self.large, len(site.directions) * wanted + 1)
        found = replace(
            found, kept={order: with_unit_signs(term, self.names) for order, term in found.kept.items()}
        )
        return self._point(
            replace(site, value=place.value), kind, found, place.named("g", first.phase, 0), condition
        )

    def _declare(self, phase: sp.Expr, place: Place) -> None:
        extreme = "least" if self.decaying else "stationary"
        self.notes.append(
            f"{sp.expand_mul(-sp.I * phase) if self.decaying else phase} is taken to be real and smooth, and "
            f"{extreme} at {self.variable} = {self.declared} alone, with a second derivative that is not zero."
        )

    def _require_kernels_integrable(
        self, kernels: list[tuple[Side, Wave]], live: list[tuple[Side, Wave, Shape]]
    ) -> None:
        margins = [
            (side, m) for side, wave in kernels for m in bessel_kernels.convergence_margins(side, wave)
        ]
        margins += [
            (side, power) for side, wave, _ in live for power, _ in side.leading_powers(wave.amplitude)
        ]
        for side, margin in margins:
            if (sign := side.facts.sign(margin)) is None:
                self.assumes.append(sp.Gt(margin, 0))
            elif sign <= 0:
                raise Refusal(f"the integral diverges at {side.place}")

    def _terms(
        self, site: Site, live: list[tuple[Side, Wave, Shape]], kernels: list[tuple[Side, Wave]], wanted: int
    ) -> Terms:
        # The two sides of a smooth, moving wave cancel to all orders, but for the residue of a pole.
        def is_passing(wave: Wave) -> bool:
            shapes = [shape for _, own, shape in live if own is wave]
            return len(shapes) == 2 and not site.branch and shapes[0].power == 1

        def of_wave(side: Side, wave: Wave, count: int) -> tuple[Wave, list[Piece], list[sp.Expr]]:
            own, ends = side.pieces(
                wave.amplitude, wave.phase, 1 if is_passing(wave) or wave.is_omitted else count
            )
            if is_passing(wave):
                own, ends = [piece for piece in own if piece.pole], []
            shifted = [replace(piece, order=piece.order - wave.power) for piece in own]
            return wave, shifted, [order - wave.power for order in ends]

        def source(count: int) -> tuple[list[Piece], list[sp.Expr]]:
            at_zeros = [(wave, *bessel_kernels.pieces_at_zero(side, wave, count)) for side, wave in kernels]
            return _joined([*[of_wave(side, wave, count) for side, wave, _ in live], *at_zeros])

        powers = [
            p.exp for part in (self.amplitude, self.phase) for p in part.atoms(sp.Pow) if p.exp.is_Integer
        ]
        reach = 4 * wanted + 12 + 2 * min(100, max([0, *map(int, powers)]))
        stride = 2 if kernels or any(shape.power != 1 for _, _, shape in live) else 1
        if any(wave.origin for wave in self.waves):
            reach = 2 * stride * wanted + 3
        if not kernels and all(is_passing(wave) for _, wave, _ in live):
            reach = 1
        return first_terms(source, wanted, self.large, stride * wanted + 1, reach)

    def require_integrable(self, site: Site) -> None:
        self._integrable(site, self.sides(site))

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


def _joined(found: Iterable[tuple[Wave, list[Piece], list[sp.Expr]]]) -> tuple[list[Piece], list[sp.Expr]]:
    """The pieces of several waves, and the orders at which knowledge ends."""
    pieces: list[Piece] = []
    horizons: list[sp.Expr] = []
    for wave, own, ends in found:
        pieces += [] if wave.is_omitted else own
        horizons += ends + [piece.order for piece in own if wave.is_omitted]
    return pieces, horizons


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
