"""The physical conclusions of §6 and of the abstract."""

from sympy import Abs, Derivative, Expr, Piecewise, Rational, S, cos, oo, pi, sign, sin, solve, sqrt

from wakeproof.derivations.papers.bhattacharyya1956.components import GENERAL, ROOTS, p
from wakeproof.derivations.papers.bhattacharyya1956.examples import (
    Q1,
    Q2,
    Q3,
    envelope,
    lead,
    profile,
    second_now,
    seconds,
    third_now,
)
from wakeproof.derivations.papers.bhattacharyya1956.methods import (
    FROM_REST,
    LONG_RUN,
    exact,
    long_runs,
    spectrum,
)
from wakeproof.derivations.papers.bhattacharyya1956.symbols import (
    MOTION,
    SPEEDS,
    ahead,
    c,
    f,
    g,
    n,
    paper,
    psi,
    rho,
    t,
    t0,
    v,
    x,
    y,
    y1,
    y2,
)
from wakeproof.derivations.papers.bhattacharyya1956.total import (
    IN_TRAIN,
    ON_A_LONG_RUN,
    U,
    start_phase,
    train_of_waves,
    y0,
)
from wakeproof.derivations.theory.pressure.far_waves import Setting

paper.inequality(
    "no-maximum",
    Q1.diff(seconds),
    ">",
    0,
    uses="6.2",
    about="With a load that grows as v², the amplitude of y₁ keeps rising",
    source="prose",
)
paper.inequality(
    "no-maximum",
    Q3,
    "<",
    2,
    where="t_s > 64",
    correction=5,
    uses="Q3",
    about="So does that of y₃, which would keep it below its limit of 2",
    note="It peaks at 4.9 near 80 s, as Table 5 itself shows, and then falls.",
    source="prose",
)
paper.limit("no-maximum", Q3, 2, seconds, oo, uses="Q3", about="Ours: that limit")
paper.inequality(
    "small-deviation",
    Q2 / Q1,
    "<",
    Rational(1, 5),
    where="10 <= t_s <= 120",
    uses="6.2 Q2",
    about="Q₂ is much smaller than Q₁ over the tables, which we read as under a fifth",
    source="prose",
)
paper.identity(
    "heaving",
    sign(Q3.diff(seconds)),
    1,
    where="90 < t_s < 95",
    correction=-1,
    uses="Q3",
    about="Q₃ is said to heave up several times, as from 90 s to 95 s",
    note="Q₃ has one peak. The heaves are the wrong entries of Table 5.",
    source="prose",
)
paper.identity(
    "near-the-centre",
    Abs(envelope(profile.main_wave()) / envelope(profile.starting_wave(profile.c))),
    sqrt(2 * pi * profile.g / profile.f),
    where="-1250 < omega_ft < 0",
    uses="main-wave starting-wave",
    about="Q₃ is much more pronounced than Q₂ near the pressure. With y₂ corrected, it is so all along the train",
    note="The ratio is √(2πg/f), or 28. The paper argues from 14180/X, which holds only at 500 ft behind.",
    source="prose",
)
paper.limit(
    "near-the-centre",
    envelope(third_now) / Abs(envelope(second_now)),
    0,
    lead,
    0,
    "-",
    uses="Q3 4.5 5.2",
    about="Ours: with the paper's own y₂, which is infinite at the pressure, that ratio would tend to zero there",
)
from_rest = Setting(psi, g, S.Zero, f, x, t)
(phase_2,), (phase_3,) = (
    [call.args[0] for call in wave.atoms(sin, cos)]
    for wave in (from_rest.starting_wave(from_rest.v), from_rest.acceleration_wave(t))
)
paper.identity(
    "phase-difference",
    Derivative(Abs(phase_2.diff(t)), t),
    Derivative(Abs(phase_3.diff(t)), t),
    where="X > 0",
    uses="4.5 5.2",
    about="From rest, y₂ and y₃ keep a constant difference of phase",
    source="prose",
)

