"""The added mass ∬∬ f_x f_ξ (1/r₁ - 1/r₂) to any number of digits, by another route than the fast solver's.

With 1/r = (2/√π) ∫₀^∞ exp(-q² r²) dq the kernel is a product of Gaussians, and has no singularity. At each q
the four integrals fall apart into one along the hull and one down it, each of a Gaussian in the offset between
two points. Panels that halve towards no offset serve every q, and the trapezoidal rule in log q sums them.
"""

import math
from itertools import pairwise, product

from flint import acb, acb_mat, arb, arb_mat

from wakeproof.derivations.theory.hulls import Surface
from wakeproof.verification.references.hull.profiles import Profiles, gauss_nodes


def added_mass_integral(surface: Surface, draught: arb, accuracy: float) -> arb:
    """The integral over (BT/2)², to about exp(-accuracy). The unit of length is L/2."""
    along, down = zip(*surface.products, strict=True)
    lengthwise, depthwise = Profiles(along, slope=True), Profiles(down)
    skew = math.log(float(draught))
    step = arb(math.pi**2 / 2 / (accuracy + 4))
    # The integrand rises as q³ at least, and falls as 1/q.
    first, last = -accuracy / 3 - max(skew, 0) - 1, accuracy - min(skew, 0) + 1
    rates = [(step * n).exp() for n in range(int(first / float(step)), int(last / float(step)))]
    deep = [q * draught for q in rates]
    ahead = _blurred(lengthwise, 1, rates, accuracy)
    below = _blurred(depthwise, 1, deep, accuracy) - _blurred(depthwise, -1, deep, accuracy)
    total = sum(q * ahead[i, j] * below[i, j] for i, q in enumerate(rates) for j in range(ahead.ncols()))
    return (2 * step / arb.pi().sqrt() * total).real


def _blurred(profiles: Profiles, sign: int, rates: list[arb], accuracy: float) -> acb_mat:
    """∬ fₘ(x) fₙ(y) exp(-q² (y - sign x)²) dx dy, with a row for each q and a column for each (m, n)."""
    corners = [abs(y - sign * x).mid() for x, y in product(profiles.joints, repeat=2)]
    halved = [arb(2) ** -n for n in range(math.ceil(accuracy / math.log(2)) + 8)]
    edges = sorted({edge.man_exp(): edge for edge in corners + halved}.values())
    squares, rows = [], []
    for lower, upper in pairwise(edges):
        if upper - lower < math.exp(-2 * accuracy - 20):  # one corner, rounded in two ways
            continue
        # A panel's share is about its width, so the narrow ones need fewer nodes.
        count = int(max(accuracy + math.log(float(upper - lower)), 0) / 2.5) + 3
        for offset, weight in gauss_nodes(lower, upper, count + profiles.count(accuracy)):
            table = _correlation(profiles, sign, offset, accuracy)
            squares.append(-offset * offset)
            rows.append(((table + table.transpose() if sign > 0 else table) * weight).entries())
    gaussians = arb_mat([[(q * q * square).exp() for square in squares] for q in rates])
    return acb_mat(gaussians) * acb_mat(rows)


def _correlation(profiles: Profiles, sign: int, offset: arb, accuracy: float) -> acb_mat:
    """∫ fₘ(x) fₙ(offset + sign x) dx."""
    here: list[list[acb]] = []
    there: list[list[acb]] = []
    pieces = list(enumerate(pairwise(profiles.joints)))
    for (i, own), (j, other) in product(pieces, repeat=2):
        moved = sorted((sign * (y - offset)).mid() for y in other)
        lower, upper = max(own[0].mid(), moved[0]), min(own[1].mid(), moved[1])
        for x, weight in gauss_nodes(lower, upper, profiles.count(accuracy)) if lower < upper else ():
            here.append([value * weight for value in profiles(i, x)])
            there.append(profiles(j, offset + sign * x))
    return acb_mat(here).transpose() * acb_mat(there)
