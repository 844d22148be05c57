"""A number as it is printed."""

from decimal import Decimal

import sympy as sp


class Figure(sp.Symbol):
    """A decimal as it is printed: 3.50 says more than 3.5, so the text is kept."""

    @property
    def value(self) -> sp.Rational:
        return sp.Rational(*Decimal(self.name).as_integer_ratio())

    @property
    def last_place(self) -> sp.Rational:
        return sp.Integer(10) ** Decimal(self.name).as_tuple().exponent

    @property
    def extremes(self) -> tuple[sp.Rational, sp.Rational]:
        """Of the values that give this figure when they are rounded or cut: the nearest to zero, and the farthest."""
        unit = self.last_place * (-1 if self.name.startswith("-") else 1)
        return self.value - unit / 2, self.value + unit
