"""What the solvers' `--script` shares: a short mpmath program, written from the formulas in `derivations`."""

from collections.abc import Iterable
from fractions import Fraction

import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.quantities import as_text
from wakeproof.verification.witness.program import Unwritable, Writer, with_helpers

MAX_SCRIPT_ROWS = 1000

ADAPTIVE = '''\
def adaptive(f, edges):
    """Gauss's rule, halving each piece until its two halves agree with it."""

    def rule(a, b):
        return (b - a) / 2 * mp.fsum(w * f((a + b + (b - a) * x) / 2) for x, w in GAUSS)

    pieces, total = [(a, b, rule(a, b)) for a, b in zip(edges, edges[1:])], 0
    tolerance = mp.fsum(abs(whole) for _, _, whole in pieces) / 10 ** (mp.dps - 10)
    while pieces:
        a, b, whole = pieces.pop()
        halves = [(c, d, rule(c, d)) for c, d in ((a, (a + b) / 2), ((a + b) / 2, b))]
        if abs(halves[0][2] + halves[1][2] - whole) > tolerance:
            pieces += halves
        else:
            total += halves[0][2] + halves[1][2]
    return total


GAUSS = GaussLegendre(mp).get_nodes(-1, 1, 3, mp.prec)
'''


def code(expr: sp.Basic) -> str:
    try:
        return Writer(0)(sp.sympify(expr))
    except Unwritable as what:
        raise InputError(f"no script can be written, since mpmath has no way to compute {what}") from None


def number(value: Fraction) -> str:
    return f'mp.mpf("{as_text(value)}")'


def listed(values: Iterable[Fraction]) -> str:
    return "[" + ", ".join(f'"{as_text(value)}"' for value in values) + "]"


def require_few(rows: int) -> None:
    if rows > MAX_SCRIPT_ROWS:
        raise InputError(f"a script takes at most {MAX_SCRIPT_ROWS} rows, not {rows}")


def program(title: str, *parts: str) -> str:
    needs_gauss = "from mpmath.calculus.quadrature import GaussLegendre\n\n" * (ADAPTIVE in parts)
    body = "\n\n\n".join([f"{needs_gauss}mp.dps = 20", *[part.strip() for part in parts]])
    text = with_helpers(body).replace("mp\n\n\nfrom mpmath.calc", "mp\nfrom mpmath.calc")
    advice = "It needs mpmath alone, and prints CSV. Raise mp.dps to see that the values stay."
    return f'"""{title}\n\n{advice}\n"""\n\n{text}'
