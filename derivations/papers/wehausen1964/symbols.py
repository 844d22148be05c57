"""The paper's notation. The theorems reuse its letters, so there they are renamed."""

from sympy import Lambda, exp

from wakeproof.derivations.claims.paper import Paper

paper = Paper(
    "wehausen1964",
    title="Effect of the initial acceleration upon the wave resistance of ship models",
    citation="J. V. Wehausen, 1964; the scan has no title page, so this follows Calisal's report USNA-EW-4-80",
    summary=(
        "A thin ship starts from rest. The paper expands its resistance for long times, and finds an oscillation "
        "of period 8πc/g that dies away as 1/t. Few formulas survive in the scan: most are rebuilt from the "
        "argument around them, so a verdict on one of those is a verdict on that argument."
    ),
    text="reconstructed",
    reliable="Rely on the first-order oscillation, its period 8πc/g, and the worked example's conclusions.",
)
symbol = paper.symbol
FORCE = "M*L/T^2"

g = symbol("g", "acceleration of gravity", "L/T^2", "g > 0")
rho = symbol("rho", "density of the water", "M/L^3", "rho > 0")
c0 = symbol("c_0", "final speed", "L/T", "c_0 > 0")
nu = symbol("nu", "g/c₀²", "1/L", "nu > 0")
t0 = symbol("t_0", "duration of the start", "T", "t_0 > 0")
t = symbol("t", "time since the start began", "T", "t > 0")
tau = symbol("tau", "an earlier time", "T", "tau > 0")
T = symbol("T", "ours: νc₀(t − t₀)", "1", "T > 0")
tau0 = symbol("tau_0", "g t₀/c₀", "1", "tau_0 > 0")
s = symbol("s", "share of the start that has passed", "1", "0 < s < 1")
k = symbol("k", "wave number", "1/L", "k > 0")
theta = symbol("theta", "direction of a wave")
lam = symbol("lambda", "cos θ", "1", "0 < lambda <= 1")
alpha = symbol("alpha", "1/λ", "1", "alpha >= 1")
mu = symbol("mu", "a wave's frequency as the ship meets it, over c₀", "1/L")
x = symbol("x", "distance forward of midships", "L")
y = symbol("y", "distance to starboard", "L")
z = symbol("z", "depth", "L")
L = symbol("L", "length of the ship; in (47)–(49) we write ℓ for the half-length", "L", "L > 0")
B = symbol("B", "beam", "L", "B > 0")
H = symbol("H", "draught", "L", "H > 0")
gamma = symbol("gamma", "νL/2", "1", "gamma > 0")
R = symbol("R", "resistance", FORCE)
R_steady = symbol("R_oo", "Michell's resistance", FORCE, latex=r"R(\infty)")
R_impulsive = symbol("R_star", "resistance after an impulsive start", FORCE, latex="R^*")

# The general steps are sampled on functions without symmetry, so that every term in them counts.
_u, _w = 2 * x / L, z / H
_SHAPES = ((1 - _u**2) * (1 + _u * (1 + _w) / 4) * (1 - _w**2), (1 - _u**2) ** 2 * (2 - _u) * (1 - _w / 3))
f = paper.function("f", "half-breadth", "L", [Lambda((x, z), B / 2 * shape) for shape in _SHAPES])
HULL = ((x, -L / 2, L / 2), (z, 0, H))
squared = paper.function(
    "M",
    "ours: P² + Q², at (λ, k)",
    "L^4",
    [
        Lambda((lam, k), L**4 * (k * L) ** 2 * shape)
        for shape in (lam**2 * (2 + lam) * exp(-k * L), (3 + k * L * lam) * exp(-2 * k * L))
    ],
)

# The second-order terms need these at the wave that keeps pace with the ship, λ = 1 and k = ν/4.
M = symbol("M_0", "ours: P² + Q² at (1, ν/4)", "L^4")
M_lam = symbol("M_lambda", "its derivative in λ: 2(PP_λ + QQ_λ)", "L^4")
M_k = symbol("M_k", "its derivative in k: 2(PP_k + QQ_k)", "L^5")
M_kk = symbol("M_kk", "its second derivative in k", "L^6")
C = symbol("C", "real part of the start's function C⁻ + iS⁻, at (1, ν/4)")
S = symbol("S", "its imaginary part")
C_lam, S_lam = (symbol(f"{name}_lambda", f"the derivative of {name} in λ") for name in "CS")
C_k, S_k = (symbol(f"{name}_k", f"the derivative of {name} in k", "L") for name in "CS")
C_kk, S_kk = (symbol(f"{name}_kk", f"the second derivative of {name} in k", "L^2") for name in "CS")

FREE_WAVE = {nu: g / c0**2}
