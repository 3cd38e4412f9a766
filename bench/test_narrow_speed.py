"""Bands of up to 12 diagonals on a side, against the LAPACK routines themselves."""

import numpy as np
import pytest
import scipy.linalg
from scipy.linalg import lapack
from threadpoolctl import threadpool_limits

import ehlcore
from machine import seconds
from matrices import backward_error, to_sparse
from narrow_matrices import BAND_KINDS

LARGE = 10**5
SIZES = [(beta, n) for beta in (1, 2, 4, 12) for n in (10, 100, 1000, 10**4, 10**6 // beta)]


@pytest.fixture(autouse=True)
def two_threads_for_lapack():
    with threadpool_limits(2):
        yield


def system_of(matrix, beta, n, *sides):
    rng = np.random.default_rng(0)
    return (beta, beta), BAND_KINDS[matrix](rng, beta, n), rng.normal(size=(n, *sides))


def with_room_for_fill(beta, ab):
    return np.asfortranarray(np.vstack([np.zeros((beta, ab.shape[1])), ab]))


def lapack_solvers(is_definite, beta, ab, b):
    """Each has the matrix in its own layout."""
    wide, half = with_room_for_fill(beta, ab), np.asfortranarray(ab[beta:])
    below, diagonal, above = ab[beta + 1, :-1], ab[beta], ab[beta - 1, 1:]
    if beta == 1:
        both = (
            lambda: lapack.dgtsv(below, diagonal, above, b),
            lambda: lapack.dptsv(diagonal, below, b),
        )
    else:
        both = lambda: lapack.dgbsv(beta, beta, wide, b), lambda: lapack.dpbsv(half, b, 1)
    return both[: 1 + is_definite]


def repeats_for(n):
    return max(1, 3000 // n)


@pytest.mark.parametrize(("beta", "n"), [*SIZES, (1, 10**7)])
@pytest.mark.parametrize("matrix", BAND_KINDS)
def test_against_lapack(matrix, beta, n, race, target):
    l_and_u, ab, b = system_of(matrix, beta, n)
    assert backward_error(to_sparse(*l_and_u, ab), ehlcore.aqif_solve(l_and_u, ab, b), b) < 1e-13
    peers = lapack_solvers(matrix == "diffusion", beta, ab, b)
    ours, peer = race(
        lambda: ehlcore.aqif_solve(l_and_u, ab, b, threads=2),
        lambda: min(seconds(solve, repeats_for(n)) for solve in peers),
        rounds=5 if n > LARGE else 15,
        repeats=repeats_for(n),
    )
    is_easy = n > LARGE // 2 and matrix in ("dominant", "diffusion")
    target("speed over LAPACK's best", peer / ours, at_least=1.5 if is_easy else 1)


@pytest.mark.parametrize(("beta", "n"), SIZES)
@pytest.mark.parametrize("matrix", ["diffusion", "random"])
def test_reused_factors(matrix, beta, n, race_against, target):
    l_and_u, ab, b = system_of(matrix, beta, n)
    factors = ehlcore.aqif_factor(l_and_u, ab, threads=2)
    assert backward_error(to_sparse(*l_and_u, ab), factors.solve(b), b) < 1e-13
    if beta == 1:
        solve, arguments = lapack.dgttrs, (*lapack.dgttrf(ab[2, :-1], ab[1], ab[0, 1:])[:5], b)
    else:
        lu, pivots, _ = lapack.dgbtrf(with_room_for_fill(beta, ab), beta, beta)
        solve, arguments = lapack.dgbtrs, (lu, beta, beta, b, pivots)
    ours, peer = race_against(
        lambda: factors.solve(b), lambda: solve(*arguments), rounds=15, repeats=repeats_for(n)
    )
    target("speed over gttrs or gbtrs", peer / ours, at_least=1)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("n", [100, 4096, 2**16])
@pytest.mark.parametrize("beta", [1, 2, 8])
def test_64_sides(beta, n, order, race_against, target):
    l_and_u, ab, b = system_of("diffusion", beta, n, 64)
    b = b.copy(order)
    x = ehlcore.aqif_solve(l_and_u, ab, b)
    assert backward_error(to_sparse(*l_and_u, ab), x, b) < 1e-15
    ours, peer = race_against(
        lambda: ehlcore.aqif_solve(l_and_u, ab, b, threads=2),
        lambda: scipy.linalg.solve_banded(l_and_u, ab, b),
        repeats=repeats_for(n),
    )
    target("speed over solve_banded", peer / ours, at_least=5)
