"""§4: the density of the sources, from the hull's geometry by a series in its thickness."""

from typing import Any

from sympy import (
    Derivative,
    Expr,
    Integral,
    Matrix,
    atan,
    besselj,
    cos,
    exp,
    pi,
    series,
    sin,
    solve,
    sqrt,
    tan,
)

from wakeproof.derivations.papers.bhattacharyya1958.sources import (
    WAVES,
    own_radius,
    r1,
    r2,
    reach,
    sheet_waves,
    sigma,
)
from wakeproof.derivations.papers.bhattacharyya1958.symbols import (
    PLANE,
    L,
    Omega,
    f,
    g,
    h,
    k,
    lam,
    mu,
    nu,
    paper,
    phi,
    radius,
    t,
    tau,
    z,
)

half_breadth = paper.symbol("nu_0", "the half-breadth at one point", "L", latex=r"\nu")
eps = paper.symbol("epsilon", "ours: a factor that makes the hull thin", "1", "epsilon > 0")
height = paper.symbol("b", "ours: the half-breadth over ε", "L")
gradient = paper.symbol("b_mu", "ours: ∂ν/∂μ over ε")
angle = paper.symbol("varphi", "angle between the ship's velocity and the normal")

paper.define(
    "10",
    half_breadth,
    nu(mu, lam),
    about="The side of the hull that faces the centre",
    note="The paper names no side. Its geometry puts the point at ν − h from the centre, so ν is measured inward.",
)
thin, slope = eps * height, eps * gradient


def normal_speed(side: int) -> Expr:
    """Of the hull, outward, on the side towards the centre (+1) or away from it. The axes are forward and inward."""
    place = Matrix([mu, side * thin - h])
    velocity = Omega * Matrix([-place[1], place[0]])
    normal = Matrix([-slope, side])
    return velocity.dot(normal) / sqrt(normal.dot(normal))


distance = sqrt((thin - h) ** 2 + mu**2)
cosine = normal_speed(1) / (Omega * distance)
THIN: dict[str, Any] = {"small": eps, "order": 2, "uses": "10"}
tangent = paper.identity(
    "tan-phi",
    tan(atan(slope) - atan((thin - h) / mu)),
    (slope - (thin - h) / mu) / (1 + slope * (thin - h) / mu),
    name=tan(angle),
    uses="10",
    about="The angle, from the slopes of the waterline and of the radius",
)
paper.approximation(
    "tan-phi",
    tangent,
    (h / mu - thin / mu + slope) / (1 - h / mu * slope),
    **THIN,
    name=tan(angle),
    where="mu != 0",
    about="Without the product of two small things",
)
printed_cosine = paper.approximation(
    "cos-phi",
    cosine,
    (mu - h * slope) / own_radius * (1 + h * thin / own_radius**2),
    **THIN,
    name=cos(angle),
    about="Its cosine, against the exact normal",
)
printed_distance = paper.approximation(
    "distance",
    distance,
    own_radius * (1 - h * thin / own_radius**2),
    **THIN,
    name=radius,
    about="The distance from the centre",
)
inner_side = paper.approximation(
    "11",
    normal_speed(1),
    Omega * (mu - h * slope),
    **THIN,
    about="The hull's normal speed, on the side that faces the centre",
)
paper.identity(
    "11",
    lambda: series(Omega * printed_distance * printed_cosine, eps, 0, 2).removeO(),
    inner_side,
    uses="cos-phi distance",
    about="The same from the paper's two series",
)
gap = paper.symbol("d", "ours: distance from the sheet", "L", "d > 0")
ring_radius = paper.symbol("s", "ours: distance along it", "L", "s > 0")
outflow = paper.limit(
    "sheet",
    Integral(
        -(sigma / sqrt(ring_radius**2 + gap**2)).diff(gap) * 2 * pi * ring_radius, (ring_radius, 0, L)
    ).doit(),
    2 * pi * sigma,
    gap,
    0,
    about="A sheet of sources sends the same flow out of each of its sides",
    source="ours",
)
density = paper.identity(
    "12",
    lambda: solve(outflow - inner_side, sigma)[0],
    Omega / (2 * pi) * (mu - h * slope),
    name=sigma,
    uses="11 sheet",
    about="The density that gives that speed",
)
waterline_slope = paper.symbol(
    "nu_mu", "the slope of the waterline", latex=r"\frac{\partial\nu}{\partial\mu}"
)
outer_speed = paper.symbol("V_n", "ours: the hull's normal speed on its outer side", "L/T")
paper.approximation(
    "both-sides",
    normal_speed(-1),
    outflow.xreplace({sigma: density}).subs(slope, waterline_slope),
    small=eps,
    order=2,
    name=outer_speed,
    given={waterline_slope: slope},
    correction=Omega * (-mu - h * waterline_slope),
    uses="12 sheet",
    about="§4 asks for this condition at any point of the hull. Here it is tested on the outer side",
    note=(
        "As the ship turns, its bow swings towards the centre: the inner side pushes the water, and the outer "
        "side draws back from it. So Ωμ changes sign from side to side, and sources cannot. That part of the "
        "motion needs doublets, whose pressures on the two sides cancel in the resistance. The error is as "
        "large as the term itself, however thin the ship."
    ),
    source="prose",
)
DENSITY = {sigma: density.subs(slope, Derivative(nu(mu, lam), mu))}
source = mu - h * Derivative(nu(mu, lam), mu)
near_field = paper.identity(
    "13",
    (sigma * (1 / r1 - 1 / r2)).xreplace(DENSITY),
    Omega / (2 * pi) * source * (1 / r1 - 1 / r2),
    name=phi,
    under=PLANE,
    limits="8",
    uses="8 12",
    about="The first part of the ship's potential",
)
wave_field = paper.identity(
    "13",
    sheet_waves.xreplace(DENSITY),
    Omega
    * sqrt(g)
    / pi
    * source
    * besselj(0, k * reach)
    * sin(sqrt(g * k) * (t - tau))
    * exp(k * (z - f + lam))
    * sqrt(k),
    name=phi,
    under=[WAVES[0], (tau, 0, t), *PLANE],
    limits="8",
    uses="8 12",
    about="The second",
    text="reconstructed",
    note="The scan has t for z in the exponent.",
)
