"""The free-wave spectrum of a thin ship: the integrand of Michell's integral, by angle."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np
from flint import acb, arb

from wakeproof.derivations.errors import InputError
from wakeproof.numeric.hull.table_kochin import TableKochin
from wakeproof.numeric.michell.formulas import formula
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.numeric.quantities import Values, as_text
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.problems.michell.steady import Steady
from wakeproof.verification.references.michell import straight as precise

MAX_SPECTRUM_ROWS = 1_000_000


@dataclass(frozen=True)
class Spectrum:
    steady: Steady
    angles: Values

    main: ClassVar[str] = "spectrum"
    keys: ClassVar[tuple[str, ...]] = ("froude", "speed", "angle")

    def __post_init__(self) -> None:
        if np.abs(self.angles.array).max() >= 90:
            raise InputError(
                f"an angle must be less than 90 degrees in size, not {np.abs(self.angles.array).max():g}"
            )
        if len(self) > MAX_SPECTRUM_ROWS:
            raise InputError(f"the spectrum would have {len(self)} rows; the limit is {MAX_SPECTRUM_ROWS}")

    def __len__(self) -> int:
        return len(self.steady) * len(self.angles)

    def inputs(self) -> dict[str, Any]:
        return self.steady.inputs()

    def fast(self, tolerance: float) -> dict[str, Array]:
        hull = self.steady.hull
        froude, speed = (np.repeat(values, len(self.angles)) for values in self.steady.speeds())
        degrees = np.tile(self.angles.array, len(self.steady))
        angle, nu = np.radians(degrees), 1 / (float(hull.length) * froude**2)
        kappa, beta, size = self.steady.scales(nu)
        secant, kochin, misfit = 1 / np.cos(angle), hull.shape.kochin, hull.shape.fit.misfit
        a, b = kappa * secant, beta * secant**2
        parts = range(0, len(a), 4096)
        height = np.concatenate([np.abs(kochin(a[i : i + 4096], b[i : i + 4096])) for i in parts])
        # Rounding moves the phase a, and more so where the secant is steep.
        slip = (
            EPSILON
            * (40 + 4 * a * secant)
            * (height + kochin.size * np.minimum(a, 4) / np.maximum(b, not kochin.bottomless))
        )
        slip += (a * misfit.mean + misfit.stern) / np.maximum(b, not kochin.bottomless)
        if isinstance(kochin, TableKochin):
            slip += (kochin.lost + 4 * EPSILON * kochin.size * a) / (1 + b)
        weight = float(self.steady.rho * self.steady.g)
        spectrum, upper = (formula("spectrum")(angle, nu, weight, size * h) for h in (height, height + slip))
        amplitude = formula("amplitude")(angle, nu, size * height)
        return {
            "froude": froude,
            "speed": speed,
            "angle": degrees,
            "spectrum": spectrum,
            "amplitude": amplitude,
            "error": upper - spectrum,
        }

    def scale(self, columns: Mapping[str, Array]) -> Array:
        """The peak of each speed's spectrum, since it has zeros."""
        return np.repeat(columns["spectrum"].reshape(len(self.steady), -1).max(axis=1), len(self.angles))

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        steady = self.steady
        fit = steady.precise_fit(bits)
        for row in rows:
            index, place = divmod(row, len(self.angles))
            nu, turn = steady.wavenumber(index), self.angles[place] / 180

            def height(nu: Fraction = nu, turn: Fraction = turn) -> acb:
                kappa, beta, _ = steady.scales(ball(nu), ball)
                secant = 1 / ball(turn).cos_pi()
                return steady.precise_kochin(fit)(acb(kappa * secant), acb(beta * secant**2))

            value = precise.with_enough_bits(height, bits)
            with precision(bits + 64):
                kappa, beta, size = steady.scales(ball(nu), ball)
                angle = ball(turn) * arb.pi()
                slip = (
                    (kappa / angle.cos() * fit.misfit.mean + fit.misfit.stern) * 2 / beta
                    if any(fit.misfit)
                    else 0
                )
                modulus = size * (abs(value) + arb(0, arb(slip).abs_upper()))
                found = steady.precise_keys(index) | {
                    "angle": as_text(self.angles[place]),
                    "spectrum": precise.precise_formula("spectrum")(
                        angle, ball(nu), ball(steady.rho * steady.g), modulus
                    ),
                    "amplitude": precise.precise_formula("amplitude")(angle, ball(nu), modulus),
                }
            yield found
