"""The paper's notation."""

from sympy import Lambda, exp, sqrt

from wakeproof.derivations.claims.paper import Paper

paper = Paper(
    "bhattacharyya1956",
    title="Waves produced by a pressure system moving with an acceleration over the surface of deep water",
    citation="R. N. Bhattacharyya, Jadavpur University; issued 3 December 1956",
    reliable="Rely on the exact integral (1.7), and on (5.2) well behind a pressure that accelerates from rest.",
    summary=(
        "A line of pressure starts at speed c and accelerates uniformly. The paper splits the exact elevation "
        "into three parts and approximates each. Its y₃ is in fact the whole train of waves, so y₁ counts that "
        "train a second time, with the wrong wavelength; and y₂ needs the starting speed, not the present one. "
        "Two conclusions survive: y₃ is the major part, and the wave from the start is small and fades. Three do "
        "not: that the waves behind have the length for the present speed, that y₃ ceases with the acceleration, "
        "and that only an acceleration makes the waves at a fixed point die out."
    ),
)
symbol = paper.symbol

g = symbol("g", "acceleration of gravity", "L/T^2", "g > 0")
rho = symbol("rho", "density of the water", "M/L^3", "rho > 0")
c = symbol("c", "starting speed", "L/T", "c >= 0")
f = symbol("f", "acceleration", "L/T^2", "f > 0")
t = symbol("t", "time since the start", "T", "t > 0")
t0 = symbol("t_0", "an earlier time", "T", "t_0 > 0")
tau = symbol("tau", "t − t₀", "T", "tau > 0")
k = symbol("k", "wave number", "1/L", "k > 0")
mu = symbol("mu", "rate of damping, which tends to zero", "1/T", "mu > 0")
x = symbol("X", "distance from the starting point, the paper's x or X", "L")
y = symbol("y", "elevation of the surface", "L")
y1, y2, y3 = (symbol(f"y_{i}", "one of its three parts", "L") for i in (1, 2, 3))
ahead = symbol("omega", "distance ahead of the pressure", "L", latex=r"\bar{\omega}")
v = symbol("v", "present speed", "L/T", "v > 0")
V = symbol("V", "speed of the waves with wave number k", "L/T", "V > 0")
k0 = symbol("k_0", "g/v²", "1/L", "k_0 > 0")
A = symbol("A", "the load, per unit of breadth", "M/T^2", "A > 0")
r = symbol("r", "width of the pressure", "L", "r > 0")
n = symbol(
    "n", "ours: a factor that lengthens the run and the time, and weakens the acceleration", "1", "n > 0"
)
psi = paper.function(
    "psi",
    "Fourier transform of the pressure",
    "M/T^2",
    [Lambda(k, A * (1 + k * r) * exp(-r * k)), Lambda(k, A * (3 - k * r) / (2 + (k * r) ** 2) ** 2)],
)

SPEEDS = {v: c + f * t, V: sqrt(g / k)}
MOTION = {**SPEEDS, ahead: x - c * t - f * t**2 / 2, k0: g / v**2}
