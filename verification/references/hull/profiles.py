"""A hull's profiles, or their slopes, as functions in Arb, for integrals that are not taken in closed form."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from flint import acb, acb_poly, arb, ctx

from wakeproof.derivations.theory.profiles import Profile
from wakeproof.verification.references.hull.kochin import exact
from wakeproof.verification.references.quadrature import gauss_rule


def gauss_nodes(lower: arb, upper: arb, count: int) -> Iterator[tuple[arb, arb]]:
    width = upper - lower
    return ((lower + width * x, width * weight) for x, weight in gauss_rule(count, ctx.prec))


class Profiles:
    """Several profiles with the same joints. Built at one precision, and to be used at that precision."""

    def __init__(self, profiles: Sequence[Profile], slope: bool = False) -> None:
        self.joints = [exact(x).real for x in (profiles[0][0].lower, *[piece.upper for piece in profiles[0]])]
        self._frames = [((a + b) / 2, (b - a) / 2) for a, b in pairwise(self.joints)]
        self._parts = [
            [[(rate, acb_poly(terms)) for rate, terms in piece.in_numbers(exact)] for piece in pieces]
            for pieces in zip(*profiles, strict=True)
        ]
        if slope:
            self._parts = [
                [[(rate, (p * rate + p.derivative()) * (1 / half)) for rate, p in parts] for parts in pieces]
                for pieces, (_, half) in zip(self._parts, self._frames, strict=True)
            ]
        every = [part for pieces in self._parts for parts in pieces for part in parts]
        self.degree = max(p.degree() for _, p in every)
        self.rate = max(float(abs(rate)) for rate, _ in every)

    def count(self, accuracy: float) -> int:
        """Gauss nodes enough for the product of two profiles over a piece, to exp(-accuracy)."""
        return self.degree + 1 + (int(1.5 * self.rate + accuracy / 3) if self.rate else 0)

    def __call__(self, piece: int, x: arb) -> list[acb]:
        centre, half = self._frames[piece]
        s = acb((x - centre) / half)
        return [
            sum([p(s) if rate.is_zero() else p(s) * (rate * s).exp() for rate, p in parts], acb(0))
            for parts in self._parts[piece]
        ]

    def transforms(self, terms: int) -> list[acb_poly]:
        """The Taylor series in b of ∫ profile(x) exp(-b x) dx."""
        series = [acb_poly([]) for _ in self._parts[0]]
        for piece, (lower, upper) in enumerate(pairwise(self.joints)):
            for x, weight in gauss_nodes(lower, upper, self.count(ctx.prec) + terms // 2):
                decay = acb_poly([weight * (-x) ** n / arb.fac_ui(n) for n in range(terms)])
                series = [total + decay * value for total, value in zip(series, self(piece, x), strict=True)]
        return series
