"""The elevation to many digits, point by point, by other routes than the fast solver's.

The free waves follow the real axis past the transverse waves. From there each joint of the hull takes its own path,
through its saddle point if it has one. Every leg is done by adaptive Gauss panels.

The local part is an integral over kx and k, not kx and ky. The path in k comes in below the axis and goes out
between the branch point k = kx and the pole k = kx², so the depth factor is needed on two rays only. The trapezoid
rule in the logarithms has millions of terms. Those that carry nearly all of the sum are in Arb, and the faint rest
in doubles.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy as sp
from flint import acb, acb_mat, arb, ctx

from wakeproof.derivations.theory import wake as theory
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.verification.references.quadrature import integrate
from wakeproof.verification.references.wake.joints import Joints

_I = acb(0, 1)
_RADIANS = 25  # to a panel on the axis, at first
_PHASE_PER_JOINT = 200  # radians along the axis that cost as much as one saddle point
_CANCELLED = 25  # e-folds by which a joint's waves may exceed their sum
# The rays of kx, and of k as it goes out and comes in, in tenths of π: each is one tenth clear of any singularity.
_ALONG, _OUT, _IN = 3, 4, -2.5
_COARSER = 2  # the way in is more than two tenths clear, so it takes longer steps


@cache
def _formula(name: str) -> Callable[..., Any]:
    """One of the formulas of `theory.wake`, for Arb's numbers."""
    (arguments, expr), pi, i = theory.FORMULAS[name], sp.Dummy(), sp.Dummy()
    expr = sp.sympify(expr).xreplace({sp.pi: pi, sp.I: i})
    function = sp.lambdify((*arguments, pi, i), expr, [{"sqrt": lambda x: x.sqrt()}])
    return lambda *values: function(*values, arb.pi(), _I)


