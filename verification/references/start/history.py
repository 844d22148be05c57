"""The memory term of Sretenskii's formula to any number of digits, by another route than the fast solver's.

The fast solver integrates over the past first and over wave numbers last. Here the order is the reverse:
W = ∫ c G(σ, Δ) dσ over the age σ, with the response G of `response`, by adaptive Gauss panels.

Where one joint of the hull passes the place at which another made a wave, X = 0 and that wave's part of G
oscillates without end, as exp(i σ²/4X). So that part alone goes round the point, through complex time.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import pairwise

from flint import acb, acb_mat, arb, ctx

from wakeproof.numeric.progress import tracked
from wakeproof.verification.references.quadrature import gauss_rule
from wakeproof.verification.references.start.motion import Stretch
from wakeproof.verification.references.start.response import FAR, MOST_TILT, OutOfReach, Response

_MOST_PANELS = 600

Kernel = Callable[[acb, acb], acb]


@dataclass(frozen=True)
class _Leg:
    """A straight path in the age, and the part of the response that takes it."""

    stretch: Stretch
    kernel: Kernel
    start: acb
    end: acb

    def __call__(self, share: arb) -> acb:
        # G has logarithms at σ = 0, which a high power of the variable smooths.
        power, span = 4 if self.start.is_zero() else 1, self.end - self.start
        age = (self.start + span * share**power).mid()
        weight = span * power * share ** (power - 1)
        return weight * self.stretch.speed(age) * self.kernel(age, self.stretch.behind(age))


def memory_integral(response: Response, past: list[Stretch], accuracy: float) -> tuple[arb, float]:
    """W over (2ρg/π²)(BT/2)²/(L/2); and the size of its parts, of which the error is about exp(-accuracy)."""
    count = int(accuracy * 0.6) + 6
    nodes, project = [x for x, _ in gauss_rule(count, ctx.prec)], _projection(count, ctx.prec)

    def panel(leg: _Leg, a: arb, b: arb) -> tuple[_Leg, arb, arb, arb, float, float]:
        values = [leg(a + (b - a) * x) * (b - a) for x in nodes]
        total, *terms = (project * acb_mat(count, 1, values)).entries()
        size = sum(abs(complex(value)) for value in values) / count
        halfway, last = (max(abs(complex(c)) for c in pair) for pair in (terms[:2], terms[2:]))
        # The error is the coefficient of twice the last degree. They fall as a power beside σ = 0, else faster.
        power = 1 if a.is_zero() and leg.start.is_zero() else 1.5
        return leg, a, b, total.real, size, last * (last / halfway) ** power if last < halfway else last

    # The oldest waves are the likeliest to be out of reach, and a refusal should come soon.
    oldest_first = tracked(list(_legs(response, past))[::-1], "parts of the past")
    waiting = [panel(leg, arb(0), arb(1)) for leg in oldest_first]
    whole, total, done = sum(entry[4] for entry in waiting), arb(0), 0
    while waiting:
        leg, a, b, value, _, error = waiting.pop()
        if error <= whole * math.exp(-accuracy) + 10 * float(value.rad()):
            total += value
            continue
        if (done := done + 2) > _MOST_PANELS:
            raise OutOfReach
        waiting += [panel(leg, a, (a + b) / 2), panel(leg, (a + b) / 2, b)]
    return total, whole


@cache
def _projection(count: int, bits: int) -> acb_mat:
    """From values at Gauss's nodes to the integral, and to those against two pairs of Legendre polynomials."""
    rule, degrees = gauss_rule(count, bits), (0, count // 2 - 1, count // 2, count - 2, count - 1)
    return acb_mat([[weight * (2 * x - 1).legendre_p(n) for x, weight in rule] for n in degrees])


def _legs(response: Response, past: list[Stretch]) -> Iterator[_Leg]:
    run = float(past[-1].behind(acb(past[-1].oldest)).real)
    waves = [(index, sign) for index in range(len(response.offsets)) for sign in (1, -1)]
    # The age at which each wave has X = 0; or the start, if it nearly had then.
    passing = {
        (index, sign): age_at(past, distance)
        for index, sign in waves
        if 0 < (distance := -sign * float(response.offsets[index])) < 2 * run
    }
    far = age_at(past, 1.2 * FAR) if run > 1.3 * FAR else math.inf
    windows = {age * share for age in passing.values() for share in (0.5, 1.6)}
    cuts = [*sorted(cut for cut in windows if cut < far / 1.1), far]
    for stretch in (stretch for stretch in past if any(c != 0 for c in stretch.speeds.coeffs())):
        inside = [arb(cut) for cut in cuts if stretch.newest * 1.1 < cut < stretch.oldest / 1.1]
        for a, b in pairwise(map(acb, [stretch.newest, *inside, stretch.oldest])):
            middle = (a + b) / 2
            if stretch.behind(a).real > FAR:
                yield _Leg(stretch, response.far, a, b)
                continue
            detours = [wave for wave, age in passing.items() if 0.5 * age < float(middle.real) < 1.6 * age]
            straight = [wave for wave in waves if wave not in detours]
            yield _Leg(stretch, partial(response.near, waves=straight, longest=True), a, b)
            for sign in (1, -1):
                if own := [wave for wave in detours if wave[1] == sign]:
                    # To the side on which X has a negative imaginary part.
                    apex = (
                        middle + acb(0, sign * min(float((b - a).real) / 5, MOST_TILT * float(middle.real)))
                    ).mid()
                    kernel = partial(response.near, waves=own, longest=False)
                    yield from (_Leg(stretch, kernel, a, apex), _Leg(stretch, kernel, apex, b))


def age_at(past: list[Stretch], distance: float) -> float:
    """Roughly how long ago the ship was so far back, or else when it began to move."""
    distance = min(distance, float(past[-1].behind(acb(past[-1].oldest)).real) * (1 - 1e-12))
    stretch = next(own for own in past if own.behind(acb(own.oldest)).real >= distance)
    low, high = float(stretch.newest), float(stretch.oldest)
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if stretch.behind(acb(middle)).real < distance else (low, middle)
    return high
