"""The free waves over a floor and of several hulls: by angle, or between walls by mode."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral
from typing import Any, ClassVar

import numpy as np
from flint import acb, arb

from wakeproof.derivations.errors import InputError, brief
from wakeproof.derivations.theory.tank import formula
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.michell.steady_waves import SteadyWaves, Waves
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.numeric.quantities import Values, as_text
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.problems.michell.spectrum import MAX_SPECTRUM_ROWS, Spectrum
from wakeproof.verification.problems.michell.tank import CANCELLED_BITS, Tank
from wakeproof.verification.references.michell.straight import with_enough_bits
from wakeproof.verification.references.michell.tank import precise_formula, squared

_AT_ONCE = 4096


@dataclass(frozen=True)
class TankSpectrum:
    tank: Tank
    angles: Values
    modes: int

    main: ClassVar[str] = "spectrum"
    keys: ClassVar[tuple[str, ...]] = (*Tank.keys, "mode", "angle")

    def __post_init__(self) -> None:
        if not isinstance(self.modes, Integral) or self.modes < 1:
            raise InputError(f"the number of modes must be a whole number from 1, not {brief(self.modes)}")
        if not self.tank.water.width:
            Spectrum(self.tank.steady, self.angles)  # which judges the angles
        elif len(self) > MAX_SPECTRUM_ROWS:
            raise InputError(f"the spectrum would have {len(self)} rows; the limit is {MAX_SPECTRUM_ROWS}")

    def with_hull(self, old: Hull, new: Hull) -> "TankSpectrum":
        return replace(self, tank=self.tank.with_hull(old, new))

    @property
    def count(self) -> int:
        """Of rows for each speed."""
        return self.modes if self.tank.water.width else len(self.angles)

    def __len__(self) -> int:
        return len(self.tank.steady) * self.count

    def inputs(self) -> dict[str, Any]:
        return self.tank.inputs()

    def _waves(self, speeds: Array, places: Array) -> tuple[Waves, Array, Array]:
        """The waves, the resistance of each for |H| = 1, and the factor by which rounding is magnified in them."""
        tank, steady = self.tank, self.tank.waves[speeds]
        if tank.water.width:
            waves, exists = steady.modes(formula("mode_ky")(places, tank.width))
            steps = formula("mode_weight")(places, tank.width) * exists
            return waves, formula("density")(steps, waves.k, waves.slope, tank.weight), np.ones(len(places))
        angle = np.radians(self.angles.array[places])
        cosine, sine = np.cos(angle), np.sin(angle)
        excess = steady.excess + sine**2
        oblique = SteadyWaves.of(steady.nu / cosine**2, steady.depth, excess / cosine**2)
        exists = oblique.longest > 0
        k, _, _, slope = oblique.at(oblique.nu * ~exists)
        cut_off = 1 + sine**2 / np.maximum(np.abs(excess), EPSILON)
        factor = formula("angle_density")(exists, k, angle, slope, tank.weight)
        return Waves(k, k * cosine, k * sine, slope), factor, cut_off / cosine

    def _heights(self, waves: Waves, magnified: Array) -> Array:
        """The root of |H|² for all the hulls together, its error, and the part of that which is from a fit."""
        tank, sources = self.tank, self.tank.sources()
        sums, errors = np.zeros((2, len(waves.k)), complex), np.zeros((2, len(waves.k)))
        for hull, place in zip(tank.formation.hulls, tank.formation.places, strict=True):
            source, misfit, (x, y) = sources[hull], hull.shape.fit.misfit, map(float, place)
            value, size = source.on_axis(waves, tank.waves.depth)
            if tank.water.width:
                sums[0] += value * np.exp(1j * waves.kx * x) * formula("mode_shape")(waves.ky, y, tank.width)
            else:
                sums += [
                    value * formula("place_phase")(waves.kx, side * waves.ky, x, y) / 2**0.5
                    for side in (1, -1)
                ]
            phase = waves.kx * (abs(x) + source.length) + abs(waves.ky) * (
                abs(y) + float(tank.water.width or 0)
            )
            a, b = (
                waves.kx * source.length / 2,
                np.maximum(waves.k * source.depth, not source.kochin.bottomless),
            )
            # The image in the floor at most doubles a misfit's effect.
            errors[1] += source.beam * source.depth * (a * misfit.mean + misfit.stern) / b
            errors[0] += source.beam * source.depth * getattr(source.kochin, "lost", 0) / b
            errors[0] += EPSILON * (40 + 4 * phase) * magnified * size
        return np.array([np.linalg.norm(sums, axis=0), errors.sum(axis=0), errors[1]])

    def fast(self, tolerance: float) -> dict[str, Array]:
        speeds, places = np.divmod(np.arange(len(self)), self.count)
        parts = []
        for start in range(0, len(self), _AT_ONCE):
            waves, factor, magnified = self._waves(
                *[own[start : start + _AT_ONCE] for own in (speeds, places)]
            )
            angle = np.degrees(np.arctan2(waves.ky, waves.kx))
            parts.append([angle, factor, *self._heights(waves, magnified)[:2]])
        angle, factor, height, slip = np.concatenate(parts, axis=1)
        walls = self.tank.water.width is not None
        return {name: own[speeds] for name, own in self.tank.speeds().items()} | {
            **({"mode": places, "angle": angle} if walls else {"angle": self.angles.array[places]}),
            "spectrum": factor * height**2,
            "amplitude": formula("amplitude")(factor * height, self.tank.weight, 1 + walls),
            "error": factor * slip * (slip + 2 * height),
        }

    def scale(self, columns: Mapping[str, Array]) -> Array:
        """The peak of each speed's spectrum, since it has zeros."""
        return np.repeat(columns["spectrum"].reshape(-1, self.count).max(axis=1), self.count)

    def _precise_wave(self, index: int, place: int, bits: int, found: dict[str, Any]) -> acb:
        """|H|, plus i times the resistance for |H| = 1 over ρ g. A mode's angle goes into `found`."""
        tank, nu = self.tank, self.tank.steady.wavenumber(index)
        if tank.water.width:
            water = tank.precise(tank.formation, nu, bits)
            found |= {"mode": str(place), "angle": "0"}
            if not (place or water.is_subcritical):
                return acb(0)
            ky = precise_formula("mode_ky")(place, ball(tank.water.width))
            kx = water.kx(k := water.root(ky))
            found["angle"] = (ky / kx).atan() * 180 / arb.pi()
            factor = precise_formula("density")(water.mode_weight(place), k, water.slope(k), 1)
        else:
            found["angle"], turn = as_text(self.angles[place]), ball(self.angles[place] / 180)
            water = tank.precise(
                tank.formation, ball(nu) / turn.cos_pi() ** 2 if self.angles[place] else nu, bits
            )
            if not water.is_subcritical:
                return acb(0)
            k = water.root(arb(0))
            kx, ky = k * turn.cos_pi(), k * turn.sin_pi()
            factor = precise_formula("angle_density")(1, k, turn * arb.pi(), water.slope(k), 1)
        waves, _ = water.together(water.kochins(k, kx), ky)
        return acb(sum(map(squared, waves), arb(0)).nonnegative_part().sqrt(), factor)

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        tank, walls = self.tank, self.tank.water.width is not None
        for row in rows:
            index, place = divmod(row, self.count)
            with precision(bits + 64):
                found = tank.precise_keys(index)
            wave = with_enough_bits(
                partial(self._precise_wave, index, place, bits, found), bits, CANCELLED_BITS
            )
            misfit = float(self._heights(*self._waves(np.array([index]), np.array([place]))[::2])[2, 0])
            with precision(bits + 64):
                weight, height = (
                    ball(tank.steady.rho * tank.steady.g),
                    wave.real + arb(0, misfit * tank.refit(bits)),
                )
                if walls and place % 2 and tank.formation.is_symmetric:
                    height = arb(0)
                found["spectrum"] = weight * wave.imag * height * height
                found["amplitude"] = precise_formula("amplitude")(wave.imag * height, 1, 1 + walls)
            yield found
