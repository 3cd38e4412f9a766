import statistics
import subprocess
import sys
from contextlib import ExitStack

import numpy as np
import pytest

import ehlcore
from matrices import dominant_band


def test_import(target):
    script = "import time, numpy; t = time.time(); import ehlcore; print(time.time() - t)"
    command = [sys.executable, "-c", script]
    added = statistics.median(float(subprocess.check_output(command)) for _ in range(9))
    target("milliseconds after NumPy", added * 1e3, at_most=50)


def banded(n):
    rng = np.random.default_rng(0)
    system = (2, 2), dominant_band(rng, 2, 2, n), rng.normal(size=n)
    return lambda threads: ehlcore.aqif_solve(*system, threads=threads)


def contact(kind):
    return lambda threads: ehlcore.solve(kind.from_moes(20, 10), threads=threads)


WORK = {
    "n=1e3": (banded(1000), 200),
    "n=3e4": (banded(30_000), 100),
    "n=1e6": (banded(10**6), 10),
    "line": (contact(ehlcore.LineContact), 3),
    "point": (contact(ehlcore.PointContact), 1),
}


@pytest.mark.parametrize("rivals", [0, 2], ids=["idle", "busy"])
@pytest.mark.parametrize("name", WORK)
def test_threads_do_no_harm(name, rivals, race_against, target):
    work, repeats = WORK[name]
    with ExitStack() as stack:
        for _ in range(rivals):
            rival = stack.enter_context(subprocess.Popen([sys.executable, "-c", "while 1: pass"]))
            stack.callback(rival.kill)
        two, one = race_against(lambda: work(2), lambda: work(1), rounds=21, repeats=repeats)
    target("time over one thread's", two / one, at_most=1.1)
