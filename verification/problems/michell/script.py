"""Michell's integral for one hull, as an mpmath program."""

import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.kochin import kochin_parts
from wakeproof.derivations.theory.michell import michell_integrand
from wakeproof.numeric.hull.hull import Shape
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.problems.scripts import ADAPTIVE, code, listed, number, program, require_few


def script(problem: Steady) -> str:
    hull = problem.hull
    if not isinstance(hull.shape, Shape) or hull.shape.formula.surface is None:
        raise InputError(
            "a script needs a hull whose Kochin function has a closed form, as `coefficients kochin` does"
        )
    require_few(len(problem))
    L, B, T, g, rho, nu, secant, H = sp.symbols("L B T g rho nu secant H", positive=True)
    real, imag = kochin_parts(hull.shape.formula.surface, L, B, sp.oo if hull.draught is None else T)
    depths = [float(top) for top, _ in hull.shape.formula.layers[1:]] + [1]
    smooth = "8" + ("" if hull.draught is None else f", mp.sqrt(mp.dps / (nu * T * {min(depths):.3g}))")
    sizes = {L: hull.length, B: hull.beam, T: hull.draught, g: problem.g, rho: problem.rho}
    speed = "mp.mpf(given)" + " * mp.sqrt(g * L)" * (problem.by == "froude")
    return program(
        "The steady wave resistance of a thin ship, by Michell's integral.",
        "\n".join(f"{name} = {number(value)}" for name, value in sizes.items() if value),
        f'''
def kochin(kx, k):
    """The modulus of the hull's Kochin function. Its closed form cancels for long waves."""
    with mp.extradps(40):
        return mp.hypot({code(real)}, {code(imag)})
''',
        ADAPTIVE,
        f"""
def resistance(nu):
    def integrand(secant):
        H = kochin(nu * secant, nu * secant**2)
        return {code(michell_integrand(H**2, secant, nu, rho * g))}

    # Far out, the integral up to a whole number of the bow's and stern's beats is a series in 1/secant.
    period = 2 * mp.pi / (nu * L)
    far = max(3 * period, {smooth})
    count = 1 + int(far / period / 4)
    edges = [far + j * period for j in range(10 * count + 1)]
    ends = edges[::count]
    sums = [adaptive(lambda t: integrand(mp.cosh(t)) * mp.sinh(t), mp.linspace(0, mp.acosh(far), 9 + 4 * count))]
    for j in range(10):
        sums.append(sums[-1] + adaptive(integrand, edges[j * count : (j + 1) * count + 1]))
    return mp.fsum(total * mp.fprod(x / (x - y) for y in ends if y != x) for x, total in zip(ends, sums))
""",
        f"""
print("{problem.by},resistance")
for given in {listed(problem.given[row] for row in range(len(problem)))}:
    speed = {speed}
    print(given, mp.nstr(resistance(g / speed**2), mp.dps - 10), sep=",")
""",
    )
