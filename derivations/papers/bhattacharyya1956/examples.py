"""§6: the three worked examples, in feet and seconds, with Tables 1–5 and Figures 2–4."""

from sympy import (
    Abs,
    Add,
    Expr,
    Integer,
    Integral,
    Lambda,
    Piecewise,
    Rational,
    S,
    cos,
    exp,
    floor,
    oo,
    pi,
    sin,
    solve,
    sqrt,
)

from wakeproof.derivations.claims.claim import Plot
from wakeproof.derivations.papers.bhattacharyya1956 import total as total
from wakeproof.derivations.papers.bhattacharyya1956.methods import exact
from wakeproof.derivations.papers.bhattacharyya1956.symbols import k, paper, rho, t0
from wakeproof.derivations.theory.exact_quantities import ElevationHistory
from wakeproof.derivations.theory.pressure.far_waves import Setting

seconds = paper.symbol("t_s", "time in seconds", "1", "t_s > 0", latex="t")
lead = paper.symbol("omega_ft", "distance ahead of the pressure, in feet", latex=r"\bar{\omega}")
speed = paper.symbol("c_ft", "a constant speed, in ft/s", "1", "c_ft > 0", latex="c")
GRAVITY, ACCELERATION = Integer(32), Rational(1, 4)


def example(place: Expr, time: Expr = seconds) -> Setting:
    """From rest, with the load v²."""
    return Setting(lambda k: (ACCELERATION * time) ** 2 * exp(-k), GRAVITY, S.Zero, ACCELERATION, place, time)


def envelope(wave: Expr) -> Expr:
    return wave.replace(lambda part: isinstance(part, sin | cos), lambda _: S.One)


def parts(setting: Setting) -> list[Expr]:
    return [setting.following_wave(), setting.starting_wave(setting.v), setting.acceleration_wave(setting.t)]


def figure(
    number: int, along: tuple[Expr, float, float], curves: dict[str, Expr], caption: str, points: int
) -> Plot:
    axis = "time (s)" if along[0] == seconds else "distance ahead of the pressure (ft)"
    return Plot(*along, curves, {rho: 1}, axis, "ρy", f"Figure {number}, redrawn. {caption}", points)


def with_exact(setting: Setting, curve: Expr) -> dict[str, Expr]:
    return {"exact": curve, "the paper's sum": Add(*setting.parts())}


def history(place: int, following: bool) -> Expr:
    """The exact curve. Its load is v² at the present instant, which is a factor."""
    shapes = Lambda(k, exp(-k)), Lambda(t0, ACCELERATION * t0**2 / 2)
    return (ACCELERATION * seconds) ** 2 * ElevationHistory(
        *shapes, GRAVITY, 1, int(following), place, seconds
    )


run = ACCELERATION * seconds**2 / 2
astern = example(run - 500)
first, second, third = parts(astern)
Q1 = 2 * exp(-512 / seconds**2)
regular = paper.identity(
    "6.2",
    first,
    -Q1 * sin(256000 / seconds**2),
    uses="3.4 6.1",
    about="y₁ at 500 ft behind the pressure",
    plot=figure(
        2,
        (seconds, 76, 120),
        with_exact(astern, history(-500, True)),
        "The elevation 500 ft behind the pressure.",
        240,
    ),
)


def table(
    number: int, derived: Expr, start: int, entries: str, uses: str, about: str, note: str = ""
) -> None:
    """Every five seconds. An entry that is wrong is followed by its correction."""
    cells = {start + 5 * index: entry.split("→") for index, entry in enumerate(entries.split())}
    printed = {time: cell[0] for time, cell in cells.items()}
    corrections = {time: cell[1] for time, cell in cells.items() if cell[1:]}
    paper.table(
        f"table-{number}", derived, seconds, printed, None, corrections, uses=uses, about=about, note=note
    )


table(
    1,
    Q1,
    10,
    "0.02→0.01 0.02→0.21 0.56 0.88 1.14→1.13 1.36→1.32 1.46→1.45 1.55 1.66→1.63 1.69 1.72→1.73 "
    "1.77 1.81→1.80 1.83 1.85 1.87→1.86 1.88 1.89 1.90 1.91 1.92 1.93→1.92 1.93",
    "6.2",
    "Q₁",
    "The entry at 15 s has lost a place. The others that differ do so by 0.04 or less.",
)
for since, periods in ((30, "20"), (40, "9"), (80, "1")):
    paper.number(
        "periods",
        Integral(-(256000 / seconds**2).diff(seconds), (seconds, since, since + 10)) / (2 * pi),
        periods,
        uses="6.2",
        about=f"Periods of y₁ between {since} s and {since + 10} s",
    )
