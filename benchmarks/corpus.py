"""Score the checker on a corpus of identities.

Each line of the file is JSON with `id`, `lhs`, `rhs`, `where` and `true`, and perhaps `functions` and `dependent`.
Usage: python benchmarks/corpus.py FILE.jsonl [ID ...]
"""

import json
import sys
import time
from collections import Counter
from pathlib import Path
from statistics import median

from joblib import Parallel, delayed

import wakeproof

SECONDS = 30


def score(entry):
    declared = {name: entry[name] for name in ("functions", "dependent") if name in entry}
    started = time.perf_counter()
    try:
        judgement = wakeproof.check(entry["lhs"], entry["rhs"], entry["where"], **declared)
    except wakeproof.InputError as error:
        return "refused", 0.0, f"{entry['id']}: {error}", None
    seconds = time.perf_counter() - started
    if judgement.verdict == "undecided":
        outcome = "undecided"
    elif judgement.holds != entry["true"]:
        outcome = "WRONG"
    else:
        outcome = "right" if seconds <= SECONDS else "late"
    witness = ("holds" if judgement.holds else judgement.verdict, judgement.evidence.get("mpmath"))
    return outcome, seconds, f"{entry['id']}: {judgement}", witness


def main(path, *wanted):
    entries = [
        json.loads(line) for line in Path(path).read_text(encoding="utf-8").splitlines() if line.strip()
    ]
    entries = [entry for entry in entries if entry["id"] in wanted or not wanted]
    results = []
    for result in Parallel(n_jobs=-1, batch_size=1, return_as="generator_unordered")(
        map(delayed(score), entries)
    ):
        outcome, seconds, text, witness = result
        results.append(result)
        if outcome != "right" or wanted or witness == ("refuted", "silent") or seconds > SECONDS / 3:
            print(f"{outcome} ({seconds:.0f} s) {text}", flush=True)
    outcomes, times, _, witnesses = zip(*results, strict=True)
    tally, heard = Counter(outcomes), Counter(witnesses)
    print(
        f"{len(entries)} identities: {dict(tally)}; median {median(times):.2f} s, longest {max(times):.1f} s"
    )
    for verdict in ("refuted", "holds"):
        agrees, silent = (heard[verdict, answer] for answer in ("agrees", "silent"))
        print(f"{verdict}: mpmath agrees on {agrees} of {agrees + silent}")
    return tally["WRONG"] > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
