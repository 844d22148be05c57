"""Exported code, and the solvers' own, equals the high-precision value or has none. It is never silently wrong."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from hypothesis import settings

from wakeproof import InputError
from wakeproof.derivations.export import WRITERS
from wakeproof.derivations.export.routines import drafts, routine_of
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.numeric.formulas import in_doubles
from wakeproof.verification.accuracy.running import compiler_for, run
from wakeproof.verification.evaluation import Budget, Diverges, Evaluator, OverBudget, Unresolved

CALLS = runpy.run_path(str(Path(__file__).with_name("test_two_layers.py")))["CALLS"]
PARAMETERS = ["0", "1", "2", "3", "-1", "-2", "1/2", "-3/2", "5/4", "y", "y", "y"]
SETTINGS = ["{}", "{}", "(y + 7)/({})", "im({})", "({}) + I"]
ARGUMENTS = ["x", "x", "x", "-x", "x + I/2", "-sqrt(x^2)"]
PLACES = [sp.Rational(n, 8) for n in (-37, -18, -3, 0, 3, 8, 10, 16, 43)]
POINTS = [(x, y) for x in PLACES for y in (sp.Rational(-3, 4), sp.Rational(5, 4), sp.S(2))]
COLUMNS = dict(zip("xy", np.array(POINTS, float).T, strict=True))


def formulas(seed, share=1):
    random = np.random.default_rng(seed)
    for call in CALLS * max(1, settings.default.max_examples // 100):
        inputs = [*random.choice(PARAMETERS, call.count("{}") - 1), random.choice(ARGUMENTS)]
        if random.random() < share:
            yield random.choice(SETTINGS).format(call.format(*inputs))


def true_values(text):
    held, evaluator = parse_formula(text, held=True), Evaluator()
    for x, y in POINTS:
        try:
            point = {sp.Symbol("x", real=True): x, sp.Symbol("y", real=True): y}
            ball = evaluator.value(held, point, 64, Budget(1e5))
            yield complex(ball) if ball.is_finite() and ball.rad() < 1e-15 * (1 + abs(ball)) else np.nan
        except (Diverges, OverBudget, Unresolved):
            yield np.nan


def computed(text, language):
    expr = parse_formula(text)
    symbols = sorted(expr.free_symbols, key=str)
    columns = [COLUMNS[symbol.name] for symbol in symbols]
    if language == "solver":
        return in_doubles(symbols, expr, "it")(*columns)
    routine = routine_of(*drafts({"f": expr}))
    WRITERS[language]([routine])
    return run(routine, language, columns, len(POINTS))


@pytest.mark.parametrize(("language", "share"), [("python", 1), ("solver", 1), ("c", 0.5), ("fortran", 0.4)])
def test_code_is_never_silently_wrong(language, share):
    if language in ("c", "fortran") and not compiler_for(language):
        pytest.skip(f"there is no compiler for {language}")
    wrong, right = [], 0
    for text in formulas(len(language), share):
        try:
            found, true = (
                np.broadcast_to(computed(text, language), len(POINTS)),
                np.array(list(true_values(text))),
            )
        except InputError:
            continue
        is_known = np.isfinite(found) & (abs(true) < 1e8)
        with np.errstate(invalid="ignore"):
            is_off = is_known & (abs(found - true) > 1e-7 * (1 + abs(true)))
        wrong += [(text, POINTS[index], found[index], true[index]) for index in np.flatnonzero(is_off)[:1]]
        right += is_known.any()
    assert wrong == []
    assert right > (50 if share == 1 else 10)
