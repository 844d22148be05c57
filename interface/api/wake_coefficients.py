"""The far field of a ship's wake in closed form."""

import sympy as sp

from wakeproof.api.coefficients import Formulas, OnDemand, closed_form_hull, is_table
from wakeproof.derivations.errors import Refusal
from wakeproof.derivations.formulas.arguments import require_terms
from wakeproof.derivations.theory.far_wake import MAX_CLOSED_TERMS, closed_forms
from wakeproof.numeric.hull.hull import Hull
from wakeproof.numeric.quantities import Number


def wake_coefficients(
    shape: Hull | str | sp.Expr | None = None,
    length: Number | None = None,
    beam: Number | None = None,
    draught: Number | None = None,
    terms: int = 1,
) -> Formulas:
    """Give the terms of the far field behind a thin ship, in closed form.

    Without a shape they are in the symbols an_1 and an_2: the nth derivative in t = tan θ of the amplitude
    -(2ν/π) sec θ (P - iQ), at the transverse and at the divergent stationary point.

    Args:
        shape: A `Hull` from a formula, which brings its dimensions; or "wigley", "strut" or a formula in u and w.
        length: In m. Without it, the symbol L stays.
        beam: In m. Without it, the symbol B stays.
        draught: In m, or "inf". Without it, the symbol T stays.
        terms: How many orders to give, up to 3.

    Returns:
        `Formulas` in x, y, c and g, in m. Inside Kelvin's wedge the elevation is the real part of the sum of every
        transverse_n and divergent_n. On both sides of its edge, it is that of the sum of every airy_n.

    Example:
        >>> import wakeproof
        >>> list(wakeproof.wake_coefficients("wigley"))
        ['transverse_1', 'divergent_1', 'airy_1']
    """
    require_terms(terms, MAX_CLOSED_TERMS)
    if is_table(shape, (length, beam, draught)):
        raise Refusal(
            "a table has no closed form; leave out the hull for the general terms, or use wake --asymptotic"
        )
    names, short = closed_forms(
        None if shape is None else closed_form_hull(shape, length, beam, draught), terms
    )
    return Formulas(OnDemand(names, lambda: dict(zip(names, short.written_out(), strict=True))), short)
