"""The paper's notation. Its velocity is minus the gradient of the potential."""

from sympy import Lambda

from wakeproof.derivations.claims.paper import Paper

paper = Paper(
    "bhattacharyya1958",
    title="Wave resistance of a ship moving in a circular path",
    citation="R. N. Bhattacharyya, Jadavpur University; issued 14 March 1958",
    reliable="Rely on all the algebra, and on the part of (20) that comes from the hull's thickness.",
    summary=(
        "A thin ship runs round a circle, and is replaced by sources on its centre plane. The algebra is right "
        "throughout. But the sources are fitted to the motion of the hull's inner side alone, so the part of "
        "the resistance that is odd in the curvature is not one that a ship can feel."
    ),
)
symbol = paper.symbol
FORCE = "M*L/T^2"

g = symbol("g", "acceleration of gravity", "L/T^2", "g > 0")
rho = symbol("rho", "density of the water", "M/L^3", "rho > 0")
h = symbol("h", "radius of the path", "L", "h > 0")
Omega = symbol("Omega", "rate of turn", "1/T", "Omega > 0")
f = symbol("f", "depth of a source, or of the centroid", "L", "f > 0")
t = symbol("t", "time since the start", "T", "t > 0")
tau = symbol("tau", "an earlier time", "T", "tau > 0")
k = symbol("k", "wave number", "1/L", "k > 0")
x, y = (symbol(name, "a horizontal coordinate", "L") for name in "xy")
z = symbol("z", "height above the still surface", "L", "z <= 0")
radius = symbol("varpi", "distance from the axis of the circle", "L", "varpi > 0", latex=r"\tilde{\omega}")
theta = symbol("theta", "direction of a wave in (1)–(3), and afterwards the polar angle")
mu = symbol("mu", "distance of a source forward of the centroid", "L")
lam = symbol("lambda", "its height above the centroid", "L", "lambda < f")
mu1 = symbol("mu_1", "the same for the point where the pressure acts", "L", latex=r"\mu'")
lam1 = symbol("lambda_1", "its height", "L", "lambda_1 < f", latex=r"\lambda'")
L, B, T = (
    symbol(name, meaning, "L", f"{name} > 0")
    for name, meaning in zip("LBT", ("length", "beam", "draught"), strict=True)
)
phi = symbol("phi", "velocity potential", "L^2/T")
R = symbol("R", "resistance", FORCE)

# The general steps are sampled on hulls without fore-aft symmetry, so that every term in them counts.
_u, _w = 2 * mu / L, (f - lam) / T
_SHAPES = ((1 - _u**2) * (1 + _u / 3) * (1 - _w**2), (1 - _u**2) ** 2 / (2 + (_u - _w) ** 2))
nu = paper.function(
    "nu", "half-breadth at (μ, λ)", "L", [Lambda((mu, lam), B / 2 * shape) for shape in _SHAPES]
)
PLANE = ((lam, f - T, f), (mu, -L / 2, L / 2))
OTHER_PLANE = ((lam1, f - T, f), (mu1, -L / 2, L / 2))
