"""Arithmetic on quoted numbers, to the places printed."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

import sympy as sp

from wakeproof.derivations.formulas.held import arbitrary_functions
from wakeproof.derivations.formulas.latex.notation import Reading
from wakeproof.derivations.formulas.latex.tidying import THIN
from wakeproof.derivations.formulas.parsing import parse_formula
from wakeproof.derivations.manuscripts.steps import Step
from wakeproof.derivations.manuscripts.substitutions import Route, followed
from wakeproof.verification.manuscripts.probing import Prober

_FIGURE = re.compile(r"(-?\d*\.?\d+)(?:\\(?:times|cdot)10\^\{?(-?\d+)\}?)?(\\%|\^\{?\\circ\}?)?")
_DECIMAL = re.compile(r"(?<![\w.])\d*\.\d+")
_CONVERSIONS = (60, 3600, 3.6, 180 / math.pi, 2 * math.pi, 0.3048, 1852 / 3600, 86400)


def last_place(step: Step) -> float | None:
    """The unit in the last place of the right side, if that is a figure which may have been rounded."""
    figure = _FIGURE.fullmatch("".join(token for token in step.sides[1] if token != THIN))
    is_loose = (
        step.relation == "\\approx" or step.has_unit or any(map(_DECIMAL.search, step.readings[0].texts))
    )
    if figure is None or not is_loose:
        return None
    digits = Decimal(figure[1]) if "." in figure[1] else Decimal(figure[1]).normalize()
    scale = 1 if not figure[3] else 0.01 if "%" in figure[3] else math.pi / 180
    return float(Decimal(10) ** (int(digits.as_tuple().exponent) + min(300, int(figure[2] or 0)))) * scale


def rounded_inputs(texts: Sequence[str]) -> dict[sp.Expr, sp.Expr]:
    """Each decimal, and that decimal moved by half a unit in its last place."""
    decimals = {text for whole in texts for text in _DECIMAL.findall(whole)}
    return {
        sp.Rational(t): sp.Rational(t) + sp.Rational(5, 10 ** (len(t.partition(".")[2]) + 1))
        for t in decimals
    }


def computed(reading: Reading, route: Route, prober: Prober) -> tuple[float, float] | None:
    """The left side, and how far the rounding of the figures in it could move it."""
    text = reading.texts[0]
    moved = rounded_inputs([text, *[rule.source.passage.source for rule in route]])
    names = {str(sp.Rational(t)): f"figure_{i}" for i, t in enumerate(_DECIMAL.findall(text))}
    symbols = {sp.Symbol(name): sp.Rational(value) for value, name in names.items()}
    # As symbols, or the parser would multiply them together.
    marked = _DECIMAL.sub(lambda found: names[str(sp.Rational(found[0]))], text)
    side = parse_formula(marked, new_symbol=sp.Symbol, held=True, functions=reading.functions)
    quoted = {rule.old: rule.new for rule in route if rule.new.is_Rational and rule.old.is_Symbol}
    side = followed((side, side), tuple(rule for rule in route if rule.old not in quoted))[0]
    point = quoted | symbols
    if not side.free_symbols <= point.keys() or arbitrary_functions(side):
        return None
    value = prober.value(side, point)
    if value is None or value.imag:
        return None
    shifts = [prober.value(side, point | {name: moved[own]}) for name, own in point.items() if own in moved]
    return value.real, sum(abs(shift - value) for shift in shifts if shift is not None)


def is_in_other_units(value: float, figure: float, place: float) -> bool:
    factors = [10.0**n for n in range(-9, 10) if n] + [c**n for c in _CONVERSIONS for n in (1, -1)]
    return any(abs(value * factor - figure) <= place for factor in factors)
