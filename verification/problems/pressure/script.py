"""The surface under one moving pressure, as an mpmath program: the waves of all its past impulses, added."""

import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.branches import branches
from wakeproof.derivations.theory.pressure.elevation import FORMULAS, k, kummer, t
from wakeproof.derivations.theory.pressure.spectra import powers_of
from wakeproof.numeric.pressure.load import load_of
from wakeproof.verification.problems.pressure.history import Pressure
from wakeproof.verification.problems.scripts import ADAPTIVE, code, listed, number, program, require_few

_NEGLIGIBLE = 1e-15
_MOST_RADIANS = 2e4  # of the phase, over the spectrum
_AGE, _DISTANCE, _GRAVITY, _FREQUENCY = sp.symbols("age distance g omega", positive=True)


def script(problem: Pressure) -> str:
    require_few(len(problem))
    times, places = ([own[row] for row in range(len(own))] for own in (problem.times, problem.x))
    last = sp.Rational(max(times))
    kinks = [branch.start for branch in branches(problem.position, t, sp.S.Zero, last)[1:]] if last else []
    sizes = {"load": problem.load, "g": problem.g, "rho": problem.rho}
    return program(
        "The surface of deep water under a moving pressure, in two dimensions (Bhattacharyya, 1956).",
        "\n".join(f"{name} = {number(value)}" for name, value in sizes.items()),
        f"def position(t):\n    return {code(problem.position)}",
        ADAPTIVE,
        f'''
def wave(age, distance):
    """The density times the elevation, so long after a unit impulse and so far from it."""
{_wave(problem)}
''',
        f"""
def elevation(t, x):
    edges = sorted({{*mp.linspace(0, t, 9), *[kink for kink in {code(sp.Tuple(*kinks))} if kink < t]}})
    return load / rho * adaptive(lambda then: wave(t - then, x - position(then)), edges)
""",
        f"""
print("t,x,elevation")
for t in {listed(times)}:
    for x in {listed(places)}:
        print(t, x, mp.nstr(elevation(mp.mpf(t), mp.mpf(x)), mp.dps - 10), sep=",")
""",
    )


def _wave(problem: Pressure) -> str:
    if terms := powers_of(problem.spectrum):
        arguments, impulse = FORMULAS["impulse"]
        impulse = impulse.replace(kummer, lambda a, b, z: sp.hyper([a], [b], z))
        given = [(factor, (_AGE, rate - sp.I * _DISTANCE, power, _GRAVITY)) for factor, power, rate in terms]
        waves = [factor * impulse.xreplace(dict(zip(arguments, own, strict=True))) for factor, own in given]
        return f"    return mp.re({code(sp.Add(*waves))})"
    load = load_of(problem.spectrum)
    heights = load.sizes * load.scan**1.5
    cut = 1.2 * float(load.scan[np.flatnonzero(heights > _NEGLIGIBLE * heights.max())[-1]])
    if (
        cut * np.abs(problem.x.array).max(initial=1) + (cut * problem.g) ** 0.5 * problem.times.array.max()
        > _MOST_RADIANS
    ):
        raise InputError(
            "this spectrum dies away too slowly for a short script; --digits gives its true values"
        )
    arguments, weight = FORMULAS["weight"]
    weight = weight.xreplace(dict(zip(arguments, (_FREQUENCY, _GRAVITY), strict=True)))
    integrand = weight * problem.spectrum * sp.exp(sp.I * k * _DISTANCE) * sp.sin(_FREQUENCY * _AGE)
    return f"""
    def integrand(omega):
        k = omega**2 / g
        with mp.extradps(20):
            return mp.re({code(integrand)})

    return adaptive(integrand, mp.linspace(0, mp.sqrt(g * {cut:.3g}), 4))  # beyond it the spectrum is negligible"""
