"""Large systems and stacks, which may be solved in overlapping blocks or a system to a lane."""

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

from ehlcore import aqif_solve
from matrices import backward_error, dominant_band, to_sparse, toeplitz_band


def test_any_rate_of_decay(rng):
    for _ in range(60):
        l, u = rng.integers(0, 6, 2) if rng.random() < 0.5 else [rng.integers(1, 3)] * 2
        n = int(500 * 60 ** rng.random())
        ab = -rng.uniform(0.5, 1, (l + u + 1, n))
        ab[u] = 0
        # The margin of dominance sets the rate, and changes along the matrix.
        margins = np.repeat(10 ** rng.uniform(-3, 1, 3), n // 3 + 1)[:n]
        ab[u] = (1 + margins) * (0.01 - ab.sum(axis=0))
        b = rng.normal(size=n)
        x, expected = aqif_solve((l, u), ab, b), scipy.linalg.solve_banded((l, u), ab, b)
        assert backward_error(to_sparse(l, u, ab), x, b) < 2e-15
        assert_allclose(x, expected, rtol=0, atol=1e-11 * np.abs(expected).max())


@pytest.mark.parametrize("background", [0, 1e-100])
def test_small_entries_far_from_a_large_one_keep_their_digits(background):
    ab, b = toeplitz_band([-1, 2.5, -1], 20_000), np.full(20_000, background, float)
    b[3000] = 1
    expected = scipy.linalg.solve_banded((1, 1), ab, b)
    assert_allclose(aqif_solve((1, 1), ab, b), expected, rtol=1e-12, atol=1e-290)


@pytest.mark.parametrize("n", [300, 30_000])
def test_one_bad_place_is_not_missed(rng, n):
    clean, b = dominant_band(rng, 2, 2, n), rng.normal(size=n)
    for j in rng.integers(3, n - 3, 10):
        ab = clean.copy()
        ab[:3, j] = 0
        assert backward_error(to_sparse(2, 2, ab), aqif_solve((2, 2), ab, b), b) < 1e-14
        ab[:, j] = 0
        with pytest.raises(np.linalg.LinAlgError):
            aqif_solve((2, 2), ab, b)
        ab[1, j] = np.nan
        with pytest.raises(ValueError, match=f"column {j} is nan"):
            aqif_solve((2, 2), ab, b)


@pytest.mark.parametrize("n", [100, 10_000])
def test_a_singular_matrix_is_found_even_without_a_right_hand_side(n):
    ab = toeplitz_band([-1, 2, -1], n)
    ab[1, [0, -1]] = 1
    with pytest.raises(np.linalg.LinAlgError):
        aqif_solve((1, 1), ab, np.zeros(n))


def test_members_of_a_stack_that_need_pivoting_or_are_singular(rng):
    ab = np.array([dominant_band(rng, 2, 2, 203) for _ in range(27)])
    b = rng.normal(size=(27, 203))
    ab[[3, 26], 2, 0] = 0
    ab[12, 2, 0] = 1e-8
    expected = [scipy.linalg.solve_banded((2, 2), *system) for system in zip(ab, b, strict=True)]
    assert_allclose(aqif_solve((2, 2), ab, b), expected, rtol=1e-10, atol=1e-12)
    ab[17, :, 100] = 0
    with pytest.raises(np.linalg.LinAlgError, match="system 17 of the stack"):
        aqif_solve((2, 2), ab, b)
