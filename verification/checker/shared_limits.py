"""A claim `under` integral signs is sampled on its integrands. Here its limits are held to the earlier ones."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from wakeproof.derivations.claims.arguments import Sign
from wakeproof.derivations.claims.claim import Agreement, Claim, Convergence, Identity, enclosed
from wakeproof.derivations.claims.limits import NotCarried
from wakeproof.verification.checker.verdicts import Judgement, Verdict, undecided
from wakeproof.verification.evaluation.evaluator import Point

Sample = Callable[[Claim, sp.Expr], Judgement]


def judge_under_signs(claim: Claim, derived: sp.Expr, sample: Sample) -> Judgement:
    """In the evidence, `limits` is `carried`, `compared` (the integrals were evaluated) or `unchecked`."""
    integrands = sample(claim, derived)
    if claim.limits is not None:
        return _against_carried(claim, derived, integrands, sample)
    if claim.namesakes and integrands.holds:
        return _against_namesakes(claim, integrands, sample)
    return _said(integrands, "unchecked", "Only the integrands were compared, not the limits.")


def _said(judgement: Judgement, limits: str, words: str, first: bool = False) -> Judgement:
    summary = f"{words} {judgement.summary}" if first else f"{judgement.summary} {words}"
    return replace(judgement, summary=summary, details={**judgement.details, "limits": limits})


def _is_same(claim: Claim, first: Sign, second: Sign) -> bool:
    pairs = [(claim.unfold(a), claim.unfold(b)) for a, b in zip(first[1:], second[1:], strict=False)]
    is_alike = first[0] == second[0] and len(first) == len(second)
    return is_alike and all(a == b or sp.expand(a - b) == 0 for a, b in pairs)


def _described(signs: Sequence[Sign]) -> str:
    forms = {2: "{} → {}", 3: "{} from {} to {}"}
    return " and ".join(forms[len(sign)].format(*sign) for sign in signs) or "no integral"


def _stated_points(claim: Claim) -> tuple[Point, ...]:
    if isinstance(claim, Convergence):
        return tuple({**point, claim.variable: claim.ladder[0]} for point in claim.at)
    return claim.at if isinstance(claim, Agreement) else ()


def _equal(
    claim: Claim, left: sp.Expr, right: sp.Expr, sample: Sample, at: tuple[Point, ...] = ()
) -> Judgement:
    kind: Any = partial(Agreement, at=at, digits=3) if at else Identity
    own = kind(
        label=claim.label,
        about="",
        derived=left,
        printed=right,
        domain=claim.domain,
        quantities=claim.quantities,
    )
    return sample(own, left)


def _against_carried(claim: Claim, derived: sp.Expr, integrands: Judgement, sample: Sample) -> Judgement:
    assert claim.limits is not None
    labels = " and ".join(f"({label})" for label in claim.limits.sources)
    origin = f"carried from {labels}" if labels else "of the derived side"
    try:
        carried = claim.carried_signs()
    except NotCarried as error:
        return undecided(f"the limits cannot be checked: {error}", limits="unchecked")
    apart = [pair for pair in zip(carried, claim.under, strict=True) if not _is_same(claim, *pair)]
    if not apart:
        return _said(integrands, "carried", f"The integrands were compared; the limits are those {origin}.")
    ours, theirs = zip(*apart, strict=True)
    words = f"The limits {origin} have {_described(ours)}, but {_described(theirs)} is printed."
    printed = claim.unfold(claim.printed)
    left = printed if integrands.holds else claim.unfold(derived)
    ours, theirs = ([tuple(map(claim.unfold, sign)) for sign in signs] for signs in (ours, theirs))
    whole = _equal(claim, enclosed(left, ours), enclosed(printed, theirs), sample)
    if (
        whole.verdict is Verdict.UNDECIDED
        and integrands.holds
        and [len(sign) for sign in ours + theirs] == [3, 3]
    ):
        # The whole range may be singular, or too long, where the strip that is in dispute is not.
        (x, a, b), (_, c, d) = ours[0], theirs[0]
        strips = [sp.Integral(printed, (x, *ends)) for ends in ((a, c), (d, b)) if ends[0] != ends[1]]
        strip = _equal(claim, sp.Add(*strips), sp.S.Zero, sample, _stated_points(claim))
        if strip.verdict is Verdict.REFUTED:
            return _said(strip, "compared", f"{words} Take the integral over the difference.", first=True)
    if whole.holds and integrands.holds:
        return _said(integrands, "compared", f"{words} The integral is the same either way.")
    return _said(whole, "compared", f"{words} So those integrals were compared.", first=True)


def _against_namesakes(claim: Claim, integrands: Judgement, sample: Sample) -> Judgement:
    """The claim rests on one for the same quantity, and does not say how its limits follow."""
    for earlier in claim.namesakes:
        if all(any(_is_same(claim, sign, other) for other in earlier.signs) for sign in claim.under):
            words = f"The integrands were compared; the limits are those of ({earlier.label})."
            return _said(integrands, "carried", words)
    verdicts = []
    for earlier in claim.namesakes:
        whole = _equal(claim, earlier.unfold(earlier.whole), claim.unfold(claim.whole), sample)
        words = f"({earlier.label}) gives {claim.name} with {_described(earlier.signs)}"
        words += f", and this claim with {_described(claim.under)}."
        if whole.holds:
            return _said(integrands, "compared", f"{words} The whole integrals agree too.")
        verdicts.append((earlier, whole, words))
    for earlier, whole, words in verdicts:
        # Under another integrand, the values may differ because the claim is for a special case, or a part.
        if whole.verdict is Verdict.REFUTED and _has_integrand_of(claim, earlier, sample):
            return _said(whole, "compared", f"{words} The integrand is the same.", first=True)
    advice = "The integrands agree, but the whole integrals were not shown to. Say how the limits follow, with `limits`"
    return undecided(f"{verdicts[0][2]} {advice}", limits="unchecked")


def _has_integrand_of(claim: Claim, earlier: Claim, sample: Sample) -> bool:
    """Over the same variables. The earlier claim may have its integral in its printed side."""
    integrand = earlier.unfold(earlier.printed)
    if not earlier.under and len(integrals := integrand.atoms(sp.Integral)) == 1:
        integrand = integrand.xreplace({integral: integral.function for integral in integrals})
    is_alike = {sign[0] for sign in earlier.signs} >= {sign[0] for sign in claim.under}
    return is_alike and _equal(claim, integrand, claim.unfold(claim.printed), sample).holds
