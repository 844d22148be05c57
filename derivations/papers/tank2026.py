"""Our own note: a thin ship's waves over a floor and between walls.

The stated side of each claim is the formula that the solvers use, from `theory.tank`. The derived side starts from
the potential of one sheet of sources, with x forward and z downward.
"""

from collections.abc import Iterable

from sympy import Expr, I, Integral, S, Sum, cos, cosh, exp, oo, pi, sinh, sqrt

from wakeproof.derivations.claims.paper import Paper
from wakeproof.derivations.theory import tank
from wakeproof.derivations.theory.michell import michell_integrand

paper = Paper(
    "tank2026",
    title="A thin ship in a towing tank",
    citation="Wakeproof's own derivation of the formulas that its solvers use",
    reliable="This is our own derivation, not a published paper. Rely on it within linear theory.",
    summary=(
        "The potential of a moving source meets the conditions at the floor, the walls and the surface. Its pole gives "
        "the wave resistance, which the waves' energy gives again, and each result tends to that of deep, open water."
    ),
)
symbol = paper.symbol

g = symbol("g", "acceleration of gravity", "L/T^2", "g > 0")
rho = symbol("rho", "density of the water", "M/L^3", "rho > 0")
nu = symbol("nu", "g/c², where c is the ship's speed", "1/L", "nu > 0")
h = symbol("h", "depth of the water", "L", "h > 0")
W = symbol("W", "width of the tank", "L", "W > 0")
k = symbol("k", "wave number", "1/L", "k > 0")
kx = symbol("k_x", "wave number along the course", "1/L", "k_x > 0")
ky = symbol("k_y", "wave number across it", "1/L", "k_y > 0")
x = symbol("x", "distance forward", "L")
y = symbol("y", "distance from the centre line", "L")
z = symbol("z", "depth of a point", "L", "z > 0")
zeta = symbol("zeta", "depth of the source", "L", "zeta > 0")
a = symbol("a", "width of a Gaussian spectrum's source", "L", "a > 0")
n = symbol("n", "number of a mode across the tank", "1", ["n integer", "n >= 0"])
m = symbol("m", "number of an image in the walls", "1", ["m integer", "m > 0"])
secant = symbol("lambda", "secant of a wave's angle to the course", "1", "lambda > 1")
H = symbol("H", "size of the Kochin function", "L^2", "H > 0")
V = symbol("V", "displaced volume", "L^3", "V > 0")
G = symbol("G", "Fourier transform in x and y of a unit source's potential", "L")


def claim(
    label: str, derived: Expr, stated: Expr, about: str, uses: str = "", where: Iterable[str] = ()
) -> None:
    paper.identity(label, derived, stated, about=about, source="ours", uses=uses, where=where)


# One solution meets the surface and one the floor. Their Wronskian makes the jump that a source needs.
upper, lower = nu * k * cosh(k * z) - kx**2 * sinh(k * z), cosh(k * (h - z))
wronskian = (upper * lower.diff(z) - upper.diff(z) * lower).subs(z, 0)
above = upper * lower.subs(z, zeta) / wronskian
below = upper.subs(z, zeta) * lower / wronskian
paper.define(
    "1", G, below, about="The potential below the source; above it, z and ζ change places", source="ours"
)

plane_wave, whole_k = exp(I * (kx * x + ky * y)), {k: sqrt(kx**2 + ky**2)}
for side in (above, below):
    field = side.subs(whole_k) * plane_wave
    claim("2", field.diff(x, 2) + field.diff(y, 2), -field.diff(z, 2), "Laplace's equation", uses="1")
claim("3", (below.diff(z) - above.diff(z)).subs(z, zeta), S.One, "The source has unit strength", uses="1")
claim("4", below.diff(z).subs(z, h), S.Zero, "No water crosses the floor", uses="1")
field = above * plane_wave
claim(
    "5", field.diff(x, 2).subs(z, 0), nu * field.diff(z).subs(z, 0), "The condition at the surface", uses="1"
)

falling, steady = tank.depth_factor(k, z, h), tank.steady_kx(k, h, nu)
frequency = sqrt(tank.frequency_squared(k, h, g))
claim(
    "6", (g * falling.diff(z) / -falling).subs(z, 0), frequency**2, "The frequency of a free wave", uses="4 5"
)
claim(
    "7",
    wronskian.subs(kx, steady),
    S.Zero,
    "The potential has a pole at the wave that keeps pace",
    uses="1 6",
)
at_pole = nu * k * cosh(k * h)
claim(
    "8",
    (upper * lower.subs(z, zeta)).subs(kx, steady),
    at_pole * falling * falling.subs(z, zeta),
    "There, source and field point have the same factor of depth, which enters the Kochin function",
    uses="7",
)
claim(
    "9",
    falling,
    tank.with_image(exp(-k * z), exp(k * z), k, h),
    "That factor is the hull's own and that of its image in the floor",
    uses="8",
)

