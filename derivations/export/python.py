"""Routines as Python functions over NumPy arrays."""

import sympy as sp
from sympy.printing.numpy import SciPyPrinter

from wakeproof.derivations.export.routines import Routine, printed


class _Printer(SciPyPrinter):
    def _print_AsComplex(self, expr: sp.Expr) -> str:
        return f"({self._print(expr.args[0])} + 0j)"

    def _print_conjugate(self, expr: sp.Expr) -> str:
        return f"{self._module_format('numpy.conjugate')}({self._print(expr.args[0])})"

    def _print_Pi(self, _: sp.Expr) -> str:
        return str(self._module_format("numpy.pi"))

    def _print_Integer(self, number: sp.Integer) -> str:
        # NumPy cannot hold a Python integer of more than 64 bits.
        return str(number) if abs(number) < 2**53 else repr(float(number))


def write_python(routines: list[Routine]) -> str:
    printer = _Printer({"strict": True})
    functions = []
    for routine in routines:
        lines = [f"# {comment}" for comment in routine.comments]
        lines += [f"{symbol} = {printed(printer, value, 'SciPy')}" for symbol, value in routine.steps]
        lines.append(f"return {printed(printer, routine.result, 'SciPy')}")
        if routine.has(sp.Piecewise):
            # Every branch is computed, including those that do not apply.
            lines = ['with numpy.errstate(all="ignore"):', *[f"    {line}" for line in lines]]
        head = f"def {routine.name}({', '.join(map(str, routine.arguments))}):"
        functions.append("\n    ".join([head, *lines]))
    imports = "\n".join(f"import {module}" for module in sorted(printer.module_imports))
    return "\n\n\n".join(filter(None, [imports, *functions]))
