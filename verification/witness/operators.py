"""Integrals, sums, limits and derivatives by mpmath's own methods. A program gets the source of those it calls.

Each has several methods, since any one can be confidently wrong. The last looks only for signs of divergence.
"""

from itertools import pairwise
from typing import Any

from mpmath import mp

from wakeproof.verification.witness.functions import real, whole


class Divergent(ArithmeticError):
    """The numbers show no sign of settling."""


def zeros(g: Any, a: Any, b: Any) -> list[Any]:
    """Where the real part of g changes sign between a and b."""
    if mp.isinf(a) or mp.isinf(b):
        start = a if mp.isfinite(a) else b if mp.isfinite(b) else 0
        grid = sorted(start + sense * mp.mpf(1.37) ** (k + 0.1) for k in range(-45, 45) for sense in (1, -1))
    else:
        grid = [a + (b - a) * (k + mp.mpf(0.013)) / 60.026 for k in range(61)]
    values = [(x, mp.re(g(x))) for x in grid if a < x < b]
    brackets = [(x, y) for (x, here), (y, there) in pairwise(values) if here * there < 0]
    return [
        mp.findroot(lambda x: mp.re(g(x)), ends, solver="illinois", verify=False, maxsteps=200)
        for ends in brackets
    ]


def solution(gap: Any, allows: Any, branch: int) -> Any:
    """A zero that meets the condition, counted outward from the origin."""
    found = [x for x in zeros(gap, -mp.inf, mp.inf) if allows(x) and abs(gap(x)) < abs(gap(x * 1.001)) / 1e6]
    return sorted(found, key=lambda x: abs(x) * (1 - mp.sign(x) * 1e-9))[branch]


def integral(f: Any, a: Any, b: Any, method: int, kinks: Any = (), phase: Any = None, poles: Any = ()) -> Any:
    """It is cut where each of `kinks` or `poles` vanishes, with a principal value at the poles."""
    if mp.isinf(mp.im(a)) or mp.isinf(mp.im(b)):
        return mp.j * integral(lambda y: f(mp.mpc(mp.re(a), y)), mp.im(a), mp.im(b), method)
    if mp.im(a) or mp.im(b):
        if mp.isfinite(a) and mp.isfinite(b):
            return (b - a) * integral(lambda s: f(a + (b - a) * s), 0, 1, method)
        start, a, b = (a, 0, b) if mp.isfinite(a) else (b, a, 0)
        return integral(lambda s: f(start + s), a, b, method, phase=phase and (lambda s: phase(start + s)))
    a, b = mp.re(a), mp.re(b)
    if a >= b:
        return -integral(f, b, a, method, kinks, phase, poles) if a > b else mp.zero
    if method == 1:
        f = mp.extraprec(2 * mp.prec)(f)  # for an integrand that cancels at an end
    at_poles = {x for g in poles for x in zeros(g, a, b)}
    cuts = sorted({a, b, *at_poles, *[x for g in kinks for x in zeros(g, a, b)], *[mp.zero] * (a < 0 < b)})
    if method == 3:
        for x, y in pairwise(cuts):
            watch_end(f, x, y, x in at_poles)
            watch_end(f, y, x, y in at_poles)
    reach = min(1, *[y - x for x, y in pairwise(cuts)]) / 3
    total = mp.fsum(
        settled_quad(lambda t, x=x: f(x + t) + f(x - t), mp.linspace(0, reach, 2 + method), "gauss-legendre")
        for x in at_poles
    )
    for x, y in pairwise(cuts):
        x, y = x + reach * (x in at_poles), y - reach * (y in at_poles)
        if mp.isinf(x):
            total += tail(lambda s: f(-s), -y, method, phase and (lambda s: phase(-s)))
        elif mp.isinf(y):
            total += tail(f, x, method, phase)
        else:
            total += settled_quad(f, mp.linspace(x, y, (2, 6, 24, 3)[method]))
    return total


def settled_quad(f: Any, points: Any, rule: str = "tanh-sinh") -> Any:
    value, error = mp.quad(f, points, method=rule, error=True)
    if not error <= mp.eps**0.5 * max(1, abs(value)):
        raise mp.NoConvergence("the quadrature does not converge")
    return value


def tail(f: Any, a: Any, method: int, phase: Any) -> Any:
    for far in (2**k + 0.1 for k in range(11)):
        # What dies as exp(-exp(x)) does cannot be computed far out, and need not be.
        if 0 < abs(f(a + far)) < mp.eps**100 * abs(f(a + far / 2)) < mp.eps**101 * abs(f(a + 0.1)):
            return settled_quad(f, mp.linspace(a, a + far, (9, 17, 33, 5)[method]))
    if phase is None or method == 0 or abs(f(a + 1000.1)) < mp.eps**2 * abs(f(a + 1.1)):
        steps = ([1], [0.5, 2, 8, 32], [0.1, 0.3, *range(1, 30), 60], [3])[method]
        return settled_quad(f, [a, *[a + step for step in steps], mp.inf])
    # From one half turn of the phase to the next, with the series of those pieces extrapolated.
    start = next(a + 2**k for k in range(9) if abs(phase(a + 2**k + 0.1)) > abs(phase(a + 2**k)))
    marks, stride = [start], 2 * mp.pi if method == 2 else mp.pi

    def piece(k: Any) -> Any:
        while len(marks) < k + 2:
            target = abs(phase(marks[-1])) + stride
            marks.append(
                mp.findroot(lambda x, to=target: abs(phase(x)) - to, (marks[-1] + 0.5, marks[-1] + 1))
            )
        with mp.workdps(digits):
            return mp.quad(f, marks[int(k) : int(k) + 2], method="gauss-legendre")

    digits = mp.dps + 10
    return settled_quad(f, mp.linspace(a, start, 5)) + mp.nsum(piece, [0, mp.inf], tol=mp.eps**0.85)


