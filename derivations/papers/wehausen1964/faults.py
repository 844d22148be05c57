"""The faults behind the refuted claims, in order of consequence. The figure that they quote is a claim."""

from sympy import Abs, Max, cos

from wakeproof.derivations.papers.wehausen1964.cases import STRUT, values_for
from wakeproof.derivations.papers.wehausen1964.impulsive import as_argued, complete
from wakeproof.derivations.papers.wehausen1964.symbols import T, paper
from wakeproof.derivations.papers.wehausen1964.tank import RUNS, in_run

SHIFT = "0.04"
VALUES = values_for(STRUT)
# Twice, since the values hold ν.
missing = (complete - as_argued).expand().xreplace({cos(T / 4): 1}).xreplace(VALUES).xreplace(VALUES)
paper.number(
    "effects",
    Max(*[Abs(in_run(missing.subs(T, 2 * run * 14), run)) for run in RUNS], evaluate=False),
    SHIFT,
    text="legible",
    about="Ours: the most that the missing terms of (36) come to in the three runs after 14 lengths, in pounds",
)
paper.fault(
    "second-derivative",
    "inferred",
    "The second-order terms seem to lack a second derivative. (36) is illegible: we infer this from the prose.",
    "conjecture third-and-seventh sixth-and-eighth",
    effect=(
        "None, since the example uses the first-order term alone. After an impulsive start, the missing terms would "
        f"come to {SHIFT} lb at most after 14 lengths, on our reconstruction."
    ),
)
paper.fault(
    "decay-in-lambda",
    "inferred",
    "One derivative in (31) is said to vanish for large λ, and does not. Nothing rests on it.",
    "31",
    small=True,
)
paper.fault(
    "total-at-0.25",
    "misprint",
    "A total quoted from Weinblum is 3.50 lb, where we get 3.30 with g = 32. The scan may be at fault.",
    "example-resistance",
)
paper.fault(
    "duration-at-0.25",
    "misprint",
    "τ₀ = 39.5 does not fit t₀ = 7.4 s. The scan may be at fault.",
    "example-duration",
)
