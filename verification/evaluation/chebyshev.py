"""Chebyshev interpolation on [-1, 1]: the integral, the size of what is unresolved, Taylor series at the ends."""

from functools import cache, cached_property

from flint import acb, acb_mat, acb_poly, arb, ctx, fmpq

from wakeproof.verification.evaluation.balls import size, two_to, widen

NEAR_ENDS = [arb(side * (1 - 2.0**-k)) for k in (12, 24, 44) for side in (1, -1)]


@cache
def nodes(degree: int, bits: int) -> list[arb]:
    """From +1 down to -1. The nodes of half the degree are every second one."""
    with ctx.workprec(bits):
        return [arb.cos_pi_fmpq(fmpq(j, degree)) for j in range(degree + 1)]


@cache
def _taylor_matrix(count: int, terms: int, end: int, bits: int) -> acb_mat:
    """Row k holds the k-th Taylor coefficient at this end of each Chebyshev polynomial."""
    rows = [[fmpq(end**j) for j in range(count)]]
    for k in range(terms - 1):
        rows.append(
            [entry * fmpq(end * (j * j - k * k), (2 * k + 1) * (k + 1)) for j, entry in enumerate(rows[-1])]
        )
    with ctx.workprec(bits):
        return acb_mat([[acb(entry) for entry in row] for row in rows])


@cache
def _rule(degree: int, bits: int) -> acb_mat:
    """From the values at the nodes, the integral (Clenshaw–Curtis) and then the last four coefficients."""
    with ctx.workprec(bits):
        moments = [acb(0 if j % 2 else fmpq(2, 1 - j * j)) for j in range(degree + 1)]
        rows = [[weight.real / degree for weight in _cosine_sums(moments)]]
        circle = nodes(degree, bits) + nodes(degree, bits)[-2:0:-1]
        for j in range(degree - 3, degree + 1):
            share = fmpq(1 if j == degree else 2, degree)
            rows.append([circle[j * m % len(circle)] * share for m in range(degree + 1)])
        return acb_mat([[row[0] / 2, *row[1:-1], row[-1] / 2] for row in rows])


@cache
def _near_ends(degree: int, bits: int) -> acb_mat:
    """From the values at the nodes, those of the interpolant at `NEAR_ENDS`, by the barycentric formula."""
    with ctx.workprec(bits):
        signs = [fmpq((-1) ** j, 1 if 0 < j < degree else 2) for j in range(degree + 1)]
        rows = [
            [sign / (s - x) for sign, x in zip(signs, nodes(degree, bits), strict=True)] for s in NEAR_ENDS
        ]
        return acb_mat(
            [[weight / total for weight in row] for row, total in zip(rows, map(sum, rows), strict=True)]
        )


def _cosine_sums(values: list[acb]) -> list[acb]:
    return acb.dft(values + values[-2:0:-1])[: len(values)]


class Interpolant:
    def __init__(self, values: list[acb]) -> None:
        self.values, self.degree = values, len(values) - 1
        self._middles = list(map(acb.mid, values))
        self._column = acb_mat(len(values), 1, self._middles)
        self._integral, *self._last = map(acb.mid, (_rule(self.degree, ctx.prec) * self._column).entries())

    @cached_property
    def noise(self) -> arb:
        """The error that the values came with."""
        return max(map(acb.rad, self.values))

    @cached_property
    def mean_size(self) -> arb:
        return (sum(map(acb.abs_upper, self.values[1:-1]), arb(0)) / len(self.values)).mid()

    def remainder(self) -> arb:
        """How far the interpolant may be from the function, judged by its last coefficients."""
        return 4 * max(map(size, self._last))

    def integral(self) -> acb:
        return widen(self._integral, self.mean_size * two_to(8 - ctx.prec))

    def near_ends(self) -> list[acb]:
        return list(map(acb.mid, (_near_ends(self.degree, ctx.prec) * self._column).entries()))

    @cached_property
    def _significant(self) -> list[acb]:
        """The coefficients. Differentiation magnifies the highest most, so those that are only noise must go."""
        real = all(value.imag.is_zero() for value in self.values)
        scale = acb(fmpq(1, self.degree))
        coefficients = [(acb(c.real) if real else c).mid() * scale for c in _cosine_sums(self._middles)]
        coefficients[0] /= 2
        coefficients[-1] /= 2
        floor = 4 * self.noise + self.mean_size * two_to(16 - ctx.prec)
        last = next((j for j in range(self.degree, 0, -1) if size(coefficients[j]) > floor), 0)
        return coefficients[: last + 1] + [acb(0)] * (self.degree - last)

    def taylor(self, end: int, terms: int) -> acb_poly:
        """The series in s - end, at the end +1 or -1."""
        column = acb_mat(len(self.values), 1, self._significant)
        return acb_poly((_taylor_matrix(len(self.values), terms, end, ctx.prec) * column).entries())
