"""Timing for the benchmarks. Each figure is a ratio to a baseline in the same run."""

import time

from threadpoolctl import threadpool_limits


def seconds(function, repeats=5, before=lambda: None, clock=time.perf_counter):
    """The least time over a few calls, and the last result."""
    best = float("inf")
    for _ in range(repeats):
        before()
        started = clock()
        result = function()
        best = min(best, clock() - started)
    return best, result


def cpu_seconds(function, repeats=1):
    """The same in processor time, which other work disturbs little. Idle BLAS threads would spin and add to it."""
    with threadpool_limits(1):
        return seconds(function, repeats, clock=time.process_time)


def report(what, ours, baseline, capped=False):
    bound = "over " if capped else ""
    print(
        f"{what}: {ours:.3g} s; baseline {bound}{baseline:.3g} s; {bound}{baseline / ours:.0f} times faster"
    )
