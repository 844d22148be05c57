"""A table's Kochin function in Arb, as the waves of its joints. Extra bits pay for their cancellation.

The offsets are read as exact decimals and lofted again in high precision. Integrating by parts, along the hull and
down it, leaves only the jumps of the surface's derivatives at the grid's points. So nothing is shared with the
fast solver but the surface itself.
"""

import math
from functools import lru_cache

import gmpy2
import numpy as np
from flint import acb, acb_mat, arb, ctx

from wakeproof.derivations.theory.moments import bernstein, moment_ends
from wakeproof.numeric.hull.lofting import loft
from wakeproof.numeric.hull.offsets import Offsets
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.references.hull.kochin import PreciseKochin

_GUARD_BITS = 64  # for the lofting, which divides by the gaps between stations


def jumps(joints: Array, controls: Array) -> Array:
    """∫ profile(x) exp(z x) dx = Σ table[k, j] exp(z xⱼ)/zᵏ⁺¹, for each column of control values."""
    blocks = np.array([controls[k : len(controls) - 3 + k : 3] for k in range(4)])
    scales = np.array([(2 / np.diff(joints)) ** k for k in range(4)])[..., None]
    table = np.zeros((4, len(joints), controls.shape[1]), object)
    for end, places in ((-1, slice(-1)), (1, slice(1, None))):
        weights = (np.array(moment_ends(4, end)).T @ np.array(bernstein(3))).tolist()
        exact = np.array([[gmpy2.mpq(c.p, c.q) for c in row] for row in weights], object)
        table[:, places] += np.tensordot(exact, blocks, 1) * scales
    return table


def as_ball(number: gmpy2.mpfr) -> arb:
    return arb(tuple(map(int, number.as_mantissa_exp()))) if number else arb(0)


def lofted(offsets: Offsets) -> tuple[Array, Array, Array]:
    """The stations, the waterlines, and the jumps along the hull, at gmpy2's current precision."""
    stations, layers, net = loft(offsets, np.frompyfunc(lambda x: gmpy2.mpfr(repr(float(x))), 1, 1))
    along = jumps(stations, net)
    # The surface is continuous, and an open transom has no step.
    along[0, :-1] = 0
    return stations, layers, along


class PreciseTableKochin(PreciseKochin):
    def __init__(self, offsets: Offsets) -> None:
        with gmpy2.context(precision=ctx.prec + _GUARD_BITS):
            stations, layers, along = lofted(offsets)
            table = jumps(layers, along.reshape(-1, along.shape[2]).T).reshape(4, len(layers), 4, -1)
            table[0, 1:-1] = 0
        self.places, self._layers = list(map(as_ball, stations)), list(map(as_ball, layers))
        # By the power of 1/a; by joint; and by waterline and the power of 1/b.
        self._rows = np.frompyfunc(as_ball, 1, 1)(table).transpose(2, 3, 1, 0).reshape(4, len(stations), -1)
        self._matrices: dict[int, list[acb_mat]] = {}
        self._depths = np.array(layers, float)
        self._unseen = ctx.prec * math.log(2)
        self.calm_beyond = 4.0

    def amplitudes(self, a: acb, b: acb, signs: tuple[int, ...] = (1,)) -> list[list[acb]]:
        # Waterlines whose waves are far below the rounding are left out, in steps that need few matrices.
        seen = int(np.count_nonzero(self._depths * float(b.real) <= self._unseen))
        count = min(len(self._layers), 1 << (seen - 1).bit_length())
        if count not in self._matrices:
            self._matrices[count] = [acb_mat(rows[:, : 4 * count].tolist()) for rows in self._rows]
        powers = [(-1 / b) ** k for k in range(1, 5)]
        decays = [(-b * w).exp() if j < seen else acb(0) for j, w in enumerate(self._layers[:count])]
        depth = acb_mat(4 * count, 1, [wave * power for wave in decays for power in powers])
        inverse = 1 / (acb(0, 1) * a)
        terms = [matrix * depth * -(inverse**k) for k, matrix in enumerate(self._matrices[count])]
        even, odd = terms[0] + terms[2], terms[1] + terms[3]
        return [(even + odd if sign > 0 else even - odd).entries() for sign in signs]


@lru_cache(maxsize=4)
def precise_table(offsets: Offsets, bits: int) -> PreciseTableKochin:
    """`bits` is the current precision, at which alone it may be used."""
    return PreciseTableKochin(offsets)
