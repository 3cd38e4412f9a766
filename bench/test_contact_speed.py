import math
import os
import signal
import sys
import threading
import time

import numpy as np
import pytest

import ehlcore
import reference
from machine import in_new_process, seconds

pytestmark = pytest.mark.filterwarnings("ignore:the inlet is too short")

BYTES_A_NEWTON_STEP, BYTES_A_GMRES_STEP = 1300, 320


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
def test_papers_point_contact(threads, race, time_yardstick, report, target):
    ours, yardstick = race(reference_solve(20, threads), time_yardstick, rounds=5)
    report(f"{ours:7.2f} s, {ours / yardstick:.0f} yardsticks of {yardstick * 1e3:.1f} ms")
    if threads == 2:
        target("yardsticks", ours / yardstick, at_most=18)


def test_heavy_point_contact(race_against, report, target):
    heavy, light = race_against(reference_solve(1000, 2), reference_solve(20, 2))
    report(f"{heavy:7.2f} s")
    target("time over that of M = 20", heavy / light, at_most=3)


@pytest.mark.parametrize("threads", [1, 2], ids="{} threads".format)
@pytest.mark.parametrize("row", reference.STEADY[:4], ids=lambda row: f"M={row.M:.0f}")
def test_papers_line_contact(row, threads, race, time_yardstick, report, target):
    def solve():
        s = ehlcore.solve(
            reference.moes_contact(row), cells=4096, domain=row.domain, threads=threads
        )
        assert abs(s.Hm / row.Hm_limit - 1) < 0.005

    ours, yardstick = race(solve, time_yardstick, rounds=5, repeats=5)
    report(f"{ours * 1e3:7.1f} ms, {ours / yardstick:.2f} yardsticks")
    if threads == 2:
        target("yardsticks", ours / yardstick, at_most=1)


def test_two_threads_against_one(race_against, limits, report, target):
    def solve(threads):
        contact = ehlcore.PointContact.from_moes(20, 10)
        return ehlcore.solve(contact, cells=1024, domain=(-4.5, 1.5, -3, 3), threads=threads)

    two, one = race_against(lambda: solve(2), lambda: solve(1))
    # An estimate from the fields that the kernels touch, at each node of the half that is held.
    moved = sum(
        math.prod(step.cells)
        / 2
        * (BYTES_A_NEWTON_STEP + BYTES_A_GMRES_STEP * step.linear_iterations)
        for step in solve(2).history
    )
    report(
        f"{two:7.2f} s, {one / two:.2f} x one thread's speed, {limits[2].distance(two, moved, 0)}"
    )
    target("speed over one thread", one / two, at_least=1.7)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_growth(report, target):
    costs = {}
    for cells in (256, 512, 1024, 2048, 4096):
        setup = "ball = ehlcore.PointContact.from_moes(20, 10); solve = ehlcore.solve"
        work = f"solve(ball, cells={cells}, domain=(-4.5, 1.5, -3, 3))"
        runs = [in_new_process(setup, work) for _ in range(5 if cells < 2048 else 1)]
        taken, memory = costs[cells] = np.median(runs, axis=0) / (cells + 1) ** 2
        report(f"{cells}² cells: {taken * 1e9:.0f} ns and {memory:.0f} bytes a node")
    target("time a node, 2048² over 256²", costs[2048][0] / costs[256][0], at_most=2)
    target("bytes a node", max(memory for _, memory in costs.values()), at_most=400)


def test_ctrl_c_latency(target):
    def interrupt():
        sent.append(time.perf_counter())
        os.kill(os.getpid(), signal.SIGINT)

    def solve():
        ehlcore.solve(ehlcore.PointContact.from_moes(1000, 10), cells=2048)

    sent, delays, whole = [], [], seconds(solve)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    for share in (0.03, 0.1, 0.2, 0.4, 0.7):
        threading.Timer(share * whole, interrupt).start()
        with pytest.raises(KeyboardInterrupt):
            solve()
        delays.append(time.perf_counter() - sent[-1])
    signal.signal(signal.SIGINT, previous)
    target("seconds at worst, on 2048² cells", max(delays), at_most=1)
