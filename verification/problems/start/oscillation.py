"""The oscillation that a start leaves behind: its expansion in deep, open water, and how long it takes to fade."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.start.oscillation import oscillation_numbers
from wakeproof.verification.problems.start.history import Start

Closing = tuple[dict[str, Any], tuple[str, ...]]  # the summary of a start, and the same in sentences


def _coefficients(start: Start, terms: int) -> Array:
    """Of the sine and the cosine of T/4, over each power of T = g (t - t₀)/c."""
    steady, g = start.steady, float(start.steady.g)
    nu = g / start.motion.final**2
    kappa, beta, size = steady.scales(nu)
    numbers = oscillation_numbers(
        steady.hull.shape.geometry, kappa, beta if steady.hull.draught else None, start.motion, g, terms
    )
    return float(steady.rho) * g * nu / math.pi * size**2 * numbers


def expansion(start: Start, terms: int) -> list[float | None]:
    """None until the speed is constant."""
    ages = (start.times - start.motion.settles) * float(start.steady.g) / start.motion.final
    rows = _coefficients(start, terms)

    def value(age: float) -> float:
        waves = rows @ [math.sin(age / 4), math.cos(age / 4)]
        return start.limit[0] + float(waves @ age ** -np.arange(1.0, terms + 1))

    return [value(age) if age > 1e-20 else None for age in ages.tolist()]


def for_open_water(start: Start, share: float) -> Closing:
    speed, g = float(start.steady.given[0]), float(start.steady.g)
    summary: dict[str, Any] = {"steady": start.limit[0], "period": 8 * math.pi * speed / g}
    remark = (
        f"At speed {speed:.6g} the steady value is {start.limit[0]:.7g}, the period {summary['period']:.4g}."
    )
    if start.plan is None:
        return summary, (remark,)
    # The first term's amplitude is strength/(t - t₀).
    strength = float(np.hypot(*_coefficients(start, 1)[0])) * speed / g
    wait = strength / (share * start.limit[0])
    more, remarks = fading(start, share, summary["period"], lambda age: strength / age, wait)
    return summary | more, (remark, *remarks)


def fading(
    start: Start, share: float, period: float | None, amplitude: Callable[[float], float], wait: float | None
) -> Closing:
    """The amplitude at the last time, and the run that is needed. Ages and the wait count from the end of the ramp."""
    age, remarks = float(start.times.max()) - start.motion.settles, []
    now = amplitude(age) if age > 0 and period else None
    summary = {"amplitude": now, "share": share, "time_until_quiet": None, "lengths_until_quiet": None}
    if period and now is not None:
        remarks.append(
            "The last time is too early for the expansion to give an amplitude."
            if age < period / (2 * math.pi)
            else f"At the last time the amplitude is about {now:.3g}, or {now / start.limit[0]:.2%}."
        )
    if wait is not None:
        quiet = start.motion.settles + wait
        lengths = float(start.motion.distance(np.array([quiet]))[0]) / start.ship.length
        summary |= {"time_until_quiet": quiet, "lengths_until_quiet": lengths}
        what = "It" if period else "The transient"
        remarks.append(
            f"{what} is under {100 * share:g}% after about {lengths:.3g} lengths of run, at t = {quiet:.4g}."
        )
    return summary, tuple(remarks)
