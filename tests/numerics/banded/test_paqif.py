import itertools
import pickle

import numpy as np
import pytest
import scipy.optimize
from numpy.testing import assert_allclose, assert_array_equal

from ehlcore import AccuracyWarning, ConvergenceError, paqif_solve
from matrices import (
    LCP_KINDS,
    dominant_band,
    obstacle_problem,
    random_band,
    random_bounds,
    to_dense,
    to_sparse,
    toeplitz_band,
)
from obstacles import assert_solves

# Naming the partitions takes a tridiagonal problem past the direct method, to the general search.
either_method = pytest.mark.parametrize("partitions", [None, 16])


def enumerate_solutions(A, b, lower, upper):
    """Tries every assignment of the unknowns to a bound or to neither."""
    choices = [[np.nan, *filter(np.isfinite, pair)] for pair in zip(lower, upper, strict=True)]
    for held in itertools.product(*choices):
        x = np.array(held)
        free = np.isnan(x)
        x[free] = 0
        try:
            x[free] = np.linalg.solve(A[np.ix_(free, free)], (b - A @ x)[free])
        except np.linalg.LinAlgError:
            continue
        if natural_residual(A, b, x, lower, upper) < 1e-10:
            yield x


def natural_residual(A, b, x, lower=0.0, upper=np.inf):
    return np.abs(x - np.clip(x - (A @ x - b), lower, upper)).max()


@pytest.mark.parametrize("kind", LCP_KINDS)
def test_small_problems_match_enumeration(kind, rng):
    for trial in range(120):
        n = 1 + trial % 6
        A, b = kind(rng, n), rng.normal(size=n)
        lower, upper = random_bounds(rng, n) if trial % 4 else (np.zeros(n), np.full(n, np.inf))
        expected = next(enumerate_solutions(A, b, lower, upper))
        for x0 in (None, rng.normal(size=n)):
            result = paqif_solve(A, b, lower=lower, upper=upper, x0=x0, partitions=1 + trial % 3)
            assert_allclose(result.x, expected, rtol=1e-9, atol=1e-10)
            assert result.converged
            assert_array_equal(result.active, (result.x == lower) | (result.x == upper))


@pytest.mark.parametrize("kind", LCP_KINDS)
@pytest.mark.parametrize("n", [2, 5, 9, 40, 300])
def test_degenerate_problems_with_a_planted_solution(kind, n, rng):
    for _ in range(30):
        A = kind(rng, n)
        # Unknowns of kind 0 sit on a bound that does not push on them.
        kinds = rng.integers(0, 4, n)
        x = np.choose(kinds, [0, 0, 1, 0.5])
        b = A @ x - np.choose(kinds, [0, 1, -rng.integers(0, 2, n), 0])
        result = paqif_solve(A, b, upper=1)
        assert_solves(A, b, result.x, 0, 1)
        assert_allclose(result.x, x, rtol=0, atol=1e-8)


@pytest.mark.parametrize("kind", LCP_KINDS)
def test_larger_problems(kind, rng):
    for trial in range(30):
        A, b = kind(rng, 400), rng.normal(size=400)
        bounds = random_bounds(rng, 400) if trial % 2 else (0.0, np.inf)
        assert_solves(A, b, paqif_solve(A, b, lower=bounds[0], upper=bounds[1]).x, *bounds)


def test_ties():
    A = to_dense(1, 1, toeplitz_band([-1, 2, -1], 5))
    for b in itertools.product([-1.0, 0.0, 1.0], repeat=5):
        expected = next(enumerate_solutions(A, np.array(b), np.zeros(5), np.full(5, np.inf)))
        assert_allclose(paqif_solve(A, b).x, expected, rtol=0, atol=1e-14)


def test_any_other_matrix_is_solved_or_raises(rng):
    solved = refused = 0
    for trial in range(60):
        n = 2 + trial % 5
        A, b = random_band(rng, n, 2), rng.normal(size=n)
        try:
            x = paqif_solve(A, b).x
        except ConvergenceError:
            refused += 1
        else:
            solved += 1
            assert_solves(A, b, x)
    assert solved > 10
    assert refused > 10


@pytest.mark.parametrize(
    ("A", "b"), [([[-1]], [1]), ([[0]], [1]), ([[1, -1], [-1, 1]], [1, 1])], ids=str
)
def test_a_problem_without_a_solution_raises_with_its_last_iterate(A, b):
    with pytest.raises(ConvergenceError, match="positive definite") as caught:
        paqif_solve(A, b)
    last = pickle.loads(pickle.dumps(caught.value)).last_iterate
    assert not last.converged
    assert np.isfinite(last.x).all()