table(
    2,
    regular,
    90,
    "0.32→-0.35 0.19→0.17 -0.89→-0.86 1.81→1.80 -1.40→-1.42 -0.97→-0.94 1.68→1.69",
    "6.2",
    "ρy₁",
    "The entry at 90 s has the wrong sign. The others differ by 0.04 or less.",
)
paper.number(
    "crossing",
    lambda: solve(astern.x, seconds)[0],
    "62",
    correction="63",
    about="When the point 500 ft behind passes the starting point",
    note="The paper says nearly 62 s, and nothing depends on the last place.",
)
Q2 = (
    seconds**3 * exp(-GRAVITY * seconds**2 / (4 * astern.x**2)) / (16000 * sqrt(pi * GRAVITY * Abs(astern.x)))
)
paper.identity(
    "Q2", envelope(second), Q2, where="t_s^2 < 4000", uses="4.5 6.1", about="The amplitude of y₂ before then"
)
paper.limit("table-3", Q2, 0, seconds, 0, uses="Q2", about="Q₂ at the start")
table(3, Q2, 5, "0.000 0.000 0.001 0.002 0.005 0.008 0.013 0.020 0.028 0.032 0.018 0.001→0.000", "Q2", "Q₂")
paper.identity(
    "Q2",
    second,
    -Q2 * cos(pi / 4 - GRAVITY * seconds**2 / (4 * astern.x)),
    where="t_s^2 > 4000",
    uses="4.5 6.1",
    about="y₂ after then",
)
table(4, Q2, 70, "0.009 0.06 0.10 0.13 0.16 0.18 0.20 0.22 0.24 0.26 0.31→0.28", "Q2", "Q₂")
ratio = paper.identity(
    "Q3",
    Abs(envelope(third)) / Q2,
    8000 * sqrt(pi) / astern.x,
    where="t_s^2 > 4000",
    uses="5.2 Q2",
    about="Q₃ over Q₂",
    text="reconstructed",
    note="The scan has ½t² for ½ft² in X.",
    plot=figure(
        2,
        (seconds, 1, 120),
        {"Q1": Q1, "Q2": Q2, "Q3": Piecewise((Q2 * 8000 * sqrt(pi) / astern.x, astern.x > 0), (0, True))},
        "The amplitudes of the paper's three parts.",
        240,
    ),
)
paper.number("Q3", ratio * astern.x, "14180", {seconds: 100}, uses="5.2 Q2", about="Its numerator")
Q3 = Q2 * ratio
table(
    5,
    Q3,
    70,
    "1.13→1.15 4.19→4.33 4.73→4.93 4.57→4.70 2.20→4.34 4.06→4.01 3.00→3.73 3.55→3.51 3.36→3.32 3.20→3.17",
    "Q3",
    "Q₃",
    "Most entries are the rounded Q₂ of Table 4 times 14180/X. Only 2.20 and 3.00 are slips by that route.",
)
for time, rounded, entry in (
    (70, "0.009", "1.13"),
    (75, "0.06", "4.19"),
    (80, "0.10", "4.73"),
    (85, "0.13", "4.57"),
    (95, "0.18", "4.06"),
    (105, "0.22", "3.55"),
    (110, "0.24", "3.36"),
    (115, "0.26", "3.20"),
):
    paper.number(
        "carried-forward",
        Rational(rounded) * 14180 / astern.x,
        entry,
        {seconds: time},
        about=f"Ours: the entry of Table 5 at {time} s is that of Table 4 times 14180/X",
    )

passed = example(Integer(32))
first_there, second_there, third_there = parts(passed)
paper.number(
    "passing",
    lambda: solve(passed.ahead, seconds)[0],
    "16",
    text="reconstructed",
    about="When the pressure passes the point 32 ft from the start",
    note="The scan has ½ for the acceleration ¼.",
)
lag = 64 * (1 - 256 / seconds**2)
left_behind = paper.identity(
    "y1-at-32",
    first_there,
    -Q1 * sin(lag),
    where="t_s > 16",
    uses="3.4 6.1",
    about="y₁ at that point",
    plot=figure(
        3,
        (seconds, 4, 130),
        with_exact(passed, history(32, False)),
        "At 32 ft from the start the true waves are gone by 40 s.",
        420,
    ),
)
paper.inequality(
    "last-half-period",
    lag.limit(seconds, oo) - lag,
    "<",
    pi,
    where="t_s >= 75",
    uses="y1-at-32",
    about="After 75 s less than half a period is left",
    source="prose",
)


def last_zero() -> Expr:
    return solve(lag - pi * floor(64 / pi), seconds)[0]


