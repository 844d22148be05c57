"""A pressure's spectrum in numbers: where it matters, and whether the elevation converges at all.

A typed spectrum may cancel or overflow in double precision, as (sin k - k cos k)/k³ does. So it is sampled with
as many digits as it needs, and the solver reads it from panels.
"""

import math
from functools import lru_cache
from typing import Any

import mpmath
import numpy as np
import sympy as sp

from wakeproof.derivations.errors import InputError, Refusal
from wakeproof.derivations.formulas.size_limits import working_on
from wakeproof.derivations.theory.pressure.elevation import formula, k
from wakeproof.derivations.theory.pressure.spectra import edges, require_no_pole
from wakeproof.numeric.formulas import in_doubles
from wakeproof.numeric.quadrature import Array

OCTAVES = 130  # of k, to each side of 1
_PER_OCTAVE = 4
_FINE_OCTAVES = 16  # are scanned closely, to each side of the spectrum's bulk
_FINER = 8
_DIES_WITHIN = 40  # octaves of nothing, after which the scan looks no further
# What mpmath lacks under SymPy's name. Its own bernoulli would round the order.
_LACKING = {
    "jn": lambda n, x: mpmath.sqrt(mpmath.pi / 2) / mpmath.sqrt(x) * mpmath.besselj(n + 0.5, x),
    "yn": lambda n, x: mpmath.sqrt(mpmath.pi / 2) / mpmath.sqrt(x) * mpmath.bessely(n + 0.5, x),
    "airyaiprime": lambda x: mpmath.airyai(x, derivative=1),
    "airybiprime": lambda x: mpmath.airybi(x, derivative=1),
    "bernoulli": lambda n, x=1: -n * mpmath.zeta(mpmath.fsub(1, n, exact=True), x) if n else mpmath.mpf(1),
}


def height(omega: Array, g: float, time: float) -> Array:
    """A bound on the elevation's integrand over |ψ|, for any motion."""
    return np.abs(formula("weight")(omega, g)) * time * np.minimum(1, omega * time / 2)


