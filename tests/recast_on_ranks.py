"""Periodic and complex systems under mpiexec. Every rank makes the same whole problem."""

import itertools

import numpy as np
import pytest
from mpi4py import MPI
from numpy.testing import assert_allclose

from ehlcore import aqif_factor, aqif_solve, paqif_solve
from matrices import dominant_band, to_dense, toeplitz_band
from wrapped import periodic_matrix

WORLD = MPI.COMM_WORLD
IS_LAST = WORLD.rank == WORLD.size - 1
rng = np.random.default_rng(11)


def share(n):
    """This rank's rows, which may be few or none."""
    cuts = [0, *np.sort(rng.choice([0, 1, n // 3, n // 2, n], WORLD.size - 1).clip(0, n)), n]
    return slice(cuts[WORLD.rank], cuts[WORLD.rank + 1])


def linear_systems():
    kinds = [(True, 1, 1), (True, 1, 1j), (True, 1j, 1), (False, 1j, 1j), (False, 1, 1j)]
    for (l, u), n, (periodic, of_ab, of_b) in itertools.product(
        [(1, 1), (0, 3)], [0, 1, 2, 5, 12, 301], kinds
    ):
        ab = dominant_band(rng, l, u, n) * of_ab ** rng.uniform(0, 4, (l + u + 1, n))
        b, own = rng.normal(size=(n, 2)) * of_b ** rng.uniform(0, 4, (n, 2)), share(n)
        dense = periodic_matrix(l, u, ab).toarray() if periodic else to_dense(l, u, ab)
        expected = np.linalg.solve(dense, b)[own]
        options = {"periodic": periodic, "comm": WORLD}
        assert_allclose(aqif_solve((l, u), ab[:, own], b[own], **options), expected, atol=1e-13)
        factors = aqif_factor((l, u), np.array([ab, -ab])[..., own], **options)
        assert_allclose(factors.solve(b[own].T), expected.T * [[1], [-1]], atol=1e-13)


def complementarity():
    for n in (3, 500, 501):
        ab, b, own = toeplitz_band([-1, 2.001, -1], n), np.cos(np.linspace(0, 12, n)), share(n)
        # A bound that is one number may still differ from rank to rank.
        lower = np.concatenate(WORLD.allgather(np.full(n, -WORLD.rank)[own]))
        expected = paqif_solve((1, 1), ab, b, periodic=True, lower=lower, upper=50).x[own]
        problem = (1, 1), ab[:, own], b[own]
        options = {"periodic": True, "lower": -WORLD.rank, "upper": 50, "comm": WORLD}
        assert_allclose(paqif_solve(*problem, **options).x, expected, atol=1e-9)
        assert paqif_solve(*problem, x0=expected, **options).iterations == 1


def errors():
    ab, b = toeplitz_band([-1, 2, -1], 40), np.ones(40)
    with pytest.raises(np.linalg.LinAlgError):
        aqif_solve((1, 1), ab, b, periodic=True, comm=WORLD)
    ab[1] = 3
    bad = np.where(IS_LAST & (np.arange(40) == 33), np.nan, b)
    for solve, matrix in [(aqif_solve, ab), (aqif_solve, 1j * ab), (paqif_solve, ab)]:
        with pytest.raises(ValueError, match=f"on rank {WORLD.size - 1}, row 33 of b is nan"):
            solve((1, 1), matrix, bad, periodic=True, comm=WORLD)
    with pytest.raises(ValueError, match=f"on rank {WORLD.size - 1}, .* row 32, column 33"):
        aqif_factor((1, 1), 1j * ab * bad, comm=WORLD)
    for solve, system, options in [
        (aqif_solve, ((1, 1), ab, b), {"periodic": IS_LAST}),
        (aqif_solve, ((1, 1), ab, 1j * b if IS_LAST else b), {}),
        (aqif_factor, ((2, 0) if IS_LAST else (0, 2), ab), {"periodic": True}),
        (paqif_solve, ((1, 1), ab, b), {"periodic": True, "x0": b if IS_LAST else None}),
    ]:
        with pytest.raises(ValueError, match="ranks must agree"):
            solve(*system, **options, comm=WORLD)


for check in (linear_systems, complementarity, errors):
    check()
    if WORLD.rank == 0:
        print("passed", check.__name__)
