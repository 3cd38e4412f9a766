"""Bands whose corners wrap round."""

import copy
import itertools
import pickle

import numpy as np
import pytest
import scipy.interpolate
import scipy.linalg
import scipy.optimize
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

from ehlcore import AccuracyWarning, aqif_factor, aqif_solve, paqif_solve
from matrices import backward_error, dominant_band, toeplitz_band
from wrapped import periodic_matrix

WIDTHS = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 1), (1, 3), (4, 4), (7, 2)]


@pytest.mark.parametrize(("l", "u"), WIDTHS)
def test_every_small_order(l, u, rng):
    """Up to n = l + u, several diagonals name one entry."""
    for n in range(4 * max(l, u) + 5):
        ab, b = dominant_band(rng, l, u, n), rng.normal(size=(n, 2))
        expected = np.linalg.solve(periodic_matrix(l, u, ab).toarray(), b)
        for x in (
            aqif_solve((l, u), ab, b, periodic=True),
            aqif_factor((l, u), ab, periodic=True).solve(b),
            paqif_solve((l, u), ab, b, periodic=True, lower=None).x,
        ):
            assert_allclose(x, expected, rtol=0, atol=1e-13)


def test_random_systems_that_need_pivoting(rng):
    for _ in range(60):
        l, u, n = rng.integers(1, 6), rng.integers(1, 6), rng.integers(12, 90)
        ab, b = rng.normal(size=(l + u + 1, n)), rng.normal(size=n)
        ab[u, :: rng.integers(1, 4)] = 0
        x = aqif_solve((l, u), ab, b, periodic=True, partitions=rng.choice([None, 1, 3]))
        assert backward_error(periodic_matrix(l, u, ab), x, b) < 1e-13


@pytest.mark.parametrize("n", [100_000, 100_001])
def test_a_long_circulant_is_solved_alike_on_any_threads(n, rng):
    ab, b = toeplitz_band([-1.5, 3.01, -1, -0.5], n), rng.normal(size=n)
    column = np.zeros(n)
    column[[-1, 0, 1, 2]] = ab[:, 0]
    x = aqif_solve((2, 1), ab, b, periodic=True, threads=1)
    assert_allclose(x, scipy.linalg.solve_circulant(column, b), rtol=0, atol=1e-10)
    assert_array_equal(aqif_solve((2, 1), np.asfortranarray(ab), b, periodic=True, threads=3), x)
    assert_array_equal(aqif_solve(periodic_matrix(2, 1, ab), b), x)


def test_dense_and_sparse_matrices_are_recognised(rng):
    for (l, u), n in itertools.product(WIDTHS, [1, 2, 3, 5, 6, 9, 16, 17, 40]):
        matrix, b = periodic_matrix(l, u, dominant_band(rng, l, u, n)), rng.normal(size=n)
        expected = np.linalg.solve(matrix.toarray(), b)
        for form in (matrix, matrix.tocsc(), matrix.toarray()):
            assert_allclose(aqif_solve(form, b), expected, rtol=0, atol=1e-13)
            assert_allclose(aqif_solve(form, b, periodic=True), expected, rtol=0, atol=1e-13)
            if n == 40:
                assert f"({l + u + 1}, 40)" in repr(aqif_factor(form))


def test_stacks_and_pickles(rng):
    ab = np.array([dominant_band(rng, 2, 1, 31) for _ in range(12)])
    dense = np.array([periodic_matrix(2, 1, one).toarray() for one in ab])
    b = rng.normal(size=(12, 31, 3))
    expected = np.linalg.solve(dense, b)
    assert_allclose(aqif_solve((2, 1), ab, b, periodic=True), expected, atol=1e-13)
    assert_allclose(aqif_solve((2, 1), ab, b[..., 0], periodic=True), expected[..., 0], atol=1e-13)
    for factors in (aqif_factor(dense), aqif_factor((2, 1), ab, periodic=True)):
        ab_before, ab[:] = ab.copy(), 0
        for same in (factors, copy.deepcopy(factors), pickle.loads(pickle.dumps(factors))):
            assert_allclose(same.solve(b), expected, atol=1e-13)
        ab[:] = ab_before


@pytest.mark.parametrize("n", [1, 2, 3, 50, 5001])
def test_diffusion_round_a_ring_is_singular(n):
    with pytest.raises(np.linalg.LinAlgError, match="singular"):
        aqif_solve((1, 1), toeplitz_band([-1, 2, -1], n), np.ones(n), periodic=True)


def test_a_ring_that_is_nearly_singular_warns():
    with pytest.warns(AccuracyWarning):
        aqif_solve((1, 1), toeplitz_band([-1, 2 + 2**-51, -1], 50), np.ones(50), periodic=True)


