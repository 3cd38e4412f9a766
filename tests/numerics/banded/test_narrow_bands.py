"""Bands of up to 12 diagonals on a side, whose solver depends on their size and their entries."""

import copy
import inspect
import pickle
import pydoc
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose, assert_array_equal

from ehlcore import AccuracyWarning, aqif_factor, aqif_solve
from matrices import backward_error, dominant_band, scaled_band, to_band, to_dense, to_sparse
from narrow_matrices import BAND_KINDS, diffusion_band

SOLVERS = {
    "solve": aqif_solve,
    "factor": lambda l_and_u, ab, b, **options: aqif_factor(l_and_u, ab, **options).solve(b),
}
solvers = pytest.mark.parametrize("solve", SOLVERS.values(), ids=SOLVERS)
orders = pytest.mark.parametrize("order", "CF")


def assert_each_side_is_accurate(l, u, ab, x, b):
    matrix = to_sparse(l, u, ab)
    assert x.shape == b.shape
    for side in zip(*(v.reshape(len(v), -1).T for v in (x, b)), strict=True):
        assert backward_error(matrix, *side) < 1e-14


@solvers
@orders
def test_small_orders_with_several_sides_match_a_dense_solve(solve, order, rng):
    for n in range(1, 150):
        l, u = (int(k) for k in rng.integers(0, 13, 2))
        dense = to_dense(l, u, dominant_band(rng, l, u, n))
        if n % 2 == 0 and max(l, u) < 12:  # then it needs pivoting
            dense, l, u = dense[np.arange(n) ^ 1], l + 1, u + 1
        b = rng.normal(size=(n, rng.choice([1, 2, 3, 8, 9, 17, 64, 65, 130]))).copy(order)
        x = solve((l, u), to_band(l, u, dense), b)
        assert_allclose(x, np.linalg.solve(dense, b), rtol=0, atol=1e-13, err_msg=n)


@solvers
@pytest.mark.parametrize("kind", BAND_KINDS)
@pytest.mark.parametrize("beta", [1, 2, 3, 4, 6, 7, 12])
def test_any_size_is_accurate_and_the_same_on_any_threads(solve, kind, beta, rng):
    for n, sides in [(700, (5,)), (801, ()), (6007, (19,)), (60_001 // beta, ())]:
        ab = BAND_KINDS[kind](rng, beta, n) * rng.choice([-1, 1])
        b = rng.normal(size=(n, *sides))
        x = solve((beta, beta), ab, b, threads=1)
        assert_each_side_is_accurate(beta, beta, ab, x, b)
        assert_array_equal(solve((beta, beta), ab, b, threads=2), x)
        assert_array_equal(solve((beta, beta), ab, b.copy("F"), threads=5), x)


@pytest.mark.parametrize(("l", "u"), [(0, 1), (2, 1), (1, 3), (4, 0), (3, 4), (2, 9), (12, 5)])
def test_uneven_bands_whose_columns_sum_to_zero_match_lapack(l, u, rng):
    for n in (2100, 30_011):
        ab, b = -rng.uniform(0.5, 2, (l + u + 1, n)), rng.normal(size=n)
        ab[u] -= ab.sum(axis=0)
        expected = scipy.linalg.solve_banded((l, u), ab, b)
        assert_allclose(aqif_solve((l, u), ab, b), expected, atol=1e-9 * np.abs(expected).max())


@solvers
@pytest.mark.parametrize("beta", [1, 3, 8])
def test_pivoting_that_is_needed_in_one_place_only(solve, beta, rng):
    n = 20_000
    for j in (0, 1500, n - 7):
        ab, b = diffusion_band(rng, beta, n), rng.normal(size=n)
        ab[: beta + 1, j] = 0
        assert_each_side_is_accurate(beta, beta, ab, solve((beta, beta), ab, b), b)


@solvers
@orders
def test_exchanges_lose_no_digits_to_a_slowly_changing_scale(solve, order, rng):
    n = 150
    ab, b = dominant_band(rng, 3, 3, n), rng.normal(size=(n, 4))
    rows = 2.0 ** np.linspace(100, -100, n).astype(int)
    x = solve((3, 3), scaled_band(3, 3, ab, rows, 1 / rows), (rows[:, None] * b).copy(order))
    assert_allclose(x / rows[:, None], np.linalg.solve(to_dense(3, 3, ab), b), rtol=0, atol=1e-13)


@solvers
@orders
@pytest.mark.parametrize("n", [5, 300, 5000])
def test_a_bad_entry_among_many_sides_is_found(solve, order, n, rng):
    ab, b = dominant_band(rng, 2, 1, n), rng.normal(size=(n, 21)).copy(order)
    for i in (0, n // 2 - 1, n // 2, n - 1):
        spoilt = b.copy(order)
        spoilt[i, rng.integers(21)] = np.nan
        with pytest.raises(ValueError, match=f"row {i} of b is nan"):
            solve((2, 1), ab, spoilt)
        singular = ab.copy()
        singular[:, i] = 0
        with pytest.raises(LinAlgError, match="singular"):
            solve((2, 1), singular, b)


@solvers
@orders
def test_sides_at_the_ends_of_the_range(solve, order, rng):
    ab, b = dominant_band(rng, 1, 1, 500), rng.integers(1, 2**20, 500).astype(float)
    bits = np.array([0, -1060, 900])
    x = solve((1, 1), ab, np.ldexp(b[:, None], bits).copy(order))
    for found in np.ldexp(x, -bits).T:
        assert_allclose(found, scipy.linalg.solve_banded((1, 1), ab, b), rtol=0, atol=2.0**-14)


@pytest.mark.parametrize("b", [[0.0, 1], [[2.0, 0], [2, 1]]])
def test_a_warning_names_the_callers_line(b):
    system = (1, 1), np.array([[0, 1], [1, 1 + 2.0**-52], [1, 0]]), np.array(b)
    with pytest.warns(AccuracyWarning) as caught:
        aqif_solve(*system), aqif_factor(*system[:2]).solve(system[2])
    assert [warning.filename for warning in caught] == [__file__] * 2
    with warnings.catch_warnings(action="error"), pytest.raises(AccuracyWarning):
        aqif_solve(*system)


def test_threads_may_share_factors_that_are_completed_on_first_use(rng):
    ab, b = diffusion_band(rng, 2, 20_000), rng.normal(size=(20_000, 8))
    factors = aqif_factor((2, 2), ab)
    with ThreadPoolExecutor(4) as pool:
        for x in pool.map(factors.solve, [b] * 8):
            assert_array_equal(x, aqif_solve((2, 2), ab, b))


def test_the_quick_entry_passes_for_a_function():
    assert pickle.loads(pickle.dumps(aqif_solve)) is copy.deepcopy(aqif_solve) is aqif_solve
    assert inspect.isroutine(aqif_solve)
    assert list(inspect.signature(aqif_solve).parameters)[:3] == ["l_and_u", "ab", "b"]
    manual = pydoc.render_doc(aqif_solve, renderer=pydoc.plaintext)
    assert "aqif_solve(l_and_u" in manual
    assert "backward error" in manual
    ab, b = np.array([[2.0, 4]]), np.array([1.0, 2])
    assert_array_equal(aqif_solve((0, 0), b=b, ab=ab), [0.5, 0.5])
    with pytest.raises(TypeError, match="unexpected keyword argument 'thread'"):
        aqif_solve((0, 0), ab, b, thread=1)
