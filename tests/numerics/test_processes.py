"""Exits, forks, pickles and bound threads."""

import copy
import ctypes.util
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from ehlcore import aqif_factor
from matrices import dominant_band

SYSTEM = """
import numpy as np
n = 400_000
system = (1, 1), np.array([[-1.0], [4], [-1]]) * np.ones(n), np.ones(n)
"""
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="libgomp and affinity")


def run(script, **environment):
    done = subprocess.run(
        [sys.executable, "-c", script],
        capture_output=True,
        text=True,
        timeout=120,
        env=os.environ | environment,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@pytest.mark.parametrize(
    "work",
    ["ehlcore.aqif_solve(*system)", "ehlcore.paqif_solve(*system)", "solve(ball, cells=256)"],
)
def test_python_exits_while_a_daemon_thread_solves(work):
    script = f"""{SYSTEM}
import ehlcore, threading, time
solve, ball, started = ehlcore.solve, ehlcore.PointContact.from_moes(20, 10), threading.Event()
def forever():
    while True:
        {work}
        started.set()
class Lingering:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)  # so that the thread comes back while Python is shutting down
lingering = Lingering()
threading.Thread(target=forever, daemon=True).start()
started.wait()
time.sleep(0.02)
"""
    assert run(script) == []


@linux_only
@pytest.mark.parametrize("imported", ["import ehlcore", ""], ids=["before", "after"])
def test_a_fork_after_another_library_has_used_libgomp(imported):
    script = f"""{SYSTEM}
import ctypes, os, signal
gomp = ctypes.CDLL("libgomp.so.1")
{imported}
gomp.GOMP_parallel(ctypes.CDLL(None).getpid, None, 2, 0)
for generation in range(2):
    if os.fork():
        os._exit(os.waitstatus_to_exitcode(os.wait()[1]))
    signal.alarm(60)
    import ehlcore
    print(round(ehlcore.aqif_solve(*system, threads=2)[n // 2], 9), flush=True)
"""
    if not ctypes.util.find_library("gomp"):
        pytest.skip("there is no libgomp")
    assert run(script) == ["0.5"] * 2


@linux_only
def test_bound_threads_leave_all_cores_to_a_sweeps_workers():
    script = """
import os, subprocess, sys
from ehlcore._support.cores import unbound, usable_cores
child = "import os, ehlcore; print(len(os.sched_getaffinity(0)), flush=True)"
print(len(usable_cores()), flush=True)
with unbound():
    subprocess.run([sys.executable, "-c", child])
print(os.environ["OMP_PROC_BIND"])
"""
    assert run(script, OMP_PROC_BIND="true") == [str(len(os.sched_getaffinity(0)))] * 2 + ["true"]


@pytest.mark.parametrize(
    ("stack", "l", "u", "n"), [((), 2, 1, 50), ((2, 3), 1, 1, 9), ((), 4, 6, 3), ((2,), 1, 1, 0)]
)
def test_factors_can_be_pickled_and_copied(stack, l, u, n, rng):
    ab = np.broadcast_to(dominant_band(rng, l, u, n), (*stack, l + u + 1, n)) * rng.uniform(
        1, 2, (*stack, 1, 1)
    )
    factors, b = aqif_factor((l, u), ab, partitions=3, reduced="cholesky"), rng.normal(size=n)
    for twin in (pickle.loads(pickle.dumps(factors)), copy.deepcopy(factors)):
        assert_array_equal(twin.solve(b), factors.solve(b))