@either_method
@pytest.mark.parametrize("n", [1000, 4096, 100_000, 1_000_001])
def test_obstacle_problem_meets_its_closed_form_in_few_iterations(n, partitions):
    ab, b, nodes = obstacle_problem(n)
    # u = (sin t - t cos e) / 4π² with t = 2πx, up to the e where u and u' vanish: tan e = e.
    end = scipy.optimize.brentq(lambda t: np.tan(t) - t, 4, 4.6)
    t = 2 * np.pi * nodes
    exact = np.where(t < end, (np.sin(t) - t * np.cos(end)) / (4 * np.pi**2), 0)
    result = paqif_solve((1, 1), ab, b, partitions=partitions)
    assert_allclose(result.x, exact, rtol=0, atol=1 / n**2 + 1e-9)
    assert_solves(to_sparse(1, 1, ab), b, result.x)
    assert abs(np.argmax(result.active) - end / (2 * np.pi) * (n + 1)) < 2
    assert result.iterations <= 5


@either_method
def test_warm_starts(partitions):
    ab, b, _ = obstacle_problem(20_000)
    cold = paqif_solve((1, 1), ab, b)
    assert paqif_solve((1, 1), ab, b, x0=cold.x, partitions=partitions).iterations == 1
    for poor in (0.0, 1e6, -5.0):
        warm = paqif_solve((1, 1), ab, b, x0=poor, partitions=partitions)
        assert_allclose(warm.x, cold.x, rtol=0, atol=1e-10)
        assert warm.iterations <= 12


@pytest.mark.parametrize("n", [20, 200, 1000, 3000])
def test_clamped_beam_rests_on_a_floor(n):
    h = 1 / (n + 1)
    ab = toeplitz_band([1, -4, 6, -4, 1], n) / h**4
    ab[2, [0, -1]] = 7 / h**4
    # Under unit load, it meets a floor at depth s⁴/72 flatly, a length s from each end.
    span = 0.3
    depth = span**4 / 72
    result = paqif_solve((2, 2), ab, -np.ones(n), lower=-depth)
    nodes = np.arange(1, n + 1) * h
    s = np.minimum(np.minimum(nodes, 1 - nodes) / span, 1)
    exact = -depth * (6 * s**2 - 8 * s**3 + 3 * s**4)
    assert_allclose(result.x, exact, rtol=0, atol=depth * (30 * h**2 + 1e-4))
    assert_solves(to_sparse(2, 2, ab), -np.ones(n), result.x, -depth)


@pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
@pytest.mark.parametrize("n", [15_000, 16_000, 17_000])
@pytest.mark.parametrize(("end", "depth"), [(5, 2e-3), (5, 1e-3), (7, 1e-4)])
def test_a_fine_beam_rests_on_a_floor(n, end, depth):
    ab, nodes = toeplitz_band([1, -4, 6, -4, 1], n), np.arange(1, n + 1) / (n + 1)
    ab[2, [0, -1]] = end
    # It is simply supported, or clamped.
    span = ((24 if end == 5 else 72) * depth) ** 0.25
    s = np.minimum(np.minimum(nodes, 1 - nodes) / span, 1)
    shape = 2 * s - 2 * s**3 + s**4 if end == 5 else 6 * s**2 - 8 * s**3 + 3 * s**4
    result = paqif_solve((2, 2), ab, np.full(n, -(nodes[0] ** 4)), lower=-depth)
    assert_allclose(result.x, -depth * shape, rtol=0, atol=1e-5 * depth)


def test_a_singular_problem_is_solved_if_it_can_be():
    result = paqif_solve([[1, 1], [1, 1]], [1, 1])
    assert (result.x.sum(), result.x.min() >= 0) == (pytest.approx(1, abs=1e-13), True)
    assert_array_equal(paqif_solve([[0, 0], [0, 0]], [0, -1]).x, [0, 0])
    assert_array_equal(paqif_solve([[0]], [1], upper=3).x, [3])
    assert_array_equal(paqif_solve([[1, 1], [1, 1]], [1, 1], x0=[0.25, 0.75]).x, [0.25, 0.75])


@pytest.mark.parametrize("lower", [0.0, -np.inf])
@pytest.mark.parametrize("n", [2, 300, 20_000])
def test_a_string_with_free_ends(n, lower):
    ab, b = toeplitz_band([-1, 2, -1], n), np.zeros(n)
    ab[1, [0, -1]], b[[0, -1]] = 1, (1, -1)
    x = paqif_solve((1, 1), ab, b, lower=lower).x
    assert_solves(to_sparse(1, 1, ab), b, x, lower)
    assert_allclose(np.diff(x), -1, rtol=1e-5)


@pytest.mark.parametrize(("equations", "unknowns"), [(1, 3), (3, 8), (10, 25), (40, 60)])
def test_least_squares_with_more_unknowns_than_equations(equations, unknowns, rng):
    for trial in range(20):
        C = rng.normal(size=(equations, unknowns)) + trial % 2
        d = rng.normal(size=equations)
        x = paqif_solve(C.T @ C, C.T @ d).x
        assert_solves(C.T @ C, C.T @ d, x)
        assert np.linalg.norm(C @ x - d) == pytest.approx(scipy.optimize.nnls(C, d)[1], abs=1e-7)


