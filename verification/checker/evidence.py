"""Numbers and points as the evidence shows them."""

from decimal import Decimal, localcontext
from typing import Any

import sympy as sp
from flint import acb, arb
from sympy.core.evalf import pure_complex

from wakeproof.verification.evaluation import Diverges
from wakeproof.verification.evaluation.evaluator import Point


def show_exact(value: sp.Expr) -> str:
    """A rational as a decimal where that is exact."""
    if value.is_Rational and 10**60 % value.q == 0:
        with localcontext(prec=200):
            return f"{Decimal(value.p) / value.q:f}"
    parts = pure_complex(value)  # quick, where SymPy's assumptions are not
    if parts or (value.is_number and value.is_real is False):
        real, imag = parts or value.as_real_imag()
        return f"{show_exact(real)} {'-' if imag < 0 else '+'} {show_exact(abs(imag))}*I"
    return str(value)


def show_point(point: Point) -> dict[str, str]:
    return {str(symbol): show_exact(value) for symbol, value in point.items()}


def at_point(point: Point) -> str:
    """'At a = 1, b = 2, ' to open a sentence; nothing where there are no symbols."""
    return (
        "at " + "".join(f"{name} = {value}, " for name, value in show_point(point).items()) if point else ""
    )


def show_value(value: acb | Diverges, digits: int = 12) -> str:
    """At most this many digits, and none that the ball does not support."""
    if isinstance(value, Diverges):
        return "divergent"
    if not value.is_finite():
        return "undefined"
    real, imag = _show_real(value.real, digits), _show_real(value.imag, digits)
    if imag == "0":
        return real
    return f"{imag}*I" if real == "0" else f"{real} + {imag}*I".replace("+ -", "- ")


def _show_real(value: arb, digits: int) -> str:
    if value.contains(0):
        return "0"
    mantissa, mark, exponent = value.str(digits, radius=False).partition("e")
    if value.is_exact() and "." in mantissa:
        mantissa = mantissa.rstrip("0").rstrip(".")
    return mantissa + mark + exponent


def shown_example(
    point: Point, left: acb | Diverges, right: acb | Diverges, digits: int = 12
) -> dict[str, Any]:
    return {"at": show_point(point), "left": show_value(left, digits), "right": show_value(right, digits)}


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
