"""The mean force on a submerged body that advances and oscillates under regular waves: Maruo's (40) to (42).

The waves' elevation over the body's centre is h cos ω₁t, and a mode moves as its amplitude times cos(ω₁t + phase).
Whatever has a closed form is computed in Arb for the fast solver too. That includes ω₁, so 1 - 4ω₁U/g keeps
its digits.
"""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple

import numpy as np
from flint import acb, arb, fmpq

from wakeproof.derivations.errors import InputError, Refusal, TheoryWarning
from wakeproof.derivations.theory.body import COMPONENTS, MODES, STILL, Vector, froude_krylov, oscillating
from wakeproof.numeric.body.kochin import Level, fast_body
from wakeproof.numeric.body.straight import straight_forces
from wakeproof.numeric.quadrature import EPSILON, Array
from wakeproof.numeric.quantities import Number, Values, as_text, exact
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.evaluation.digits import ball
from wakeproof.verification.problems.body.shape import touching, warn_if_lacking
from wakeproof.verification.problems.body.submerged import SIGNS, Submerged, axes_for
from wakeproof.verification.references.body.kochin import PreciseLevel, PreciseSpheroid, precise_body
from wakeproof.verification.references.body.straight import straight_force

MAX_ROWS = 10_000
NEAREST, NEAR = 1e-24, 0.02  # of |1 - 4ω₁U/g|: the least that is solved, and the least without a warning
PARTS = ("calm_resistance", "radiation_resistance", "incident_resistance")
# Each force or moment of the undisturbed waves is in phase with them, or a quarter period from them.
FROUDE_KRYLOV = {"fk_surge_sin": 0, "fk_sway_sin": 1, "fk_heave_cos": 2, "fk_pitch_sin": 4, "fk_yaw_cos": 5}
Oscillation = Mapping[str, Number | tuple[Number, Number]]
_BITS = 256


def read_oscillation(given: Oscillation) -> dict[str, tuple[Fraction, Fraction]]:
    """Amplitudes, and phases in degrees. Text is `amplitude` or `amplitude@phase`."""
    found = {}
    for mode, value in given.items():
        if mode not in MODES:
            raise InputError(f"there is no mode '{mode}'; choose from {', '.join(MODES)}")
        parts = (
            value.split("@")
            if isinstance(value, str)
            else value
            if isinstance(value, tuple | list)
            else [value]
        )
        if len(parts) not in (1, 2):
            raise InputError(f"write the {mode} as an amplitude, or as amplitude@phase")
        amplitude, phase = (*parts, 0)[:2]
        found[mode] = exact(amplitude, f"the amplitude of {mode}"), exact(phase, f"the phase of {mode}")
    return {mode: pair for mode, pair in found.items() if pair[0]}


def _turn(degrees: Fraction) -> acb:
    """exp(i angle), exactly at the right angles."""
    return acb(*arb.sin_cos_pi_fmpq(fmpq(degrees.numerator, 180 * degrees.denominator))[::-1])


class Case(NamedTuple):
    speed: Fraction
    given: Fraction  # the wavelength or the frequency
    heading: Fraction


