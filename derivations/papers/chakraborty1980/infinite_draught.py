"""§5: infinite draught, the comparison with a straight course, and the conclusions."""

from sympy import Dummy, Expr, Integral, Lambda, cos, oo, pi, sin, sqrt

from wakeproof.derivations.claims.claim import Plot
from wakeproof.derivations.papers.chakraborty1980.finite_draught import (
    QUARTER_TURN,
    free_phase,
    scale,
    steady,
)
from wakeproof.derivations.papers.chakraborty1980.first_order import (
    AT_START,
    HISTORY,
    first_order,
    folded_integrand,
)  # fmt: skip
from wakeproof.derivations.papers.chakraborty1980.steady_limit import closed_form, of_this_hull
from wakeproof.derivations.papers.chakraborty1980.symbols import (
    FREE_WAVE,
    R0,
    R1,
    B,
    F,
    L,
    T,
    a,
    alpha,
    g,
    k,
    k0,
    paper,
    psi,
    r,
    rho,
    t,
    theta,
    v,
)  # fmt: skip
from wakeproof.derivations.theory.michell import michell_integrand

shared = cos(psi) ** 3 * (k0 * L / 2 * cos(free_phase) - cos(psi) * sin(free_phase)) ** 2
paper.limit(
    "23",
    steady,
    scale * shared,
    T,
    oo,
    name=R1,
    under=[QUARTER_TURN],
    limits="22",
    given=FREE_WAVE,
    uses="22",
    about="The same at infinite draught",
    note="The integrand rises steadily with T, so the limit may be taken under the integral sign.",
)
turning_resistance = scale * Integral(shared, QUARTER_TURN)


def michell() -> Expr:
    """Michell's integral for the hull (14), infinitely deep, from (12) and by none of the later steps."""
    secant = Dummy("lambda", positive=True)
    kochin = closed_form(of_this_hull.xreplace({T: oo})).xreplace({cos(psi): 1 / secant, k: k0 * secant**2})
    squared = sum(part.factor() ** 2 for part in kochin.expand().as_real_imag())
    return Integral(michell_integrand(squared, secant, k0, rho * g), (secant, 1, oo))


paper.identity(
    "havelock",
    michell,
    256 * B**2 * g * rho / (pi * L**4 * k0**5) * Integral(shared, QUARTER_TURN),
    name=R0,
    uses="12 14",
    about="The resistance on a straight course contains the very integral of (23)",
    note="We have not seen Havelock's formula, and take it to be Michell's integral. The factor in front is ours.",
    source="prose",
)


def ratio() -> Expr:
    return (turning_resistance / michell()).xreplace(FREE_WAVE)


true_ratio = L**2 / (8 * B * a)
paper.identity(
    "24",
    ratio,
    1 / (4 * F**2) * (L / (2 * a)),
    name=R1 / R0,
    given={F: v / sqrt(g * L)},
    uses="23 havelock",
    about="The ratio of the turning term to the straight-course resistance, with F read as the Froude number",
    correction=true_ratio,
    note=(
        "The paper does not define F; we read it as the Froude number. The two resistances share their integral "
        "and their power of k₀, so the ratio cannot depend on the speed, and since one goes as B and the other as "
        "B², it must contain the beam. It is (L/4B)(L/2a). The printed form would be right if F² stood for B/L."
    ),
    plot=Plot(
        v,
        0.2,
        0.8,
        {"(23) ÷ Michell's integral": ratio, "(24) as transcribed": L / (8 * a) * g * L / v**2},
        at={g: 1, rho: 1, L: 1, B: 0.1, a: 25},
        x_label="Froude number",
        y_label="ratio of the resistances",
        caption="B/L = 0.1 and a radius of 50 lengths. The curves meet only where F² = B/L.",
        points=25,
    ),
)

bearing = v * t / (4 * a)
circle = {r: Lambda(t, 4 * a * sin(bearing)), theta: Lambda(t, bearing), alpha: Lambda(t, bearing)}
paper.approximation(
    "circle",
    folded_integrand(circle),
    first_order,
    large=a,
    order=2,
    name=R1,
    under=HISTORY,
    limits=paper.limits_of("1").folded(psi, -psi),
    given=AT_START,
    uses="1 2 3 10",
    about="A circle of large radius 2a gives the same first-order resistance",
    note="Derived from (1) on the circle. The 1979 result that the paper compares with was not available to us.",
    source="prose",
)
