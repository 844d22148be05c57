"""What a start means over a floor and between walls: its oscillation, and how long a run this tank needs."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from wakeproof.derivations.errors import TheoryWarning
from wakeproof.numeric.hull.water import Water
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Values
from wakeproof.numeric.start.dispersion import Tank
from wakeproof.numeric.start.tank_oscillation import leading_terms, oscillation_in
from wakeproof.verification.problems.start.history import Start
from wakeproof.verification.problems.start.oscillation import Closing, fading

_NEAR_CRITICAL = 0.1  # of the depth Froude number
_SEARCHED = (8, 32, 128)  # lengths of run after the ramp, in which the history itself is searched
_SAMPLES = 48


def warn_near_critical(start: Start) -> None:
    critical = start.tank.critical
    if abs(float(start.steady.given[0]) / critical - 1) < _NEAR_CRITICAL:
        warnings.warn(
            f"the speed is within {_NEAR_CRITICAL:.0%} of the critical speed √(gh) = {critical:.6g}, where linear "
            "theory is singular and the real flow is neither linear nor steady"
            + "; between walls the steady value jumps there"
            * start.tank.has_walls,
            TheoryWarning,
            stacklevel=3,
        )


def _terms(start: Start, tank: Tank) -> tuple[Array, Array, float]:
    """Frequencies, strengths as forces, and the power of their decay."""
    if (oscillation := oscillation_in(tank, start.motion.final)) is None:
        return np.zeros(0), np.zeros(0), 0
    frequencies, strengths = leading_terms(start.ship, tank, start.motion)
    return frequencies, start.memory_factor * strengths, oscillation.decay


def expansion(start: Start) -> list[float | None]:
    """The first term from every wave that keeps pace. None until the speed is constant."""
    frequencies, strengths, decay = _terms(start, start.tank)
    return [
        start.limit[0] + float((strengths @ np.exp(1j * frequencies * age)).real) / age**decay
        if age > 1e-20
        else None
        for age in (start.times - start.motion.settles).tolist()
    ]


def _envelope(start: Start, level: float) -> tuple[Callable[[float], float], float]:
    """The amplitude at each age, and the age from which it stays under this level. Modes beat, so their sizes add."""
    tank = start.tank
    _, strengths, decay = _terms(start, tank)
    strength, echo, early = float(np.abs(strengths).sum()), 0.0, 0.0
    if len(strengths) > 1:
        # In a tank so wide, the oscillation is that of open water until the first echo returns.
        echo = tank.width / start.motion.final
        early = float(np.abs(_terms(start, replace(tank, width=math.inf))[1]).sum())
    wait = (strength / level) ** (1 / decay)
    return (
        lambda age: early / age if age < echo else strength / age**decay,
        wait if wait > echo else min(early / level, echo),
    )


def _searched_wait(start: Start, share: float) -> float | None:
    """From the history itself, which must then stay quiet for as long again. None if it does not settle in time."""
    # The longest waves are still beside the hull until it has gained its length on them.
    gain = abs(1 - start.tank.critical / start.motion.final)
    for lengths in [own for own in _SEARCHED if own * gain > 4] or _SEARCHED[-1:]:
        ages = lengths * start.ship.length / start.motion.final * np.linspace(0, 1, _SAMPLES + 1) ** 2
        later = replace(start, instants=Values(start.motion.settles + ages[1:], "a time"))
        excess = np.abs(later.fast(min(share / 10, 0.01))["wave"] / start.limit[0] - 1) > share
        if (quiet := np.flatnonzero(excess).max(initial=-1) + 2) <= _SAMPLES / math.sqrt(2):
            return float(ages[quiet])
    return None


def closing_lines(start: Start, share: float) -> Closing:
    tank, speed, steady = start.tank, float(start.steady.given[0]), start.limit[0]
    oscillation, open_water = oscillation_in(tank, speed), replace(start, water=Water()).limit[0]
    period, decay = oscillation or (None, None)
    summary: dict[str, Any] = {"steady": steady, "period": period, "decay": decay, "open_water": open_water}
    summary["change_from_open_water"] = change = steady / open_water - 1
    where = f"At speed {speed:.6g}"
    if not tank.is_deep:
        summary["depth_froude"] = speed / tank.critical
        where += f", a depth Froude number of {speed / tank.critical:.4g},"
    remarks = [
        f"{where} the steady value is {steady:.7g}.",
        f"That is {abs(change):.2%} {'below' if change < 0 else 'above'} the {open_water:.7g} of deep, open water.",
    ]
    if start.surge:
        remarks.append(
            f"Of it, {start.surge:.4g} is from the channel's longest waves, which `michell` leaves out."
        )
    remarks.append(
        f"The oscillation has the period {period:.4g}, and fades as {'1/t' if decay == 1 else '1/√t'}."
        if period
        else "At or above the critical speed no wave keeps pace with the ship, so there is no oscillation."
    )
    if start.plan is None:
        return summary, tuple(remarks)
    amplitude, expected = _envelope(start, share * steady) if period else (lambda _: 0.0, 0.0)
    wait: float | None = expected
    # The expansion says nothing about the first period, or where nothing oscillates.
    if not period or expected < period:
        wait = _searched_wait(start, share)
        wait = wait and max(wait, expected)
    more, closing = fading(start, share, period, amplitude, wait)
    if wait is None:
        closing += (
            f"The resistance has not settled to {100 * share:g}% {_SEARCHED[-1] // 2} lengths after the ramp.",
        )
    return summary | more, (*remarks, *closing)
