"""The machine's limits, and the memory that a piece of work takes."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits


class Limits(NamedTuple):
    bytes_per_second: float
    flops_per_second: float

    def distance(self, seconds, moved_bytes, flops):
        """How many times longer the work took than the nearer limit allows."""
        memory, arithmetic = moved_bytes / self.bytes_per_second, flops / self.flops_per_second
        limit = "memory" if memory > arithmetic else "flops"
        return f"{seconds / max(memory, arithmetic):.1f} x the {limit} limit"


def seconds(call, repeats=1):
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats


def measure_limits(threads):
    """The best rates of reading 256 MB, and of multiplying matrices with the BLAS."""
    parts, square = np.ones((threads, 2**25 // threads)), np.ones((1500, 1500))
    with ThreadPoolExecutor(threads) as pool:
        reading = min(seconds(lambda: list(pool.map(np.max, parts))) for _ in range(7))
    with threadpool_limits(threads):
        multiplying = min(seconds(lambda: square @ square) for _ in range(5))
    time.sleep(0.5)  # until the BLAS's threads stop spinning
    return Limits(parts.nbytes / reading, 2 * 1500**3 / multiplying)


def in_new_process(setup, work):
    """The seconds that `work` takes, and the bytes that it adds to the peak resident memory."""
    script = f"""
import time, numpy as np, ehlcore
def resident(name): return 1024 * int(open("/proc/self/status").read().split(name)[1].split()[0])
{setup}
before, start = resident("VmRSS:"), time.perf_counter()
{work}
print(time.perf_counter() - start, resident("VmHWM:") - before)
"""
    return tuple(map(float, subprocess.check_output([sys.executable, "-c", script]).split()))
