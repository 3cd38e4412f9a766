import sys

import numpy as np
import pentapy
import pytest
import scipy.linalg

import ehlcore
from machine import in_new_process, seconds
from matrices import backward_error, dominant_band, to_sparse, toeplitz_band

one_and_two_threads = pytest.mark.parametrize("threads", [1, 2], ids="{} threads".format)
# These, like all targets, are for two threads. One thread is reported beside them.
TARGETS = {(1, 2**20): 5, (2, 2**20): 15, (8, 2**20): 3, (32, 2**17): 1.5}
DIFFUSION_TARGETS = TARGETS | {(1, 2**20): 8, (2, 2**20): 20}


def random_system(beta, n, seed=0):
    rng = np.random.default_rng(seed)
    return (beta, beta), dominant_band(rng, beta, beta, n), rng.normal(size=n)


def assert_accurate(system, *solutions):
    matrix = to_sparse(*system[0], system[1])
    assert max(backward_error(matrix, x, system[2]) for x in solutions) < 1e-15


def pentapy_solver(system):
    """In its own layout, where it is fastest."""
    rows = pentapy.shift_banded(system[1])
    return lambda: pentapy.solve(rows, system[2], is_flat=True)


def distance(limits, ours, beta, n):
    """From one read of the input and one write of x, or from the arithmetic of LU."""
    return limits.distance(ours, 8 * (2 * beta + 3) * n, (2 * beta**2 + 5 * beta + 1) * n)


@one_and_two_threads
@pytest.mark.parametrize(("beta", "n"), TARGETS)
@pytest.mark.parametrize("matrix", ["dominant", "diffusion"])
def test_against_scipy(matrix, beta, n, threads, race_against, limits, report, target):
    """A diffusion matrix's rows influence each other at any distance, which costs more."""
    system = random_system(beta, n)
    if matrix == "diffusion":
        system[1][:] = toeplitz_band([-1] * beta + [2 * beta] + [-1] * beta, n)
    assert_accurate(system, ehlcore.aqif_solve(*system), scipy.linalg.solve_banded(*system))
    ours, peer = race_against(
        lambda: ehlcore.aqif_solve(*system, threads=threads),
        lambda: scipy.linalg.solve_banded(*system),
    )
    gap = distance(limits[threads], ours, beta, n)
    report(f"{ours / n * 1e9:7.1f} ns a row, {peer / ours:5.1f} x solve_banded's speed, {gap}")
    if threads == 2:
        targets = DIFFUSION_TARGETS if matrix == "diffusion" else TARGETS
        target("speed over solve_banded", peer / ours, at_least=targets[beta, n])


@one_and_two_threads
def test_against_pentapy(threads, race_against, report, target):
    system = random_system(2, 2**20)
    peer_solve = pentapy_solver(system)
    assert_accurate(system, ehlcore.aqif_solve(*system), peer_solve())
    ours, peer = race_against(
        lambda: ehlcore.aqif_solve(*system, threads=threads), peer_solve, rounds=31
    )
    report(f"{ours / 2**20 * 1e9:7.1f} ns a row, {peer / ours:5.1f} x pentapy's speed")
    if threads == 2:
        target("speed over pentapy", peer / ours, at_least=2.5)


@pytest.mark.parametrize("n", [128, 256, 512, 1024])
def test_papers_sizes(n, race, report, target):
    system = random_system(2, n)
    peers = pentapy_solver(system), lambda: scipy.linalg.solve_banded(*system)
    assert_accurate(system, ehlcore.aqif_solve(*system), *(solve() for solve in peers))
    ours, peer = race(
        lambda: ehlcore.aqif_solve(*system),
        lambda: min(seconds(solve, 200) for solve in peers),
        repeats=200,
    )
    report(f"{ours * 1e6:7.1f} us, {peer / ours:5.1f} x the faster peer's speed")
    target("speed over the faster peer", peer / ours, at_least=1)


@one_and_two_threads
def test_stack(threads, race_against, limits, report, target):
    systems = [random_system(2, 1024, seed) for seed in range(1024)]
    ab, b = (np.array([system[k] for system in systems]) for k in (1, 2))
    loop = [pentapy_solver(system) for system in systems]
    for system, x, solve in zip(systems, ehlcore.aqif_solve((2, 2), ab, b), loop, strict=True):
        assert_accurate(system, x, solve())
    ours, peer = race_against(
        lambda: ehlcore.aqif_solve((2, 2), ab, b, threads=threads),
        lambda: [solve() for solve in loop],
        rounds=31,
    )
    gap = distance(limits[threads], ours, 2, b.size)
    report(f"{ours * 1e3:7.1f} ms, {peer / ours:5.1f} x a pentapy loop's speed, {gap}")
    if threads == 2:
        target("speed over the loop", peer / ours, at_least=5)


def test_two_threads_against_one(race_against, target):
    system = random_system(2, 2**23)
    two, one = race_against(
        lambda: ehlcore.aqif_solve(*system, threads=2),
        lambda: ehlcore.aqif_solve(*system, threads=1),
        rounds=21,
    )
    target("speed over one thread", one / two, at_least=1.7)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("diagonal", [6, 4], ids=["dominant", "diffusion"])
def test_growth(diagonal, report, target):
    costs = []
    for n in (10**7, 10**8):
        setup = f"ab = np.full((5, {n}), -1.0); ab[2] = {diagonal}; b = np.ones({n}); b[::2] = -1"
        runs = [in_new_process(setup, "ehlcore.aqif_solve((2, 2), ab, b)") for _ in range(3)]
        costs.append(np.median(runs, axis=0) / n)
        report(
            f"n = {n:.0e}: {costs[-1][0] * 1e9:.1f} ns and {costs[-1][1]:.1f} bytes a row, with x"
        )
    for name, growth in zip(("time", "memory"), costs[1] / costs[0], strict=True):
        target(f"growth of the {name} for a row", growth, at_most=1.2)
