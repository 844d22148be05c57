"""A user's paper as written against ca67e43, with every method and option of that release. Never edit it."""

from sympy import Integral, Lambda, Rational, Symbol, cos, exp, oo, pi, sin, sqrt, tanh

from wakeproof import Paper, Plot, PrincipalValue

paper = Paper("stored", "Waves on water", "Lecture notes", "A paper that a user has kept.", "legible")
g = paper.symbol("g", "acceleration of gravity", "L/T^2", "g > 0")
h = paper.symbol("h", "depth", "L", ["h > 0"], latex="H")
k = paper.symbol("k", "wave number", dimension="1/L", where="k > 0")
c = paper.symbol("c", "phase speed", "L/T")
x = paper.symbol("x", "a phase")
q = paper.symbol("q", "depth in radians of the wave")
z = paper.symbol("z", "a complex phase", real=False)
s = Symbol("s", real=True)
f = paper.function("f", "any profile", "1", trials=[Lambda(s, exp(-(s**2))), Lambda(s, 1 / (2 + s**2))])

speed = paper.define(
    "1", c, sqrt(g * tanh(k * h) / k), about="Dispersion", text="reconstructed", note="Faint"
)
curve = Plot(k, 0.1, 2, {"speed": speed}, {g: 9.81, h: 3}, "wave number", "speed", "Dispersion", 5)
paper.limit("2", speed, sqrt(g / k), h, oo, "+", uses="1", name=c, plot=curve)
shallow = sqrt(g * h) * (1 - Rational(1, 6) * q**2)
paper.approximation("3", speed, shallow, small=k, order=4, uses=["1"], given={q: k * h})
paper.number("4", speed, "3.96", at={g: 9.81, k: 0.7, h: 3}, correction="3.69", uses="1")
paper.number("5", speed, "3.7", paper.in_odd_units({}) | {g: 9.81, k: 0.7, h: 3}, 0.01)
paper.table("6", speed, k, {1: "3.12", 2: "2.12"}, at={g: 9.81, h: 3}, corrections={2: "2.21"})
paper.inequality("7", speed, "<", sqrt(g * h), where="k*h > 1/100", effort=2)
paper.identity("8", lambda: (f(x) ** 2).diff(x), 2 * f(x) * f(x).diff(x))
paper.identity("9", sin(x) * cos(x), sin(2 * x) / 2, under=[(x, 0, pi / 2)])
paper.identity("10", cos(z) ** 2, 1 - sin(z) ** 2)
paper.agreement("11", PrincipalValue(1 / (s - x), (s, 0, 2 * x)) + x, x, [{x: 1}, {x: 2.5}], 10)
tail = Integral(exp(-x * s) / (1 + s), (s, 0, oo))
paper.convergence("12", tail, 1 / x, order=2, large=x, ladder=[100, 200, 400], at=[{}], tolerance=1e-12)
paper.identity("13", x, x, text="lost")
