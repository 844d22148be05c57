"""A formula as text: SymPy's syntax, LaTeX, or a complete function in Python, C or Fortran."""

from collections.abc import Callable

import sympy as sp
from sympy.printing.str import StrPrinter

from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.c import write_c
from wakeproof.derivations.export.fortran import write_fortran
from wakeproof.derivations.export.python import write_python
from wakeproof.derivations.export.routines import Routine

WRITERS: dict[str, Callable[[list[Routine]], str]] = {
    "python": write_python,
    "c": write_c,
    "fortran": write_fortran,
}
FORMATS = ("sympy", "latex", *WRITERS, "mpmath")


class _Printer(StrPrinter):
    """A name made in Python may be any text, and must not become code when the formula is read back."""

    def _print_Symbol(self, symbol: sp.Symbol) -> str:
        is_plain = symbol.name.isidentifier() or isinstance(symbol, Figure)
        return str(symbol.name) if is_plain else f"Symbol({symbol.name!r})"

    def _print_Dummy(self, symbol: sp.Dummy) -> str:
        return self._print_Symbol(sp.Symbol(f"_{symbol.name}"))

    def _print_Wild(self, symbol: sp.Wild) -> str:
        return self._print_Symbol(sp.Symbol(f"{symbol.name}_"))

    def _print_Function(self, call: sp.Expr) -> str:
        name = call.func.__name__
        head = name if name.isidentifier() else f"Function({name!r})"
        return f"{head}({self.stringify(call.args, ', ')})"


def as_sympy_text(expr: sp.Expr) -> str:
    return str(_Printer({"order": None}).doprint(expr))


def require_format(format: str) -> None:
    if not isinstance(format, str):
        raise InputError(f"the format must be one of {', '.join(FORMATS)}")
    if format not in FORMATS:
        raise InputError(f"unknown format '{format}': choose from {', '.join(FORMATS)}")
