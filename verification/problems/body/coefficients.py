"""The closed form of the Kochin function of a sphere or a spheroid."""

import keyword
from collections.abc import Sequence
from numbers import Rational

import sympy as sp

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.theory.body import kochin_formulas
from wakeproof.numeric.quantities import Number, positive
from wakeproof.verification.problems.body.shape import prolate_spheroid, semi_axes

_TAKEN = {"k", "kx", "f", "c", "P", "Q", "H", "I", "E", "pi", "inf", "nan", "oo"}


def _size(given: Number) -> sp.Expr:
    name = "" if isinstance(given, Rational) else str(given).strip()
    if not (name.isidentifier() and name.isascii()):
        return sp.Rational(positive(given, "a semi-axis"))
    if name in _TAKEN or keyword.iskeyword(name):
        raise InputError(f"a semi-axis cannot be called {name}; give a number, or a name such as A")
    return sp.Symbol(name, positive=True)


def body_kochin(
    sphere: Number | None, spheroid: str | Sequence[Number] | None, sources_only: bool, terms: int
) -> dict[str, sp.Expr]:
    """A semi-axis is a number, or the name of a symbol."""
    if sphere is not None and spheroid is not None:
        raise InputError("give one of a sphere and a spheroid")
    given = [sphere, sphere] if sphere is not None else semi_axes(spheroid)
    along, across = map(_size, given)
    if along.is_number and across.is_number:
        prolate_spheroid(given)
    return kochin_formulas(along, across, sources_only, terms)
