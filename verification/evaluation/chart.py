"""A stretch of the real axis, measured by the distance t from a break point, and what is found on it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import sympy as sp
from flint import acb, arb, ctx

from wakeproof.verification.evaluation.balls import (
    INFINITE,
    MAX_PRECISION,
    UNDEFINED,
    ZERO,
    log2,
    octave,
)
from wakeproof.verification.evaluation.break_points import Place
from wakeproof.verification.evaluation.compiler import Formula, Scope, inner_value
from wakeproof.verification.evaluation.waves import Integrand, Oscillator


class Estimate(NamedTuple):
    value: acb  # its radius holds the error of the integrand's values
    error: arb  # of the rule
    mass: arb  # roughly, the integral of the modulus


NO_ESTIMATE = Estimate(acb(0), INFINITE, ZERO)


class Panel(Protocol):
    def estimates(self) -> Iterator[Estimate]:
        """Better and better estimates, for as long as that is cheaper than splitting."""

    def split(self) -> list["Panel"]: ...


@dataclass(eq=False)
class Chart:
    """x = anchor + direction * t. With both directions, the two sides of a pole are added: a principal value."""

    integrand: Integrand
    scope: Scope
    anchor: Place
    directions: tuple[int, ...]
    notes: dict[Any, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.bits = self.scope.effort.bits
        anchor = self.anchor()
        place = anchor.mid()
        self._anchor_octave = None if place.is_zero() else octave(place)
        self._from_zero = anchor.is_zero() and self.directions == (1,)
        self._anchors: dict[int, arb] = {}

    def sides(self) -> list["Chart"]:
        if len(self.directions) == 1:
            return [self]
        return [Chart(self.integrand, self.scope, self.anchor, (d,)) for d in self.directions]

    def with_integrand(self, integrand: Integrand) -> "Chart":
        return Chart(integrand, self.scope, self.anchor, self.directions)

    def nodes(self, t: arb) -> list[Scope]:
        """The point at distance t, held with enough bits that t is not lost beside the anchor."""
        if self._from_zero:
            return [self.scope.child(acb(t.mid()))]
        before, sides = ctx.prec, len(self.directions)
        if self._anchor_octave is not None:
            extra = (self._anchor_octave - octave(t.mid()) - 16) * sides
        else:
            extra = 0 if sides == 1 else -octave(t.mid())
        if before + extra > MAX_PRECISION:
            return []
        ctx.prec = working = before if extra <= 0 else before - (-extra // 64) * 64
        try:
            if working not in self._anchors:
                self._anchors[working] = self.anchor().mid()
            anchor = self._anchors[working]
            return [
                self.scope.child(acb((anchor + t if d > 0 else anchor - t).mid())) for d in self.directions
            ]
        finally:
            ctx.prec = before

    def value(self, t: arb, allowance: arb = ZERO, formula: Formula | None = None) -> acb:
        nodes = self.nodes(t)
        if len(nodes) == 1:
            return inner_value(formula or self.integrand.formula, nodes[0], allowance)
        if not nodes:
            return UNDEFINED
        # The two sides of a pole cancel, to as many bits as the node's precision was raised by.
        with self.scope.effort.raised((nodes[0].precision - ctx.prec) // 2):
            return sum(inner_value(formula or self.integrand.formula, node, allowance) for node in nodes)

    def rate(self, oscillator: Oscillator, t: arb) -> float:
        """Radians per unit of log t."""
        slopes = [inner_value(oscillator.slope, node, INFINITE).imag for node in self.nodes(t)]
        return max((2.0 ** min(1000.0, log2(slope * t)) for slope in slopes), default=0.0)

    def signs(self, oscillators: list[Oscillator], t: arb) -> dict[sp.Expr, int]:
        node = self.nodes(t)[0]
        return {o.part: o.sense(node) for o in oscillators}