@dataclass(frozen=True)
class PreciseWake:
    """Elevations over νBT/2, at u = 2x/L and νy ≥ 0. Built at one precision, and to be used at that precision."""

    along: Joints
    down: Joints
    kappa: arb
    beta: arb
    bits: int
    longest: float  # the longest wave that matters, in e-folds of 1/ν

    def free(self, u: arb, y: arb) -> arb:
        """The free waves of the part of the hull that is ahead of the point."""
        ahead, _ = self.along.cut(u)
        if not ahead.places:
            return arb(0)
        distances = [self.kappa * place for place in ahead.places]
        calm = 2 * max(float(abs(shift)) for shift in ahead.shifts.values()) + max(n for _, n in ahead.terms)
        turn, farthest, across = max(2, calm / float(self.kappa)), float(distances[-1]), float(y)
        if farthest**2 < _PHASE_PER_JOINT * len(distances) * across:
            turn = max(turn, farthest / (2 * across))
        count = math.ceil(turn * (farthest + across * turn) / _RADIANS)
        parts = [(self._waves(ahead, [y, -y]), [arb(turn) * n / count for n in range(count + 1)])]
        start, up, down = acb(turn), acb(0.2).exp_pi_i(), acb(-0.2).exp_pi_i()
        if y.is_zero():
            return integrate([*parts, self._leg(ahead, [y, y], distances[0], start, down)], self.bits).real
        parts.append(self._leg(ahead, [-y], distances[0], start, down))
        passed = [j for j, d in enumerate(distances) if float(d) <= across * (2 * turn + 1 / turn)]
        if passed:
            parts.append(self._leg(ahead.only(passed), [y], distances[passed[-1]], start, up))
        for j in range(len(passed), len(distances)):
            saddle = acb(_formula("divergent")(-distances[j], y).mid())
            corner, joint = (saddle - start) / 2, (ahead.only([j]), [y], distances[j])
            parts.append(self._leg(*joint, start, corner * (1 - _I), ends=True))
            parts.append(self._leg(*joint, saddle, -corner * (1 + _I), ends=True, sign=-1))
            parts.append(self._leg(*joint, saddle, up))
        return integrate(parts, self.bits).real

    def _waves(self, joints: Joints, sides: list[arb]) -> Callable[[Any], acb]:
        def integrand(t: Any) -> acb:
            kx, ky, k, amplitude = _formula("wave")(acb(t))
            kochin = sum(map(acb.__mul__, joints(-_I * self.kappa * kx), self.down(-self.beta * k)))
            return amplitude * kochin * sum((_I * ky * y).exp() for y in sides)

        return integrand

    def _leg(
        self,
        joints: Joints,
        sides: list[arb],
        distance: arb,
        start: acb,
        way: acb,
        ends: bool = False,
        sign: int = 1,
    ) -> tuple[Callable[[arb], acb], list[arb]]:
        """From `start` to `start + way` if it `ends`, or on for ever; but only until the slowest wave has died."""
        waves, e_folds = self._waves(joints, sides), self.bits * math.log(2)

        def decay(share: arb) -> float:
            return float(_formula("phase")(start + way * share, -distance, sides[0]).imag)

        share = (abs(start) / abs(way) / 4).mid()
        while decay(share) > 8 or (ends and share > 1):
            share /= 2
        edges = [arb(0), share]
        # Where nothing decays, the amplitude falls as 1/t² at least.
        last = arb(1) if ends else (abs(start) * arb(e_folds + _CANCELLED / 2).exp()).mid()
        while decay(edges[-1]) < e_folds + _CANCELLED and edges[-1] < last:
            edges.append(last.min(4 * edges[-1]).mid())
        return lambda share: sign * way * waves(start + way * share), edges

    @cached_property
    def _lattice(self) -> tuple[arb, range]:
        """The step in the logarithm, and the multiples of it that are nodes."""
        e_folds = self.bits * math.log(2)
        step = math.pi**2 / 5 / (e_folds + 3)
        shortest = e_folds + 5 + math.log(float(1 + 1 / self.kappa + 1 / self.beta))
        return arb(step), range(
            -2 * _COARSER * math.ceil(self.longest / step / 2 / _COARSER), int(shortest / step)
        )

    def _ray(self, tenths: float, every: int = 1, power: int = 1) -> list[acb]:
        step, multiples = self._lattice
        multiples = range(power * multiples.start, power * multiples.stop)
        return [(step * n + _I * arb.pi() * tenths / 10).exp() for n in multiples[::every]]

    @cached_property
    def _depths(self) -> tuple[Array, Array, Array]:
        """In order of size: each k, whether a rule of twice the step has it, and the weighted depth factors."""
        nodes = [
            (k, n % 2 == 0, [k * k * self._lattice[0] * every * sign * w for w in self.down(-self.beta * k)])
            for tenths, every, sign in ((_OUT, 1, 1), (_IN, _COARSER, -1))
            for n, k in enumerate(self._ray(tenths, every, 2))  # as far as the pole, at kx²
        ]
        k, is_even, depths = zip(*sorted(nodes, key=lambda node: float(abs(node[0]))), strict=True)
        return np.array(k), np.array(is_even), np.array(depths)

    def local(self, u: arb, y: arb) -> arb:
        (ahead, astern), kx, (k, is_even, depths) = (
            self.along.cut(u),
            np.array(self._ray(_ALONG)),
            self._depths,
        )
        if y > 0:
            # Shorter waves have died out on their way from the track.
            last = 1 + 2 * self.bits / float(y)
            kx, count = (
                kx[np.abs(kx.astype(complex)) < last],
                np.count_nonzero(np.abs(k.astype(complex)) < last),
            )
            k, is_even, depths = k[:count], is_even[:count], depths[:count]
        along = np.array(
            [
                sum(
                    sign * 2 * self._lattice[0] * a * np.array(part(-sign * _I * self.kappa * a))
                    for part, sign in ((astern, 1), (ahead, -1))
                    if part.places
                )
                for a in kx
            ]
        )
        terms = _kernel(
            kx.astype(complex)[:, None], k.astype(complex), float(y), np.sqrt, np.exp, theory.formula
        )
        rounded = along.astype(complex), depths.astype(complex).T
        sizes = np.abs(terms) * (np.abs(rounded[0]) @ np.abs(rounded[1]))
        terms *= rounded[0] @ rounded[1]
        mass, halved = sizes.sum() + 1e-300, abs(terms.sum() - 4 * terms[::2, is_even].sum())
        error = (
            10 * halved**2 / mass
            + mass * 2.0**-self.bits
            + 50 * (sizes[[0, -1]].sum() + sizes[:, [0, -1]].sum())
        )
        rows, columns = (
            _core(sizes.sum(axis=axis), mass * 2.0**-self.bits / (64 * EPSILON)) for axis in (1, 0)
        )
        terms[rows, columns] = sizes[rows, columns] = 0
        # Any cancellation in the hull's waves is worst for the longest.
        error += 16 * EPSILON * sizes.sum() + mass * max(
            float(ball.rad()) for ball in (*along[0], *depths[0])
        )
        with ctx.workprec(self.bits + 40):
            root, power = (np.frompyfunc(function, 1, 1) for function in (acb.sqrt, acb.exp))
            kernel = _kernel(+kx[rows, None], +k[columns], y, root, power, _formula).tolist()
            felt = (acb_mat(kernel) * acb_mat(depths[columns].tolist())).entries()
            return sum(map(acb.__mul__, felt, along[rows].ravel())).real + arb(terms.sum().real, error)


def _kernel(kx: Any, k: Any, y: Any, sqrt: Callable, exp: Callable, formula: Callable) -> Any:
    """The integrand without the hull, over k dk."""
    ky = 1j * sqrt(kx * kx - k * k)
    return formula("response")(kx, k) / ky * (exp(1j * ky * y) if y != 0 else 1)


def _core(sizes: Array, faint: float) -> slice:
    """What is left when no more than `faint` is taken from each end, and never the largest."""
    first, last = (int(np.searchsorted(np.cumsum(own), faint)) for own in (sizes, sizes[::-1]))
    return slice(min(first, int(sizes.argmax())), max(len(sizes) - last, int(sizes.argmax()) + 1))
