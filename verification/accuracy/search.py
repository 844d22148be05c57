"""The search for a form that keeps its digits, after the idea of Herbie (Panchekha and others, PLDI 2015).

Every part of the formula is measured at the sample points. A part that loses digits is replaced by an identity if one
serves, since that costs nothing at run time. What is left gets a series, or another form, on one side of a switch.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export.mending.identities import other_forms
from wakeproof.derivations.export.mending.scaling import without_overflow
from wakeproof.derivations.export.primitives import Primitive, spelled_out
from wakeproof.derivations.export.spelling import is_complex
from wakeproof.verification.accuracy.doubles import Doubles
from wakeproof.verification.accuracy.truth import Truth, errors

GOAL = 3e-14
_CLEARLY = 1.2  # digits, by which one form must beat another at a point
_DEEPEST = 3  # identities, one inside another
_MOST_PARTS = 250  # that are measured, so that the search ends alike on every machine


class Search:
    def __init__(self, doubles: Doubles, truth: Truth, language: str) -> None:
        self.doubles, self.truth, self.language = doubles, truth, language
        self.rivals: dict[sp.Expr, list[sp.Expr]] = {}  # the forms of a part that were tried
        self._rewritten: dict[sp.Expr, sp.Expr] = {}
        self._measured: set[sp.Expr] = set()

    def loss(self, form: sp.Expr, part: sp.Expr) -> NDArray:
        """At each point, the digits by which a form of the part misses the goal."""
        self._measured.add(part)
        try:
            return self.loss_of(self.doubles(form), part)
        except InputError:
            return np.full(self.doubles.shape[1], 16.0)

    def loss_of(self, values: NDArray, part: sp.Expr) -> NDArray:
        return np.log10(np.maximum(errors(values, self.truth(part)).max(0), GOAL) / GOAL)

    def is_sound(self, form: sp.Expr, part: sp.Expr) -> bool:
        is_spent = len(self._measured) > _MOST_PARTS and part not in self._measured
        return part.is_Atom or not part.free_symbols or is_spent or self.loss(form, part).max() < 0.5

    def improves(self, form: sp.Expr, on: sp.Expr, part: sp.Expr) -> bool:
        gain = self.loss(on, part) - self.loss(form, part)
        is_finish = self.is_sound(form, part) and not self.is_sound(on, part) and gain.max() > 0.5
        return is_finish or (gain >= _CLEARLY).sum() > 4 * (gain <= -_CLEARLY).sum()

    def best(self, part: sp.Expr, first: sp.Expr, others: Iterable[sp.Expr]) -> sp.Expr:
        for form in others:
            if (
                self.improves(form, first, part)
                and self.loss(form, part).sum() < self.loss(first, part).sum()
            ):
                first = form
            if self.is_sound(first, part):
                break
        return first

    def is_nonnegative(self, expr: sp.Expr) -> bool:
        values = self.doubles(expr)[0]
        return not (np.iscomplexobj(values) or (values < 0).any())

    def with_operands(self, form: sp.Expr, part: sp.Expr, mend: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
        """Each operand mended, unless the whole does as well without that."""
        operands = [value for value, _ in form.args] if form.is_Piecewise else form.args
        mended = {x: new for x in operands if isinstance(x, sp.Expr) and (new := mend(x)) != x}
        for operand in list(mended) if len(mended) > 1 else ():
            fewer = {x: new for x, new in mended.items() if x != operand}
            if not self.improves(form.xreplace(mended), form.xreplace(fewer), part):
                mended = fewer
        return form.xreplace(mended)

    def rewritten(self, part: sp.Expr, depth: int = 0) -> sp.Expr:
        """By identities alone."""
        if part not in self._rewritten:
            self._rewritten[part] = part  # an identity may lead back here
            if not self.is_sound(part, part):
                self._rewritten[part] = self.best(part, part, self._forms(part, depth))
        return self._rewritten[part]

    def _forms(self, part: sp.Expr, depth: int) -> Iterator[sp.Expr]:
        rivals = self.rivals[part] = [part]

        def noted(form: sp.Expr) -> sp.Expr:
            rivals.append(form)
            return form

        inside = self.with_operands(part, part, lambda operand: self.rewritten(operand, depth))
        yield noted(inside)
        if depth >= _DEEPEST:
            return
        forms = [form for start in dict.fromkeys([part, inside]) for form in self._identities(start)]
        forms = [form for form in dict.fromkeys(forms) if form not in rivals]
        yield from map(noted, forms)
        for form in sorted(forms, key=lambda form: self.loss(form, part).sum())[: 4 - depth]:
            self.truth.share(part, form)
            yield noted(self.rewritten(form, depth + 1))

    def _identities(self, part: sp.Expr) -> Iterator[sp.Expr]:
        forms = []
        with suppress(
            TypeError, ValueError, NotImplementedError, sp.PolynomialError
        ):  # SymPy cannot build one
            for form in other_forms(part):
                forms.append(form)
        with suppress(TypeError, ValueError):
            for through_logarithms in (False, True):
                forms.append(without_overflow(part, self.is_nonnegative, through_logarithms))
        for form in forms:
            is_real = not any(is_complex(call) for call in form.atoms(Primitive))
            if is_real and not form.has(sp.nan, sp.zoo, sp.oo) and form.has(sp.I) <= part.has(sp.I):
                yield spelled_out(form, self.language)
