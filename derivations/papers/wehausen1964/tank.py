"""The worked numbers, the six figures, and the estimate for a constant thrust."""

from typing import Any

from sympy import (
    Abs,
    Derivative,
    Expr,
    Max,
    Min,
    Rational,
    pi,
    sin,
    sqrt,
)

from wakeproof.derivations.claims.claim import Plot
from wakeproof.derivations.papers.wehausen1964.cases import LONG_TIMES, STRUT, exact
from wakeproof.derivations.papers.wehausen1964.example import (
    FACTORS,
    MODEL,
    START,
    M_hull,
    N,
    amplitude,
    beta,
    delta,
    lead,
    michell,
    oscillation,
)
from wakeproof.derivations.papers.wehausen1964.scaled import (
    lengths,
)
from wakeproof.derivations.papers.wehausen1964.symbols import (
    FORCE,
    FREE_WAVE,
    B,
    H,
    L,
    R_steady,
    T,
    c0,
    g,
    gamma,
    nu,
    paper,
    rho,
    s,
    t,
    t0,
    tau0,
)


def written_out(expr: Expr) -> Expr:
    return expr.xreplace(FACTORS).xreplace(START)


# The speeds that the paper prints are those of g = 32 ft/s², and its forces those of sea water, 64 lb/ft³.
TANK = {g: 32, rho: 2, L: 20, B: 2, H: 1}
UNITS = "The paper states neither g nor ρ. Its three speeds need g = 32 ft/s², and we take ρg = 64 lb/ft³."
RUNS = {Rational(25, 2): Rational(68, 10), Rational(8): Rational(74, 10), Rational(5): Rational(93, 10)}
final_speed = sqrt(g * L / (2 * gamma))


def in_run(expr: Expr, run: Expr, duration: Expr | None = None) -> Expr:
    """For the run with this γ."""
    own = written_out(expr).xreplace(MODEL).xreplace({c0: final_speed, t0: duration or RUNS[run]})
    return own.xreplace({gamma: run, **TANK})


def by_run(entries: list[str]) -> dict[Expr, str]:
    return dict(zip(RUNS, entries, strict=True))


paper.table(
    "example-froude",
    1 / sqrt(2 * gamma),
    gamma,
    by_run(["0.200", "0.250", "0.316"]),
    uses="froude-number",
    about="The Froude number",
    text="legible",
)
paper.table(
    "example-speed",
    final_speed,
    gamma,
    by_run(["5.06", "6.32", "8.00"]),
    TANK,
    uses="47",
    name=c0,
    about="The speed of a 20 ft model, in ft/s",
    text="legible",
    note=UNITS,
)
start_time = paper.symbol("t_0s", "t₀ in seconds", "1", "t_0s > 0", latex="t_0")
SLIP: dict[str, Any] = {
    "correction": "37.5",
    "source": "scan",
    "text": "reconstructed",
    "note": (
        "39.5 would need t₀ = 7.8 s, so either figure may be at fault, or the scan. N is taken as 0.2 for "
        "all three runs, so the amplitudes stand."
    ),
}
for run, printed in by_run(["43.5", "39.5", "37.2"]).items():
    paper.number(
        "example-duration",
        in_run(tau0, run, start_time),
        printed,
        rounded={start_time: f"{float(RUNS[run])}"},
        name=tau0,
        uses="51 example-speed",
        about=f"τ₀ for the carriage's starting time of {float(RUNS[run])} s",
        **(SLIP if run == 8 else {"text": "legible"}),
    )
NAMES = dict(zip(RUNS, ("Froude 0.200", "Froude 0.250", "Froude 0.316"), strict=True))
PROPORTIONS = {beta: Rational(1, 10), delta: Rational(1, 10)}
RUN_AXIS = "lengths run at the final speed"


def figure(number: int, along: tuple[Expr, float, float], curves: dict[str, Expr], *words: str) -> Plot:
    x_label, y_label, caption = words
    return Plot(*along, curves, {}, x_label, y_label, f"Figure {number}, redrawn. {caption}", points=200)


hull_factor, start_factor = written_out(M_hull).xreplace(PROPORTIONS), written_out(N)
paper.define(
    "hull-factor",
    M_hull,
    FACTORS[M_hull],
    uses="55 58",
    about="The hull's share in the amplitude",
    plot=figure(
        1, (gamma, 0.2, 20), {"M": hull_factor}, "γ", "M(γ, 0.1)", "It vanishes where tan(γ/4) = γ/4."
    ),
)
paper.inequality(
    "flat-start-factor",
    Abs(start_factor - Rational(1, 5)),
    "<",
    Rational(1, 20),
    where="30 < tau_0 < 45",
    uses="57 58",
    about="From τ₀ = 30 to 45, N rounds to 0.2",
    text="legible",
    plot=figure(
        2,
        (tau0, 0.1, 60),
        {"N": start_factor},
        "duration of the start, times g/c",
        "N",
        "A slower start leaves a smaller oscillation.",
    ),
    source="prose",
)
paper.define(
    "start-phase",
    lead,
    FACTORS[lead],
    uses="58",
    about="The phase that the start adds",
    plot=figure(
        3,
        (tau0, 0.1, 60),
        {"phase": written_out(lead)},
        "duration of the start, times g/c",
        "phase (radians)",
        "It rises towards π/2.",
    ),
)
after_14 = [in_run(amplitude.xreplace({N: Rational(1, 5), lengths: 14}), run) for run in RUNS]
waves = {NAMES[run]: in_run(oscillation, run) for run in RUNS}
paper.number(
    "example-amplitude",
    Min(*after_14, evaluate=False),
    "0.05",
    uses="58 flat-start-factor",
    text="legible",
    note=UNITS,
    about="The least of the three amplitudes after 14 lengths, in pounds, with N = 0.2",
    plot=figure(
        4, (lengths, 2, 15), waves, RUN_AXIS, "R − R(∞) (lb)", "The oscillation, with each run's own N."
    ),
)
paper.number(
    "example-amplitude",
    Max(*after_14, evaluate=False),
    "0.10",
    uses="58 flat-start-factor",
    text="legible",
    about="The greatest of them",
)

