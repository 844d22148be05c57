"""The paper's notation. Where it leaves a symbol undefined, the meaning says that it is our reading."""

from sympy import Lambda

from wakeproof.derivations.claims.paper import Paper

paper = Paper(
    "chakraborty1980",
    title="Curvilinear movement of a Michell type ship",
    citation="R. Chakraborty, Jadavpur University; received 2 August 1980",
    reliable="Rely on the algebra from (1) to (23), as algebra. It is not a resistance that a ship meets.",
    summary=(
        "A thin ship starts at the vertex of a flat parabola. The paper expands the resistance to first order "
        "in the curvature, lets time grow, and compares the result with the resistance on a straight course."
    ),
)
symbol = paper.symbol

g = symbol("g", "acceleration of gravity", "L/T^2", "g > 0")
rho = symbol("rho", "density of the water", "M/L^3", "rho > 0")
v = symbol("v", "speed along the path", "L/T", "v > 0")
a = symbol("a", "a quarter of the parabola's latus rectum; the radius at its vertex is 2a", "L", "a > 0")
t = symbol("t", "time since the start", "T", "t > 0")
tau = symbol("tau", "an earlier time", "T", "tau > 0")
k = symbol("k", "wave number", "1/L", "k > 0")
psi = symbol("psi", "direction of a wave")
L = symbol("L", "length of the ship", "L", "L > 0")
B = symbol("B", "beam", "L", "B > 0")
T = symbol("T", "draught", "L", "T > 0")
f = symbol("f", "our reading: depth of the centroid, so that λ − f is height above the water", "L", "f > 0")
k0 = symbol("k_0", "our reading: g/v², the only value for which (22) follows from (21)", "1/L", "k_0 > 0")
F = symbol("F", "our reading: the Froude number v/√(gL)", "1", "F > 0")
mu = symbol("mu", "distance forward of the centroid", "L")
lam = symbol("lambda", "height above the centroid", "L")
x = symbol("x", "distance forward of midships", "L")
z = symbol("z", "height above the water", "L")
y = symbol("y", "half-breadth at (x, z)", "L")
X = symbol("X", "ours: distance reached along the tangent at the vertex", "L", "X > 0")

r = paper.function("r", "distance of the centroid from the start", "L")
theta = paper.function("theta", "polar angle of the centroid; our reading: from the tangent at the vertex")
alpha = paper.function("alpha", "angle from the radius vector to the path")
# The general steps are sampled on hulls without fore-aft symmetry, so that every term in them counts.
_u, _w = 2 * mu / L, (f - lam) / T
_SHAPES = ((1 - _u**2) * (1 + _u / 3) * (1 - _w**2 / 2), (1 - _u) * (2 + _u) * (1 + _w) / 4)
nu = paper.function(
    "nu",
    "half-breadth at (μ, λ); the scan does not tell this ν from the speed v",
    "L",
    trials=[Lambda((mu, lam), B / 2 * shape) for shape in _SHAPES],
)

Hbar = symbol("Hbar", "conjugate Kochin function at time t", "L^2", real=False, latex=r"\bar{H}")
Hbar0 = symbol("Hbar_0", "the same at the start", "L^2", real=False, latex=r"\bar{H}_0")
H = symbol("H", "Kochin function of the thickness", "L^2", real=False)
C = symbol("C", "Kochin function of the turning", "L^3", real=False)
C0 = symbol("C_0", "the same at the start", "L^3", real=False)
H1 = symbol("H_1", "real part of H", "L^2")
H2 = symbol("H_2", "imaginary part of H", "L^2")
C1 = symbol("C_1", "real part of C", "L^3")
C2 = symbol("C_2", "imaginary part of C", "L^3")

FORCE = "M*L/T^2"
R_turning = symbol("R_w2", "the part of the resistance that comes from turning", FORCE, latex="R_{w_2}")
R1 = symbol("R1_w2", "its first-order term", FORCE, latex="R_{w_2}^{(1)}")
R0 = symbol("R0_w1", "wave resistance on a straight course", FORCE, latex="R_{w_1}^{(0)}")

FREE_WAVE = {k0: g / v**2}