# The hull is a sheet of sources 2c ∂f/∂x. Lagally's force on them is half the residue at ±kx, taken over ±ky.
residue = (at_pole / (wronskian.diff(kx) + wronskian.diff(k) * kx / k)).subs(kx, steady)
density = tank.resistance_density(H**2, k, h, nu, rho * g)
is_free = "k > nu*tanh(k*h)"
claim(
    "10",
    rho * 4 * g / nu * H**2 / (2 * pi) ** 2 * 4 * pi * steady * residue,
    density,
    "The wave resistance for each unit of ky, from the force on the sources",
    uses="3 7 8",
    where=is_free,
)

shape, weight = tank.mode_shape(tank.mode_ky(n, W), y, W), tank.mode_weight(n, W)
for wall in (-W / 2, W / 2):
    claim("11", shape.diff(y).subs(y, wall), S.Zero, "No water crosses a wall")
breadth = Integral(shape**2, (y, -W / 2, W / 2))
claim("12", pi / breadth, weight, "A mode's share of a source takes the place of dky", uses="11")
claim(
    "13",
    shape.subs(y, 0) ** 2,
    (1 + (-1) ** n) / 2,
    "A hull on the centre line makes only even modes",
    uses="11",
)

# Astern, the whole residue of both poles is left. The elevation is (c/g) ∂φ/∂x.
amplitude = 4 / nu * steady * weight / pi * H * residue
lag = 1 - frequency.diff(k) * (steady / k) / sqrt(g / nu)
claim(
    "14",
    rho * g * amplitude**2 / 2 * breadth * lag,
    weight * density,
    "A mode's resistance again, from the energy that its waves leave behind",
    uses="6 10 12",
    where=is_free,
)
pair = [1 + tank.place_phase(kx, sense * ky, x, y) for sense in (1, -1)]
claim(
    "15",
    sum(factor * factor.conjugate() for factor in pair) / 2,
    2 + 2 * cos(kx * x) * cos(ky * y),
    "Two like hulls, x and y apart, multiply the resistance of a wave by this",
    uses="10",
)

deep = (upper.subs(z, zeta) / (k * (kx**2 - nu * k))) * exp(-k * z)
for label, shallow, stated, about in (
    ("16", below, deep, "the potential"),
    ("17", falling, tank.depth_factor(k, z, oo), "the factor of depth"),
    ("18", frequency, sqrt(tank.frequency_squared(k, oo, g)), "the frequency"),
):
    paper.limit(label, shallow, stated, h, oo, about=f"In deep water, {about}", source="ours", uses="1")
paper.limit(
    "19",
    density.subs(k, nu * secant**2) * (nu * secant * sqrt(secant**2 - 1)).diff(secant),
    michell_integrand(H**2, secant, nu, rho * g),
    h,
    oo,
    about="In deep water the resistance is Michell's",
    source="ours",
    uses="10",
)
paper.limit(
    "20",
    1 - steady**2 / k**2,
    1 - 1 / tank.depth_froude(sqrt(g / nu), h, g) ** 2,
    k,
    0,
    about="(ky/k)² of the longest waves. Above the critical speed it is positive, so no wave runs straight ahead",
    source="ours",
    uses="7",
)

images = 1 + 2 * Sum(exp(-((m * W / (2 * a)) ** 2)), (m, 1, oo))
open_water = Integral(exp(-((ky * a) ** 2)), (ky, 0, oo))
even_modes = weight.subs(n, 2 * m) * exp(-((tank.mode_ky(2 * m, W) * a) ** 2))
claim(
    "21",
    weight.subs(n, 0) + Sum(even_modes, (m, 1, oo)),
    open_water * images,
    "For a Gaussian spectrum, the sum of the modes is the integral of open water with the images in the walls",
    uses="12 13",
)
paper.limit(
    "22", images, S.One, W, oo, about="In a wide tank the images add nothing", source="ours", uses="21"
)

claim(
    "23",
    -amplitude / (weight * H),
    tank.elevation_density(k, h, nu),
    "The free waves' elevation, for each unit of ky and of the Kochin function",
    uses="14",
    where=is_free,
)
# The wave that runs straight ahead has kx = k, and a long one sees only the volume of a closed hull.
straight_ahead = (weight.subs(n, 0) * density).subs(H, k * V / 2).subs(nu, k / tank.depth_tanh(k, h))
paper.limit(
    "24",
    straight_ahead,
    tank.critical_jump(V, h, W, rho * g),
    k,
    0,
    about="Between walls, the resistance that is lost at the critical speed",
    source="ours",
    uses="14 20",
)
