"""The memory term of Sretenskii's formula, at many instants of any motion along a straight course.

    W(t) = (2ρg/π²) Re Σ± ∫ dkx ∫ |H|² Z± k dk/√(k² - kx²),   Z± = ∫₀ᵗ c(τ) exp(i ω (t - τ) ∓ i kx Δ) dτ,

where ω = √(gk) and Δ is the distance run since τ. At each kx the integral over ω leaves the axis along a ray at
π/8 from p = √(g kx). That makes Z a few dozen decaying exponentials in time, each carried from one instant to
the next, or written down at once when the speed is constant.

The integral over kx is cut by smooth windows into bands. A band's waves have a greatest group velocity, so
once the ship has outrun those made at some time, that stretch of the past is dropped. The short waves then
need only the last length or two of the run, which a coarse grid in kx resolves. Bands are added, for each
instant, until what they bring is below the tolerance. A band is smooth in time, so where instants are crowded
it is computed at fewer and interpolated.

Over a floor ω² = gk tanh kh, and the ray is less steep. Between walls a band is the sum of the tank's first modes
and a ray beyond them (`crosswise`). More modes are added until their echoes are too late or too faint to matter.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise

import numpy as np
from threadpoolctl import ThreadpoolController

from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.start.band import Band
from wakeproof.numeric.start.crosswise import Continuum, Modes, ends, handover
from wakeproof.numeric.start.dispersion import Tank
from wakeproof.numeric.start.interpolation import interpolated
from wakeproof.numeric.start.motion import Motion
from wakeproof.numeric.start.steps import turning
from wakeproof.numeric.window import Edge, Window

_FIRST_CUT, _RATIO = 3.0, 2.5  # of the windows, the first in units of g/c² for the highest speed
_MOST_BANDS = 14
_LEAST_ACCURACY = 7.0  # an accuracy is the natural logarithm of a band's size over its error
_PANEL_PHASE = 60  # of the wave at a band's upper cut
_LONG_MODES = 2.0  # the ky, in units of g/c², below which a mode is slow to be left behind
_MOST_ALONE = 24  # modes that are each a band of their own
_MOST_MODES = 5000
MAX_WORK = 4e9  # for one band, in updates of one exponential


# A band calls NumPy's BLAS and SciPy's by turns. Each has threads of its own that spin while they wait, which makes
# the march twenty times slower on two cores.
@ThreadpoolController().wrap(limits=1, user_api="blas")
def memory_integral(
    ship: Ship,
    motion: Motion,
    times: Array,
    tolerance: float,
    allowed: float,
    steady: Callable[[float], float],
    tank: Tank | None = None,
) -> tuple[Array, Array]:
    """W over (2ρg/π²)(BT/2)², and its error, at rising times.

    `allowed` is the error to aim at, which is `tolerance` times the usual size. `steady` gives the steady value
    at any speed. Without a tank the water is deep and open.
    """
    tank = tank or Tank(ship.g)
    values, errors = np.zeros(len(times)), np.zeros(len(times))
    tails, latest = np.where(times > 0, np.inf, 0.0), np.zeros(len(times))
    waiting = np.flatnonzero(times > 0)
    lower, upper = None, _FIRST_CUT * ship.g / motion.fastest**2
    peak = math.inf
    # The transient may dwarf the steady value, and every error is a share of it.
    expected = max(1 / tolerance, _early_peak(ship, tank, motion, times[waiting], upper) / allowed)
    accuracy, sharpness = math.log(70 * expected), math.sqrt(math.log(50 * expected))
    for index in range(_MOST_BANDS):
        if not waiting.size:
            break
        window = Window(lower, Edge(upper, sharpness))
        found = _band(ship, tank, motion, times[waiting], window, accuracy, allowed / 15)
        if found is not None and not index:
            needed = math.sqrt(math.log(max(1.0, 20 * np.abs(found[0]).max() / allowed)))
            if needed > sharpness:
                sharpness, window = needed, Window(None, Edge(upper, needed))
                found = _band(ship, tank, motion, times[waiting], window, accuracy, allowed / 15)
        if found is None:
            break
        part, error = found
        before, peak = peak, max(np.abs(part).max(), 1e-300)
        values[waiting] += part
        errors[waiting] += error + peak * math.exp(-(sharpness**2))
        tail = _tail(ship, motion, times[waiting], upper, np.abs(part), latest[waiting], peak / before)
        crawl = math.sqrt(ship.g / upper)
        if (slow := np.abs(motion.speed(times[waiting])) < 2 * crawl).any():
            tail += 2 * steady(crawl) * slow
        tails[waiting], latest[waiting] = (
            tail if index else np.abs(values[waiting]) + tail + allowed,
            np.abs(part),
        )
        waiting = waiting[tails[waiting] > np.maximum(0.95 * allowed - errors[waiting], 0.1 * allowed)]
        lower, upper = window.upper, _RATIO * upper
        coming = peak * min(1, 3 * peak / before) if index else peak / 3
        accuracy = max(_LEAST_ACCURACY, min(accuracy, math.log(max(1.0, 45 * coming / allowed))))
    return values, errors + tails


def _tail(
    ship: Ship, motion: Motion, times: Array, cut: float, last: Array, before: Array, fall: float
) -> Array:
    """What the bands above a cut may bring, from the sizes of the last two, and the `fall` of their peaks.

    Bands fall as kx⁻⁴ in steady motion. Until the ship has left its start behind they fall as kx⁻² at worst, and
    oscillate in time, so that one may vanish by chance. Before the waves at the cut have had time to turn, they
    need hardly fall at all.
    """
    ratio = last / (before + 1e-300)
    slowest = np.where(times * math.sqrt(ship.g * cut) < 2, 0.9, min(0.9, max(_RATIO**-2, fall)))
    steady, starting = ratio.clip(_RATIO**-3.5, slowest), ratio.clip(_RATIO**-2, slowest)
    behind = np.abs(motion.final) * (times - motion.settles)
    return np.where(
        behind > 1.5 * ship.length + 30 / cut,
        1.5 * np.maximum(last, before * _RATIO**-4) * steady / (1 - steady),
        np.maximum(2 * last * starting / (1 - starting), before * _RATIO**-4.5),
    )


def _early_peak(ship: Ship, tank: Tank, motion: Motion, times: Array, cut: float) -> float:
    """The first band's size, roughly, at a few of the early instants: they are the cheap ones."""
    early = times[times <= times.max(initial=0) / 5]
    if not early.size:
        return 0
    few = early[np.unique(np.geomspace(1, len(early), 12).astype(int)) - 1]
    band = Band(ship, tank, motion, few, Window(None, Edge(cut, 2.5)), Continuum(), 6)
    return float(np.abs(band.contribution()[0]).max()) if band.work < MAX_WORK else 0


