"""The elevation of deep water round a thin ship in steady motion. Lengths are in units of 1/ν = c²/g.

With x forward and H the Kochin function, ζ = ν ∬ H̄(kx, k) response(kx, k) exp(i kx x + i ky y) dkx dky, where
k² = kx² + ky². The path in kx passes above the poles, so that there are no waves ahead. Behind a source it picks
up their residues, which are the free waves. They are counted by t = tan θ, where θ is their angle to the course.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import sympy as sp

kx, k = sp.symbols("kx k", positive=True)
t, x, y = sp.symbols("t x y", real=True)

_dispersion = kx**2 - k
RESPONSE = -2 * sp.I * kx / _dispersion / (2 * sp.pi) ** 2

_secant = sp.sqrt(1 + t**2)
WAVE = {kx: _secant, k: _secant**2}
KY = t * _secant
# The poles at ±kx give conjugate terms. The residue is taken at a fixed ky, where ∂k/∂kx = kx/k.
_slope = _dispersion.diff(kx) + _dispersion.diff(k) * kx / k
PER_KY = sp.cancel(2 * (-2 * sp.pi * sp.I) * RESPONSE * _dispersion / _slope)
# The free waves are ν Re ∫ H̄ AMPLITUDE exp(i PHASE) dt, over all t.
AMPLITUDE = sp.simplify(PER_KY.subs(WAVE) * KY.diff(t))
PHASE = WAVE[kx] * x + KY * y

# For x < 0 < y inside Kelvin's wedge: the transverse waves, then the divergent ones.
STATIONARY = sorted(
    sp.solve(sp.numer(sp.together(PHASE.diff(t))), t), key=lambda root: root.subs({x: -3, y: 1})
)

FORMULAS: dict[str, tuple[tuple[sp.Symbol, ...], Any]] = {
    "response": ((kx, k), RESPONSE),
    "wave": ((t,), (WAVE[kx], KY, WAVE[k], AMPLITUDE)),
    "phase": ((t, x, y), PHASE),
    "curvature": ((t, x, y), sp.factor(PHASE.diff(t, 2))),
    "divergent": ((x, y), STATIONARY[1]),
}


@cache
def formula(name: str) -> Callable[..., Any]:
    """One of FORMULAS as a function of arrays."""
    return sp.lambdify(*FORMULAS[name], "numpy", cse=True)
