"""The elevation's integral beyond some frequency, on paths that leave the real axis.

There ψ is a sum over the pressure's edges, and J a sum over the ends and the stationary point of each stage.
Each product is a slowly varying amplitude times exp(i(aω² + bω)), where a is a distance over g and b an age.
The axis is cut at the saddle ω = -b/2a, and each stretch is replaced by two legs at 30° that meet on the side
where the wave decays; the last stretch by one. A leg ends where its wave has died, and its nodes are graded.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.pressure.elevation import Stage, formula
from wakeproof.numeric.pressure.load import Load
from wakeproof.numeric.pressure.passage import Staged, end_wave, rest_wave
from wakeproof.numeric.quadrature import BELOW_ROUNDING, EPSILON, Array, decay, gauss_panels, polar

_COS, _SIN = np.cos(np.pi / 6), np.sin(np.pi / 6)
_GENTLE = 1e-4  # of g: under this acceleration an end's wave has all but a pole, which must stay on the axis
_LONGEST = 1e24  # times the frequency at which a leg starts
_AT_ONCE = 1000


class Wave(NamedTuple):
    low: float
    high: float
    place: float
    age: float
    amplitude: Callable[[Array], Array]
    grain: float  # the share of the frequency within which the amplitude may change
    turn: float = 0  # a constant phase


def least_frequency(load: Load, passage: Staged, times: Array, g: float) -> float:
    """From which the paths may leave the axis."""
    speeds = [
        abs(stage.at(s)[1])
        for time in times.tolist()
        for stage in passage.until(time)
        for s in (stage.start, stage.end)
        if abs(stage.acceleration) < _GENTLE * g
    ]
    return max([np.sqrt(g * load.reach), *[1.5 * g / speed for speed in speeds if speed]])


def _waves(stage: Stage, time: float, lowest: float, g: float) -> Iterator[Wave]:
    ends = [(s, *stage.at(s)) for s in (stage.start, stage.end)]
    switches = sorted({g / abs(speed) for *_, speed in ends if speed and g / abs(speed) > lowest})
    grain = min(0.5, np.sqrt(max(abs(stage.acceleration) / g, _GENTLE))) if switches else 0.25

    def from_end(omega: Array, speed: float, sense: int, sides: dict[int, float]) -> Array:
        halves = [sign * end_wave(stage, speed, sign * omega, side, g) for sign, side in sides.items()]
        return sense * np.sum(halves, axis=0) / 2j

    def from_rest(omega: Array, sign: int) -> Array:
        return sign * rest_wave(stage, omega, g) / 2j

    for low, high in pairwise([lowest, *switches, np.inf]):
        inside = min(2 * low, (low + high) / 2)
        sides = [{sign: np.sign(sign + inside * speed / g) for sign in (1, -1)} for *_, speed in ends]
        for (s, place, speed), sense, own in zip(ends, (1, -1), sides, strict=True):
            # At the present instant the two halves of the sine have one phase, and largely cancel.
            for signs in [(1, -1)] if s == time else [(1,), (-1,)]:
                amplitude = partial(from_end, speed=speed, sense=sense, sides={i: own[i] for i in signs})
                yield Wave(low, high, place, signs[0] * (time - s), amplitude, grain)
        for sign in (sign for sign in (1, -1) if sides[0][sign] != sides[1][sign]):
            rest = stage.start - stage.speed / stage.acceleration
            turn = g / (2 * stage.acceleration)
            yield Wave(
                low, high, stage.at(rest)[0], sign * (time - rest), partial(from_rest, sign=sign), 0.5, turn
            )


def short_waves(
    load: Load, passage: Staged, g: float, time: float, places: Array, lowest: float, allowed: float
) -> tuple[Array, Array]:
    """The integral from the frequency `lowest` on, and its error. `allowed` is the error that does not matter."""
    values, errors = np.zeros(len(places)), np.zeros(len(places))
    size = passage.extent(time)[2]
    for wave in (wave for stage in passage.until(time) for wave in _waves(stage, time, lowest, g)):
        for factor, edge, width in load.edges:

            def amplitude(
                omega: Array, wave: Wave = wave, factor: Callable[[Array], Array] = factor
            ) -> Array:
                return formula("weight")(omega, g) * factor(omega**2 / g) * wave.amplitude(omega)

            for start in range(0, len(places), _AT_ONCE):
                part = slice(start, start + _AT_ONCE)
                a = (places[part] - wave.place - edge + 1j * width) / g
                blur = (np.abs(places[part]) + size + abs(wave.place) + abs(edge)) / g
                value, error = _stretches(amplitude, wave, a, blur, time, allowed)
                if not np.isfinite(error).all():
                    where = f"x = {places[part][~np.isfinite(error)][0]:g}, t = {time:g}"
                    raise InputError(f"the integral diverges at {where}: {load.what} dies away too slowly")
                values[part] += value
                errors[part] += error
    return values, errors


def _stretches(
    amplitude: Callable[[Array], Array], wave: Wave, a: Array, blur: Array, time: float, allowed: float
) -> tuple[Array, Array]:
    """`blur` is the size of the terms that `a` is rounded from."""
    b, count = wave.age, len(a)
    with np.errstate(divide="ignore", invalid="ignore"):
        saddle = np.where(a.real == 0, 0, -b / (2 * a.real))
    cut = np.where((saddle > wave.low) & (saddle < wave.high), saddle, wave.low)
    lows, highs = (
        np.concatenate([np.full(count, wave.low), cut]),
        np.concatenate([cut, np.full(count, wave.high)]),
    )
    owner = np.tile(np.arange(count), 2)
    side = np.sign(2 * a.real[owner] * np.minimum(2 * lows, (lows + highs) / 2) + b)
    # The legs: one forward from each low end, and one backward from each high end.
    starts, sense = np.concatenate([lows, highs]), np.repeat([1, -1], 2 * count)
    lengths, side, owner = np.tile((highs - lows) / (2 * _COS), 2), np.tile(side, 2), np.tile(owner, 2)
    kept = (lengths > 0) & np.isfinite(starts)
    starts, sense, lengths, side, owner = (column[kept] for column in (starts, sense, lengths, side, owner))
    a, blur = a[owner], blur[owner]
    direction = sense * np.where(side == 0, 1, _COS) + 1j * side * _SIN
    lengths = np.where(side == 0, lengths * _COS, lengths)
    # Along a leg the exponent is its value at the start + linear r + square r².
    slope = np.where(starts == saddle[owner], 0, 2 * a.real * starts + b) + 2j * a.imag * starts
    linear, square = 1j * slope * direction, 1j * a * direction**2
    room = np.maximum(-BELOW_ROUNDING - a.imag * starts**2 * (sense > 0), 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        dies = 2 * room / (np.sqrt(linear.real**2 - 4 * square.real * room) - linear.real)
    lengths = np.fmin(np.fmin(lengths, np.where(dies >= 0, dies, np.inf)), _LONGEST * starts)
    endless = lengths == _LONGEST * starts
    grain = np.minimum(wave.grain * starts, lengths / 8 + 1e-300)
    span = np.log1p(lengths / grain)
    at_start = sense * direction * polar(1, (a.real * starts + b) * starts + wave.turn)

    def summed(legs: Array, panels: int, order: int) -> tuple[Array, Array, Array]:
        nodes, weights = gauss_panels(order, panels)
        r = grain[legs, None] * np.expm1(span[legs, None] * nodes)
        omega = starts[legs, None] + direction[legs, None] * r
        exponent = (linear[legs, None] + square[legs, None] * r) * r - (a.imag * starts**2)[legs, None]
        terms = amplitude(omega) * decay(exponent) * (r + grain[legs, None]) * (span * at_start)[legs, None]
        sizes, reach = np.where(side[legs, None] == 0, np.abs(terms.real), np.abs(terms)), np.abs(omega)
        phases = (blur[legs, None] * reach + time + abs(b)) * reach + abs(wave.turn)
        rounding = (sizes * np.minimum(2, EPSILON * (200 + 4 * phases))) @ weights
        # What lies beyond an endless leg, from the rate at which its terms fall.
        last, middle = sizes[:, -1], sizes[:, len(nodes) // 2]
        with np.errstate(divide="ignore", invalid="ignore"):
            beyond = np.where(last < middle / 2, last / np.log(middle / last), np.inf)
        beyond = np.where(endless[legs] & (last > 0), np.where(last < allowed, last, beyond), 0)
        return terms.real @ weights, rounding, beyond

    values, errors = np.zeros(len(starts)), np.zeros(len(starts))
    legs = np.flatnonzero((lengths > 0) & (a.imag * np.where(sense > 0, starts, starts - lengths) ** 2 < 700))
    for panels in (1, 2, 4, 8, 16, 32, 64):
        rough, (values[legs], rounding, beyond) = summed(legs, panels, 28)[0], summed(legs, panels, 36)
        gap = np.abs(values[legs] - rough)
        errors[legs] = 2 * gap + rounding + beyond
        legs = legs[(gap > allowed + rounding) | (span[legs] > 8 * panels)]
        if not len(legs):
            break
    return np.bincount(owner, values, count), np.bincount(owner, errors, count)
