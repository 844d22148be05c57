"""A single integral taken apart: its waves, and the points of its range that may be critical."""

from copy import copy
from dataclasses import dataclass, field, replace
from typing import Self

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.asymptotics import bessel_kernels
from wakeproof.derivations.asymptotics.general_point import (
    is_unwieldy,
)
from wakeproof.derivations.asymptotics.implicit_roots import SCANNED, named_roots
from wakeproof.derivations.asymptotics.integrand import Wave, rough_quantities, waves_of
from wakeproof.derivations.asymptotics.names import Names
from wakeproof.derivations.asymptotics.roots import Root, RootFinder
from wakeproof.derivations.asymptotics.side import Side
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.signs import Facts, vanishes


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
class Survey:
    amplitude: sp.Expr
    phase: sp.Expr
    variable: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr
    large: sp.Symbol
    facts: Facts
    assumes: list[sp.Basic] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    declared: sp.Expr | None = None  # the stationary point of an arbitrary phase
    kernel_terms: int = 4  # of a Bessel function's own expansion

    def __post_init__(self) -> None:
        x = self.variable
        self.finder = RootFinder(x, self.lower, self.upper, self.facts)
        self.inside = self.finder.inside
        given = sp.Tuple(
            self.amplitude, self.phase, self.lower, self.upper, x, self.large, *self.facts.conditions
        )
        self.names = Names({part.name for part in given.atoms(sp.Symbol, AppliedUndef)})
        self._stationary: dict[sp.Expr, list[Root]] = {}
        waves: list[Wave] = []
        for wave in waves_of(self.amplitude, self.phase, self.large):
            own = wave.kernel is not None and bessel_kernels.with_positive_argument(wave, self.inside)
            waves += bessel_kernels.hankel_waves(own, self.kernel_terms) if own else [wave]
        self.waves = [wave for wave in waves if wave.phase.has(x)]
        self.still = [wave for wave in waves if not wave.phase.has(x)]
        if not self.waves:
            raise Refusal(f"nothing oscillates or decays: the phase does not depend on {x}")
        if any(wave.origin for wave in self.still):
            raise Refusal(
                "the phase cancels one of the Bessel function's waves, so that part does not oscillate"
            )
        is_arbitrary = any(call.has(x) for wave in self.waves for call in wave.phase.atoms(AppliedUndef))
        if is_arbitrary and self.declared is None:
            raise Refusal(
                "the phase has an arbitrary function in it; declare its stationary point with --stationary"
            )
        if self.declared is not None and not is_arbitrary:
            raise Refusal(
                "--stationary is for a phase with an arbitrary function; any other's points are found"
            )
        kinds = {_is_imaginary(wave.phase.diff(x)) for wave in self.waves}
        self.is_complex = len(kinds) > 1 or None in kinds
        self.decaying = self.is_complex or bool(kinds.pop())
        self.principal = False

    def with_absent_roots(self) -> Self:
        """As it is with no condition on the parameters."""
        wide = copy(self)
        wide.finder = RootFinder(self.variable, self.lower, self.upper, Facts(), keeps_absent=True)
        wide._stationary = {}
        return wide

    def keep_roots(self, wave: Wave, roots: list[Root]) -> None:
        self._stationary[self.slope(wave)] = roots

    def sides(self, site: Site) -> list[Side]:
        facts = Facts([*self.facts.conditions, *sp.And.make_args(site.condition)])
        return [Side(self.variable, site.value, direction, facts) for direction in site.directions]

    def slope(self, wave: Wave) -> sp.Expr:
        slope = wave.phase.diff(self.variable).replace(sp.DiracDelta, lambda *_: sp.S.Zero)
        return sp.expand_mul(-sp.I * slope) if self.decaying else slope

    def stationary_roots(self, wave: Wave) -> list[Root]:
        if self.declared is not None:
            return [Root(self.declared)]
        slope = self.slope(wave)
        for known, roots in self._stationary.items():
            if known == slope or sp.expand_mul(known + slope) == 0:
                return roots if known == slope else [replace(r, rise=r.rise and -r.rise) for r in roots]
        try:
            roots = self.finder.zeros(slope, "the stationary points")
        except Refusal:
            if (named := named_roots(self.finder, slope, self.names)) is None:
                raise
            roots = named[0]
            self.notes += [SCANNED] * named[1]
        self.keep_roots(wave, roots)
        return roots

    def _site(self, root: Root, inner: list[Site]) -> Site:
        """That of the root, added to the others if it is new and may be in the range."""
        condition = self.finder.condition(root)
        self._assume_apart(root)
        twin = next((site for site in inner if vanishes(site.value - root.value)), None)
        if twin is not None:
            twin.condition = sp.Or(twin.condition, condition)
        elif condition is not sp.false:
            inner.append(Site(root.value, (1, -1), condition))
        return twin or (inner[-1] if condition is not sp.false else Site(root.value, ()))

    def rough_sites(self) -> list[Site]:
        inner: list[Site] = []
        parts = [part for wave in self.waves + self.still for part in (wave.amplitude, wave.phase)]
        rough = [pair for part in parts for pair in rough_quantities(part, {self.variable})]
        for quantity, is_pole in dict.fromkeys(rough):
            for root in self.finder.zeros(quantity, "where the integrand is singular"):
                site = self._site(root, inner)
                site.pole, site.branch = site.pole or is_pole, site.branch or not is_pole
        return inner

    def sites(self) -> list[Site]:
        inner = self.rough_sites()
        for root in dict.fromkeys(root for wave in self.waves for root in self.stationary_roots(wave)):
            self._site(root, inner).stationary = True
        for i, first in enumerate(inner):
            for second in inner[:i]:
                radicals = [
                    {p for p in site.value.atoms(sp.Pow) if not p.exp.is_Integer} for site in (first, second)
                ]
                # Such a pair is apart while its radical is not zero.
                is_pair = is_unwieldy(first.value) and radicals[0] == radicals[1]
                if not is_pair and not {first.value, second.value} <= self.names.roots.keys():
                    self.assume_nonzero(first.value - second.value, self.sides(first)[0].facts)
        if all(site.value.is_number for site in inner):
            inner.sort(key=lambda site: float(site.value))
        ends = [
            Site(end, (d,), stationary=end == self.declared) for end, d in ((self.lower, 1), (self.upper, -1))
        ]
        return [ends[0], *inner, ends[1]]

    def _assume_apart(self, root: Root) -> None:
        """Where a root comes into being or crosses an end, the expansion has another form."""
        existing = self.facts.all_positive(root.needs)
        if self.finder.condition(root) in (sp.true, sp.false):
            return
        for need in root.needs:
            self.assume_nonzero(need, self.facts)
        facts = Facts([*self.facts.conditions, *sp.And.make_args(existing)])
        for end in (self.lower, self.upper) if root.rise is None else ():
            if not end.is_infinite and (edge := facts.all_positive([root.value - end])).is_Relational:
                self.assume_nonzero(edge.lhs - edge.rhs, self.facts)

    def assume_nonzero(self, expr: sp.Expr, facts: Facts) -> None:
        for factor in sp.Mul.make_args(sp.numer(sp.factor(expr))):
            base = factor.base if factor.is_Pow else factor
            if base.free_symbols and facts.sign(base) is None and not base.is_nonzero:
                constant, rest = base.as_independent(*base.free_symbols, as_Add=True)
                scale, rest = rest.as_independent(*base.free_symbols, as_Add=False)
                self.assumes.append(sp.Ne(rest, -constant / scale))


def _is_imaginary(slope: sp.Expr) -> bool | None:
    if not slope.has(sp.I):
        return False
    return None if sp.expand_mul(sp.I * slope).has(sp.I) else True
