"""Scaling the rows or the unknowns by powers of two changes no digit of a system, so it must change
no verdict and no warning."""

import warnings
from fractions import Fraction

import numpy as np
import pytest
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose

from ehlcore import AccuracyWarning, ConvergenceError, aqif_factor, aqif_solve, paqif_solve
from matrices import (
    LCP_KINDS,
    dominant_band,
    random_bounds,
    scaled_band,
    to_band,
    to_dense,
    to_sparse,
    toeplitz_band,
)

SCALINGS = {
    "rows": lambda rng, n: (rng.integers(-100, 101, n), np.zeros(n, int)),
    "unknowns": lambda rng, n: (np.zeros(n, int), rng.integers(-100, 101, n)),
    "both": lambda rng, n: rng.integers(-100, 101, (2, n)),
    "symmetric": lambda rng, n: [rng.integers(-100, 101, n)] * 2,
    "alternate": lambda rng, n: [-40 * (np.arange(n) % 2)] * 2,
    "halves": lambda rng, n: (np.zeros(n, int), np.where(np.arange(n) < n // 2, -100, 100)),
    "ramps": lambda rng, n: (
        np.linspace(100, -100, n).astype(int),
        np.linspace(-100, 100, n).astype(int),
    ),
    "mild": lambda rng, n: rng.integers(-8, 9, (2, n)),
}
SOLVERS = {
    "solve": aqif_solve,
    "partitions": lambda *system: aqif_solve(*system, partitions=3),
    "factor": lambda l_and_u, ab, b: aqif_factor(l_and_u, ab).solve(b),
}


@pytest.fixture(params=SCALINGS)
def scales(request, rng):
    return lambda n: [2.0**bits for bits in SCALINGS[request.param](rng, n)]


def outcome(solve, l, u, ab, b, rows=1.0, columns=1.0):
    """The solution in the unscaled unknowns, and whether there was a warning."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        x = solve((l, u), scaled_band(l, u, ab, rows, columns), rows * b)
    return columns * x, bool(caught)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_well_conditioned_system_keeps_its_digits_and_does_not_warn(solver, scales, rng):
    for trial in range(60):
        n, (l, u) = [2, 3, 7, 40, 150, 300][trial % 6], rng.integers(1, 5, 2)
        ab = [dominant_band(rng, l, u, n), rng.normal(size=(l + u + 1, n))][trial % 5 > 1]
        if trial % 5 == 4:
            ab[u, ::2] *= [0, 1e-20][trial % 2]
        dense, b = to_dense(l, u, ab), rng.normal(size=n)
        if (condition := np.linalg.cond(dense, np.inf)) > 1e8:
            continue
        expected = np.linalg.solve(dense, b)
        x, warned = outcome(SOLVERS[solver], l, u, ab, b, *scales(n))
        assert not warned, trial
        assert np.abs(x - expected).max() < 1e-13 * condition * np.abs(expected).max(), trial


@pytest.mark.parametrize("solver", SOLVERS)
def test_exact_zeros_and_vanishing_tails_raise_no_doubt(solver, scales, rng):
    for n in (5, 60, 3000):
        planted = rng.integers(-3, 4, n) * (rng.random(n) < 0.15)
        for diagonals in ([-1, 4, -1], [1, -2, 9, 3, -1], [3, 1, -3]):
            width = len(diagonals) // 2
            ab = toeplitz_band(diagonals, n)
            b = to_dense(width, width, ab) @ planted
            x, warned = outcome(SOLVERS[solver], width, width, ab, b, *scales(n))
            assert not warned
            assert_allclose(x, planted, rtol=0, atol=1e-11)
        system = 1, 1, toeplitz_band([-1, 4, -1], n), np.eye(1, n)[0]
        x, warned = outcome(SOLVERS[solver], *system, *scales(n))
        assert not warned
        assert_allclose(x[:100], outcome(aqif_solve, *system)[0][:100], rtol=1e-12)


def nearly_free_string(n, tie):
    ab = toeplitz_band([-1, 2, -1], n)
    ab[1, [0, -1]] = 1 + tie, 1
    return 1, 1, ab, np.ones(n)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("system", "warns"),
    [
        ((1, 1, to_band(1, 1, np.array([[1, 1], [1, 1 + 2.0**-52]])), np.array([0.0, 1])), True),
        (nearly_free_string(50, 2.0**-50), True),
        (nearly_free_string(50, 2.0**-30), False),
        ((2, 2, toeplitz_band([1, -4, 6, -4, 1], 30_000), np.ones(30_000)), True),
        ((2, 2, toeplitz_band([1, -4, 6, -4, 1], 2000), np.ones(2000)), False),
        ((1, 1, toeplitz_band([-1, 2, -1], 50_000), np.sin(np.linspace(0, 9, 50_000))), False),
    ],
)
def test_a_warning_stays_what_it_is(system, warns, solver, scales):
    assert outcome(SOLVERS[solver], *system)[1] == warns
    assert outcome(SOLVERS[solver], *system, *scales(len(system[-1])))[1] == warns


def test_a_singular_matrix_stays_singular(scales):
    with pytest.raises(LinAlgError, match="singular"):
        outcome(aqif_solve, *nearly_free_string(40, 0), *scales(40))


def test_rows_from_1e_minus_30_to_1e30_through_the_factors(rng):
    for _ in range(20):
        ab, x = rng.normal(size=(7, 200)), rng.normal(size=200)
        dense = to_dense(3, 3, ab)
        rows = 10 ** rng.uniform(-30, 30, 200)
        found = aqif_factor(rows[:, None] * dense).solve(rows * (dense @ x))
        assert np.abs(found - x).max() < 1e-15 * np.linalg.cond(dense, np.inf)


@pytest.mark.parametrize("solver", SOLVERS)
def test_entries_at_both_ends_of_the_range(solver):
    ab = to_band(1, 1, np.array([[2e200, -1e-200], [1e200, 3e-200]]))
    assert_allclose(SOLVERS[solver]((1, 1), ab, np.array([1.0, 4])), [1e-200, 1e200], rtol=1e-15)
    ab = to_band(1, 1, np.array([[1e-300, 2e-300], [3e300, 1e300]]))
    assert_allclose(SOLVERS[solver]((1, 1), ab, np.array([5e-300, 5e300])), [1, 2], rtol=1e-15)


@pytest.mark.parametrize("n", [1, 3, 1000, 40_000])
@pytest.mark.parametrize("solver", SOLVERS)
def test_a_subnormal_right_hand_side(solver, n, rng):
    ab, b = dominant_band(rng, 1, 1, n), rng.integers(1, 2**20, n).astype(float)
    x = SOLVERS[solver]((1, 1), ab, np.ldexp(b, -1060))
    assert_allclose(np.ldexp(x, 1060), aqif_solve((1, 1), ab, b), rtol=0, atol=2.0**-14)


@pytest.mark.parametrize("n", [60, 80, 200])
@pytest.mark.parametrize("solver", SOLVERS)
def test_wilkinsons_growth_matrix(solver, n, rng):
    dense = np.eye(n) - np.tri(n, k=-1)
    dense[:, -1] = 1
    for x in (np.ones(n), rng.normal(size=n)):
        found = SOLVERS[solver]((n - 1, n - 1), to_band(n - 1, n - 1, dense), dense @ x)
        assert_allclose(found, x, rtol=0, atol=1e-12)


def test_the_backward_error_holds_in_exact_arithmetic(scales, rng):
    for _ in range(20):
        rows, columns = scales(12)
        dense = rows[:, None] * to_dense(2, 2, rng.normal(size=(5, 12))) * columns
        b = rows * rng.normal(size=12)
        x = aqif_solve(dense, b)
        for row, rhs in zip(dense, b, strict=True):
            terms = [
                Fraction(rhs),
                *(-Fraction(a) * Fraction(v) for a, v in zip(row, x, strict=True)),
            ]
            assert abs(sum(terms)) < 1e-12 * sum(map(abs, terms))


def scaled_lcp(l, u, ab, b, lower, upper, rows, columns):
    system = (l, u), scaled_band(l, u, ab, rows, columns), rows * b
    result = paqif_solve(*system, lower=lower / columns, upper=upper / columns)
    return columns * result.x


@pytest.mark.parametrize("kind", LCP_KINDS)
def test_a_complementarity_problem_keeps_its_solution(kind, scales, rng):
    for trial in range(32):
        n = [3, 8, 60, 400][trial % 4]
        A, b = kind(rng, n), rng.normal(size=n)
        bounds = random_bounds(rng, n) if trial % 3 else (0.0, np.inf)
        if trial % 5 == 4:  # degenerate
            planted = rng.choice([0, 0, 1, 0.5], n)
            b, bounds = A @ planted - (planted == 0) * rng.integers(0, 2, n), (0.0, 1.0)
        expected = paqif_solve(A, b, lower=bounds[0], upper=bounds[1]).x
        found = scaled_lcp(2, 2, to_band(2, 2, A), b, *bounds, *scales(n))
        assert_allclose(
            found, expected, rtol=0, atol=1e-8 * max(np.abs(expected).max(), 1), err_msg=trial
        )


@pytest.mark.parametrize(
    "diagonals", [(-1, 2, -1), (-1, 2.1, -1.1), (-1, 7, -6), (1, -4, 6, -4, 1)], ids=str
)
def test_an_obstacle_problem_keeps_its_solution(diagonals, scales):
    width = len(diagonals) // 2
    n = 2000 // width**3
    ab, b = toeplitz_band(diagonals, n), np.sin(20 * np.linspace(0, 1, n)) - 0.1
    expected = paqif_solve((width, width), ab, b).x
    found = scaled_lcp(width, width, ab, b, 0.0, np.inf, *scales(n))
    assert_allclose(found, expected, rtol=0, atol=1e-8 * expected.max())


def test_a_problem_without_a_solution_stays_so(scales):
    l, u, ab, b = nearly_free_string(6, 0)
    with pytest.raises(ConvergenceError):
        scaled_lcp(l, u, ab, b, 0.0, np.inf, *scales(6))


def test_a_semidefinite_problem_stays_solved(scales):
    l, u, ab, _ = nearly_free_string(300, 0)
    x = scaled_lcp(l, u, ab, np.eye(300)[0] - np.eye(300)[-1], 0.0, np.inf, *scales(300))
    assert x.min() >= 0
    assert_allclose(np.diff(x), -1, rtol=1e-8)


def test_the_single_pass_is_judged_by_each_rows_own_terms():
    d = np.array([1, 2.0**-80])
    A, b = d[:, None] * np.array([[2, -1], [-1, 2]]) * d[::-1] ** -1, d * np.array([1, -3])
    assert not paqif_solve(A, b, method="single_pass").converged


@pytest.mark.parametrize("seed", range(4))
def test_a_matrix_that_is_far_from_normal_warns(seed):
    """Its inverse is huge, but has no large eigenvalue for an iteration to find."""
    rng = np.random.default_rng(seed)
    ab, planted = rng.normal(size=(25, 500)), rng.normal(size=500)
    with pytest.warns(AccuracyWarning):
        x = aqif_solve((20, 4), ab, to_sparse(20, 4, ab) @ planted)
    assert abs(x - planted).max() > 1e-3
