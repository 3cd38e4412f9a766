import os
import signal
import subprocess
import sys
import threading
import time

import pytest

import ehlcore
import reference

# An estimate: measured once for a classical C multigrid program, and carried over in yardsticks.
CLASSICAL_MULTIGRID_YARDSTICKS = 450


def reference_solve(M, threads):
    row = next(row for row in reference.STEADY if not row.is_line and row.M == M)

    def solve():
        contact = reference.moes_contact(row)
        s = ehlcore.solve(contact, cells=int(row.cells), domain=row.domain, threads=threads)
        # No further from the limit than the reference solver is on this grid.
        assert abs(s.Hc - row.Hc_limit) <= abs(row.Hc_on_grid - row.Hc_limit)
        assert abs(s.Hm - row.Hm_limit) <= abs(row.Hm_on_grid - row.Hm_limit)

    return solve


@pytest.mark.parametrize("threads", [1, 2], ids="{} threads".format)
def test_papers_point_contact(threads, race, time_yardstick, report):
    ours, yardstick = race(reference_solve(20, threads), time_yardstick, rounds=5)
    speedup = CLASSICAL_MULTIGRID_YARDSTICKS * yardstick / ours
    report(
        f"{ours:7.2f} s, {ours / yardstick:.0f} yardsticks of {yardstick * 1e3:.1f} ms, "
        f"an estimated {speedup:.0f} x classical multigrid's speed"
    )
    assert ours <= 90 * yardstick


def test_heavy_point_contact(race, time_yardstick, report):
    ours, yardstick = race(reference_solve(1000, 2), time_yardstick, rounds=3)
    report(f"{ours:7.2f} s, {ours / yardstick:.0f} yardsticks")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_on_the_papers_finest_grid(report):
    script = (
        "import ehlcore as e;"
        "e.solve(e.PointContact.from_moes(20, 10), cells=1024, domain=(-2.5, 2.5, -2.5, 2.5));"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    peak = 1024 * int(subprocess.check_output([sys.executable, "-c", script]))
    report(f"{peak / 1e6:7.0f} MB for the whole process, {peak / 1025**2:.0f} bytes a node")
    assert peak < 1e9


def test_ctrl_c_latency(report):
    def interrupt():
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    sent, delays = [], []
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    for wait in (0.3, 2, 4, 7, 11):
        threading.Timer(wait, interrupt).start()
        with pytest.raises(KeyboardInterrupt):
            ehlcore.solve(ehlcore.PointContact.from_moes(1000, 10), cells=2048)
        delays.append(time.perf_counter() - sent[-1])
    signal.signal(signal.SIGINT, previous)
    report(f"{max(delays):7.2f} s at worst, on 2048 x 2048 cells")
    assert max(delays) < 1
