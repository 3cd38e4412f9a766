import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ehlcore
from ehlcore import _core
from matrices import dominant_band

N = 200_000
AB = dominant_band(np.random.default_rng(1), 2, 2, N)


def everything(seed):
    b = np.random.default_rng(seed).normal(size=N)
    return np.concatenate(
        [
            ehlcore.aqif_solve((2, 2), AB, b, threads=2),
            ehlcore.paqif_solve((2, 2), AB, b, threads=2).x,
            ehlcore.LineDeformation(N, 0.1, threads=2)(b),
            ehlcore.solve(ehlcore.PointContact.from_moes(10 + seed, 2), cells=192, threads=2).P[96],
        ]
    )


def test_concurrent_calls():
    with ThreadPoolExecutor(4) as pool:
        for seed, found in enumerate(pool.map(everything, range(4))):
            assert np.array_equal(found, everything(seed))


def test_objects_can_be_shared_between_threads(rng):
    factors, deform = ehlcore.aqif_factor((2, 2), AB), ehlcore.PointDeformation((400, 500), (1, 1))
    inputs = rng.normal(size=(12, N))
    for call in (factors.solve, lambda b: deform(b.reshape(400, 500))):
        with ThreadPoolExecutor(4) as pool:
            assert np.array_equal(list(pool.map(call, inputs)), [call(b) for b in inputs])


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_forked_children_after_threads_have_run():
    expected = everything(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        for found in pool.map_async(everything, [0, 0]).get(timeout=120):
            assert np.array_equal(found, expected)
    assert np.array_equal(everything(0), expected)


@pytest.mark.parametrize("name", ["aqif_solve", "aqif_factor", "paqif_solve"])
def test_the_gil_is_released(name, monkeypatch):
    core_name = {"aqif_factor": "FactorStack", "paqif_solve": "paqif_solve_plain"}.get(name, name)
    owner = ehlcore if name == "aqif_solve" else _core  # that one is itself an object of the core
    core_call = getattr(owner, core_name)
    entered, inside, seen = threading.Event(), [], []

    def marked_call(*arguments, **options):
        inside.append(True)
        entered.set()
        result = core_call(*arguments, **options)
        inside.clear()
        return result

    monkeypatch.setattr(owner, core_name, marked_call)
    ab = dominant_band(np.random.default_rng(1), 8, 8, N)
    system = ((8, 8), ab) if name == "aqif_factor" else ((8, 8), ab, np.ones(N))
    watcher = threading.Thread(target=lambda: entered.wait(60) and seen.extend(inside))
    # With no switching on a timer, the watcher runs during the call only if the core lets it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        watcher.start()
        getattr(ehlcore, name)(*system, threads=1)
    finally:
        sys.setswitchinterval(interval)
    watcher.join()
    assert seen == [True]


@pytest.mark.skipif(sys.platform != "linux", reason="counts threads in /proc")
@pytest.mark.parametrize(
    "call",
    [
        "e.aqif_solve((0, 0), np.ones((1, n)), np.ones(n), threads={})",
        "e.paqif_solve((0, 0), np.ones((1, n)), np.ones(n), threads={})",
        "e.LineDeformation(n, 1, threads={})",
        "e.PointDeformation((400, 400), (1, 1), threads={})",
        "e.solve(e.PointContact.from_moes(10, 1), cells=256, threads={})",
    ],
)
@pytest.mark.parametrize(
    ("variable", "argument", "expected"), [(1, None, 1), (3, None, 3), (4, 1, 1), (1, 2, 2)]
)
def test_thread_counts_are_honoured(call, variable, argument, expected):
    expected = expected if _core.has_openmp() else 1
    # Threads rest on a busy machine, and a short loop ends some, so one call may not show them all.
    script = f"""
import os, numpy as np, ehlcore as e
n = 10**6
for _ in range(200):
    {call.format(argument)}
    if (count := len(os.listdir("/proc/self/task"))) >= {expected}:
        break
print(count)
"""
    environment = os.environ | {"OMP_NUM_THREADS": str(variable), "OPENBLAS_NUM_THREADS": "1"}
    found = int(subprocess.check_output([sys.executable, "-c", script], env=environment))
    assert found == expected


def test_a_signal_interrupts_the_core_itself():
    def interrupt(*_):
        raise KeyboardInterrupt

    # The second system is singular, so a core that ran to its end would raise something else.
    ab = np.array([AB, np.zeros_like(AB)])
    b = np.random.default_rng(1).normal(size=(2, 40, N))
    bounds = np.zeros(()), np.full((), np.inf)
    previous = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.05)
        with pytest.raises(KeyboardInterrupt) as caught:
            _core.paqif_solve(2, 2, ab, b, *bounds, None, True, 0, 1, False, None)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert caught.value.__context__ is None


def test_ctrl_c_ends_the_command_quietly():
    script = (
        "import os, signal, sys, threading; from ehlcore._cli import main;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start();"
        "sys.exit(main('solve point --M 1000 --L 10 --cells 2048'.split()))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr) == (130, b"", b"")
