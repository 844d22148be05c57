"""Mutate every claim that holds, and every correction. The exit status is 1 if a mutant survives."""

import argparse
import sys
from collections import Counter

from wakeproof import load_paper
from wakeproof.derivations.claims.claim import Step
from wakeproof.derivations.claims.mutants import SLIPS
from wakeproof.derivations.papers import paper_names
from wakeproof.verification.audit.mutation import try_mutants


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("papers", nargs="*", default=paper_names(), help="names or .py files (default: all)")
    parser.add_argument("--label", action="append", help="only the claims with this label")
    parser.add_argument("--slip", action="append", choices=SLIPS, help="only this kind of slip")
    parser.add_argument("--seed", type=int, default=0, help="another seed draws other mutants")
    parser.add_argument("--each", type=int, default=1, help="mutants of each kind, for each claim")
    parser.add_argument("--jobs", type=int, default=-1)
    options = parser.parse_args()
    steps = [
        (paper.name, claim)
        for paper in map(load_paper, options.papers)
        for claim in paper.claims
        if isinstance(claim, Step) and (not options.label or claim.label in options.label)
    ]
    counts: Counter[tuple[str, str]] = Counter()
    for index, trials in try_mutants(
        [claim for _, claim in steps], options.seed, options.each, options.jobs, options.slip or SLIPS
    ):
        paper, claim = steps[index]
        for trial in trials:
            outcome = "survived" if trial.survived else "excused" if trial.excused else "refuted"
            counts[trial.slip, outcome] += 1
            if trial.survived:
                print(
                    f"{paper} ({claim.label}) {claim.about}\n  {trial.slip}: {trial.mutant}\n  {trial.judgement}",
                    flush=True,
                )
        if not options.slip and all(trial.excused for trial in trials):
            counts["claims", "untested"] += 1
            print(f"{paper} ({claim.label}) {claim.about}\n  no mutant could be made", flush=True)
    outcomes = ("refuted", "excused", "survived")
    print(f"\n{len(steps)} claims\n{'':10}" + "".join(f"{outcome:>10}" for outcome in outcomes))
    for slip in SLIPS:
        print(f"{slip:10}" + "".join(f"{counts[slip, outcome]:10}" for outcome in outcomes))
    return int(any(outcome in ("survived", "untested") for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
