"""Many claims in parallel, each safe from the others' crashes, hangs and runaway allocations.

joblib's workers only wait. Each forks a child for a run of neighbouring tasks, so that no paper is loaded twice and
neighbours share their intermediate results. When a task stops, a new child takes up the rest of the run.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, TypeVar

from joblib import Parallel, delayed, effective_n_jobs
from threadpoolctl import threadpool_limits

from wakeproof.derivations.errors import InputError
from wakeproof.verification.checker.allowance import Allowance
from wakeproof.verification.checker.isolation import Stopped, require_fork, stream_isolated

_LONGEST_RUN = 32

Task = TypeVar("Task")
Part = TypeVar("Part")


@dataclass
class Outcome(Generic[Part]):
    index: int
    parts: list[Part] = field(default_factory=list)
    stop: str = ""  # why the task ended early


def in_workers(
    work: Callable[[Task], Iterator[Part]], tasks: Sequence[Task], allowance: Allowance, jobs: int = -1
) -> Iterator[Outcome[Part]]:
    """What each task yields, in any order of the tasks. The allowance's time is for each part."""
    require_fork()
    shared = _Work(work, allowance)
    jobs = effective_n_jobs(jobs) if len(tasks) > 1 else 1
    parallel = Parallel(n_jobs=jobs, prefer="threads", batch_size=1, return_as="generator_unordered")
    runs = (delayed(shared.run)([(i, tasks[i]) for i in run]) for run in _runs(len(tasks), jobs))
    try:
        for outcomes in parallel(runs):
            yield from outcomes
    finally:
        shared.abandoned = True


def _runs(count: int, jobs: int) -> Iterator[range]:
    """From the end, where the costly claims tend to be, and ever shorter, so that the workers finish together."""
    while count:
        length = min(_LONGEST_RUN, max(1, count // (3 * jobs)))
        yield range(count - length, count)
        count -= length


@dataclass
class _Work(Generic[Task, Part]):
    work: Callable[[Task], Iterator[Part]]
    allowance: Allowance
    abandoned: bool = False

    def run(self, tasks: list[tuple[int, Task]]) -> list[Outcome[Part]]:
        outcomes = [Outcome[Part](index) for index, _ in tasks]
        done = 0
        while done < len(tasks) and not self.abandoned:
            rest = [task for _, task in tasks[done:]]
            stream = stream_isolated(
                partial(self._parts, rest), self.allowance.seconds, self.allowance.memory
            )
            try:
                with contextlib.closing(stream):
                    for part in stream:
                        if self.abandoned:
                            break
                        if part is None:
                            done += 1
                        else:
                            outcomes[done].parts.append(part)
            except (Stopped, InputError) as stop:
                if done < len(tasks):
                    outcomes[done].stop = str(stop)
                done += 1
        return outcomes

    def _parts(self, tasks: list[Task]) -> Iterator[Part | None]:
        """None ends each task."""
        threadpool_limits(1)
        for task in tasks:
            yield from self.work(task)
            yield None
