"""The whole audit from cold, with one worker and with two: its time, and the memory of all its processes together."""

import contextlib
import subprocess
import sys
import tempfile
import time

import psutil


def proportional_memory(process: psutil.Process) -> int:
    """A page that forked children share counts once, where the system can tell."""
    total = 0
    with contextlib.suppress(psutil.Error):
        for each in [process, *process.children(recursive=True)]:
            with contextlib.suppress(psutil.Error):
                memory = each.memory_full_info()
                total += getattr(memory, "pss", memory.rss)
    return total


def measure(jobs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "wakeproof", "audit", "--jobs", str(jobs), "--report", folder]
        started, peak = time.perf_counter(), 0
        audit = psutil.Popen(command, stdout=subprocess.DEVNULL)
        while audit.poll() is None:
            peak = max(peak, proportional_memory(audit))
            # Reading the memory takes processor time, which two workers on two cores cannot spare.
            with contextlib.suppress(psutil.TimeoutExpired):
                audit.wait(1)
        seconds = time.perf_counter() - started
    if audit.returncode:
        sys.exit(f"the audit ended with status {audit.returncode}")
    print(f"--jobs {jobs}: {seconds:.0f} s, {peak / 2**20:.0f} MB at the most", flush=True)
    return seconds


if __name__ == "__main__":
    print(f"Two workers are {measure(1) / measure(2):.2f} times as fast as one")
