"""The digits that exported code keeps, before and after it was mended."""

import numpy as np

from wakeproof.derivations.errors import InputError
from wakeproof.showing.plots.style import Axes, axes
from wakeproof.verification.accuracy.accounting import Account


def draw_digits(account: Account | None) -> Axes:
    """Against the symbol that best tells where the plain form loses them."""
    if not (account and account.points and account.errors):
        raise InputError("only code in python, c or fortran, for a formula with a symbol, has digits to draw")
    before, after = (-np.log10(np.maximum(own, 1e-16)) for own in account.errors)
    points = {name: abs(x) if np.iscomplexobj(x) else x for name, x in account.points.items()}
    name = min(points, key=lambda own: abs(np.diff(before[np.argsort(points[own])])).sum())
    x, sizes = points[name], abs(points[name][points[name] != 0])
    with axes(name, "correct digits") as drawn:
        drawn.plot(x, before, ".", linestyle="", color="C1", markersize=3, label="as typed")
        drawn.plot(x, after, ".", linestyle="", color="C0", markersize=3, label="as exported")
        if len(sizes) and sizes.max() > 1e3 * sizes.min():
            scale = {"value": "log"} if x.min() > 0 else {"value": "symlog", "linthresh": sizes.min()}
            drawn.set_xscale(**scale)
            drawn.xaxis.set_major_formatter("{x:g}")
            drawn.xaxis.get_major_locator().set_params(numticks=7)
        drawn.set_ylim(-0.5, 16.5)
        return drawn
