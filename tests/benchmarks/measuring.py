"""Timing and memory, taken side by side so that only ratios matter."""

import subprocess
import sys
import time
import tracemalloc


def seconds(*works, repeats=5, calls=1):
    """The best time of each, taking turns so that a slow spell hurts all alike."""
    best = [float("inf")] * len(works)
    for _ in range(repeats):
        for i, work in enumerate(works):
            start = time.perf_counter()
            for _ in range(calls):
                work()
            best[i] = min(best[i], (time.perf_counter() - start) / calls)
    return best


def process(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def peak_megabytes(work):
    """The peak of what Python and NumPy allocate."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def process_megabytes(script):
    """The peak resident size of a fresh process, which sees pandas' C parser too. Linux only."""
    report = "print([x for x in open('/proc/self/status') if 'VmHWM' in x][0].split()[1])"
    return int(process("-c", f"{script}\n{report}")().stdout) / 1e3


def duration(value):
    for unit, scale in (("s", 1), ("ms", 1e3)):
        if value * scale >= 1:
            return f"{value * scale:.3g} {unit}"
    return f"{value * 1e6:.3g} µs"
