"""§2: the resistance due to turning, to first order in the curvature."""

from collections.abc import Mapping

from sympy import Derivative, Dummy, Expr, I, Integral, Lambda, atan, conjugate, cos, exp, oo, pi, sin, sqrt

from wakeproof.derivations.papers.chakraborty1980.symbols import (
    C0,
    R1,
    C,
    H,
    Hbar,
    Hbar0,
    L,
    R_turning,
    T,
    X,
    a,
    alpha,
    f,
    g,
    k,
    lam,
    mu,
    nu,
    paper,
    psi,
    r,
    rho,
    t,
    tau,
    theta,
    v,
)  # fmt: skip

CENTRE_PLANE = ((lam, f - T, f), (mu, -L / 2, L / 2))
slope = Derivative(nu(mu, lam), mu)
turning_rate = Derivative(theta(tau), tau) + Derivative(alpha(tau), tau)
travel = exp(I * k * (r(tau) * cos(theta(tau) - psi) - r(t) * cos(theta(t) - psi)))
memory = cos(sqrt(g * k) * (t - tau)) * k

paper.define(
    "1",
    R_turning,
    -g * rho / pi**2
    * Integral(turning_rate * Integral(memory * Integral(Hbar * C * travel, (psi, -pi, pi)), (k, 0, oo)), (tau, 0, t)),
    about="The resistance due to turning, taken from Chakraborty and Bhattacharya (1978)",
)  # fmt: skip
thickness = paper.define(
    "2",
    Hbar,
    Integral(slope * exp(k * (lam - f - I * mu * cos(theta(t) + alpha(t) - psi))), *CENTRE_PLANE),
    about="The Kochin function of the hull's thickness",
    text="reconstructed",
    note="The scan has three integral signs for two differentials. We take the range to be the centre plane.",
)
turning = paper.define(
    "3",
    C,
    Integral(mu * exp(k * (lam - f + I * mu * cos(theta(tau) + alpha(tau) - psi))), *CENTRE_PLANE),
    about="The Kochin function of the hull's turning",
)

# The true parabola, from its vertex, with the distance X along the first tangent as its parameter.
offset = X**2 / (4 * a)
stretch = sqrt(1 + offset.diff(X) ** 2)
_along = Dummy("X", positive=True)
ON_PARABOLA = {t: Integral(stretch.xreplace({X: _along}), (_along, 0, X)) / v}
heading = atan(offset.diff(X))
true_turning_rate = heading.diff(X) * v / stretch

paper.inequality(
    "flattening",
    (true_turning_rate / v).diff(X),
    "<",
    0,
    about="Stated in §1: the parabola's curvature falls all the way from its vertex",
    source="prose",
)
paper.limit("flattening", true_turning_rate / v, 0, X, oo, about="It tends to zero", source="prose")

path = {
    function: Lambda(
        t,
        paper.approximation(
            "4",
            exact,
            printed,
            large=a,
            order=2,
            name=function(t),
            given=ON_PARABOLA,
            about=f"On a flat parabola: {what}",
        ),
    )
    for function, exact, printed, what in (
        (r, sqrt(X**2 + offset**2), v * t, "the distance from the vertex"),
        (theta, atan(offset / X), v * t / (4 * a), "the polar angle"),
        (alpha, heading - atan(offset / X), v * t / (4 * a), "the angle between radius and path"),
    )
}


def along(expr: Expr, course: Mapping[object, Lambda] = path) -> Expr:
    for function, law in course.items():
        expr = expr.replace(function, law)
    return expr


