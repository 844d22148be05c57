"""The steps of a manuscript as a paper file. Nothing of the manuscript enters it but as a string."""

from collections.abc import Sequence

from wakeproof.derivations.manuscripts.steps import Step
from wakeproof.verification.manuscripts.judging import Ruling

_HEAD = '''"""The steps of a manuscript that could be compared, with its definitions put in.

Give each symbol its meaning and dimension, and derive each left side from the steps before it.
"""

from wakeproof import Paper

paper = Paper({name!r})
'''


def skeleton(name: str, judged: Sequence[tuple[Step, Ruling]]) -> str:
    claims = [(step, ruling.claim) for step, ruling in judged if ruling.claim]
    functions = sorted({function for _, claim in claims for function in claim.functions})
    symbols = sorted({symbol for _, claim in claims for symbol in claim.symbols})
    lines = [_HEAD.format(name=name)]
    lines += [f"paper.symbol({symbol!r}, 'a symbol of the manuscript')" for symbol in symbols]
    lines += [f"paper.function({function!r}, 'an arbitrary function')" for function in functions]
    for step, claim in claims:
        left, right = (f"paper.formula({side!r})" for side in claim.sides)
        about = f"Line {step.line} of {step.passage.file}"
        arguments = [repr(str(step.line)), left, right, f"where={claim.where!r}", f"about={about!r}"]
        lines.append("\npaper.identity(\n" + "".join(f"    {argument},\n" for argument in arguments) + ")")
    return "\n".join(lines) + "\n"