paper.convergence(
    "major-part",
    exact(LONG_RUN),
    LONG_RUN.acceleration_wave(LONG_RUN.t),
    order=Rational(1, 2),
    **long_runs(FROM_REST | {x: Rational(3, 4)}, phase=start_phase),
    name=rho * y,
    where="c = 0",
    uses="5.2",
    about="From rest, y₃ is the major part of the elevation between the start and the pressure",
    source="prose",
)
# The acceleration stops after three quarters of the time.
stop = 3 * LONG_RUN.t / 4
top_speed, top_place = c + LONG_RUN.f * stop, c * stop + LONG_RUN.f * stop**2 / 2
levelled = Piecewise(
    (c * t0 + LONG_RUN.f * t0**2 / 2, t0 < stop), (top_place + top_speed * (t0 - stop), True)
)
cruising = Setting(spectrum, g, top_speed, S.Zero, LONG_RUN.x - top_place + top_speed * stop, LONG_RUN.t)
v1 = paper.symbol("v_1", "ours: the speed at which the acceleration stopped", "L/T")
paper.convergence(
    "termination",
    exact(LONG_RUN, levelled),
    rho * (y1 + y2),
    order=1,
    **long_runs(FROM_REST, FROM_REST | {x: Rational(27, 32)}),
    name=rho * y,
    correction=rho * y0 + Piecewise((0, c > U), (train_of_waves, v1 > U), (rho * y1, True)),
    given=ON_A_LONG_RUN
    | {y1: cruising.following_wave() / rho, y2: cruising.starting_wave(top_speed) / rho, v1: top_speed},
    where="c = 0",
    uses="3.4 4.5",
    about="When the acceleration stops, y₃ is said to cease, and Havelock's waves to be left behind the pressure",
    note=(
        "Waves that have been made stay in the water: they are those of a pressure that never stopped, and U, v "
        "and ω are its own. Havelock's train fills only the nearer half of the distance run since. Here the "
        "acceleration stopped after three quarters of the time."
    ),
    source="prose",
)
steady = Setting(spectrum, g, c, S.Zero, n * x, n * t)
paper.identity(
    "constant-speed-y2",
    GENERAL.starting_wave(v).xreplace({x: ahead + v * t}),
    sign(ahead + v * t)
    * t
    * psi(p**2 / (4 * (ahead + v * t) ** 2))
    * cos(pi / 4 - p**2 / (4 * Abs(ahead + v * t)))
    / (sqrt(pi * g * Abs(ahead + v * t)) * (2 * ahead + v * t)),
    name=rho * y2,
    given={p: ROOTS[p]},
    uses="4.5",
    about="y₂ at constant speed, where X = ω + vt",
)
paper.approximation(
    "constant-speed-y2",
    GENERAL.starting_wave(v).xreplace({x: ahead + v * t}),
    0,
    large=t,
    order=Rational(1, 2),
    uses="4.5",
    about="At a fixed distance from the pressure it falls as 1/√t",
    source="prose",
)
paper.convergence(
    "havelock",
    exact(steady),
    steady.following_wave() + steady.starting_wave(c),
    order=Rational(3, 2),
    **long_runs({c: 1, x: Rational(3, 4)}, phase=start_phase),
    name=rho * y,
    where=["c*t/2 < X", "X < c*t"],
    uses="3.4 4.5",
    about="At constant speed, y₁ + y₂ is right over the nearer half of the run",
    source="prose",
)
fixed_point = Setting(spectrum, g, c, S.Zero, x, n * t)
paper.convergence(
    "endless-vibration",
    exact(fixed_point),
    fixed_point.following_wave(),
    order=1,
    **{**long_runs({c: 1, x: 2}, phase=S.One), "ladder": [40, 80, 160]},
    name=rho * y,
    correction=0,
    uses="3.4 no-difficulty",
    about="At constant speed a fixed point is said to vibrate for ever, so that dying out is a mark of acceleration",
    note=(
        "The waves do die out at a fixed point, but at constant speed too: the train ends at x = ct/2, since "
        "energy travels at half the waves' speed. From rest they fade for another reason: those that arrive "
        "late are short, and ψ is small for them. The surface does not settle at −1.84."
    ),
    source="prose",
)

(train_phase,) = [call.args[0] for call in GENERAL.main_wave().replace(sign, lambda _: S.One).atoms(sin)]
paper.identity(
    "abstract-1",
    Abs(train_phase.replace(Abs, lambda inside: inside).diff(x)),
    g / v**2,
    given=MOTION,
    where=IN_TRAIN,
    correction=g / (v + 2 * f * ahead / v) ** 2,
    uses="main-wave",
    about="The waves behind the pressure have the wave number of its present speed",
    note="That holds only just behind it. At 500 ft and 100 s the waves are 44 ft long, not 123.",
    source="prose",
)


def lopsidedness(speed: Expr) -> Expr:
    """The amplitude of the wave from the start behind the starting point, over that as far ahead."""
    size = Abs(envelope(GENERAL.starting_wave(speed)))
    return size.xreplace({x: -x}) / size


paper.identity(
    "abstract-2",
    lopsidedness(c),
    lopsidedness(v),
    given={v: SPEEDS[v]},
    where="X > 0",
    correction=Abs(2 * x - c * t) / (2 * x + c * t),
    uses="4.5 starting-wave",
    about="y₂ is weaker behind the starting point than ahead of it, in the ratio that (4.5) gives",
    note="It is weaker only if c > 0. From rest, as in its examples, it is equally small on both sides.",
    source="prose",
)
k1 = paper.identity(
    "abstract-3",
    (p / (2 * x)).xreplace({x: ahead + f * t**2 / 2}),
    sqrt(g) * t / (2 * ahead + f * t**2),
    given={p: ROOTS[p]},
    uses="5.1",
    about="The k₁ of y₃, from rest. It is the root of a wave number",
)
paper.identity(
    "abstract-3",
    lambda: k1.subs(t, solve(k1.diff(t), t)[-1]),
    sqrt(g) / (sqrt(2) * sqrt(ahead * f)),
    where="omega > 0",
    correction=sqrt(g) / (2 * sqrt(2) * sqrt(ahead * f)),
    uses="5.1",
    about="Its greatest value",
    note="The scan may have ½ for 3/2. It has a greatest value only ahead of the pressure, beyond the train.",
    source="scan",
    text="reconstructed",
)