steady_factor = (
    (michell / (rho * g * L**3 * beta**2)).xreplace({c0: final_speed, **PROPORTIONS}).xreplace(TANK)
)
totals = {name: in_run(R_steady, run) + waves[name] for run, name in NAMES.items()}
totals["Froude 0.250, exact"] = in_run(exact(STRUT, s, lengths * L / c0), Rational(8))
OF_EACH_TOTAL: list[dict[str, Any]] = [
    {
        "plot": figure(
            5,
            (gamma, 1, 20),
            {"R(∞)/ρgL³β²": steady_factor, "M, from Figure 1": hull_factor},
            "γ",
            "",
            "The amplitude after n lengths is MN/n on this scale.",
        )
    },
    {
        "correction": "3.30",
        "source": "scan",
        "text": "reconstructed",
        "note": (
            f"{UNITS} The other two totals are met within 0.4%, which the density of sea water covers, but this "
            "one is 6% high. The scan confuses 3 and 5 elsewhere, so the fault is likely its own. "
            "The curve is steep here: at 6.32 ft/s with "
            "g = 32.2, which is γ = 8.06, it is 3.40."
        ),
    },
    {
        "plot": figure(
            6, (lengths, 1, 15), totals, RUN_AXIS, "R (lb)", "The exact history is added for one run."
        )
    },
]
specific_weight = paper.symbol("w_s", "ours: ρg in lb/ft³, which the paper does not state", "1", "w_s > 0")
for (run, total), own in zip(by_run(["1.73", "3.50", "9.37"]).items(), OF_EACH_TOTAL, strict=True):
    shared: dict[str, Any] = {"uses": "54 fifth-summand", "text": "legible", "note": UNITS}
    paper.number(
        "example-resistance",
        in_run(R_steady, run) * specific_weight / (TANK[rho] * TANK[g]),
        total,
        rounded={specific_weight: "64"},
        **{**shared, "about": f"The steady resistance in pounds at {NAMES[run]}", **own},
    )
slowest, _, fastest = (in_run(R_steady, run) for run in RUNS)
paper.number(
    "one-density",
    slowest / fastest * Rational("9.37"),
    "1.73",
    uses="54 fifth-summand",
    text="legible",
    about="Ours: the density that gives the third of those totals gives the first too",
)
paper.inequality(
    "liberal-amplitude",
    Max(*[in_run(amplitude, run) for run in RUNS], evaluate=False),
    "<",
    Rational(1, 4),
    where="n_L >= 6",
    uses="58",
    text="legible",
    about="0.25 lb is a liberal figure for the amplitude. The scan lacks Figure 4; it is so from six lengths on",
    source="prose",
)
paper.convergence(
    "mean-line",
    (exact(STRUT, s) + exact(STRUT, s, (T + 4 * pi) * c0 / g)) / 2,
    R_steady,
    order=2,
    **{**LONG_TIMES, "ladder": [100, 200, 400], "at": LONG_TIMES["at"][:1]},
    given={R_steady: michell},
    uses="58",
    text="legible",
    source="prose",
    about="The mean line through the oscillation is the steady resistance. Here, of exact values half a period apart",
)

weight = paper.symbol("W", "weight of the model and its gear", FORCE, "W > 0")
A = paper.symbol("A", "amplitude of the oscillating force", FORCE, "A > 0")
frequency = (nu * c0 / 4).xreplace(FREE_WAVE)
ripple = paper.symbol("dc", "oscillating part of the speed", "L/T", latex=r"\Delta c")
push = paper.define(
    "thrust-law",
    Derivative(ripple, t),
    -g / weight * A * sin(frequency * t),
    uses="46",
    about="Under a constant thrust the oscillating force moves the model, with added mass and damping left out",
)
(phase,) = [wave.args[0] for wave in oscillation.atoms(sin)]
paper.identity(
    "thrust-law",
    phase.xreplace({lengths: c0 * (t - t0) / L}).xreplace(MODEL).diff(t),
    frequency,
    uses="50 58",
    about="Its frequency is that of the oscillation in (58)",
)
share = paper.identity(
    "thrust",
    lambda: push.integrate(t).subs(t, 0) / c0,
    4 * A / weight,
    uses="thrust-law",
    about="The amplitude of the speed, over its mean",
    text="legible",
)
paper.number(
    "thrust",
    share,
    "0.0004",
    {A: 0.25, weight: 2500},
    uses="thrust-law",
    text="legible",
    about="For 0.25 lb on a model of 2,500 lb it is negligible",
)