AT_START = {
    Hbar0: Integral(slope * exp(k * (lam - f - I * mu * cos(psi))), *CENTRE_PLANE),
    C0: Integral(mu * exp(k * (lam - f + I * mu * cos(psi))), *CENTRE_PLANE),
}
paper.approximation(
    "5",
    along(thickness),
    Hbar0 - v * t / (2 * a) * Derivative(Hbar0, psi),
    large=a,
    order=2,
    name=Hbar,
    given={Hbar0: AT_START[Hbar0]},
    uses="2 4",
    about="The thickness function to first order",
)
paper.identity(
    "6",
    along(thickness).xreplace({t: 0}),
    AT_START[Hbar0],
    name=Hbar0,
    uses="2 4",
    about="The thickness function at the start",
    text="reconstructed",
    note="Three integral signs again, for two differentials.",
)
paper.approximation(
    "7",
    along(turning),
    C0 - v * tau / (2 * a) * Derivative(C0, psi),
    large=a,
    order=2,
    name=C,
    given={C0: AT_START[C0]},
    uses="3 4",
    about="The turning function to first order",
)
paper.identity(
    "8",
    along(turning).xreplace({tau: 0}),
    AT_START[C0],
    name=C0,
    uses="3 4",
    about="The turning function at the start",
)
straight_travel = exp(-I * k * v * (t - tau) * cos(psi))
paper.approximation(
    "9",
    along(travel),
    straight_travel * (1 - I * k * v**2 / (4 * a) * (t**2 - tau**2) * sin(psi)),
    large=a,
    order=2,
    name=travel,
    uses="1 4",
    about="The phase between two positions of the ship, to first order",
    note="The expansion needs kv²t² ≪ a, which is stricter than (4).",
)
first_turning_rate = paper.approximation(
    "turning-rate",
    true_turning_rate,
    v / (2 * a),
    large=a,
    order=2,
    name=turning_rate,
    uses="4",
    about="The rate of turn, to first order",
    text="reconstructed",
    note="The scan has x for α.",
)


def both_ways(expr: Expr) -> Expr:
    return expr + expr.xreplace({psi: -psi})


def folded_integrand(course: Mapping[object, Lambda]) -> Expr:
    """What stands under the three signs of (1), with the directions ψ and -ψ taken together."""
    whole = (
        along(-g * rho / pi**2 * memory * thickness * turning * travel, course)
        * along(turning_rate, course).doit()
    )
    return both_ways(whole)


HISTORY = [(psi, 0, pi), (k, 0, oo), (tau, 0, t)]
by_direction = Hbar0 * C0 * straight_travel
weight = -g * rho * v / (pi**2 * a) * memory
first_order = paper.approximation(
    "10",
    folded_integrand(path),
    weight * by_direction,
    large=a,
    order=2,
    name=R1,
    under=HISTORY,
    limits=paper.limits_of("1").folded(psi, -psi),
    given=AT_START,
    uses="1 5 6 7 8 9 turning-rate",
    about="The resistance due to turning, to first order",
    text="reconstructed",
    note="The scan has ψ for the subscript w.",
)
paper.approximation(
    "only-turning",
    both_ways(along(thickness * conjugate(thickness.xreplace({t: tau})) * travel)),
    2 * Hbar0 * H * straight_travel,
    large=a,
    order=2,
    under=HISTORY[:1],
    limits=paper.limits_of("1").folded(psi, -psi),
    given={H: conjugate(Hbar0), Hbar0: AT_START[Hbar0]},
    uses="2 4 6",
    about="Stated at the head of §2: the rest of the resistance has no first-order term",
    note="The rest is not printed here. We take it to be (1) with the thickness function at time τ in place of C.",
    source="prose",
)
mirrored = {function: law if function is r else Lambda(t, -law(t)) for function, law in path.items()}
on_path = paper.symbol(
    "J", "ours: what stands under the three signs of (1), on the path", "M*L^2/T^3", real=False
)
reflected = paper.symbol("J_m", "ours: the same on the path's mirror image", "M*L^2/T^3", real=False)
paper.identity(
    "mirror",
    reflected,
    -on_path,
    given={on_path: folded_integrand(path), reflected: folded_integrand(mirrored)},
    under=HISTORY,
    limits=paper.limits_of("1").folded(psi, -psi),
    uses="1 2 3 4",
    about="Ours, for use after (22): reflecting the path reverses the sign of (1)",
)
