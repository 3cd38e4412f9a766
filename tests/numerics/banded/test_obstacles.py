"""The direct method on lines and rings, and the multigrid start on grids."""

import dataclasses
import itertools

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

from ehlcore import AccuracyWarning, ConvergenceError, PaqifResult, paqif_solve
from matrices import random_bounds, to_band, to_sparse, toeplitz_band
from obstacles import (
    american_put,
    assert_solves,
    band_of,
    diffusion,
    folded_order,
    membranes,
    ring,
    rings,
    strings,
)


def random_line(rng, n, is_ring):
    """An M-matrix that is not symmetric, and has a few ties missing."""
    ties = rng.uniform(0.1, 1, (2, n)) * (rng.random((2, n)) > 0.05)
    ties[:, -1] *= is_ring
    ahead = np.roll(np.eye(n), 1, axis=1)
    off = ties[0, :, None] * ahead + ahead.T * ties[1]
    A = np.diag(off.sum(axis=1) + rng.choice([1e-4, 1]) * rng.uniform(0.1, 1, n)) - off
    return A[np.ix_(folded_order(n), folded_order(n))] if is_ring else A


@pytest.mark.parametrize("is_ring", [False, True])
@pytest.mark.parametrize("n", [*range(2, 20), 33, 150])
def test_one_obstacle_takes_one_factorization(n, is_ring, rng):
    width = 1 + is_ring
    for trial in range(20):
        A, b = random_line(rng, n, is_ring), rng.normal(size=n) + rng.normal()
        floor = np.where(rng.random(n) < trial % 3 / 3, -np.inf, rng.normal(size=n))
        lower, upper = (floor, np.inf) if trial % 2 else (-np.inf, -floor)
        result = paqif_solve((width, width), to_band(width, width, A), b, lower=lower, upper=upper)
        assert_solves(A, b, result.x, lower, upper)
        assert_array_equal(result.active, (result.x == lower) | (result.x == upper))
        assert result.iterations == 1


@pytest.mark.parametrize("is_ring", [False, True])
@pytest.mark.parametrize("n", [*range(2, 12), 33, 150])
def test_two_obstacles_take_a_few_from_any_start(n, is_ring, rng):
    for trial in range(20):
        A, b = random_line(rng, n, is_ring), rng.normal(size=n)
        lower, upper = random_bounds(rng, n) if trial % 2 else (0.0, rng.uniform(0.1, 10))
        for x0 in (None, 3 * rng.normal(size=n)):
            result = paqif_solve(A, b, lower=lower, upper=upper, x0=x0)
            assert_solves(A, b, result.x, lower, upper)
            assert result.iterations <= 6
        assert paqif_solve(A, b, lower=lower, upper=upper, x0=result.x).iterations == 1


@pytest.mark.parametrize("name", strings(2))
def test_long_strings(name):
    ab, b, lower, upper = strings(50_001)[name]
    one, two = (paqif_solve((1, 1), ab, b, lower=lower, upper=upper, threads=k) for k in (1, 2))
    assert_solves(to_sparse(1, 1, ab), b, one.x, lower, upper)
    assert_array_equal(one.x, two.x)
    searched = paqif_solve((1, 1), ab, b, lower=lower, upper=upper, partitions=8)
    assert_allclose(one.x, searched.x, rtol=0, atol=1e-10)
    assert one.iterations <= (4 if name == "floor and ceiling" else 1)


@pytest.mark.parametrize("n", [1001, 100_000])
def test_rings(n):
    for name, (A, b, lower, upper) in rings(n).items():
        result = paqif_solve(*band_of(A), b, lower=lower, upper=upper)
        assert_solves(A, b, result.x, lower, upper)
        assert result.iterations <= 2, name


@pytest.mark.parametrize("n", [64, 1000, 20_000])
@pytest.mark.parametrize("eccentricity", [0.1, 0.5, 0.9, 0.97])
def test_a_sealed_bearing_has_sommerfelds_pressure_above_its_least(eccentricity, n):
    step, order = 2 * np.pi / n, folded_order(n)
    angle = np.arange(n) * step
    film, faces = (1 + eccentricity * np.cos(angle + shift) for shift in (0, step / 2))
    A, b = ring(faces**3 / step**2)[order][:, order], (np.roll(faces, 1) - faces)[order] / step
    exact = eccentricity * np.sin(angle) * (1 + film) / ((2 + eccentricity**2) * film**2)
    result = paqif_solve(*band_of(A), b)
    assert_solves(A, b, result.x)
    tolerance = exact.max() * (step**2 / (1 - eccentricity) + 1e-6)
    assert_allclose(result.x, (exact - exact.min())[order], rtol=0, atol=tolerance)
    assert result.iterations <= 2


@pytest.mark.parametrize("implicitness", [1, 0.5])
@pytest.mark.parametrize(("rate", "dividend"), [(0.05, 0), (0.02, 0.08), (-0.01, -0.04)])
def test_an_american_put_matches_a_binomial_tree(rate, dividend, implicitness):
    """With the negative rates, it is exercised only between two prices."""
    steps = 400
    ab, payoff, right_side = american_put(601, steps, implicitness, rate, dividend)
    values = payoff
    for _ in range(steps):
        result = paqif_solve((1, 1), ab, right_side(values), lower=payoff, x0=values)
        values = result.x
        assert result.iterations == 1
    up = np.exp(0.2 / np.sqrt(2000))
    chance = (np.exp((rate - dividend) / 2000) - 1 / up) / (up - 1 / up)
    tree = np.zeros(2002)
    for k in range(2000, -1, -1):
        kept = np.exp(-rate / 2000) * (chance * tree[1:] + (1 - chance) * tree[:-1])
        tree = np.maximum(kept, 1 - up ** np.arange(-k, k + 1, 2.0))
    assert values[200] == pytest.approx(tree[0], abs=1e-4)


