"""The audit of a manuscript: as lines for an editor, and as a page of its equations."""

import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from wakeproof.derivations.formulas.latex.tokens import spelled
from wakeproof.derivations.manuscripts.passage import Passage
from wakeproof.derivations.manuscripts.steps import Step
from wakeproof.verification.manuscripts.judging import Ruling


def message(step: Step, ruling: Ruling) -> str:
    sides = f"{ruling.details['left']} = {ruling.details['right']}. " if "left" in ruling.details else ""
    text = f"{step.passage.file}:{step.line}: {ruling.verdict}: {sides}{ruling.summary}"
    return "".join(character if character.isprintable() else " " for character in text)


def summary(counts: Mapping[str, int]) -> str:
    def listed(*verdicts: str) -> tuple[int, str]:
        return sum(counts.get(v, 0) for v in verdicts), ", ".join(f"{counts.get(v, 0)} {v}" for v in verdicts)

    checked, how = listed("confirmed", "conditional", "refuted")
    rest, why = listed("definition", "undecided", "unread")
    if not checked + rest:
        return "No equation was found, so nothing was checked."
    unchecked = f" Nothing is said of the other {rest} ({why})." * bool(rest)
    return f"Checked {checked} of {checked + rest} steps: {how}.{unchecked}"


def _rows(passage: Passage) -> list[str]:
    text = spelled(passage.tokens) or passage.source
    text = re.sub(
        r"\\(?:label|tag)\s*\{[^{}]*\}|\\(?:nonumber|notag)|\\(?:begin|end)\{(?:align|split|gather)[\w*]*\}",
        "",
        text,
    )
    return [text] if "\\begin" in text else text.replace("&", "").split("\\\\")


def render(judged: Sequence[tuple[Step, Ruling]], counts: Mapping[str, int]) -> str:
    from wakeproof.showing.mathml import typeset
    from wakeproof.showing.report.page import render_template

    groups = [list(group) for _, group in groupby(judged, key=lambda pair: id(pair[0].passage))]
    displays = [
        (group[0][0].passage, [typeset(row) for row in _rows(group[0][0].passage)], group) for group in groups
    ]
    return render_template("manuscript.html", displays=displays, summary=summary(counts))