paper.inequality(
    "last-zero",
    last_zero,
    ">",
    120,
    correction=115,
    uses="y1-at-32",
    about="The last change of sign is between 120 s and 125 s",
    note="It is at 118.4 s.",
    source="prose",
)
paper.inequality(
    "last-zero", last_zero, "<", 125, uses="y1-at-32", about="The upper end of that", source="prose"
)
paper.limit(
    "final-value", left_behind, -2 * sin(64), seconds, oo, uses="y1-at-32", about="The limit of y₁ there"
)
paper.number("final-value", -2 * sin(64), "-1.82", correction="-1.84", uses="y1-at-32", about="As a number")
paper.inequality(
    "final-value",
    left_behind,
    "<",
    -1,
    where="t_s >= 175",
    uses="y1-at-32",
    about="After 175 s it no longer swings about zero. We find that it stays below −1",
    source="prose",
)
paper.identity(
    "constant-speed-y1",
    Setting(lambda k: speed**2 * exp(-k), GRAVITY, speed, S.Zero, Integer(32), seconds).following_wave(),
    -2 * exp(-GRAVITY / speed**2) * sin(GRAVITY * (speed * seconds - 32) / speed**2),
    uses="3.4 6.1",
    about="y₁ at the same point for a constant speed",
)
paper.number("run-at-175", run, "3828", {seconds: 175}, about="The run after 175 s, in feet")
paper.number(
    "run-at-175",
    -passed.ahead,
    "3786",
    {seconds: 175},
    correction="3796",
    about="How far the pressure is then from the point",
)
fading = exp(-(seconds**2) / 128)
swing = seconds**3 * fading * cos((pi - seconds**2) / 4) / (256 - seconds**2)
paper.identity(
    "y2-at-32",
    second_there,
    swing / (16 * sqrt(2 * pi)),
    correction=swing / (128 * sqrt(pi)),
    where="t_s != 16",
    uses="4.5 6.1",
    about="y₂ at that point",
    note=(
        "The factor 1/√g of (4.5) is missing, which is 5.66; the scan may have lost the letter. Either way y₂ is "
        "infinite at 16 s, not small."
    ),
    source="scan",
    text="reconstructed",
)
third_printed = paper.identity(
    "y3-at-32",
    third_there,
    seconds**3 / 2048 * fading * sin(64 - seconds**2 / 4),
    uses="5.2 6.1",
    about="y₃ at that point",
    plot=figure(
        3,
        (seconds, 1, 60),
        {"Q1": Piecewise((Q1, seconds > 16), (0, True)), "Q3": Abs(envelope(third_there))},
        "The amplitudes of y1 and y3. That of y2 is infinite at 16 s.",
        240,
    ),
)
paper.inequality(
    "y3-peak",
    lambda: Abs(solve(envelope(third_printed).diff(seconds), seconds)[0] - 16),
    "<",
    3,
    uses="y3-at-32",
    source="prose",
    about="y₃ is highest at about the time of passing, which we read as within 3 s",
)

profile = example(lead + 1250, Integer(100))
first_now, second_now, third_now = parts(profile)
paper.number(
    "profile-constants",
    GRAVITY * seconds**2,
    "320000",
    {seconds: 100},
    about="p² at 100 s",
    text="reconstructed",
    note="The scan has p for p².",
)
paper.number("profile-constants", run, "1250", {seconds: 100}, about="The run by then")
paper.number("profile-y1", envelope(first_now), "1.9", uses="3.4 6.1", about="The amplitude of y₁ at 100 s")
number = paper.number(
    "profile-y1",
    (first_now / envelope(first_now)).args[0] / lead,
    "0.05",
    uses="3.4",
    about="Its wave number",
    plot=figure(
        4,
        (lead, -900, -10),
        with_exact(profile, exact(profile)),
        "The profile at 100 s. At the pressure itself the paper's sum is infinite.",
        500,
    ),
)
paper.identity(
    "profile-y1",
    2 * pi / number,
    40 * pi,
    uses="3.4",
    about="Its wavelength, from that rounded number",
    text="reconstructed",
    note="The scan lacks the stroke of the fraction.",
)
doubled, turn = 2 * lead + 2500, 80000 / (lead + 1250)
decay = exp(-320000 / doubled**2)
BEHIND = "-1250 < omega_ft < 0"
paper.identity(
    "profile-y2",
    second_now,
    15625 / (2 * lead * sqrt(pi * doubled)) * decay * cos(pi / 4 - turn),
    where=BEHIND,
    uses="4.5 6.1",
    about="y₂ at 100 s",
    plot=figure(
        4,
        (lead, -900, -10),
        {"y1": first_now, "y2": second_now, "y3": third_now},
        "The paper's three parts.",
        500,
    ),
)
shape = decay * sin(64 - turn) / doubled ** Rational(3, 2)
paper.identity(
    "profile-y3",
    third_now,
    10**6 * shape,
    correction=250000 * shape,
    where=BEHIND,
    uses="5.2 6.1",
    about="y₃ at 100 s",
    note="At 500 ft behind, the printed amplitude is 14.9, where Q₃ is 3.73.",
)