def test_errors_name_the_callers_indices(rng):
    ab, b = dominant_band(rng, 1, 2, 20), np.ones(20)
    bad_ab, bad_b = ab.copy(), b.copy()
    bad_ab[0, 1], bad_b[13] = np.inf, np.nan
    for solve in (aqif_solve, paqif_solve):
        with pytest.raises(ValueError, match=r"^the matrix entry in row 19, column 1 is inf"):
            solve((1, 2), bad_ab, b, periodic=True)
        with pytest.raises(ValueError, match=r"^system 1 of the stack: row 13 of b is nan"):
            solve((1, 2), [ab, ab], [b, bad_b], periodic=True)
    with pytest.raises(ValueError, match="row 19, column 1 is inf"):
        aqif_factor((1, 2), bad_ab, periodic=True)
    with pytest.raises(ValueError, match="row 13 of b is nan"):
        aqif_factor((1, 2), ab, periodic=True).solve(bad_b)
    with pytest.raises(ValueError, match="row 13 of x0 is nan"):
        paqif_solve((1, 2), ab, b, periodic=True, x0=bad_b)
    with pytest.raises(ValueError, match="in row 17, lower is 17"):
        paqif_solve((1, 2), ab, b, periodic=True, lower=np.arange(20), upper=16)


def test_bounds_and_a_warm_start(rng):
    """For a positive definite matrix, the problem is one of bounded least squares."""
    for n in (2, 3, 8, 41):
        root = periodic_matrix(1, 1, dominant_band(rng, 1, 1, n)).toarray()
        target, lower = 3 * rng.normal(size=n), rng.uniform(-1, 0, n)
        expected = scipy.optimize.lsq_linear(root, target, (lower, 0.3), "bvls", tol=1e-14).x
        problem = scipy.sparse.csr_array(root.T @ root), root.T @ target
        found = paqif_solve(*problem, lower=lower, upper=0.3)
        assert_allclose(found.x, expected, atol=1e-12)
        assert_array_equal(found.active, np.isclose(expected, lower) | np.isclose(expected, 0.3))
        assert paqif_solve(*problem, lower=lower, upper=0.3, x0=found.x).iterations == 1


def test_a_closed_spline(rng):
    n = 200
    knots = np.cumsum(rng.uniform(0.5, 2, n + 1))
    curve = rng.normal(size=(n, 2))
    after = np.diff(knots)
    before = np.roll(after, 1)
    slopes = (np.roll(curve, -1, axis=0) - curve) / after[:, None]
    bends = 6 * (slopes - np.roll(slopes, 1, axis=0))
    found = aqif_solve((1, 1), [before, 2 * (before + after), after], bends, periodic=True)
    spline = scipy.interpolate.CubicSpline(knots, [*curve, curve[0]], bc_type="periodic")
    assert_allclose(found, spline(knots[:-1], 2), atol=1e-12)


def journal_bearing(n, eccentricity):
    """-(H³ P')' = -H' round a long bearing, whose gap H = 1 + ε cos θ is widest at θ = 0. A groove
    there holds P at 0."""
    step = 2 * np.pi / n
    angles = step * np.arange(n)
    ahead = 1 + eccentricity * np.cos(angles + step / 2)
    behind = np.roll(ahead, 1)
    ab = np.array([-(behind**3), behind**3 + ahead**3, -(ahead**3)]) / step**2
    b = (behind - ahead) / step
    ab[0, 1] = ab[2, -1] = b[0] = 0
    return angles, ab, b


@pytest.mark.parametrize("eccentricity", [0.3, 0.8])
def test_a_journal_bearing_has_sommerfelds_pressure(eccentricity):
    angles, ab, b = journal_bearing(4001, eccentricity)
    gap = 1 + eccentricity * np.cos(angles)
    exact = eccentricity * np.sin(angles) * (1 + gap) / (2 + eccentricity**2) / gap**2
    # Turning the bearing moves the groove away from where the band wraps round.
    found = aqif_solve((1, 1), np.roll(ab, 1500, axis=1), np.roll(b, 1500), periodic=True)
    assert_allclose(found, np.roll(exact, 1500), rtol=0, atol=1e-5 * exact.max())


@pytest.mark.parametrize("eccentricity", [0.3, 0.8])
def test_a_cavitating_journal_bearing_meets_reynolds_condition(eccentricity):
    """The film ends where both the pressure and its slope vanish."""
    angles, ab, b = journal_bearing(4001, eccentricity)
    gap = 1 + eccentricity * np.cos(angles)
    second, third = (
        scipy.interpolate.CubicSpline(angles, gap**-power).antiderivative() for power in (2, 3)
    )

    def pressure(angle, end):
        return second(angle) - (1 + eccentricity * np.cos(end)) * third(angle)

    end = scipy.optimize.brentq(lambda end: pressure(end, end), np.pi, 1.9 * np.pi)
    exact = np.where(angles < end, pressure(angles, end), 0)
    found = paqif_solve((1, 1), np.roll(ab, 2500, axis=1), np.roll(b, 2500), periodic=True)
    assert_allclose(found.x, np.roll(exact, 2500), rtol=0, atol=1e-5 * exact.max())
    assert angles[np.roll(found.x, -2500) > 0].max() == pytest.approx(end, abs=2 * angles[1])
