"""A bound on what the harmonics beyond a given λ add to the resistance on a circle.

The hull's joints give about the tail of Michell's integral, and more as λ nears 2h/L. Beyond that, crests lie
along the hull at u = 2h/(Lλ), and stationary phase gives a part that is about νh times larger.
"""

import math

import numpy as np

from wakeproof.derivations.theory.michell import formula
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.turn.folding import Folded
from wakeproof.numeric.turn.harmonics import Circle

_STEP = 0.04  # in log λ
_SAFETY = 1.5


def tails(circle: Circle, least: int) -> tuple[Array, Array]:
    """Rising n from `least` on, and bounds on the sums of C² + S² and of S Y beyond each."""
    flat = max(1, 1 / circle.kappa, circle.beta**-0.5, 1 / circle.waves)
    first, last = (
        math.floor(math.log(2 / circle.radius) / _STEP),
        math.log(3e4 * flat / circle.radius) / _STEP,
    )
    # One node is just past λ = 2h/L, where the second part sets in.
    secant = circle.radius * np.exp(_STEP * (np.arange(first, max(last, 100)) + 1e-6))
    own, strut = (_tail(circle, hull, secant) for hull in (circle.hull, circle.strut))
    n = secant * circle.waves
    return n[n >= least], np.array([own, np.sqrt(own * strut)])[:, n >= least]


def _tail(circle: Circle, hull: Folded, secant: Array) -> Array:
    depth, u = hull.kochin.in_depth(circle.beta * secant**2), circle.radius / secant
    # Half a period apart, the cross terms of bow and stern cancel.
    along = hull.kochin.in_length(circle.kappa * secant + np.array([[0], [np.pi / 2]]))
    squared = (np.abs((along * depth[:, None]).sum(axis=0)) ** 2).mean(axis=0)
    joints = squared * formula("kernel")(secant) * secant * (1 + 16 * u**2 / (1 + u**4))
    slopes = (hull.at(u[::-1].clip(max=1))[..., ::-1] * depth).sum(axis=1)
    crests = np.pi / 2 * circle.radius / circle.kappa * (np.abs(slopes) ** 2).sum(axis=0) * (u < 1)
    # A ship that crosses its own wake adds terms whose sum is about 1/√N of the others'.
    density = _SAFETY * (1 + min(1, 2 / math.sqrt(circle.waves))) * (joints + crests)
    beyond = _STEP * np.cumsum(density[::-1])[::-1] + density[-1]
    # With few harmonics to a step in λ, the first one left out counts for more than its share.
    return beyond * (1 + 6 / (circle.waves * secant))