def test_a_linear_program_as_a_skew_problem(rng):
    for _ in range(20):
        C, d, cost = rng.uniform(0.1, 1, (4, 6)), rng.uniform(1, 2, 4), rng.uniform(1, 2, 6)
        A = np.block([[np.zeros((6, 6)), -C.T], [C, np.zeros((4, 4))]])
        x = paqif_solve(A, np.concatenate([-cost, d])).x
        assert cost @ x[:6] == pytest.approx(scipy.optimize.linprog(cost, -C, -d).fun, rel=1e-9)


def test_a_beam_too_fine_for_double_precision_warns():
    n = 20_000
    ab, nodes = toeplitz_band([1, -4, 6, -4, 1], n), np.arange(1, n + 1) / (n + 1)
    ab[2, [0, -1]] = 5
    with pytest.warns(AccuracyWarning, match="condition number"):
        paqif_solve((2, 2), ab, np.zeros(n), lower=0.1 - 4 * (nodes - 0.4) ** 2)


@either_method
@pytest.mark.parametrize(
    "diagonals", [(-1, 2, -1), (1, 2, 1), (-1, 2.1, -1.1), (-1, 7, -6)], ids=str
)
def test_two_obstacles_on_a_long_grid(diagonals, partitions):
    n = 20_000
    ab, nodes = toeplitz_band(diagonals, n), np.linspace(0, 1, n)
    signs = (-np.sign(diagonals[0])) ** np.arange(n)
    b = signs * np.sin(9 * np.pi * nodes) * 1e-5
    lower, upper = -0.3 + 0.1 * np.cos(40 * nodes), 0.02
    result = paqif_solve((1, 1), ab, b, lower=lower, upper=upper, partitions=partitions)
    assert_solves(to_sparse(1, 1, ab), b, result.x, lower, upper)
    assert result.iterations < 150


def test_stacks_and_columns_have_their_own_bounds(rng):
    ab = np.array([dominant_band(rng, 1, 1, 30) for _ in range(3)])
    b, lower = rng.normal(size=(2, 3, 30, 2))
    x = paqif_solve((1, 1), ab, b, lower=lower).x
    for system, column in np.ndindex(3, 2):
        index = system, slice(None), column
        assert_solves(to_dense(1, 1, ab[system]), b[index], x[index], lower[index])


def test_order_zero():
    result = paqif_solve((1, 1), np.empty((3, 0)), [])
    assert result.converged
    assert result.x.shape == result.active.shape == (0,)


def test_solving_and_clipping_is_not_the_solution():
    A, b = [[2, -1], [-1, 2]], [1, -3]
    assert_array_equal(paqif_solve(A, b).x, [0.5, 0])
    smoothed = paqif_solve(A, b, method="single_pass")
    assert_array_equal(smoothed.x, [0, 0])
    assert (smoothed.converged, smoothed.residual, smoothed.iterations) == (False, 1, 1)
    assert paqif_solve(A, [1, 1], method="single_pass").converged


@pytest.mark.parametrize("reduced", ["lu", "cholesky"])
@pytest.mark.parametrize("unsafe", [False, True])
@pytest.mark.parametrize(("beta", "size", "count"), [(1, 6, 1), (2, 16, 4), (3, 10, 9)])
def test_single_pass_is_the_papers_seven_steps(beta, size, count, unsafe, reduced, rng):
    n = size * count
    A, b = to_dense(beta, beta, dominant_band(rng, beta, beta, n)), rng.normal(size=n)
    if unsafe:
        A[size // 2, size // 2 - 1 : size // 2 + 1] = 0
    place = np.arange(n) % size
    middle = (place >= beta) & (place < size - beta)
    x = np.where(middle, 0, np.maximum(np.linalg.solve(A, b), 0))
    x[middle] = np.maximum(np.linalg.solve(A[np.ix_(middle, middle)], (b - A @ x)[middle]), 0)

    result = paqif_solve(A, b, method="single_pass", partitions=count, reduced=reduced)
    assert_allclose(result.x, x, rtol=1e-11, atol=1e-12)
    assert result.residual == pytest.approx(natural_residual(A, b, x), abs=1e-11)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lower": 1, "upper": [2, 0]}, "in row 1, lower is 1.* and upper is 0"),
        ({"lower": np.nan}, "lower is nan"),
        ({"lower": np.inf}, "lower is inf"),
        ({"upper": [1, 2, 3]}, r"upper has the shape \(3,\)"),
        ({"x0": [0, np.inf]}, "row 1 of x0 is inf"),
        ({"b": [np.nan, 0]}, "row 0 of b is nan"),
        ({"method": "fast"}, "method must be one of 'exact', 'single_pass', not 'fast'"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        paqif_solve(np.eye(2), **{"b": [1, 1], **arguments})
