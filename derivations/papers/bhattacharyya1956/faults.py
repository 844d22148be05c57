"""The faults behind the refuted claims, in order of consequence. Each figure that they quote is a claim."""

from sympy import Abs, pi, sqrt

from wakeproof.derivations.papers.bhattacharyya1956 import conclusions as conclusions
from wakeproof.derivations.papers.bhattacharyya1956.examples import (
    astern,
    envelope,
    first,
    second,
    seconds,
    third_there,
)
from wakeproof.derivations.papers.bhattacharyya1956.symbols import paper

FIGURES = {
    "false": (envelope(-first), "1.9", "the amplitude of y₁"),
    "false_length": (2 * pi * astern.v**2 / astern.g, "123", "its wavelength"),
    "true": (envelope(astern.main_wave()), "3.7", "the amplitude of the true train"),
    "true_length": (2 * pi * astern.speed_then**2 / astern.g, "44", "its wavelength"),
    "printed_start": (envelope(second), "0.20", "the amplitude of y₂"),
    "true_start": (envelope(astern.starting_wave(astern.c)), "0.13", "that of the wave from the start"),
}
figure = {name: text for name, (_, text, _) in FIGURES.items()}
for derived, text, what in FIGURES.values():
    paper.number("effects", Abs(derived), text, {seconds: 100}, about=f"Ours: 500 ft behind at 100 s, {what}")
figure["ahead"] = "0.29"
paper.number(
    "effects",
    Abs(envelope(third_there)),
    figure["ahead"],
    {seconds: sqrt(192)},
    about="Ours: the greatest amplitude of y₃ at 32 ft, which comes before the pressure does",
)

paper.fault(
    "false-train",
    "mistake",
    "Under acceleration there is no wave y₁: the train is counted twice, once with the wrong length.",
    "sum restrictions abstract-1 termination",
    effect=(
        "At 100 s and 500 ft behind the pressure, the true waves are {true_length} ft long, with an amplitude of "
        "{true} in ρy. The paper adds others, {false_length} ft long, of {false}."
    ).format(**figure),
    picture="profile-y1",
)
paper.fault(
    "lost-end-term",
    "mistake",
    "The wave from the start, y₂, has the present speed where it needs the starting speed.",
    "starting-speed no-end-term abstract-2",
    effect=(
        "At 100 s and 500 ft behind, its amplitude is {true_start}, not {printed_start}. "
        "At the pressure it is finite, where the paper's is infinite."
    ).format(**figure),
)
paper.fault(
    "lost-pole",
    "mistake",
    "A pole of y₂ is overlooked, so at constant speed a fixed point is said to vibrate for ever.",
    "no-difficulty endless-vibration",
    effect="At constant speed, the train leaves the point 32 ft from the start once the pressure has run 64 ft.",
)
paper.fault(
    "range-of-y3",
    "mistake",
    "y₃ takes in waves that the pressure has never made, both too long and too short.",
    "2.7 kelvin-range",
    effect="At 32 ft from the start, it shows a wave of {ahead} in ρy before the pressure arrives.".format(
        **figure
    ),
)
FROM_REST = "None: the examples start from rest."
paper.fault(
    "time-for-speed",
    "mistake",
    "(5.2) has t for v/f, which is right only from rest.",
    "5.2",
    FROM_REST,
    small=True,
)
for name, summary, claims in (
    ("peak-of-Q3", "Q₃ is said to keep rising, though Table 5 shows its peak.", "no-maximum"),
    ("even-transform", "ψ(ik) is taken to be even, which the paper's own ψ is not.", "even-transform"),
):
    paper.fault(name, "mistake", summary, claims, small=True)
paper.fault(
    "two-entries-of-table-5",
    "misprint",
    "Two entries of Table 5 are slips, and the text reads them as heaves of Q₃.",
    {"table-5": [90, 100], "heaving": []},
)
for name, summary, label in (
    ("factor-of-profile", "The amplitude of y₃ in the profile is four times too large.", "profile-y3"),
    ("missing-root-g", "y₂ at 32 ft lacks a factor 1/√g.", "y2-at-32"),
    ("speed-of-highest-waves", "The speed at which y₁ is highest is too large by √2.", "greatest-amplitude"),
    ("missing-k0", "The wave before (3.4) lacks a factor k₀.", "y1-behind"),
    ("power-of-2", "The greatest k₁ is twice too large.", "abstract-3"),
    ("last-zero", "The last change of sign of y₁ is put a few seconds late.", "last-zero"),
    ("digit-of-the-run", "A distance has one wrong digit.", "run-at-175"),
):
    paper.fault(name, "misprint", summary, label)
paper.fault(
    "place-and-sign",
    "misprint",
    "An entry of Table 1 has lost a place, and one of Table 2 its sign.",
    {"table-1": [15], "table-2": [90]},
)
paper.fault(
    "hand-arithmetic",
    "misprint",
    "Some figures are out by two to four units in the last place.",
    {"table-1": [35, 50], "table-2": [95, 100, 110, 115], "table-4": [120], "final-value": []},
)
paper.fault("carried-forward", "rounding", "Table 5 carries forward the rounded Q₂ of Table 4.", "table-5")
paper.fault(
    "last-place",
    "rounding",
    "Some figures are out by one in the last place.",
    "table-1 table-2 table-3 crossing",
)
