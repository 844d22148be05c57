"""The response of `response`, on the same paths and nodes, with its large sums in arrays of long doubles.

Those have 19 digits on x86 under Linux, and may be plain doubles elsewhere. Each sum returns as a ball, whose radius
is a few roundings of its terms' sizes. That is an estimate; but the two accuracies of `resistance` share no node,
so what it misses shows in their difference.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from flint import acb, acb_poly, arb

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.profiles import Piece, value_at_start
from wakeproof.numeric.quadrature import Array
from wakeproof.verification.references.hull.kochin import exact
from wakeproof.verification.references.start.response import Block, Moment, Response, Scales

_EPSILON = float(np.finfo(np.longdouble).eps)
FLOAT_DIGITS = int(-math.log10(_EPSILON)) - 2  # the most that are worth trying for
_ROUNDING = 2 * _EPSILON
_UNSEEN = 60  # exp(-60) is far below the rounding


def _long(value: acb | arb) -> np.clongdouble:
    leading = complex(value)
    return np.clongdouble(leading) + np.clongdouble(complex(acb(value) - leading))


def _longs(values: Iterable[acb]) -> Array:
    return np.array([_long(value) for value in values])


def _scaled(rows: list[list[acb]]) -> tuple[Array, Array]:
    """A power of e for each node, and the factors without it: along a ray the whole hull's factor would overflow."""
    powers = [int(float(sum((abs(own.mid()) for own in row), arb(1)).log())) for row in rows]
    columns = [_longs(own / arb(n).exp() for own in row) for row, n in zip(rows, powers, strict=True)]
    return np.array(powers, float), np.array(columns).T


def _ball(value: np.clongdouble, size: float) -> acb:
    leading, radius = complex(value), arb(0, _ROUNDING * float(size))
    return acb(leading) + complex(value - leading) + acb(radius, radius)


def _exp(power: Array) -> Array:
    """The sine of a large phase is slow, and is not needed where the wave has died away."""
    return np.exp(power, out=np.zeros_like(power), where=power.real > -_UNSEEN)


class _Layer:
    """∫ p(s) exp(rate s - b w) dw over one piece of a profile, on which s runs from -1 to 1."""

    def __init__(self, piece: Piece, rate: acb, terms: list[acb]) -> None:
        self._lower, self._upper, self._half = _longs(map(exact, (piece.lower, piece.upper, piece.half))).real
        self._rate, derivatives = _long(rate), [acb_poly(terms)]
        while derivatives[-1].degree() > 0:
            derivatives.append(derivatives[-1].derivative())
        self._ends = [_longs(own(acb(end)) for own in reversed(derivatives)) for end in (-1, 1)]
        # Within this the terms of the two ends cancel, and Taylor's series takes over.
        self._reach = len(derivatives) / 2
        self._series = _longs(
            sum((2 * c / (n + k + 1) for k, c in enumerate(terms) if (n + k) % 2 == 0), acb(0))
            / arb.fac_ui(n)
            for n in reversed(range(20 + int(5 * self._reach)))
        )

    def __call__(self, b: Array) -> Array:
        z, values = self._rate - b * self._half, np.empty_like(b)
        near = np.abs(z) < self._reach
        values[near] = np.polyval(self._series, z[near]) * np.exp(-b[near] * (self._lower + self._half))
        b, inverse = b[~near], -1 / z[~near]
        top, bottom = (np.polyval(own, inverse) for own in self._ends)
        values[~near] = inverse * (
            top * _exp(-self._rate - b * self._lower) - bottom * _exp(self._rate - b * self._upper)
        )
        return values * self._half


class FloatResponse(Response):
    rows = 48

    def __init__(self, surface: Surface, draught: arb | None, scales: Scales, accuracy: float) -> None:
        super().__init__(surface, draught, scales, accuracy)
        profiles = [down for _, down in surface.products]
        self._tops = _longs(exact(value_at_start(own)) for own in profiles) if draught is None else None
        self._layers = [
            [_Layer(piece, *part) for piece in own for part in piece.in_numbers(exact)] for own in profiles
        ]
        self._depth = _long(self._draught).real
        self._nodes, self._weights = map(_longs, zip(*self._rises, strict=True))

    def _moment(self, age: acb) -> Moment:
        return Moment(age, [np.exp(1j * _long(age) * self._nodes[: self._felt(age)])])

    def _block(self, nodes: Iterator[tuple[acb, acb]], split: bool) -> Block:
        block = super()._block(nodes, split)
        along = {key: _scaled(rows) for key, rows in block.along.items()}
        empty = np.empty((len(self._pairs), len(block.nodes), 0), np.clongdouble)
        return Block(_longs(block.nodes), along, [empty])

    def _sum(self, moment: Moment, block: Block, index: int | None, gap: acb, count: int) -> acb:
        p, (column,) = block.nodes, moment.columns
        if id(block) not in moment.taken:
            if (known := block.tables[0].shape[2]) < len(column):
                more = slice(known, len(column) + self.rows)
                added = self._table(p[:, None], self._nodes[more]) * self._weights[more]
                block.tables[0] = np.concatenate([block.tables[0], added], axis=2)
            moment.taken[id(block)] = block.tables[0][..., : len(column)] @ column
        p, powers, along, down = (
            own[..., :count] for own in (p, *block.along[index], moment.taken[id(block)])
        )
        waves = _exp(1j * p * (_long(moment.age) - p * _long(gap)) + powers)
        terms = along * down * waves
        return _ball(terms.sum(), np.abs(terms).sum())

    def _upward(self, p: acb, along: list[acb], upward: acb, step: float, count: int) -> acb:
        squares = ((np.arange(count, dtype=np.longdouble) + 0.5) * step) ** 2
        terms = _longs(along) * (self._table(_long(p), _long(upward) * squares) @ np.exp(-squares))
        return _ball(terms.sum(), np.abs(terms).sum())

    def _table(self, p: Array | np.clongdouble, rise: Array) -> Array:
        """What `_down` gives, with a first axis for the pairs of products."""
        omega = p + rise
        k = omega * omega
        b = k * self._depth
        if self._tops is None:
            depths = [sum(layer(b) for layer in layers) for layers in self._layers]
        else:
            depths = [top / b for top in self._tops]
        weight = k * omega / np.sqrt((omega + p) * (k + p * p))
        return np.array([weight * depths[m] * depths[n] for m, n in self._pairs])
