"""The wave term of Bhattacharyya's (20) at many instants, on any track.

    W(t) = -(2ρg/π) ∫₀ᵗ dτ ∬ f_μ' ∬ (Ω μ - c f_μ) ∫ J₀(k r) cos(√(gk) (t - τ)) exp(-k (z + z')) k dk,

where r is the distance from the source at μ, then, to the point at μ', now. The term in c is `thickness` and the
term in Ω is `yaw`. With the depths folded in, the integral over k is a kernel in distance and age alone.

Smooth windows cut it into octaves of k. An octave's kernel holds no short waves, so the integrals over the hull
become short sums (`pairs`). And it is a ring that spreads at the group velocity (`ripples`), so the short waves
touch the hull only from the last length or so of the track, or where the ship meets its old wake. On a circle the
integrand depends on age alone, and one running integral serves every instant. Elsewhere it is smooth in time at
each age, and is interpolated (`thinning`).

For a hull that pierces the surface the octaves fall only as a power, and in a turn they rise again far out. But
short waves soon forget the past, so the octaves left out are taken from a steady turn at the present speed and
curvature (`tail`). Octaves are added until they agree with that, and no old wake worth having is left
(`old_wake`).
"""

import math

import numpy as np

from wakeproof.derivations.errors import Refusal
from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.progress import tracked
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.turn.band import SAFETY, Share, TurningBand
from wakeproof.numeric.turn.motion import Track
from wakeproof.numeric.turn.omitted_octaves import Remainder
from wakeproof.numeric.window import SteepEdge, Window

MAX_INSTANTS = 5000
MAX_WORK = 1.5e9  # for one band, in values of a kernel
_FIRST_CUT = 1.5  # in units of g/c² for the highest speed
_WIDTH = 0.5
_MOST_BANDS = 18
_LEAST_ACCURACY, _MOST_ACCURACY = 7, 26


def history(
    ship: Ship, track: Track, times: Array, tol: float, scale: float, beam: float
) -> dict[str, Array]:
    """`thickness`, `yaw` and their errors, over ρg (BT/2)². Each error aims at `tol` times `scale`.

    An error is larger than that where the work would pass its limit. The source of yaw does not shrink with the
    beam, so in this unit it depends on it.
    """
    rising, places = np.unique(np.asarray(times, float).clip(0), return_inverse=True)
    if len(rising) > MAX_INSTANTS:
        raise Refusal(f"there are {len(rising)} times; the limit on a curved track is {MAX_INSTANTS}")
    if rising[-1] > track.end * (1 + 1e-12):
        raise Refusal(f"the track ends {track.end:g} after its start, so it does not reach {rising[-1]:g}")
    values, errors = np.zeros((2, len(rising), 2))
    if (begun := rising > 0).any() and not ship.kochin.is_silent:
        values[begun], errors[begun] = _by_octaves(
            ship, ship.length**2 / (2 * beam), track, rising[begun], tol, scale
        )
    if not np.isfinite(errors).all():
        raise Refusal("the run is too long for so low a speed: ask for earlier times, or fewer")
    columns = np.hstack([values, errors])[places].T
    return dict(zip(("thickness", "yaw", "thickness_error", "yaw_error"), columns, strict=True))


def _by_octaves(
    ship: Ship, lever: float, track: Track, times: Array, tol: float, scale: float
) -> tuple[Array, Array]:
    allowed = tol * scale
    values, errors, tails, echoes, wake = np.zeros((5, len(times), 2))
    doubts, waiting = np.full(values.shape, np.inf), np.arange(len(times))
    rest = Remainder(ship, lever, track, times, allowed, math.log(1e3 / tol))
    lower, cut = None, _FIRST_CUT * ship.g / track.fastest**2
    size, old_size, following = 2 * scale, scale, np.ones(len(times), bool)
    for _ in tracked(iter(range(_MOST_BANDS)), "octaves of waves"):
        accuracy = _accuracy(size, allowed)
        window = Window(lower, SteepEdge(cut, math.sqrt(accuracy + 2), _WIDTH))
        band = TurningBand(ship, lever, track, times[waiting], window, accuracy)
        if band.too_long or band.work(band.recent) > MAX_WORK:
            break
        recent = band.share(band.recent, accuracy, allowed / 10)
        if _accuracy(size := recent.peak.max(), allowed) > accuracy + 1:
            continue
        values[waiting] += recent.value
        errors[waiting] += recent.error
        tails[waiting], doubts[waiting] = rest.beyond(waiting, window, recent.value)

        wanted = band.old & following[waiting, None]
        if band.work(wanted) > MAX_WORK:
            following[:] = False
        else:
            old = _old_wake(band, wanted, old_size, allowed)
            values[waiting] += old.value
            errors[waiting] += old.error
            # Apart from the rays, the old wake falls faster than k⁻³.
            rows = waiting[following[waiting]]
            echoes[rows] = np.maximum(echoes[rows] / 100, old.peak[following[waiting]] / 8)
            wake[rows] = echoes[rows] + rest.unmet(rows, window.upper)
            following[rows] = wake[rows].max(axis=1) > allowed / 2
            old_size = old.peak.max() / 5 or size / 20
        spare = np.maximum(allowed - (errors + wake)[waiting], allowed / 4)
        waiting = waiting[(doubts[waiting] > spare).any(axis=1) | following[waiting]]
        if not waiting.size:
            break
        lower, cut, size = window.upper, 2 * cut, size / 2
    return values + tails, errors + doubts + wake


def _accuracy(size: float, allowed: float) -> int:
    """The natural logarithm of a band's size over its error."""
    needed = math.log(1 + 40 * SAFETY * size / allowed)
    return min(max(math.ceil(needed), _LEAST_ACCURACY), _MOST_ACCURACY)


def _old_wake(band: TurningBand, wanted: Array, size: float, allowed: float) -> Share:
    """It is the costly part, but weak, so it gets only the accuracy that its own size calls for."""
    while True:
        share = band.share(wanted, accuracy := _accuracy(size, allowed), allowed / 20)
        if _accuracy(size := share.peak.max(), allowed) <= accuracy + 2:
            return share
