"""The steady force on a submerged body that turns to port on a circle, at the rate Ω.

About the circle's centre H is a Fourier series Σ hₙ exp(in(θ - Ωt)), which is Graf's theorem, and an FFT gives it.
Each harmonic has one frequency, so Maruo's (21) becomes

    4πρ Re Σ ∫ conj(Tₙ) hₙ (gκ + n²Ω²)/(gκ - n²Ω²) dκ,

where T is κEH and the term for turning (`theory.body.felt`). There is a pole at each kₙ = (nΩ)²/g. In
ω = √(gκ) the poles are evenly spaced, and each is the centre of a Gauss panel of even order, whose symmetry takes
the principal value. The residues are the free waves.
"""

import math

import numpy as np
from scipy.fft import fft, ifft, next_fast_len

from wakeproof.numeric.body.kochin import FastSpheroid, Level, harmonics, require_work
from wakeproof.numeric.quadrature import EPSILON, Array, gauss, polar

_ORDERS = (12, 16)
_AT_ONCE = 1 << 15


def circle_terms(level: Level, radius: float, kappa: Array, partners: int = 3) -> tuple[Array, Array]:
    """conj(Tₙ) hₙ by component, κ and n ≥ 0, doubled where it stands for -n too; and its rounding error.

    With six partners, the same follows for the modes of translation in place of T.
    """
    own = harmonics(kappa.max() * level.body.radius, 12 if level.body.radius else 0)
    last = harmonics(kappa.max() * (radius + level.body.radius))
    count = next_fast_len(2 * last + 2)
    # The body has few harmonics of its own, so it is sampled at few angles. The vertical part of T is κH.
    needed = [0, 1, 2, *range(4, partners + 1)]
    series = fft(level.with_partners(kappa, np.arange(2 * own) * (np.pi / own))[needed], norm="forward")
    padded = np.zeros((len(needed), len(kappa), count), complex)
    padded[..., :own], padded[..., -own:] = series[..., :own], series[..., own:]
    decay = np.exp(-kappa * level.cover)
    carried = polar(decay[:, None], np.outer(-kappa * radius, np.sin(np.arange(count) * (2 * np.pi / count))))
    h, *others = fft(ifft(padded, norm="forward", overwrite_x=True) * carried, norm="forward")[..., :last]
    partner = np.conj([*others[:2], kappa[:, None] * h, *others[2:]])
    # Each sample's rounding is its own, so a harmonic has less of it than a sample.
    share = decay * level.rounding(kappa, radius / math.sqrt(count))
    of_h, of_partner = ((share * size(kappa))[:, None] for size in (level.size, level.felt_size))
    twice = np.where(np.arange(last), 2, 1)
    return partner * (h * twice), (of_h * np.abs(partner[:3]) + of_partner * (np.abs(h) + of_h)) * twice


def circle_work(level: Level, radius: float, kappa: float) -> float:
    """Of `circle_terms`, at one κ."""
    body = level.body
    return 25 * harmonics(kappa * (radius + body.radius)) + 2 * body.cost * harmonics(kappa * body.radius)


def _blocks(level: Level, radius: float, count: int, kappa: float) -> list[Array]:
    size = max(1, _AT_ONCE // harmonics(kappa * (radius + level.body.radius)))
    return np.array_split(np.arange(count), min(count, max(8, count // size + 1)))


def _principal(
    level: Level, radius: float, g: float, rate: float, parts: int, panels: int, order: int
) -> Array:
    """Values and rounding, on panels of width Ω/parts."""
    nodes, weights = gauss(order)
    centres = np.repeat(np.arange(panels), order)
    offsets = np.concatenate([(nodes + 1) / 4, np.tile(nodes / 2, panels - 1)])
    omega = (centres + offsets) * (rate / parts)
    kappa = omega**2 / g
    measure = np.concatenate([weights / 4, np.tile(weights / 2, panels - 1)]) * rate / parts * 2 * omega / g
    total = np.zeros((2, 3))
    for rows in _blocks(level, radius, len(kappa), kappa[-1]):
        terms, noise = circle_terms(level, radius, kappa[rows])
        poles, centre, offset = parts * np.arange(noise.shape[2]), centres[rows, None], offsets[rows, None]
        kernel = ((centre + offset) ** 2 + poles**2.0) / (
            (centre - poles + offset) * (centre + poles + offset)
        )
        kernel *= measure[rows, None]
        total[0] += (terms.real * kernel).sum((1, 2))
        total[1] += (noise * np.abs(kernel)).sum((1, 2))
    return total


def circle_forces(level: Level, radius: float, g: float, tolerance: float) -> Array:
    """The force over ρ and its error, along x, y and z."""
    body, speed, rate = level.body, level.rates[1], level.rates[6]
    cut = (24 - math.log(min(tolerance, 1e-7))) / (2 * level.cover)
    highest = math.sqrt(g * cut)
    extent = 2 * (radius + body.radius + level.depth - body.bottom)
    phase = 26 if tolerance > 1e-11 else 14  # to a panel, for the shortest waves, which count for least
    parts = 2 * math.ceil((2 * highest * rate / g * extent / phase - 1) / 2) + 1
    panels = math.ceil(highest / rate * parts) + 1
    work = panels * sum(_ORDERS) * circle_work(level, radius, cut / 3)
    require_work(
        work, "this circle", "it is too wide for the depth, or the speed too low: take a straight course"
    )
    rough, (values, errors) = (_principal(level, radius, g, rate, parts, panels, n) for n in _ORDERS)

    def tail(kappa: float) -> float:
        size = level.size(kappa) * level.felt_size(kappa) * math.exp(-2 * kappa * level.cover)
        return size * (3 / level.cover + 4 * math.pi * kappa)

    errors += 2 * np.abs(values - rough[0]) + tail(cut)
    if isinstance(body, FastSpheroid):
        # Run backward, it is its own mirror image, so only the free waves resist it.
        values[0] = errors[0] = 0
    further = cut + min(g / speed**2, cut)
    orders = np.arange(1, math.ceil(math.sqrt(g * further) / rate) + 1)
    orders = orders[(orders * rate) ** 2 / g <= further]
    for rows in _blocks(level, radius, len(orders), further) if len(orders) else ():
        poles = (orders[rows] * rate) ** 2 / g
        terms, noise = circle_terms(level, radius, poles)
        held = np.flatnonzero(orders[rows] < noise.shape[2])
        weights = 2 * np.pi * poles
        values -= terms[:, held, orders[rows][held]].imag @ weights[held]
        errors += noise[:, np.arange(len(rows)), np.minimum(orders[rows], noise.shape[2] - 1)] @ weights
    return 4 * np.pi * np.array([values, errors + tail(further) + 16 * EPSILON * np.abs(values)])
