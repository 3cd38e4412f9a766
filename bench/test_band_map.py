"""The linear solver against the best LAPACK routine that applies, for every shape of band.

`pytest bench/test_band_map.py -k beta0064` takes one bandwidth. The tables end the run.
"""

import time
from functools import partial

import numpy as np
import pytest
import scipy.linalg
from scipy.linalg import lapack
from threadpoolctl import ThreadpoolController

import ehlcore
from conftest import FIGURES
from grids import five_point_band
from machine import seconds
from matrices import dominant_band, toeplitz_band

BETAS = [2**k for k in range(11)]
COLUMNS = {"2β": None} | {f"10^{k}": 10**k for k in range(1, 8)}
# LAPACK's three copies of the band then take 2 GB, and its solve about a second.
MOST_BETA_N = 3 * 10**7
MOST_BETA_SQUARED_N = 2 * 10**10
# A system is large from this many entries in its band.
LARGE = 10**6
BLAS = ThreadpoolController().select(user_api="blas")

KINDS = {
    "dominant": lambda rng, beta, n: dominant_band(rng, beta, beta, n),
    "diffusion": lambda _, beta, n: toeplitz_band([-1] * beta + [2 * beta] + [-1] * beta, n),
    "five_point": five_point_band,
    "pivoting": lambda rng, beta, n: rng.uniform(-1, 1, (2 * beta + 1, n)),
}
DEFINITE = ("diffusion", "five_point")


def with_betas(betas):
    return pytest.mark.parametrize("beta", betas, ids="beta{:04}".format)