def _band(
    ship: Ship, tank: Tank, motion: Motion, times: Array, window: Window, accuracy: float, allowed: float
) -> Array | None:
    """Two rows: a band's part and its error. None if it would take too long."""
    peak = 1e-300

    def compute(instants: Array) -> Array | None:
        nonlocal accuracy, peak
        for again in (True, False):
            parts, edge = _crosswise(ship, tank, motion, instants, window, accuracy)
            plan = _cheapest(ship, tank, motion, instants, window, parts, accuracy)
            if sum(band.work for bands in plan for band in bands) > MAX_WORK:
                return None
            groups = [np.array([band.contribution() for band in bands]) for bands in plan]
            part = np.concatenate([pieces[:, 0].sum(axis=0) for pieces in groups])
            alternating = np.concatenate([np.abs(pieces[:, 1]).sum(axis=0) for pieces in groups])
            peak = max(peak, np.abs(part).max(), *[np.abs(pieces).max() for pieces in groups])
            error = 3 * alternating**2 / peak + peak * (3 * math.exp(-accuracy) + 1e-12)
            if error.max() <= 2 * allowed or accuracy > 30 or not again:
                break
            accuracy += 1 + math.log(error.max() / allowed)
        if edge is None:
            return np.array([part, error])
        echoes = _echoes(ship, tank, motion, instants, window, edge, accuracy, allowed)
        return None if echoes is None else np.array([part, error]) + echoes

    return interpolated(compute, times, _panels(ship, motion, times[-1], window), allowed / 2)


def _panels(ship: Ship, motion: Motion, end: float, window: Window) -> Array:
    """Edges of stretches of time in which a band is likely to be a polynomial."""
    grid = motion.grid(end)
    turned = np.concatenate([[0], np.cumsum(turning(motion, ship.g, window.upper.cut, grid))])
    edges = []
    settled = np.interp(motion.settles, grid, turned)
    for start, stop, growing in ((0, settled, False), (settled, turned[-1], True)):
        # A kink in the speed is a singularity. At constant speed the quicker waves then drop out, one by one.
        since = [0, *_PANEL_PHASE * 4.0 ** np.arange(-5, 1)]
        while since[-1] < stop - start:
            since.append(since[-1] + max(_PANEL_PHASE, since[-1] / 2 * growing))
        edges.append(np.interp(start + np.array([x for x in since if x < stop - start]), turned, grid))
    return np.unique(np.concatenate([*edges, [end]]))


