"""Wide bands, which are factored in blocks from both ends."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose, assert_array_equal

from ehlcore import AccuracyWarning, aqif_factor, aqif_solve
from grids import five_point_band
from matrices import backward_error, dominant_band, scaled_band, to_band, to_sparse, toeplitz_band


def laplacian(width, n):
    ab = np.zeros((2 * width + 1, n))
    ab[[0, width - 1, width + 1, -1]], ab[width] = -1, 4
    ab[width - 1, ::width] = ab[width + 1, width - 1 :: width] = 0
    return ab


def helmholtz(rng, width, n):
    ab = five_point_band(rng, width, n)
    ab[width] -= 10 ** rng.uniform(-2, 0.7)
    return ab


def convection(rng, width, n):
    """Central differences, which lose their dominance as the flow quickens."""
    ab, (along, across) = laplacian(width, n), 10 ** rng.uniform(-1, 1.5, 2)
    ab[[0, width - 1, width + 1, -1]] *= 1 + np.array([[across], [along], [-along], [-across]])
    return ab


def nearly_symmetric(rng, width, n):
    ab = toeplitz_band([-1] * width + [2 * width] + [-1] * width, n)
    ab[rng.integers(width), -1] = 0.5
    return ab


KINDS = {
    "dominant": lambda rng, width, n: dominant_band(rng, width, width, n),
    "diffusion": five_point_band,
    "negative": lambda *arguments: -five_point_band(*arguments),
    "helmholtz": helmholtz,
    "convection": convection,
    "nearly symmetric": nearly_symmetric,
    "random": lambda rng, width, n: rng.normal(size=(2 * width + 1, n)),
}
SOLVERS = {
    "solve": aqif_solve,
    "factor": lambda l_and_u, ab, b: aqif_factor(l_and_u, ab).solve(b),
}
each_kind = pytest.mark.parametrize("kind", KINDS)
each_solver = pytest.mark.parametrize("solver", SOLVERS)


@each_kind
@each_solver
def test_any_shape_matches_lapack(kind, solver, rng):
    for _ in range(16):
        width, n = int(13 * 9 ** rng.random()), int(14 * 200 ** rng.random())
        ab = KINDS[kind](rng, width, n)
        b = rng.normal(size=(n, rng.choice([1, 1, 2, 3, 9, 70])))
        order = rng.choice(["C", "F"])
        x = SOLVERS[solver]((width, width), np.array(ab, order=order), np.array(b, order=order))
        expected = scipy.linalg.solve_banded((width, width), ab, b)
        assert backward_error(to_sparse(width, width, ab), x, b) < 1e-14
        assert_allclose(x, expected, rtol=0, atol=1e-8 * np.abs(expected).max())


@each_solver
def test_unequal_bandwidths_and_diagonals_of_zeros(solver, rng):
    for _ in range(60):
        (l, u), n = rng.permutation([rng.integers(13, 70), rng.integers(40)]), rng.integers(1, 3000)
        ab, b = dominant_band(rng, l, u, n), rng.normal(size=n)
        ab[(rng.random(l + u + 1) < rng.choice([0, 0.5, 0.9, 1])) & (np.arange(-u, l + 1) != 0)] = 0
        # Some rows are then swapped, as their neighbours are larger.
        rows = 2.0 ** rng.integers(0, rng.choice([1, 12]), n)
        x = SOLVERS[solver]((l, u), scaled_band(l, u, ab, rows, 1), rows * b)
        assert_allclose(x, scipy.linalg.solve_banded((l, u), ab, b), rtol=0, atol=1e-13)


@pytest.mark.parametrize("shift", [0, 0.001, 1.2345])
def test_a_mode_of_the_laplacian_is_divided_by_its_eigenvalue(shift):
    width, height = 101, 77
    angles = 3 * np.pi / (height + 1), 2 * np.pi / (width + 1)
    mode = np.outer(
        np.sin(angles[0] * np.arange(1, height + 1)), np.sin(angles[1] * np.arange(1, width + 1))
    ).ravel()
    ab = laplacian(width, width * height)
    ab[width] -= shift
    eigenvalue = 4 - 2 * np.cos(angles).sum() - shift
    assert_allclose(eigenvalue * aqif_solve((width, width), ab, mode), mode, rtol=0, atol=1e-10)


@each_kind
@pytest.mark.parametrize(("width", "n"), [(24, 6000), (260, 700), (250, 1300)])
def test_the_number_of_threads_changes_no_bit(kind, width, n, rng):
    ab = KINDS[kind](rng, width, n)
    for b in (rng.normal(size=n), rng.normal(size=(n, 40))):
        one, *others = (aqif_solve((width, width), ab, b, threads=count) for count in (1, 2, 3))
        for other in others:
            assert_array_equal(one, other)


def test_factors_serve_several_threads_and_can_be_pickled(rng):
    ab, sides = helmholtz(rng, 30, 2000), rng.normal(size=(8, 2000))
    factors = aqif_factor((30, 30), ab)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(factors.solve, sides))
    assert_array_equal(found, [pickle.loads(pickle.dumps(factors)).solve(b) for b in sides])


def floating_grid(rng, width, n):
    """With no boundary held, so its rows sum to zero exactly."""
    ab = np.round(8 * five_point_band(rng, width, n))
    ab[width] -= to_sparse(width, width, ab) @ np.ones(n)
    return ab


@each_solver
@pytest.mark.parametrize("n", [40, 3000])
def test_singular_matrices_raise(solver, n, rng):
    floating, zero_column = floating_grid(rng, 20, n), rng.normal(size=(41, n))
    zero_column[:, n // 3] = 0
    repeated = to_sparse(19, 19, rng.normal(size=(39, n))).tolil()
    repeated[n // 2] = repeated[n // 2 + 1]
    for ab in (
        floating,
        scaled_band(20, 20, floating, rng.integers(1, 9, n), 1),
        zero_column,
        to_band(20, 20, repeated.toarray()),
        np.zeros((41, n)),
    ):
        consistent = to_sparse(20, 20, np.nan_to_num(ab)) @ rng.normal(size=n)
        for b in (rng.normal(size=(n, 4)), consistent, np.zeros(n), np.zeros((n, 0))):
            with pytest.raises(LinAlgError, match="singular"):
                SOLVERS[solver]((20, 20), ab, b)


@each_kind
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_non_finite_entries_are_refused_only_where_they_are_used(kind, bad, rng):
    width, n = 21, 1800
    ab, b = KINDS[kind](rng, width, n), rng.normal(size=(n, 5))
    expected = aqif_solve((width, width), ab, b)
    rows = np.arange(-width, width + 1)[:, None] + np.arange(n)
    ab[(rows < 0) | (rows >= n)] = bad
    assert_array_equal(aqif_solve((width, width), ab, b), expected)
    for d, j in [(0, n - 1), (width, n // 2), (width + 5, 0), (2 * width, n - 1 - width)]:
        spoilt = ab.copy()
        spoilt[d, j] = bad
        for solve in SOLVERS.values():
            with pytest.raises(ValueError, match=f"row {rows[d, j]}, column {j} is {bad}"):
                solve((width, width), spoilt, np.zeros(n))
    b[n - 2, 4] = bad
    with pytest.raises(ValueError, match=f"row {n - 2} of b is {bad}"):
        aqif_solve((width, width), ab, b)


@each_kind
@each_solver
def test_scaling_keeps_the_digits_and_brings_no_warning(kind, solver, rng):
    width, n = 15, 300
    ab, b = KINDS[kind](rng, width, n), rng.normal(size=(n, 3))
    expected = scipy.linalg.solve_banded((width, width), ab, b)
    wild, mild, none = (2.0 ** rng.integers(-bits, bits + 1, (2, n)) for bits in (100, 8, 0))
    for rows, columns in [
        *(wild, mild, wild[[0, 0]], (wild[0], none[0]), (none[0], wild[0])),
        *((none[0] * 2.0**bits, none[0]) for bits in (-1000, 1000)),
    ]:
        scaled = scaled_band(width, width, ab, rows, columns)
        x = columns[:, None] * SOLVERS[solver]((width, width), scaled, rows[:, None] * b)
        assert_allclose(x, expected, rtol=0, atol=1e-9 * np.abs(expected).max())


@each_solver
@pytest.mark.parametrize("sides", [(), (4,)])
def test_a_nearly_singular_grid_warns(solver, sides, rng):
    ab, b = floating_grid(rng, 20, 600), np.ones((600, *sides))
    ab[20, 0] += 2.0**-20
    SOLVERS[solver]((20, 20), ab, b)
    ab[20, 0] -= 2.0**-20 - 2.0**-44
    with pytest.warns(AccuracyWarning):
        SOLVERS[solver]((20, 20), ab, b)


@each_solver
def test_a_shift_onto_an_eigenvalue_warns_even_if_the_solution_is_small(solver, rng):
    width, n = 15, 240
    ab = five_point_band(rng, width, n)
    ab[width] += rng.uniform(0, 20, n)
    matrix = to_sparse(width, width, ab).toarray()
    # Rayleigh quotients in long double have all the digits that an eigenvalue can have.
    for mode in np.linalg.eigh(matrix)[1].T[20::40].astype(np.longdouble):
        shifted = matrix - float(mode @ matrix @ mode / (mode @ mode)) * np.eye(n)
        b = shifted @ rng.normal(size=n)
        with pytest.warns(AccuracyWarning):
            SOLVERS[solver]((width, width), to_band(width, width, shifted), b)
