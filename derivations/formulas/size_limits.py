"""How large a formula may be. SymPy works out what it can on sight, so a short formula can ask for endless work."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import sympy as sp

from wakeproof.derivations.errors import InputError, sympy_on
from wakeproof.derivations.formulas.held import kind_of
from wakeproof.derivations.formulas.vocabulary import FUNCTIONS

MAX_DEPTH = 60
MAX_NUMBER_DIGITS = 4_000  # Python will not print an integer of many more
MAX_DERIVATIVE_ORDER = 20
READING_SECONDS = 10.0
WORKING_SECONDS = 60.0  # for each symbolic step that a solver then takes

# For each function, how many of its first arguments set the length of its exact value.
_ORDERS = {
    FUNCTIONS[name]: count
    for count, names in (
        (
            1,
            "gamma loggamma digamma trigamma lowergamma uppergamma factorial factorial2 bernoulli euler catalan",
        ),
        (
            1,
            "fibonacci lucas dirichlet_eta polylog expint besselj bessely besseli besselk hankel1 hankel2 jn yn",
        ),
        (1, "legendre chebyshevt chebyshevu gegenbauer hermite laguerre assoc_laguerre jacobi"),
        (2, "polygamma beta binomial rf ff harmonic zeta assoc_legendre"),
        (1, "struveh struvel ber bei ker kei pcfd pcfu pcfv"),
        (2, "whitm whitw hyperu"),
        (3, "lerchphi"),
    )
    for name in names.split()
}
_GROWING = (sp.Pow, sp.exp, sp.sinh, sp.cosh, sp.gamma, sp.factorial, sp.factorial2, sp.fibonacci, sp.lucas)
_OPERATORS = (sp.Integral, sp.Sum, sp.Product, sp.Limit, sp.Derivative, sp.Subs)


@dataclass(frozen=True)
class Limits:
    order: int  # of a power or a special function, and the terms of a finite sum
    calls: int  # one inside another; the solvers differentiate them several times
    size: int  # the power of ten that a constant may reach


EXPANDED = Limits(1_000, 12, MAX_NUMBER_DIGITS)
# The checker computes in floating point, and counts its own work.
HELD = Limits(1_000_000, MAX_DEPTH, 100_000)


class TooLarge(InputError):
    """Its message lacks a place, which the parser can add."""


def digits(number: sp.Rational) -> float:
    return math.log10(max(abs(number.p), number.q))


def require_digits(count: float, what: str = "number") -> None:
    if count > MAX_NUMBER_DIGITS:
        raise TooLarge(f"this {what} has more than {MAX_NUMBER_DIGITS} digits")


def require_power(base: sp.Expr, exponent: sp.Expr) -> None:
    """Before SymPy multiplies it out."""
    if base.is_number or base.is_Mul or base.is_Pow:
        require_digits(max(map(digits, base.atoms(sp.Rational)), default=0) * _whole_part(exponent), "power")


def _whole_part(expr: sp.Expr) -> sp.Rational:
    """The size of the rational term, as of 5 in x - 5."""
    return abs(expr.as_coeff_Add(rational=True)[0])


def _reach(expr: sp.Expr) -> float:
    """How large an order or an exponent is, with its symbols a little under 1: 2^(10^9*x) is as bad as 2^10^9."""
    sizes = []
    if not (expr.is_Atom or expr.has(*_OPERATORS)):
        symbols = sorted(expr.free_symbols, key=sp.default_sort_key)
        # The lesser of two points, since one may be beside a pole.
        for first, ratio in ((0.93, 0.83), (0.61, 0.71)):
            point = {
                symbol: sp.Float(first * ratio ** (place % 5) + place / 997)
                for place, symbol in enumerate(symbols)
            }
            with suppress(ArithmeticError, ValueError, TypeError):
                real = expr.xreplace(point).evalf(3).as_real_imag()[0]
                sizes.append(abs(float(real)) if real.is_Float else 0.0)
    return max(float(_whole_part(expr)), min(sizes) if len(sizes) == 2 else 0.0)


class _Measures(NamedTuple):
    """What builds up through nesting."""

    degree: float
    calls: int
    derivatives: int


@dataclass
class Gauge:
    """Refuses a formula that is too large. It goes from the leaves up, so that no measurement is itself costly."""

    limits: Limits
    _known: dict[sp.Basic, _Measures] = field(default_factory=dict)

    def admit(self, expr: sp.Basic, depth: int = 0) -> _Measures:
        # One level of text can be two of SymPy's, as in a - b.
        if depth > 2 * MAX_DEPTH:
            raise TooLarge(f"the formula is nested more than {MAX_DEPTH} deep")
        if expr not in self._known:
            parts = [self.admit(part, depth + 1) for part in expr.args]
            degree, calls, derivatives = map(max, zip((int(expr.is_Symbol), 0, 0), *parts, strict=True))
            self._require_orders(expr)
            self._require_size(expr)
            self._known[expr] = _Measures(
                self._degree(expr, degree), self._calls(expr, calls), _derivative_order(expr, derivatives)
            )
        return self._known[expr]

    def _calls(self, expr: sp.Basic, inner: int) -> int:
        is_root = expr.is_Pow and not expr.exp.is_Integer
        calls = inner + int(is_root or (expr.is_Function and not expr.is_Piecewise))
        if calls > self.limits.calls:
            raise TooLarge(f"functions and roots are nested more than {self.limits.calls} deep")
        return calls

    def _degree(self, expr: sp.Basic, inner: float) -> float:
        if not expr.is_Pow:
            return min(inner, 1) if expr.is_Function else inner
        if expr.base.is_Rational and expr.exp.is_number:
            return 0
        degree = max(self._known[expr.base].degree, 1) * _reach(expr.exp)
        if degree > self.limits.order:
            raise TooLarge(f"this power is of a degree above the limit of {self.limits.order}")
        return max(degree, min(inner, 1)) if inner else 0

    def _require_orders(self, expr: sp.Basic) -> None:
        name, most = type(expr).__name__, self.limits.order
        if isinstance(expr, sp.Sum | sp.Product):
            spans = [_whole_part(upper - lower) for _, lower, upper in expr.limits]
            if math.prod(span for span in spans if span) > most:
                raise TooLarge(f"this {name} has more than the limit of {most} terms")
        orders = expr.args[: _ORDERS.get(kind_of(expr), 0)]
        if isinstance(expr, sp.hyper | sp.meijerg):
            orders = (*expr.ap, *expr.bq)
        if any(_reach(order) > most for order in orders):
            raise TooLarge(f"an argument of {name} is above the limit of {most} in size")

    def _require_size(self, expr: sp.Basic) -> None:
        if expr.is_Rational:
            require_digits(digits(expr))
        elif isinstance(expr, _GROWING) and expr.is_number and not expr.has(*_OPERATORS):
            try:
                parts = expr.evalf(3).as_real_imag()
            except (ArithmeticError, ValueError, TypeError):
                return  # a pole, or the like, which is no matter of size
            if any(part.is_Float and abs(part) > sp.Float(10) ** self.limits.size for part in parts):
                raise TooLarge(f"this number has more than {self.limits.size} digits")


def _derivative_order(expr: sp.Basic, inner: int) -> int:
    if not isinstance(expr, sp.Derivative):
        return inner
    order = inner + sum(int(_whole_part(count)) for _, count in expr.variable_count)
    if order > MAX_DERIVATIVE_ORDER:
        raise TooLarge(f"the orders of differentiation add up to more than {MAX_DERIVATIVE_ORDER}")
    return order


class _OutOfTime(BaseException):
    """Not an Exception, which SymPy would catch in places."""


@contextmanager
def in_time(what: str, seconds: float | None = None) -> Iterator[None]:
    """Stop symbolic work that no limit on size foresaw. The time is the processor's, so a busy machine has as long.

    Only the main thread can be interrupted, and not on Windows. A timer that is already running is left to run.
    """
    if (
        not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
        or any(signal.getitimer(signal.ITIMER_VIRTUAL))
    ):
        yield
        return

    def interrupt(*_: object) -> None:
        raise _OutOfTime

    seconds = seconds or READING_SECONDS
    before = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        try:
            # It repeats, since an exception raised in a finaliser is lost.
            signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.5)
            yield
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    except _OutOfTime:
        raise InputError(f"{what} is too intricate: working it out takes more than {seconds:g} s") from None
    except RecursionError:
        raise InputError(f"{what} is nested too deeply to work out") from None
    finally:
        signal.signal(signal.SIGVTALRM, signal.SIG_DFL if before is None else before)


@contextmanager
def working_on(what: str) -> Iterator[None]:
    """A solver's work on a formula that has been read: it ends with a result or with an InputError."""
    with in_time(what, WORKING_SECONDS), sympy_on(what):
        yield
