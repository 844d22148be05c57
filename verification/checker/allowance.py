"""How much a claim may cost. Work is counted and decides verdicts; time and memory only guard against accidents."""

from dataclasses import dataclass, replace

from wakeproof.derivations.errors import InputError

WORK_PER_SECOND = 250_000  # cautious: a 2 GHz core does two to three times as much
MAX_SECONDS = 86_400


@dataclass(frozen=True)
class Allowance:
    work: float = 8e6
    spare: float = 3e6  # the part of it for further points and digits, once the domain is covered
    reserve: float = 5  # the points that no verdict can do without may have so many times the work
    points: int = 100  # the most further points, where the sides are in closed form
    seconds: float = 300
    proof_seconds: float = 3
    memory: int = 1500 * 2**20
    witness: float = 4e5  # mpmath's work on a claim that holds; on a counterexample it has half of `work`
    explains: bool = True  # whether to look for the slip behind a refutation

    def times(self, effort: float) -> "Allowance":
        return replace(self, work=self.work * effort, spare=self.spare * min(1, effort))

    def among(self, trials: int) -> "Allowance":
        """For each of so many. Each covers the whole domain, and they share the further points."""
        return replace(self, spare=self.spare / trials, points=self.points // trials)

    def within(self, seconds: float | None) -> "Allowance":
        """As much work as fits into this many seconds."""
        if seconds is None:
            return self
        if not 0 < seconds <= MAX_SECONDS:
            raise InputError(
                f"the timeout must be above 0 and at most {MAX_SECONDS} seconds, not {seconds:g}"
            )
        work = seconds * WORK_PER_SECOND
        proof_seconds = max(min(self.proof_seconds, seconds / 3), seconds / 10)
        return replace(
            self, work=work, spare=work * self.spare / self.work, seconds=seconds, proof_seconds=proof_seconds
        )


FOR_ONE_FORMULA = Allowance()
FOR_EACH_CLAIM = Allowance(spare=3e5, reserve=1.6, points=40, witness=4e4, proof_seconds=0.2)