class Load:
    def __init__(self, spectrum: sp.Expr, what: str) -> None:
        self.what = what
        self._precise = sp.lambdify(k, spectrum, [_LACKING, "mpmath"], cse=not spectrum.has(sp.Piecewise))
        self._may_cancel = spectrum.has(sp.Add)
        self._is_plain = _is_plain(spectrum)
        self._plain = in_doubles([k], spectrum, what)
        require_no_pole(spectrum)
        self.scan, self.sizes = self._scanned()
        found = edges(spectrum)
        self.reach = found[1] if found else math.inf
        self.edges = [
            (in_doubles([k], edge.amplitude, what, ["numpy"]), float(edge.place), float(edge.width))
            for edge in (found[0] if found else ())
        ]
        if any(width < 0 for *_, width in self.edges):
            raise InputError(f"the integral diverges: {what} grows exponentially with k")

    def __call__(self, wavenumbers: Array) -> Array:
        if self._is_plain:
            with np.errstate(all="ignore"):
                values = self._plain(wavenumbers) + 0j * wavenumbers
            if np.isfinite(values).all():
                return values
        return np.array([self._at(x) for x in wavenumbers.ravel().tolist()]).reshape(wavenumbers.shape)

    def quickly(self, wavenumbers: Array) -> Array:
        """To about twelve digits: double precision serves where extended precision bears it out."""
        try:
            with np.errstate(all="ignore"):
                values, longer = (
                    self._plain(wavenumbers.astype(kind)) + 0j for kind in (float, np.longdouble)
                )
                sure = np.abs(values - longer) <= 1e-12 * np.abs(longer)
        except InputError:
            return self(wavenumbers)
        sure &= (values != 0) | (wavenumbers > self.scan[np.flatnonzero(self.sizes)[-1]])
        values[~sure] = self(wavenumbers[~sure])
        return values

    def shares(self, g: float, time: float) -> Array:
        """A bound on the elevation's integral between each two wave numbers of the scan."""
        omega = np.sqrt(g * self.scan)
        heights = height(omega, g, time) * self.sizes
        return 2 * np.maximum(heights[1:], heights[:-1]) * np.diff(omega)

    def _at(self, wavenumber: float) -> complex:
        bits, before = 70 + 2 * abs(math.frexp(wavenumber)[1]) * self._may_cancel, None
        while True:
            with mpmath.workprec(bits):
                value = self._exactly(wavenumber)
                # A divisor may have cancelled, as in csch(k) for a tiny k.
                if mpmath.isinf(value) and bits > 2000:
                    raise InputError(
                        f"the integral diverges: {self.what} is infinite at k = {wavenumber:.6g}"
                    )
                if mpmath.isinf(value):
                    value = None
                elif before is not None and (abs(value - before) <= abs(value) / 2**60 or bits > 20_000):
                    return complex(value)
            bits, before = 2 * bits, value

    def _exactly(self, wavenumber: float) -> Any:
        try:
            value = mpmath.mpmathify(self._precise(mpmath.mpf(wavenumber)))
        except ZeroDivisionError:
            value = mpmath.inf
        except NameError as error:
            raise Refusal(f"{self.what} cannot be computed: mpmath has no {error.name}") from None
        except MemoryError:
            raise
        except Exception:  # mpmath has no one kind for an argument that it cannot take
            value = mpmath.nan
        if mpmath.isnan(value):
            raise Refusal(f"{self.what} has no value at k = {wavenumber:.6g}")
        return value

    def _scanned(self) -> tuple[Array, Array]:
        """|ψ| from the least wave number upward. The offset keeps the samples off round numbers."""
        scan = 2.0 ** (np.arange(-OCTAVES, OCTAVES, 1 / _PER_OCTAVE) + 0.01).reshape(-1, _PER_OCTAVE)
        sizes: Array = np.zeros(scan.shape)
        for index, row in enumerate(scan):
            sizes[index] = np.abs(self(row))
            if not sizes[index].max() < 1e200:
                where = "as k → 0" if row[0] < 1e-20 else "with k"
                raise InputError(
                    f"the integral diverges: {self.what} grows without bound {where}, or passes 1e200"
                )
            if index > OCTAVES and sizes.any() and not sizes[index - _DIES_WITHIN : index + 1].any():
                break
        if not sizes.any():
            raise Refusal(f"{self.what} is zero wherever it was sampled")
        if sizes[-8:].max() > 0.9 * sizes[-24:-16].max():
            raise InputError(f"the integral diverges: {self.what} does not die away as k → ∞")
        if (low := sizes * scan**2)[:8].max() > 0.9 * low[16:24].max():
            raise InputError(f"the integral diverges: {self.what} grows as 1/k², or faster, as k → 0")
        scan, sizes = scan.ravel(), sizes.ravel()
        if self._is_plain:
            return scan, sizes
        bulk = np.log2(scan[np.argmax(sizes * np.minimum(scan, 1 / scan) ** 0.5)])
        more = 2.0 ** (bulk + 0.003 + np.arange(-_FINE_OCTAVES, _FINE_OCTAVES, 1 / (_FINER * _PER_OCTAVE)))
        scan, sizes = np.concatenate([scan, more]), np.concatenate([sizes, np.abs(self(more))])
        return np.sort(scan), sizes[np.argsort(scan)]


def _is_plain(spectrum: sp.Expr) -> bool:
    """A product of powers of k and of exponentials of such, which cannot cancel or hide a narrow peak."""
    return not spectrum.has(sp.Add) and all(isinstance(f, sp.exp) for f in spectrum.atoms(sp.Function))


@lru_cache(maxsize=16)
def load_of(spectrum: sp.Expr, what: str = "the spectrum") -> Load:
    with working_on(what):
        return Load(spectrum, what)
