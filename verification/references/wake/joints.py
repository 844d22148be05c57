"""A hull in Arb as the waves of its joints, cut at any station. Extra bits pay for their cancellation."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import gmpy2
import numpy as np
import sympy as sp
from flint import acb, acb_mat, arb, ctx

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.profiles import Profile, end_coefficients, value_at_start
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.references.hull.kochin import exact
from wakeproof.verification.references.hull.table_kochin import as_ball, jumps, lofted

Terms = dict[tuple[sp.Expr, int], Array]


@dataclass(frozen=True, eq=False)
class Joints:
    """For each product r, the function Σ terms[shift, n][r, j] exp(z places[j]) / (z + shift)ⁿ."""

    places: list[arb]
    terms: Terms

    @cached_property
    def shifts(self) -> dict[sp.Expr, acb]:
        return {shift: exact(shift) for shift, _ in self.terms}

    @cached_property
    def _matrix(self) -> acb_mat:
        return acb_mat(np.hstack(list(self.terms.values())).tolist())

    def __call__(self, z: acb) -> list[acb]:
        inverses = {shift: 1 / (z + value) for shift, value in self.shifts.items()}
        waves, powers = (
            [(z * place).exp() for place in self.places],
            [inverses[s] ** n for s, n in self.terms],
        )
        column = [wave * power for power in powers for wave in waves]
        return (self._matrix * acb_mat(len(column), 1, column)).entries()

    def only(self, kept: list[int]) -> "Joints":
        return Joints(
            [self.places[j] for j in kept], {key: table[:, kept] for key, table in self.terms.items()}
        )

    def cut(self, u: arb) -> tuple["Joints", "Joints"]:
        """The parts ahead of u and astern of it, with their places measured from there.

        A part's transform has no poles, so the cut is a new joint whose waves cancel those of the others.
        """
        moved = Joints([place - u for place in self.places], self.terms)
        ahead = [j for j, place in enumerate(moved.places) if not place < 0]
        astern = [j for j in range(len(self.places)) if j not in ahead]
        parts = moved.only(ahead), moved.only(astern)
        if not (ahead and astern):
            return parts
        poles = {key: 0 * table[:, :1] for key, table in self.terms.items()}
        for (shift, n), table in parts[0].terms.items():
            for m in range(n):
                series = [[(-self.shifts[shift] * d).exp() * d**m / arb.fac_ui(m)] for d in parts[0].places]
                poles[shift, n - m] += table @ np.array(series)
        first, second = (
            Joints(
                [arb(0), *part.places], {k: np.hstack([sign * poles[k], t]) for k, t in part.terms.items()}
            )
            for part, sign in zip(parts, (-1, 1), strict=True)
        )
        return first, second


def _transforms(profiles: tuple[Profile, ...]) -> Joints:
    """∫ profile(x) exp(z x) dx."""
    places = [exact(x).real for x in (profiles[0][0].lower, *[piece.upper for piece in profiles[0]])]
    terms: Terms = defaultdict(lambda: np.full((len(profiles), len(places)), acb(0)))
    for r, profile in enumerate(profiles):
        for j, piece in enumerate(profile):
            half = exact(piece.half)
            for rate, (number, polynomial) in zip(piece.parts, piece.in_numbers(exact), strict=True):
                for end, joint in ((-1, j), (1, j + 1)):
                    for n, c in enumerate(end_coefficients(polynomial, end, len(polynomial))):
                        terms[rate / piece.half, n + 1][r, joint] += end * c / half**n * (number * end).exp()
    return Joints(places, dict(terms))


def of_formula(surface: Surface, bottomless: bool) -> tuple[Joints, Joints]:
    """The transforms of ∂h/∂u along the hull, and of its factors in depth, at the current precision."""
    alongs, downs = zip(*surface.products, strict=True)
    breadth = _transforms(alongs)
    # By parts, the slope's is -z times the breadth's, less the step at the stern.
    terms: Terms = defaultdict(lambda: np.full((len(alongs), len(breadth.places)), acb(0)))
    for (shift, n), table in breadth.terms.items():
        terms[shift, n - 1] -= table
        if shift:
            terms[shift, n] += table * breadth.shifts[shift]
    terms[sp.S.Zero, 0][:, 0] -= [exact(value_at_start(along)) for along in alongs]
    endless = Joints([arb(0)], {(sp.S.Zero, 1): np.array([[-exact(value_at_start(down))] for down in downs])})
    return Joints(breadth.places, dict(terms)), endless if bottomless else _transforms(downs)


def of_table(offsets: Offsets) -> tuple[Joints, Joints]:
    """The same for a table, with a product for each of its control waterlines."""
    balls = np.frompyfunc(lambda number: acb(as_ball(gmpy2.mpfr(number))), 1, 1)
    with gmpy2.context(precision=ctx.prec + 64):
        stations, layers, along = lofted(offsets)
        down = jumps(layers, np.eye(along.shape[2], dtype=object))
        return (
            Joints(list(map(as_ball, stations)), {(sp.S.Zero, n): balls(-t.T) for n, t in enumerate(along)}),
            Joints(list(map(as_ball, layers)), {(sp.S.Zero, n): balls(t.T) for n, t in enumerate(down, 1)}),
        )