def test_a_wrong_sign_that_misleads_the_direct_method_is_caught(rng):
    for _ in range(20):
        ab, b = toeplitz_band([-1, 2.1, -1], 200), rng.normal(size=200)
        ab[0, 1::10] = ab[2, ::10] = 1
        assert_solves(to_sparse(1, 1, ab), b, paqif_solve((1, 1), ab, b).x)


def test_an_ill_conditioned_line_warns():
    # A random walk that drifts towards the middle takes 2⁵⁰ steps to reach an end.
    ab = toeplitz_band([-2, 3, -1], 100)
    ab[0, 51:], ab[2, 49:] = -1, -2
    with pytest.warns(AccuracyWarning):
        paqif_solve((1, 1), ab, np.ones(100))


@pytest.mark.parametrize("place", [0, 1, 17, 39])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
@pytest.mark.parametrize("load", [1.0, -1.0], ids=["free", "held"])
def test_the_direct_method_refuses_what_is_not_finite(load, bad, place):
    def arguments():
        ab, zeros = toeplitz_band([-1, 2, -1], 40), np.zeros((2, 40))
        return {"ab": ab, "b": np.full(40, load), "lower": zeros[0], "x0": zeros[1]}

    spots = [("ab", (k, place)) for k in range(3) if (k, place) not in ((0, 0), (2, 39))]
    for name, index in [*spots, ("b", place), ("lower", place), ("x0", place)]:
        spoilt = arguments()
        spoilt[name][index] = bad
        with pytest.raises(ValueError, match=f"is {bad}"):
            paqif_solve((1, 1), **spoilt)
    with pytest.raises(ValueError, match="upper is nan"):
        paqif_solve((1, 1), **arguments(), upper=np.where(np.arange(40) == place, np.nan, 1e3))


def test_plain_arguments_give_what_any_others_do(rng):
    ab, (b, vector) = toeplitz_band([-1, 3, -1], 21), rng.normal(size=(2, 21))
    lowers = [None, 0, -1, -0.5, np.float32(0.25), vector - 9, vector[::-1] - 9, np.zeros(1)]
    for lower, upper, x0 in itertools.product(lowers, [None, 1, abs(vector) + 1], [None, b, 0.0]):
        plain = paqif_solve((1, 1), ab, b, lower=lower, upper=upper, x0=x0)
        other = paqif_solve([1, 1], ab, b, lower=lower, upper=upper, x0=x0)
        for field in dataclasses.fields(PaqifResult):
            assert_array_equal(getattr(plain, field.name), getattr(other, field.name), strict=True)
    with pytest.raises(dataclasses.FrozenInstanceError):
        plain.iterations = 0
    with pytest.raises(ValueError, match="lower has the shape"):
        paqif_solve((1, 1), ab, b, lower=vector[1:])
    with pytest.raises(ConvergenceError):
        paqif_solve((1, 1), -ab, abs(b))


@pytest.mark.parametrize("shape", [(40, 40), (23, 57), (150, 7)], ids=str)
def test_membranes_take_one_or_two_factorizations(shape):
    for name, (A, b, lower, upper) in membranes(*shape).items():
        result = paqif_solve(A, b, lower=lower, upper=upper)
        assert_solves(A, b, result.x, lower, upper)
        assert 0 < result.active.mean() < 1, name
        assert result.iterations <= 2, name
        assert paqif_solve(A, b, lower=lower, upper=upper, x0=result.x).iterations == 1, name


def test_a_membrane_on_a_dome_meets_its_closed_form():
    """The rim is given by rows of the identity, and the contact is a disc of radius 1/4."""
    m = 81
    x, y = np.meshgrid(*[np.arange(1, m + 1) / (m + 1) - 0.5] * 2)
    r, is_rim = np.hypot(x, y).ravel(), np.maximum(abs(x), abs(y)).ravel() > 0.48
    exact = np.where(r < 0.25, -(r**2), -1 / 16 - np.log(4 * np.maximum(r, 0.25)) / 8)
    rim, inside = (scipy.sparse.diags_array(1.0 * mask) for mask in (is_rim, ~is_rim))
    one, two = (
        paqif_solve(inside @ diffusion(m, m) + rim, is_rim * exact, lower=-(r**2), threads=k)
        for k in (1, 2)
    )
    assert_allclose(one.x, exact, rtol=0, atol=1e-4)
    assert_array_equal(one.x, two.x)
    assert one.iterations == 1


def test_grids_on_which_multigrid_may_fail_are_still_solved(rng):
    A, b, lower, _ = membranes(24, 24)["a dome"]
    central = scipy.sparse.diags_array([-1.0, 1], offsets=[-1, 1], shape=A.shape)
    scales = scipy.sparse.diags_array(np.exp(3 * rng.normal(size=len(b))))
    for hard in (A + 1e5 * central, scales @ A, A @ scales):
        assert_solves(hard, b - 8, paqif_solve(hard, b - 8, lower=lower).x, lower)


def test_a_nan_on_an_empty_diagonal_is_found():
    l_and_u, ab = band_of(diffusion(12, 12))
    ab[5, 77] = np.nan
    with pytest.raises(ValueError, match="row 70, column 77 is nan"):
        paqif_solve(l_and_u, ab, np.ones(144))
