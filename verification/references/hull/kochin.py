"""The scaled Kochin function K(a, b) in Arb, straight from the end terms. Extra bits pay for their cancellation."""

import sympy as sp
from flint import acb, acb_poly, arb, ctx

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.derivations.theory.profiles import Profile, end_coefficients, value_at_start
from wakeproof.verification.evaluation import Budget, Evaluator

_ZERO = acb(0)


def exact(number: sp.Expr) -> acb:
    """A SymPy number at the current precision."""
    if number.is_Rational:
        return acb(number.p) / number.q
    return Evaluator().value(number, {}, ctx.prec, Budget(1e9))


class _Ends:
    """∫ profile(x) exp(z x) dx = Σ amplitudes(z)[j] exp(z places[j])."""

    def __init__(self, profile: Profile) -> None:
        self.places = [exact(x).real for x in (profile[0].lower, *[piece.upper for piece in profile])]
        self.start = exact(value_at_start(profile))
        # At each joint, one polynomial in 1/(z + shift) for each shift.
        gathered: list[dict[sp.Expr, acb_poly]] = [{} for _ in self.places]
        for index, piece in enumerate(profile):
            half = exact(piece.half)
            for rate, (number, polynomial) in zip(piece.parts, piece.in_numbers(exact), strict=True):
                for end, joint in ((-1, gathered[index]), (1, gathered[index + 1])):
                    coefficients = end_coefficients(polynomial, end, len(polynomial))
                    series = acb_poly([0, *[end * c / half**k for k, c in enumerate(coefficients)]])
                    joint[rate / piece.half] = joint.get(rate / piece.half, 0) + series * (number * end).exp()
        shifts = list(dict.fromkeys(shift for joint in gathered for shift in joint))
        self._shifts = [exact(shift) for shift in shifts]
        self._series = [
            [(shifts.index(shift), series) for shift, series in joint.items()] for joint in gathered
        ]
        self.reach = max((float(abs(shift)) for shift in self._shifts), default=0.0)
        self.degree = max((series.degree() for joint in self._series for _, series in joint), default=0)

    def amplitudes(self, z: acb) -> list[acb]:
        inverses = [1 / (z + shift) for shift in self._shifts]
        return [sum([series(inverses[index]) for index, series in joint], _ZERO) for joint in self._series]


class PreciseKochin:
    """Built at one precision, and to be used at that precision."""

    def __init__(self, surface: Surface, bottomless: bool) -> None:
        self._products = [(_Ends(along), _Ends(down)) for along, down in surface.products]
        self._bottomless = bottomless
        self._least = arb(-2 * ctx.prec)
        self._faint = acb(arb(0, self._least.exp().upper()), arb(0, self._least.exp().upper()))
        self.places: list[arb] = self._products[0][0].places
        # Beyond this a, no wave has a pole, and the waves of a high degree no longer dwarf their sum.
        self.calm_beyond = max(2 * along.reach + along.degree for along, _ in self._products)

    def along(self, a: acb) -> list[list[acb]]:
        """For each product, the waves that its factor U(a) has from each joint."""
        z = acb(0, 1) * a
        rows = [[-z * amplitude for amplitude in along.amplitudes(z)] for along, _ in self._products]
        for row, (along, _) in zip(rows, self._products, strict=True):
            row[0] -= along.start
        return rows

    def down(self, b: acb) -> list[acb]:
        """Each product's factor W(b)."""
        if self._bottomless:
            return [down.start / b for _, down in self._products]
        z, decays = -b, []
        for place in self._products[0][1].places:
            power = z * place
            # Far below the rounding a bound will do, and costs much less.
            decays.append(self._faint if power.real < self._least else power.exp())
        return [sum(map(acb.__mul__, down.amplitudes(z), decays)) for _, down in self._products]

    def amplitudes(self, a: acb, b: acb, signs: tuple[int, ...] = (1,)) -> list[list[acb]]:
        """Aⱼ(sign * a, b) for each sign, where K = Σ Aⱼ exp(i a uⱼ)."""
        depths = self.down(b)
        return [
            [
                sum(map(acb.__mul__, joint, depths), acb(0))
                for joint in zip(*self.along(sign * a), strict=True)
            ]
            for sign in signs
        ]

    def __call__(self, a: acb, b: acb) -> acb:
        (row,) = self.amplitudes(a, b)
        return sum(
            amplitude * (acb(0, place) * a).exp() for amplitude, place in zip(row, self.places, strict=True)
        )
