"""The paper's notation. Its velocity is minus the gradient of the potential, and z is upward."""

from sympy import Expr, I, Matrix, cos, sin

from wakeproof.derivations.claims.paper import Paper

paper = Paper(
    "maruo1956",
    title="The forces on a body moving under the surface of water (second report)",
    citation="H. Maruo, Journal of Zosen Kiokai; read in November 1956",
    reliable="Rely on its general formulas, once signs in (6), (9) and (15) and a letter in (30) are mended.",
    summary=(
        "Lagally's formula is extended to any motion, and applied to a body under a free surface and under "
        "waves. The scan's bars, primes and some signs are unreliable; each is settled here by derivation. "
        "A vector in a formula stands for its component along any axis."
    ),
)
symbol = paper.symbol
FORCE = "M*L/T^2"

g = symbol("g", "acceleration of gravity", "L/T^2", "g > 0")
rho = symbol("rho", "density of the water", "M/L^3", "rho > 0")
t = symbol("t", "time", "T", "t > 0")
tau = symbol("tau", "an earlier time", "T")
kappa = symbol("kappa", "wave number", "1/L", "kappa > 0")
theta = symbol("theta", "direction of a wave")
U = symbol("U", "speed of advance, the paper's V₀ in §4", "L/T", "U > 0", latex="V_0")
a = symbol("a", "ours: radius of a sphere", "L", "a > 0")
F = symbol("F", "force on the body", FORCE)
omega1 = symbol(
    "omega_1", "the frequency of encounter, which (38) and (41) take to be positive", "1/T", "omega_1 > 0"
)
cycle = symbol("chi", "ours: the phase ω₁t")


def direction(angle: Expr, bar: bool = False) -> Matrix:
    """E, or with the bar its conjugate."""
    turn = -I if bar else I
    return Matrix([turn * cos(angle), turn * sin(angle), 1])
