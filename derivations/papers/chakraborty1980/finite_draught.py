"""§4: the steady first-order resistance at finite draught."""

from sympy import Dummy, Expr, Integral, Rational, cos, exp, oo, pi, sec, sin, solve, sqrt

from wakeproof.derivations.papers.chakraborty1980.steady_limit import (
    CLOSED,
    IMAGINARY_PARTS,
    STEADY,
    along_with,
    bracket,
    closed_form,
    dirichlet_limit,
    kernel,
    one_term,
)  # fmt: skip
from wakeproof.derivations.papers.chakraborty1980.symbols import (
    C2,
    FREE_WAVE,
    H2,
    R1,
    B,
    L,
    T,
    a,
    g,
    k,
    k0,
    paper,
    psi,
    rho,
    t,
    v,
)  # fmt: skip

QUARTER_TURN = (psi, 0, pi / 2)
factor = 16 * B * g * rho * v / (pi**2 * L**2 * a) * sec(psi) ** 4

with_hull = paper.identity(
    "21",
    lambda: closed_form(one_term.xreplace(IMAGINARY_PARTS)),
    factor * (1 - exp(-k * T)) ** 2 / k**5 * bracket**2 * kernel(along_with),
    name=R1,
    under=STEADY,
    limits="20",
    uses="16 17 20",
    about="The hull's functions put into (20)",
)
for label, part, source in (("H2", H2, "16"), ("C2", C2, "17")):
    paper.identity(
        label,
        IMAGINARY_PARTS[part],
        CLOSED[part],
        name=part,
        where="0 < psi < pi/2",
        uses=source,
        about=f"({source}) in closed form",
    )
height = paper.identity(
    "f-and-g",
    lambda: (
        closed_form(one_term.xreplace(IMAGINARY_PARTS)) / (factor * kernel(sqrt(g * k) - k * v * cos(psi)))
    ),
    (1 - exp(-k * T)) ** 2 / k**5 * bracket**2,
    uses="16 17 19 20",
    about="The amplitude that (19) is applied to, with the phase √(gk) − kv cos ψ",
)


def by_dirichlet() -> Expr:
    cosine = Dummy(positive=True)
    frequency = along_with.xreplace({cos(psi): cosine})
    return factor * dirichlet_limit(height, frequency, solve(frequency, k)).xreplace({cosine: cos(psi)})


scale = 32 * B * g * rho / (pi * L**2 * a * k0**5)
free_phase = k0 * L / 2 * sec(psi)
depth_factor = (1 - exp(-k0 * T * sec(psi) ** 2)) ** 2
first_form = paper.identity(
    "22",
    by_dirichlet,
    scale * cos(psi) ** 5 * depth_factor * (sin(free_phase) - free_phase * cos(free_phase)) ** 2,
    name=R1,
    under=[QUARTER_TURN],
    limits="21",
    given=FREE_WAVE,
    uses="19 21 f-and-g",
    about="The steady first-order resistance",
)
steady = paper.identity(
    "22",
    first_form,
    scale * cos(psi) ** 3 * depth_factor * (k0 * L / 2 * cos(free_phase) - cos(psi) * sin(free_phase)) ** 2,
    name=R1,
    under=[QUARTER_TURN],
    limits="21",
    given=FREE_WAVE,
    uses="19 21 f-and-g",
    about="Its second form",
)
paper.limit(
    "direct-limit",
    Integral(with_hull, (k, 0, oo)),
    steady,
    t,
    oo,
    given=FREE_WAVE,
    where=["g = 0.75", "L = 3", "B = 2", "rho = 5", "a = 7", "v = 0.9", "T = 0.8", "psi = 0.4"],
    uses="21 22",
    about="The integrand of (22) again, by taking the limit in (21) numerically at one point, without (19)",
    source="ours",
)

resistance = scale * Integral(steady / scale, QUARTER_TURN)
paper.identity(
    "physical-effect",
    Rational(1, 2) * (resistance + resistance.xreplace({a: -a})),
    resistance,
    name=R1,
    given=FREE_WAVE,
    uses="22 mirror",
    about="Stated after (22): a gentle turn changes the resistance by this amount",
    correction=0,
    note=(
        "The hull is symmetric port and starboard, so a turn to the left and a turn to the right must meet the "
        "same resistance, which is then also their mean. Reflecting the path changes the sign of a, and with it "
        "the sign of (22): the mean is zero. The fault lies not in this paper's algebra but in (1), which it takes "
        "over. That term comes from sources proportional to μ on the centre plane, as in (12) of Bhattacharyya "
        "(1958), and those can match the hull's sideways motion on one side only."
    ),
    source="prose",
)
