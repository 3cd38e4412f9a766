"""Periodic and complex bands against SciPy, with two threads allowed to both sides."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse.linalg
from threadpoolctl import threadpool_limits

import ehlcore
from matrices import backward_error, dominant_band, to_sparse, toeplitz_band
from wrapped import periodic_matrix

SIZES = [(1, 100), (1, 10**4), (1, 10**6), (2, 100), (2, 10**6), (8, 10**5), (32, 10**4)]
each_size = pytest.mark.parametrize(("beta", "n"), SIZES)


@pytest.fixture(autouse=True)
def two_threads():
    with threadpool_limits(2):
        yield


def diffusion(beta, n):
    return toeplitz_band([-1] * beta + [2 * beta] + [-1] * beta, n)


def ring(matrix, beta, n):
    rng = np.random.default_rng(0)
    if matrix == "dominant":
        return dominant_band(rng, beta, beta, n), rng.normal(size=n)
    ab = diffusion(beta, n)
    ab[beta] += 1e-6
    return ab, rng.normal(size=n)


def woodbury_solver(beta, ab, b):
    """One `solve_banded` with 2β more columns, and a small system for the corners. For β = 1,
    Sherman and Morrison's form needs only one more. The columns are made ready beforehand."""
    n = len(b)
    sides = np.zeros((n, 2 if beta == 1 else 1 + 2 * beta), order="F")
    sides[:, 0] = b
    if beta == 1:
        ends, inner, shift = [0, n - 1], ab.copy(), -ab[1, 0]
        weights = np.array([[1, ab[2, -1] / shift]])
        sides[ends, 1] = shift, ab[0, 0]
        inner[1, ends] -= sides[ends, 1] * weights[0]
    else:
        ends, inner = np.r_[:beta, n - beta : n], ab
        corners = periodic_matrix(beta, beta, ab) - to_sparse(beta, beta, ab)
        weights = corners[ends][:, ends].toarray()
        sides[ends, 1 + np.arange(2 * beta)] = 1

    def solve():
        y = scipy.linalg.solve_banded((beta, beta), inner, sides)
        small = weights @ y[ends]
        return y[:, 0] - y[:, 1:] @ np.linalg.solve(np.eye(len(small)) + small[:, 1:], small[:, 0])

    return solve


@pytest.fixture
def compare(race_against, report, target):
    def run(matrix, b, ours, peer, name):
        assert max(backward_error(matrix, solve(), b) for solve in (ours, peer)) < 1e-13
        own, other = race_against(ours, peer, rounds=5, repeats=max(10**5 // matrix.nnz, 1))
        report(f"{own / len(b) * 1e9:7.1f} ns a row")
        target(f"speed over {name}", other / own, at_least=1)

    return run


@each_size
@pytest.mark.parametrize("matrix", ["dominant", "diffusion"])
def test_periodic(matrix, beta, n, compare):
    ab, b = ring(matrix, beta, n)
    compare(
        periodic_matrix(beta, beta, ab),
        b,
        lambda: ehlcore.aqif_solve((beta, beta), ab, b, periodic=True, threads=2),
        woodbury_solver(beta, ab, b),
        "solve_banded with Woodbury's correction",
    )


@pytest.mark.parametrize(("beta", "n"), [(1, 10**5), (2, 10**5), (8, 10**4)])
def test_periodic_sparse(beta, n, compare):
    ab, b = ring("diffusion", beta, n)
    matrix = periodic_matrix(beta, beta, ab).tocsc()
    compare(
        matrix,
        b,
        lambda: ehlcore.aqif_solve(matrix, b, threads=2),
        lambda: scipy.sparse.linalg.splu(matrix).solve(b),
        "splu",
    )


@pytest.mark.parametrize(("beta", "n"), [*SIZES, (128, 4000)])
@pytest.mark.parametrize("matrix", ["dominant", "schroedinger", "helmholtz"])
def test_complex(matrix, beta, n, compare):
    rng = np.random.default_rng(0)
    if matrix == "dominant":
        ab = dominant_band(rng, beta, beta, n) * np.exp(2j * np.pi * rng.random((2 * beta + 1, n)))
    else:
        ab = diffusion(beta, n) * (500j if matrix == "schroedinger" else 1 + 0j)
        ab[beta] += 1 if matrix == "schroedinger" else -0.01 - 1e-5j
    system = (beta, beta), ab, rng.normal(size=n) + 1j * rng.normal(size=n)
    compare(
        to_sparse(beta, beta, ab),
        system[2],
        lambda: ehlcore.aqif_solve(*system, threads=2),
        lambda: scipy.linalg.solve_banded(*system),
        "solve_banded",
    )