@dataclass(frozen=True)
class BodyInWaves(Submerged):
    cases: tuple[Case, ...]
    by: str  # "wavelength" or "frequency"
    amplitude: Fraction
    oscillation: dict[str, tuple[Fraction, Fraction]]

    parts: ClassVar[tuple[str, ...]] = (*PARTS, *FROUDE_KRYLOV)
    keys: ClassVar[tuple[str, ...]] = ("speed", "wavelength", "frequency", "heading", "encounter", "tau")

    def checked(self) -> "BodyInWaves":
        self.require_level(np.array([float(case.speed) for case in self.cases if case.speed]))
        needed = [1 + MODES.index(mode) for mode in self.oscillation]
        warn_if_lacking(self.shape, needed + [2] * (6 in needed) + [3] * (5 in needed), inertia=False)
        with precision(_BITS):
            gaps = [self._checked(case) for case in self.cases]
        if self.oscillation and min(gaps) < NEAR:
            message = f"ω₁U/g is within {min(gaps) / 4:.1e} of 1/4, where the mean force of linear theory is infinite"
            warnings.warn(message, TheoryWarning, stacklevel=4)
        if any(abs(float(size)) > 0.3 for mode, (size, _) in self.oscillation.items() if mode in MODES[3:]):
            warnings.warn("an angle is not small: amplitudes are in radians", TheoryWarning, stacklevel=4)
        return self

    def _checked(self, case: Case) -> float:
        """|1 - 4ω₁U/g|, for a case that can be solved."""
        k, omega, encounter = self._frequencies(case)
        where = f"at speed {float(case.speed):g}, {self.by} {float(case.given):g} and heading {float(case.heading):g}"
        if not abs(encounter) > omega * NEAREST:
            raise Refusal(
                f"{where} the body keeps pace with the waves, so there is no period to take a mean over"
            )
        if not 1e-12 < float(encounter**2 / ball(self.g)) * self.level(0).cover < 1e8:
            raise Refusal(
                f"{where} the frequency of encounter, {float(encounter):.3g}, is too extreme for this depth"
            )
        gap = float(abs(1 - 4 * abs(encounter) * ball(case.speed / self.g)).mid())
        if gap < NEAREST and self.oscillation:
            raise Refusal(f"{where} ω₁U/g is 1/4, where the mean force of linear theory is infinite")
        # The back of the body against the surface over it, through one period from t = 0.
        back, motion = fast_body(self.shape).outline(), np.array([*map(complex, self._motion())])
        along = back[:, :2] @ [float(part) for part in (_turn(case.heading).real, _turn(case.heading).imag)]
        rise = motion[2] + motion[3] * back[:, 1] - motion[4] * back[:, 0]
        rise -= float(self.amplitude) * np.exp(-1j * float(k) * along)
        room = float(self.depth) - back[:, 2]
        if (reached := np.abs(rise) >= room).any():
            half = np.arccos(room[reached] / np.abs(rise[reached]))
            phase = (-np.angle(rise[reached]) * float(encounter.sgn()) + half) % (2 * np.pi) - 2 * half
            raise touching(self.shape, max(0, phase.min()) / abs(float(encounter)))
        return gap

    def __len__(self) -> int:
        return len(self.cases)

    def inputs(self) -> dict[str, Any]:
        motion = {mode: "@".join(map(as_text, pair)) for mode, pair in self.oscillation.items()}
        return super().inputs() | {"wave_amplitude": as_text(self.amplitude), "oscillation": motion}

    def _frequencies(self, case: Case) -> tuple[arb, arb, arb]:
        """k, ω and ω₁."""
        g, given = ball(self.g), ball(case.given)
        k = 2 * arb.pi() / given if self.by == "wavelength" else given**2 / g
        omega = (g * k).sqrt()
        return k, omega, omega - k * ball(case.speed) * _turn(case.heading).real

    def _motion(self) -> list[acb]:
        pairs = (self.oscillation.get(mode, (Fraction(0), Fraction(0))) for mode in MODES)
        return [ball(amplitude) * _turn(phase) for amplitude, phase in pairs]

    def _oscillating(self, case: Case, encounter: arb, motion: Vector) -> tuple[PreciseLevel, Level]:
        speed, shift = ball(case.speed), motion[:3]
        tilt = motion[3:] if self.oscillation.keys() & set(MODES[3:]) else STILL
        rates = oscillating(speed, acb(0, encounter), shift, tilt)
        rounded: list[Any] = [[*map(complex, vector)] for vector in (rates, shift, tilt)]
        return (
            PreciseLevel(precise_body(self.shape), ball(self.depth), rates, speed, shift, tilt),
            Level(fast_body(self.shape), float(self.depth), rounded[0], float(case.speed), *rounded[1:]),
        )

    def _radiating(self, case: Case) -> tuple[PreciseLevel, Level, arb]:
        """(41) needs ω₁ > 0. The conjugate amplitudes at -ω₁ are the same motion."""
        encounter = self._frequencies(case)[2]
        motion = [part if encounter > 0 else part.conjugate() for part in self._motion()]
        return *self._oscillating(case, abs(encounter), motion), abs(encounter)

    def _closed_forms(self, case: Case) -> tuple[dict[str, arb], list[arb], dict[str, arb]]:
        """The row's keys, the mean force (42) over ρ, and the Froude–Krylov force and moment."""
        (k, omega, encounter), turn = self._frequencies(case), _turn(case.heading)
        keys = {"speed": ball(case.speed), "wavelength": 2 * arb.pi() / k, "frequency": omega}
        keys |= {
            "heading": ball(case.heading),
            "encounter": encounter,
            "tau": abs(encounter) * ball(case.speed / self.g),
        }
        kochin, head = self._oscillating(case, encounter, self._motion())[0], ball(self.g * self.amplitude)
        K = (acb(0, k * turn.real), acb(0, k * turn.imag), acb(k))
        # The potential of waves with a crest over the centre is -i times Maruo's (34).
        mean = acb(0, 2 * arb.pi() * head / omega) * kochin(k, turn.real, turn.imag)
        exciting = {}
        if isinstance(body := kochin.body, PreciseSpheroid):
            against = [part.conjugate() for part in K]
            loads = froude_krylov(against, [acb(shape).real for shape in body.shapes(against)], body.squared)
            unit = ball(self.rho) * head * body.volume * (-k * kochin.depth).exp()
            exciting = {
                name: unit * (loads[index].real if name.endswith("cos") else -loads[index].imag)
                for name, index in FROUDE_KRYLOV.items()
            }
        return keys, [(mean * part).real for part in K], exciting

    def fast(self, tolerance: float) -> dict[str, Array]:
        speeds = sorted({case.speed for case in self.cases} - {0})
        found: Any = self.calm(Values(speeds, "a speed"), tolerance).transpose(1, 0, 2) if speeds else []
        calm, rows, parts = dict(zip(speeds, found, strict=True)), [], np.zeros((3, 2, len(self), 3))
        for row, case in enumerate(self.cases):
            with precision(_BITS):
                keys, incident, exciting = self._closed_forms(case)
                _, level, frequency = self._radiating(case)
                rows.append({name: float(value) + 0 for name, value in (keys | exciting).items()})
                exactly = Fraction(frequency.mid().str(70, radius=False))
            parts[0, :, row] = calm.get(case.speed, 0)
            if self.oscillation:
                parts[1, :, row] = straight_forces(level, self.g, [(case.speed, exactly)], tolerance)[:, 0]
            parts[2, :, row] = [float(part) for part in incident], [float(part.rad()) for part in incident]
        values, errors = parts.sum(0)
        closed = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        forces = self.columns(values, errors + 4 * EPSILON * np.abs(parts[:, 0]).sum(0))
        shares = dict(zip(PARTS, -float(self.rho) * parts[:, 0, :, 0] + 0, strict=True))
        return {name: closed[name] for name in self.keys} | forces | shares | closed

    def reference(self, rows: list[int], bits: int, only: str | None) -> Iterator[dict[str, Any]]:
        calm: dict[tuple[Fraction, int], arb] = {}
        for case in (self.cases[row] for row in rows):
            # Next to 1/4, as many bits again cancel as lie between.
            with precision(bits + 96 + 96 * (self._gap(case) < 1e-6)):
                (found, incident, exciting), rho = self._closed_forms(case), ball(self.rho)
                kochin, sizes, frequency = self._radiating(case)
                for axis in axes_for(only):
                    if (case.speed, axis) not in calm:
                        calm[case.speed, axis] = (
                            self.precise_calm(case.speed, bits, axis) if case.speed else arb(0)
                        )
                    given = kochin, sizes, ball(self.g), ball(case.speed), frequency, bits, axis
                    parts = (
                        calm[case.speed, axis],
                        straight_force(*given) if self.oscillation else 0,
                        incident[axis],
                    )
                    found[COMPONENTS[axis]] = SIGNS[axis] * rho * sum(parts)
                    if axis == 0:
                        exciting = {
                            name: -rho * part for name, part in zip(PARTS, parts, strict=True)
                        } | exciting
            yield found | exciting | dict(zip(("speed", self.by, "heading"), map(as_text, case), strict=True))

    def _gap(self, case: Case) -> float:
        with precision(_BITS):
            return float(abs(1 - 4 * abs(self._frequencies(case)[2]) * ball(case.speed / self.g)))