def orders(beta):
    """By the column's name."""
    named = {name: n or 2 * beta for name, n in COLUMNS.items()}
    most = min(MOST_BETA_N // beta, MOST_BETA_SQUARED_N // beta**2)
    return {name: n for name, n in named.items() if max(10, beta + 1) <= n <= most}


def with_room_for_fill(beta, ab):
    padded = np.zeros((3 * beta + 1, ab.shape[1]), order="F")
    padded[beta:] = ab
    return padded


def lapack_calls(kind, beta, ab, b):
    """Each has its input in its own layout, and returns x and `info` last."""
    if kind not in DEFINITE:
        if beta == 1:
            return [partial(lapack.dgtsv, ab[2, :-1], ab[1], ab[0, 1:], b)]
        return [partial(lapack.dgbsv, beta, beta, with_room_for_fill(beta, ab), b)]
    if beta == 1:
        return [partial(lapack.dptsv, ab[1], ab[2, :-1], b)]
    halves = np.asfortranarray(ab[: beta + 1]), np.asfortranarray(ab[beta:])
    return [partial(lapack.dpbsv, half, b, lower) for lower, half in enumerate(halves)]


def best_seconds(call, rounds=4, span=0.03):
    """The best of `rounds` or more, which take `span` in all. Short calls are timed in batches."""
    start = time.perf_counter()
    times = [seconds(call)]
    repeats = max(1, int(3e-4 / times[0]))
    while len(times) < rounds or time.perf_counter() - start < span:
        times.append(seconds(call, repeats))
    return min(times)


def best_of_peers(calls, beta):
    """On one thread or two, whichever is faster. The BLAS has no use for two on a narrow band."""
    times, thread_counts = [], (1, 2) if beta > 8 else (1,)
    rounds = 4 // (len(calls) * len(thread_counts))  # as many in all as ehlcore gets
    for threads in thread_counts:
        with BLAS.limit(limits=threads):
            times += [best_seconds(call, rounds) for call in calls]
    if beta > 8:
        time.sleep(0.15)  # until the BLAS's threads stop spinning
    return min(times)


def assert_solves(beta, ab, b, x):
    n, residual = len(b), b.copy()
    for d in range(-beta, beta + 1):
        columns = slice(max(-d, 0), n - max(d, 0))
        residual[max(d, 0) : n + min(d, 0)] -= ab[beta + d, columns] * x[columns]
    norm = np.abs(ab[:, n // 2]).sum()
    assert np.abs(residual).max() < 1e-13 * (norm * np.abs(x).max() + np.abs(b).max())


def share_of_peak(limits, kind, beta, n, ours):
    """Of the nearer limit: one read of the input and one write of x, or LAPACK's arithmetic."""
    heights = np.minimum(beta, np.arange(n, dtype=float))
    widths = np.minimum(2 * beta, np.arange(n)) if kind == "pivoting" else heights
    flops = (1 if kind in DEFINITE else 2) * heights @ widths + 5 * heights.sum()
    arithmetic = flops / limits.flops_per_second
    memory = 8 * (2 * heights.sum() + 3 * n) / limits.bytes_per_second
    return f"{max(arithmetic, memory) / ours:.0%} {'F' if arithmetic > memory else 'B'}"


@pytest.fixture(scope="module")
def tables(pytestconfig):
    """Cells by title, bandwidth and column, which become Markdown."""
    found = {}
    yield found
    lines = pytestconfig.stash.setdefault(FIGURES, [])
    for title, rows in found.items():
        lines += ["", title, "", f"| β \\ n | {' | '.join(COLUMNS)} |"]
        lines += ["| ---: " * (len(COLUMNS) + 1) + "|"]
        for beta, cells in rows.items():
            lines += [f"| {beta} | {' | '.join(cells.get(name, '') for name in COLUMNS)} |"]
    lines += [""]


@pytest.fixture
def judge(tables, target):
    """Enters the ratios of one bandwidth, and holds the worst to each of their targets."""

    def enter(title, beta, ratios, target_of):
        tables.setdefault(title, {})[beta] = {name: f"{r:.1f}" for name, r in ratios.items()}
        for wanted in sorted({target_of(name) for name in ratios}):
            worst = min((name for name in ratios if target_of(name) == wanted), key=ratios.get)
            target(f"speed at its worst, n = {worst}", ratios[worst], at_least=wanted)

    return enter


@with_betas(BETAS)
@pytest.mark.parametrize("kind", KINDS)
def test_solve(kind, beta, limits, tables, judge):
    rng, sizes, ratios, shares = np.random.default_rng(beta), orders(beta), {}, {}
    for name, n in sizes.items():
        ab, b = KINDS[kind](rng, beta, n), rng.normal(size=n)
        solve = partial(ehlcore.aqif_solve, (beta, beta), ab, b, threads=2)
        assert_solves(beta, ab, b, solve())
        calls = lapack_calls(kind, beta, ab, b)
        assert n > 1000 or all(call()[-1] == 0 for call in calls)
        peer, ours = best_of_peers(calls, beta), best_seconds(solve)
        ratios[name], shares[name] = peer / ours, share_of_peak(limits[2], kind, beta, n, ours)

    def target_of(name):
        return 1.5 if kind != "pivoting" and sizes[name] * (2 * beta + 1) >= LARGE else 1

    judge(f"{kind}: speed over LAPACK's", beta, ratios, target_of)
    tables.setdefault(f"{kind}: share of peak flops (F) or bandwidth (B)", {})[beta] = shares


@with_betas([16, 64, 256, 1024])
@pytest.mark.parametrize("kind", ["dominant", "pivoting"])
def test_reused_factors(kind, beta, judge):
    rng, ratios = np.random.default_rng(beta), {}
    for name, n in orders(beta).items():
        if n * beta > MOST_BETA_N / 2:
            continue
        ab, b = KINDS[kind](rng, beta, n), rng.normal(size=n)
        factors = ehlcore.aqif_factor((beta, beta), ab, threads=2)
        assert_solves(beta, ab, b, factors.solve(b))
        lu, swaps, _ = lapack.dgbtrf(with_room_for_fill(beta, ab), beta, beta, overwrite_ab=True)
        peer = best_of_peers([partial(lapack.dgbtrs, lu, beta, beta, b, swaps)], beta)
        ratios[name] = peer / best_seconds(partial(factors.solve, b))
    judge(f"{kind}, reused factors: speed over gbtrs's", beta, ratios, lambda _: 1)


@with_betas([16, 64, 256, 1024])
@pytest.mark.parametrize("kind", ["dominant", "diffusion"])
def test_64_right_hand_sides(kind, beta, judge):
    rng, ratios = np.random.default_rng(beta), {}
    for name, n in orders(beta).items():
        if n < 1000 or n * beta > MOST_BETA_N / 10:
            continue
        system = (beta, beta), KINDS[kind](rng, beta, n), rng.normal(size=(n, 64))
        solve = partial(ehlcore.aqif_solve, *system, threads=2)
        assert_solves(beta, system[1], system[2][:, -1], solve()[:, -1])
        peer = best_of_peers([partial(scipy.linalg.solve_banded, *system)], beta)
        ratios[name] = peer / best_seconds(solve)
    judge(f"{kind}, 64 right-hand sides: speed over solve_banded's", beta, ratios, lambda _: 5)