def _crosswise(
    ship: Ship, tank: Tank, motion: Motion, times: Array, window: Window, accuracy: float
) -> tuple[list[list[Continuum | Modes]], Edge | None]:
    """Some ways to divide a band's range of ky; and where the modes hand over, if the band feels the walls."""
    if not tank.has_walls:
        return [[Continuum()]], None
    band = Band(ship, tank, motion, times, window, Continuum(), accuracy)
    if band.lowest and tank.fastest_drift(0, band.lowest) * band.oldest + accuracy / band.lowest < tank.width:
        return [[Continuum()]], None
    long = _LONG_MODES * ship.g / motion.fastest**2
    # These waves cross half the tank while the ship passes, or in the whole run.
    passing, whole = (ship.g * (age / tank.width) ** 2 for age in (band.reach / motion.fastest, times[-1]))
    start = min(max(passing, long), whole, _MOST_MODES * tank.spacing / 2)
    edge = handover(tank, start, max(accuracy - 3, _LEAST_ACCURACY))
    count, rest = math.ceil(ends(edge)[1] / tank.spacing), Continuum(ends(edge)[1])
    ways: list[list[Continuum | Modes]] = [[Modes(range(count), tank.spacing, (edge,)), rest]]
    first = math.ceil(min(long, start) / tank.spacing)
    later = Modes(range(first, count), tank.spacing, (edge,))
    ways.append([Modes(range(first), tank.spacing), later, rest])
    if first > 1 and not window.lower:
        # On a long run the modes that are never left behind go one by one, and the others by octaves.
        kept = sum(
            2 * tank.fastest_drift(0, n * tank.spacing) > motion.fastest
            for n in range(1, first)[:_MOST_ALONE]
        )
        cuts = list(range(kept + 2))
        while cuts[-1] < first:
            cuts.append(min(first, 2 * cuts[-1] + 1))
        ways.append([*[Modes(range(*own), tank.spacing) for own in pairwise(cuts)], later, rest])
    return ways, edge


def _echoes(
    ship: Ship,
    tank: Tank,
    motion: Motion,
    times: Array,
    window: Window,
    edge: Edge,
    accuracy: float,
    allowed: float,
) -> Array | None:
    """Two rows: what the walls return of the waves beyond the handover, and its error."""
    found, last = np.zeros(len(times)), math.inf
    while last > allowed:
        start, stop = ends(edge)
        further = handover(tank, max(_RATIO * start, (start + stop) / 2), edge.sharpness**2)
        numbers = range(math.ceil(start / tank.spacing), math.ceil(ends(further)[1] / tank.spacing))
        modes = Modes(numbers, tank.spacing, (edge, further))
        band = Band(ship, tank, motion, times, window, modes, edge.sharpness**2)
        if 2 * tank.fastest_drift(start, band.lowest) * band.oldest < tank.width:
            last = 0
        elif band.work > MAX_WORK or len(numbers) > _MOST_MODES:
            break
        else:
            part = band.contribution()[0]
            found, last, edge = found + part, np.abs(part).max(), further
    return np.array([found, np.full(len(times), last)]) if last < math.inf else None


def _work(bands: list[Band]) -> float:
    return sum(band.work for band in bands)


def _cheapest(
    ship: Ship,
    tank: Tank,
    motion: Motion,
    times: Array,
    window: Window,
    ways: list[list[Continuum | Modes]],
    accuracy: float,
) -> list[list[Band]]:
    """For each group of instants, a band for each part of the window and of ky."""
    # The first band forgets nothing. On a long run it pays to end it, by a steeper edge, just above the waves
    # that keep up with the ship.
    inner = Edge(window.upper.cut / _FIRST_CUT, math.sqrt(accuracy + 2), 0.5)
    halves = [Window(None, inner), Window(inner, window.upper)]

    def divided(group: Array) -> list[Band]:
        band = partial(Band, ship, tank, motion, group, accuracy=accuracy)

        @cache
        def bands(across: Continuum | Modes) -> list[Band]:
            divisions = [[window]] if window.lower or across.least > inner.cut / 2 else [[window], halves]
            return min(([band(part, across) for part in parts] for parts in divisions), key=_work)

        return min(([own for across in way for own in bands(across)] for way in ways), key=_work)

    # Instants during the start need many steps and few wave numbers, and later ones the reverse.
    groups = np.split(times, [np.searchsorted(times, motion.settles, side="right")])
    plans = [[times], groups] if all(map(len, groups)) else [[times]]
    return min(([divided(group) for group in plan] for plan in plans), key=lambda plan: sum(map(_work, plan)))