def watch_end(f: Any, end: Any, other: Any, is_pole: bool) -> None:
    """An integral diverges where distance times integrand keeps its size, or where an endless wave does."""
    with mp.workdps(mp.dps + 60):
        sense = mp.sign(other - end) if mp.isfinite(end) else mp.sign(end)
        distances = [mp.mpf(10) ** (k if mp.isinf(end) else -k) for k in (3, 6, 12)]
        start = end if mp.isfinite(end) else 0
        rows = [[f(start + sense * t * 1.1**j) for j in range(8)] for t in distances]
        if is_pole:
            rows = [[f(start + t) + f(start - t)] for t in distances]
        weights = [t * abs(mp.fsum(row)) for t, row in zip(distances, rows, strict=True)]
        is_one_way = all(abs(mp.fsum(row)) > 0.9 * mp.fsum(row, absolute=True) for row in rows)
        heights = [max(map(abs, row)) for row in rows]
    if (is_one_way and weights[2] > 0.999 * weights[1] > 0) or (
        mp.isinf(end) and heights[2] > heights[0] / 2
    ):
        raise Divergent(f"the integral diverges at {mp.nstr(end)}")


def series(f: Any, a: Any, b: Any, method: int) -> Any:
    if mp.isinf(a):
        first = 1 if mp.isinf(b) else -b
        return series(lambda n: f(-n), first, mp.inf, method) + (
            series(f, 0, b, method) if mp.isinf(b) else 0
        )
    if not mp.isinf(b):
        a, b = whole(a), whole(b)
        if abs(b - a) > 10**6:
            raise mp.NoConvergence("the sum is too long")
        return mp.fsum(f(mp.mpf(n)) for n in range(a, b + 1)) - mp.fsum(f(mp.mpf(n)) for n in range(b + 1, a))
    if method == 3:
        rows = [[f(mp.mpf(n + j)) for j in range(6)] for n in (10**3, 10**6)]
        near, far = (mp.fsum(row, absolute=True) for row in rows)
        if far > near / 2 or (abs(mp.fsum(rows[1])) > 0.9 * far and far > 0.99e-3 * near):
            raise Divergent("the series diverges")
    terms = [f(mp.mpf(n)) for n in range(whole(a), whole(a) + (30, 40, 400, 30)[method])]
    if mp.fsum(terms[-12:], absolute=True) < mp.eps * abs(mp.fsum(terms)):
        return mp.fsum(terms)
    if method == 1:
        return mp.fsum(terms) + mp.sumem(f, [whole(a) + len(terms), mp.inf])
    return mp.nsum(f, [whole(a), mp.inf], method="r+s+l" if method == 2 else "r+s", strict=True)


def product(f: Any, a: Any, b: Any, method: int) -> Any:
    if mp.isinf(a) or mp.isinf(b):
        return mp.exp(series(lambda n: mp.log(f(n)), a, b, method))
    a, b = whole(a), whole(b)
    return mp.fprod(f(mp.mpf(n)) for n in range(a, b + 1)) / mp.fprod(f(mp.mpf(n)) for n in range(b + 1, a))


def limit(f: Any, point: Any, senses: Any, method: int, through_integers: bool = False) -> Any:
    found = []
    for sense in senses:

        def approach(n: Any, sense: int = sense) -> Any:
            return f(mp.sign(point) * n if mp.isinf(point) else point + sense / n)

        if method in (1, 2):
            found.append(mp.limit(approach, mp.inf, exp=method == 2, strict=True))
            continue
        with mp.workdps(12 * mp.dps):
            digits, share = mp.dps // 12, 1 if through_integers else mp.sqrt(2)
            values = [approach(mp.mpf(10) ** (k * digits // 2) + k * share) for k in range(2, 8)]
        if abs(values[-1] - values[-2]) > mp.eps**0.75 * max(1, abs(values[-1])):
            early, late = (max(abs(x - y) for x in part for y in part) for part in (values[:4], values[2:]))
            raise (Divergent if late > early / 2 else mp.NoConvergence)("there is no limit")
        found.append(+values[-1])
    if abs(found[0] - found[-1]) > mp.sqrt(mp.eps) * max(1, abs(found[0])):
        raise Divergent("the limits from the two sides differ")
    return found[0]


def derivative(f: Any, x: Any, order: Any, method: int) -> Any:
    value = mp.diff(f, x, whole(real(order)), direction=(0, 1, -1, 0)[method])
    if (
        method == 3
        and mp.im(x)
        and abs(mp.diff(f, x, whole(order), direction=mp.j) - value) > 1e-6 * (1 + abs(value))
    ):
        raise Divergent("there is no complex derivative")
    return value
