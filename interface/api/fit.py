"""The steady resistance from a force that is still oscillating when the run ends."""

import math
import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from wakeproof.derivations.errors import InputError, TheoryWarning
from wakeproof.derivations.theory.constants import GRAVITY
from wakeproof.numeric.fit.samples import standing_rows
from wakeproof.numeric.fit.steady import Fit, fit_trace
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.quantities import Number, exact, is_infinite, positive
from wakeproof.numeric.start.tank_oscillation import expected_oscillation
from wakeproof.reading.tables import MAX_LOG_ROWS
from wakeproof.reading.traces import Trace, read_trace
from wakeproof.verification.problems.fitted import FittedResult, FittedTrace

_FEWEST_SAMPLES, _FEWEST_IN_A_PERIOD = 12, 4
_MOST_PERIODS = 200
_LEAST_SETTLED = 0.7  # periods after the transient; fewer get a warning
_PERIOD_MISMATCH = 0.25  # computed flows differ from linear theory by up to a fifth
_POOR_SHARE = 0.1  # an uncertainty above this share of the value gets a warning


def fit(
    trace: Path | str | Any,
    speed: Number,
    *,
    column: str | int | None = None,
    time_column: str | int | None = None,
    from_time: Number | None = None,
    to_time: Number | None = None,
    length: Number | None = None,
    water_depth: Number | None = None,
    tank_width: Number | None = None,
    half_model: bool = False,
    g: Number = GRAVITY,
) -> FittedResult:
    """Find the steady resistance in a force trace from a tank or a CFD run, by fitting its decaying oscillation.

    Args:
        trace: The path of a table, or of OpenFOAM's force.dat or forces.dat; or a pair of arrays, the times in s
            and the forces in any unit; or one array with those two columns.
        speed: The final speed, in m/s.
        column: The file's column of force, by title or by number from 1.
        time_column: Likewise its column of time.
        from_time: Use no sample before this time, in s. Without it the end of the ramp is found.
        to_time: Use no sample after this time, in s.
        length: The hull's, in m. It is not needed, but tells a short trace's fit when the bow's waves reach the stern.
        water_depth: In m. Without it the water is deep.
        tank_width: In m. Without it there are no walls.
        half_model: Double the force, which is that on one side of a plane of symmetry.
        g: The acceleration of gravity, in m/s².

    Returns:
        A `Result` of one row: `resistance`, its 95% `uncertainty`, the plain `mean` after the ramp, the `amplitude`
        at the last time, `period` and `expected_period`. Its `summary` has the times used, the period's
        uncertainty (None if the trace does not show the period), any `drift`, and the `warnings`.

    Example:
        >>> import numpy as np, wakeproof
        >>> t = np.linspace(10, 17, 200)
        >>> force = 40 + 30 * np.sin(9.80665 * t / (4 * 2)) / t
        >>> found = wakeproof.fit((t, force), speed=2)
        >>> print(found.resistance.round(1), found.mean.round(1))
        [40.] [40.4]
    """
    c, gravity = float(positive(speed, "the speed")), float(positive(g, "g"))
    depth, width = (
        None if size is None or is_infinite(size) else float(positive(size, what))
        for size, what in ((water_depth, "the water's depth"), (tank_width, "the tank's width"))
    )
    first, last = (
        None if time is None else float(exact(time, what))
        for time, what in ((from_time, "--from"), (to_time, "--to"))
    )
    hull_length = None if length is None else float(positive(length, "the length"))
    expected, decay = expected_oscillation(c, gravity, depth, width) or (None, None)
    deep = expected_oscillation(c, gravity)
    assert deep
    period = expected or deep.period
    is_file = isinstance(trace, str | os.PathLike)
    if not is_file and (column is not None or time_column is not None):
        raise InputError("a column can be chosen only in a file; pass the times and the forces")
    given = read_trace(Path(trace), column, time_column) if is_file else _from_arrays(trace)
    rows = standing_rows(given.t)
    t, force = given.t[rows], given.force[rows] * (2 if half_model else 1)
    used = _window(t, first, last, period)
    if not force[used].any():
        raise InputError(f"{given.title or 'the force'} is zero throughout; is it the right column?")
    # The side is settled first, so that a trace and its negative give the same answer.
    sign = -1 if np.median(force[used][len(t[used]) // 2 :]) < 0 else 1
    force = sign * force
    found = fit_trace(t[used], force[used], period, decay, first is None, hull_length and 2 * hull_length / c)

    end = float(t[used][-1])
    cautions = _cautions(found, end, period, expected)
    for caution in cautions:
        warnings.warn(caution, TheoryWarning, stacklevel=2)
    values = {
        "resistance": found.steady,
        "uncertainty": found.uncertainty,
        "mean": found.mean,
        "amplitude": found.amplitude,
        "period": found.period or expected,
        "expected_period": expected,
    }
    summary = {
        "from": found.begins,
        "to": end,
        "period_uncertainty": found.period_uncertainty,
        "drift": found.drift,
        "scatter": found.scatter,
        "vibration": found.tones,
        "spikes": found.spikes,
        "replaced_rows": len(given.t) - len(t),
        "sign": sign,
        "warnings": cautions,
    }
    inputs = {
        "file": str(trace) if is_file else None,
        "column": given.title,
        "speed": c,
        "from": first,
        "to": last,
    }
    inputs |= {
        "length": hull_length,
        "water_depth": depth,
        "tank_width": width,
        "half_model": half_model,
        "g": gravity,
    }
    return FittedResult(
        FittedTrace(t, force, given.unit, found),
        inputs,
        {name: [None] if value is None else np.array([value]) for name, value in values.items()},
        summary=summary,
        remarks=_remarks(given, summary, found, expected, half_model),
    )


def _from_arrays(given: Any) -> Trace:
    wanted = (
        "a trace is a file's path, or the times and the forces as two arrays of real numbers, equally long"
    )
    try:
        if np.iscomplexobj(given):
            raise InputError(wanted)
        values: Array = np.ma.array(given, dtype=float).filled(np.nan)
    except (TypeError, ValueError, OverflowError):
        raise InputError(wanted) from None
    if values.ndim != 2 or 2 not in values.shape:
        raise InputError(wanted)
    t, force = values if len(values) == 2 else values.T
    if not _FEWEST_SAMPLES <= len(t) <= MAX_LOG_ROWS:
        raise InputError(
            f"the trace has {len(t)} samples; a fit needs from {_FEWEST_SAMPLES} to {MAX_LOG_ROWS}"
        )
    for index in np.flatnonzero(~((np.abs(t) < 1e30) & (np.abs(force) < 1e30)))[:1]:
        raise InputError(
            f"sample {index} of the trace is missing or out of range: {t[index]:g}, {force[index]:g}"
        )
    return Trace(t, force, "", "", False)


def _window(t: Array, first: float | None, last: float | None, period: float) -> slice:
    used = slice(
        0 if first is None else np.searchsorted(t, first),
        len(t) if last is None else np.searchsorted(t, last, "right"),
    )
    times = np.unique(t[used])
    if len(times) < _FEWEST_SAMPLES:
        where = (
            ""
            if (first, last) == (None, None)
            else f" between --from and --to (it runs from {t[0]:g} to {t[-1]:g})"
        )
        raise InputError(
            f"the trace is too short: it has {len(times)} times{where}, and a fit needs {_FEWEST_SAMPLES}"
        )
    span = times[-1] - times[0]
    advice = "check that the time is in seconds, and that the speed and g are in the same units"
    if span < period:
        raise InputError(
            f"the trace is too short: it lasts {span:.3g} s, and a fit needs a whole period of {period:.3g} s. "
            f"Run for longer, or {advice}"
        )
    if span > _MOST_PERIODS * period:
        raise InputError(
            f"the trace lasts {span / period:.4g} periods of {period:.3g} s, and the limit is {_MOST_PERIODS}. "
            f"Choose a part with --from and --to, or {advice}"
        )
    if np.median(np.diff(times)) > period / _FEWEST_IN_A_PERIOD:
        raise InputError(
            f"the trace has fewer than {_FEWEST_IN_A_PERIOD} samples in a period of {period:.3g} s; {advice}. "
            "The steps of a steady solver, or of local time stepping, are not times"
        )
    if np.minimum(np.diff(times), period / _FEWEST_IN_A_PERIOD).sum() < 0.9 * period:
        raise InputError(
            f"the trace is too short: without its gaps it covers less than a period of {period:.3g} s"
        )
    return used


def _cautions(found: Fit, end: float, period: float, expected: float | None) -> list[str]:
    cautions = []
    if found.drift is not None:
        cautions.append(
            f"the trace drifts: its level changes by {found.drift:+.2g} from t = {found.begins:.4g} to {end:.4g}, so "
            "it shows no steady value. The result is the level midway, and the drift is added to its uncertainty"
        )
    if end - found.begins < _LEAST_SETTLED * period:
        cautions.append(
            f"the trace is too short: only {(end - found.begins) / period:.1f} of a period follows the start's "
            "transient. Run for longer; or if the trace includes the stop, cut that off with --to"
        )
    elif found.drift is None and found.uncertainty > _POOR_SHARE * abs(found.steady):
        cautions.append(
            f"the uncertainty is over {_POOR_SHARE:.0%} of the value: the trace is too short or too noisy, or is not "
            "a level with a decaying oscillation. Look at it with --plot, and cut off any stop with --to"
        )
    if found.period and expected and abs(math.log(found.period / expected)) > math.log1p(_PERIOD_MISMATCH):
        cautions.append(
            f"the period found, {found.period:.3g} s, is far from the {expected:.3g} s expected: check the speed, "
            "the units and the depth"
        )
    return cautions


def _remarks(
    given: Trace, summary: dict[str, Any], found: Fit, expected: float | None, half_model: bool
) -> tuple[str, ...]:
    used = f"The fit is to {given.title or 'the force'}, from t = {found.begins:.4g} to {summary['to']:.4g}."
    if expected is None:
        period = "At this speed and depth no oscillation is expected, so only a decay is fitted."
    elif found.period is None:
        period = "The trace does not show the period well, so the expected one is given."
    else:
        period = f"The period found is {found.period / expected:.2f} times the one expected."
    notes = {
        "The force is negative, so its sign was changed.": summary["sign"] < 0,
        f"Rows replaced where time steps back: {summary['replaced_rows']}.": summary["replaced_rows"],
        f"Spikes left out: {found.spikes}.": found.spikes,
        f"A vibration at {(found.tones or [0])[0]:.3g} Hz was taken out.": found.tones,
        "The force was doubled, for the other half of the model.": half_model,
        "If the mesh holds half the hull, give --half-model.": given.is_openfoam and not half_model,
    }
    return (used, period, *(note for note, applies in notes.items() if applies))
