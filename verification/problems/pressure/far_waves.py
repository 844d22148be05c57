"""The approximations that stand beside the exact elevation: the paper's three parts, and the corrected form."""

from dataclasses import dataclass

import numpy as np
import sympy as sp
from flint import arb

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.pressure.elevation import k, t
from wakeproof.derivations.theory.pressure.far_waves import Setting
from wakeproof.numeric.pressure.load import load_of
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.verification.references.pressure.formulas import number

PARTS, CORRECTED = ("y1", "y2", "y3", "paper"), ("corrected",)
_x, _c, _f, _g = sp.symbols("x c f g", real=True)
_psi = sp.Function("psi")
_SHAKY = 1e-6  # a value that rounding moves by this share is at a singularity


def _formulas() -> dict[str, sp.Expr]:
    setting = Setting(_psi, _g, _c, _f, _x, t)
    parts = setting.parts()
    return dict(zip(PARTS + CORRECTED, (*parts, sp.Add(*parts), setting.corrected()), strict=True))


@dataclass(frozen=True)
class FarWaves:
    """Each is a density times an elevation, for a load of one."""

    spectrum: sp.Expr
    g: sp.Expr
    speed: sp.Expr
    acceleration: sp.Expr

    @classmethod
    def of(cls, spectrum: sp.Expr, position: sp.Expr, g: sp.Expr) -> "FarWaves":
        if not position.is_polynomial(t) or position.diff(t, 3).expand() != 0 or position.subs(t, 0) != 0:
            raise InputError("the approximations are for a uniform acceleration from x = 0")
        load = load_of(spectrum)
        values = load(load.scan[np.argsort(load.sizes * np.sqrt(load.scan))[-24:]])
        if np.abs(values.imag).max() > 1e-13 * np.abs(values).max():
            raise InputError("the approximations are for a symmetrical pressure, whose spectrum is real")
        return cls(spectrum, g, position.diff(t).subs(t, 0), position.diff(t, 2).expand())

    def _exists(self, name: str) -> bool:
        return name not in ("y3", "paper") or bool(self.acceleration > 0)

    def fast(self, name: str, x: Array, times: Array, scale: float) -> Array:
        """NaN where the formula is undefined. `scale` is the size of the true waves."""
        if not self._exists(name):
            return np.full(len(x), np.nan)
        function = sp.lambdify((_x, t, _c, _f, _g), _formulas()[name], [{"psi": self._spectrum}, "numpy"])
        fixed = [np.float64(value) for value in (self.speed, self.acceleration, self.g)]
        with np.errstate(all="ignore"):
            values, moved, *beside = (
                function(x * (1 + nudge), times, *fixed) for nudge in (0, 16 * EPSILON, -1e-9, 1e-9)
            )
            sure = np.abs(values - moved) <= _SHAKY * (np.abs(values) + scale)
            # Where the spectrum is tiny, a pole that rounding has just missed is small, but towers over its sides.
            sure &= ~(np.abs(values) > 1000 * np.abs(beside).max(0))
        return np.where(sure & np.isfinite(values), values, np.nan)

    def _spectrum(self, wavenumbers: Array) -> Array:
        values, known = np.full(wavenumbers.shape, np.nan), np.isfinite(wavenumbers)
        distinct, where = np.unique(np.maximum(wavenumbers[known], 1e-60), return_inverse=True)
        values[known] = load_of(self.spectrum).quickly(distinct).real[where]
        return values

    def precise(self, name: str, x: sp.Expr, time: sp.Expr, bits: int) -> arb | None:
        """None where the formula is undefined."""
        point = {_x: x, t: time, _c: self.speed, _f: self.acceleration, _g: self.g}
        try:
            expr = _formulas()[name].xreplace(point) if self._exists(name) else sp.nan
        except TypeError:  # a condition that compares something undefined
            return None
        if expr.has(sp.nan, sp.zoo):
            return None
        value = number(expr.replace(_psi, sp.Lambda(k, self.spectrum)), bits)
        return value.real if value.is_finite() else None
