"""Complex matrices and right-hand sides."""

import pickle
import warnings

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from numpy.linalg import LinAlgError
from numpy.testing import assert_allclose, assert_array_equal

from ehlcore import AccuracyWarning, aqif_factor, aqif_solve, paqif_solve
from matrices import backward_error, dominant_band, scaled_band, to_band, to_dense, to_sparse
from wrapped import periodic_matrix


def normal(rng, *shape):
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def complex_band(rng, l, u, n):
    """Dominant, with entries of every phase."""
    return dominant_band(rng, l, u, n) * np.exp(2j * np.pi * rng.random((l + u + 1, n)))


@pytest.mark.parametrize(("l", "u"), [(0, 0), (1, 0), (0, 2), (1, 1), (2, 2), (1, 3), (9, 4)])
@pytest.mark.parametrize("periodic", [False, True])
def test_every_small_order_and_mixture(l, u, periodic, rng):
    for n in range(3 * (l + u) + 6):
        whole, sides = complex_band(rng, l, u, n), normal(rng, n, 2)
        real = dominant_band(rng, l, u, n)
        for ab, b in [(whole, sides), (whole, sides[:, 0]), (whole, sides.real), (real, sides)]:
            dense = periodic_matrix(l, u, ab).toarray() if periodic else to_dense(l, u, ab)
            for x in (
                aqif_solve((l, u), ab, b, periodic=periodic),
                aqif_factor((l, u), ab, periodic=periodic).solve(b),
                aqif_solve(dense, b),
            ):
                assert x.dtype == np.complex128
                assert_allclose(x, np.linalg.solve(dense, b), rtol=0, atol=1e-13)


def test_random_systems_that_need_pivoting(rng):
    for trial in range(200):
        l, u, n = rng.integers(1, 5), rng.integers(1, 5), 2 * rng.integers(3, 20)
        ab, b = normal(rng, l + u + 1, n), normal(rng, n)
        ab[u, :: rng.integers(2, 5)] *= [0, 1e-20, 1e-7, 1][trial % 4]
        with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
            x = aqif_solve((l, u), to_band(l, u, to_dense(l, u, ab)), b)
        assert backward_error(to_sparse(l, u, ab), x, b) < 1e-13


@pytest.mark.parametrize(
    ("l", "u", "n"), [(1, 1, 70_001), (2, 3, 20_000), (16, 16, 700), (17, 20, 1501)]
)
def test_long_systems_are_solved_alike_on_any_threads(l, u, n, rng):
    ab, b = complex_band(rng, l, u, n), normal(rng, n)
    x = aqif_solve((l, u), ab, b, threads=1)
    assert_allclose(x, scipy.linalg.solve_banded((l, u), ab, b), rtol=0, atol=1e-13)
    assert_array_equal(aqif_solve((l, u), np.asfortranarray(ab), b, threads=3), x)
    assert_allclose(aqif_solve((l, u), ab, b, partitions=5), x, rtol=0, atol=1e-13)


def test_a_wave_packet_goes_round_a_ring():
    """Crank-Nicolson for Schrödinger's equation turns each Fourier mode by a known angle."""
    n, step = 512, 40.0
    packet = np.exp(-(((np.arange(n) - 400) / 20) ** 2) + 0.5j * np.arange(n))
    factors = aqif_factor(
        (1, 1), np.outer([-1j * step, 1 + 2j * step, -1j * step], np.ones(n)), periodic=True
    )
    wave = packet
    for _ in range(30):
        wave = 2 * factors.solve(wave) - wave
    energy = 4j * step * np.sin(np.pi * np.arange(n) / n) ** 2
    exact = np.fft.ifft(np.fft.fft(packet) * ((1 - energy) / (1 + energy)) ** 30)
    assert_allclose(wave, exact, rtol=0, atol=1e-11)


def test_forms_stacks_and_pickles(rng):
    ab = np.array([complex_band(rng, 2, 1, 30) for _ in range(9)]).astype(np.complex64)
    dense = np.array([to_dense(2, 1, one.astype(complex)) for one in ab])
    b = normal(rng, 9, 30, 2)
    expected = np.linalg.solve(dense, b)
    for form in (ab, ab.tolist(), ab.astype(object), ab.astype(">c16"), ab.astype(np.clongdouble)):
        assert_allclose(aqif_solve((2, 1), form, b), expected, rtol=0, atol=1e-13)
    assert_allclose(aqif_solve(scipy.sparse.csc_array(dense[4]), b[4]), expected[4], atol=1e-13)
    assert_allclose(aqif_solve((2, 1), ab, b[..., 0]), expected[..., 0], rtol=0, atol=1e-13)
    assert_allclose(aqif_solve((2, 1), ab[0], b), np.linalg.solve(dense[:1], b), atol=1e-13)
    factors = pickle.loads(pickle.dumps(aqif_factor((2, 1), ab)))
    assert_allclose(factors.solve(b), expected, rtol=0, atol=1e-13)
    assert factors.solve(b[..., :0]).shape == (9, 30, 0)


def test_scaling_changes_nothing(rng):
    ab, b = complex_band(rng, 2, 2, 300), normal(rng, 300)
    rows, columns = 2.0 ** rng.integers(-200, 201, (2, 300))
    x = aqif_solve((2, 2), scaled_band(2, 2, ab, rows, columns), rows * b)
    assert_allclose(x * columns, scipy.linalg.solve_banded((2, 2), ab, b), rtol=0, atol=1e-12)
    for scale in (1e-290, 1e290):
        assert_allclose(aqif_solve((2, 2), scale * ab, scale * b), x * columns, rtol=0, atol=1e-12)


@pytest.mark.parametrize("n", [2, 40, 3000])
def test_singular_and_nearly_singular_matrices(n):
    ab = np.outer([-1, 2, -1], np.full(n, 3 + 1j))
    ab[1, [0, -1]] /= 2
    for b in (np.ones(n), np.zeros(n)):
        with pytest.raises(LinAlgError, match="singular"):
            aqif_solve((1, 1), ab, b)
    with pytest.raises(LinAlgError, match="singular"):
        aqif_factor((1, 1), ab)
    ab[1, 0] += 2**-50
    with pytest.warns(AccuracyWarning):
        aqif_solve((1, 1), ab, np.ones(n))


def test_errors_name_the_callers_indices(rng):
    ab, b = complex_band(rng, 1, 2, 20), normal(rng, 20)
    ab[0, 0], b[13] = np.nan, complex(1, np.inf)
    with pytest.raises(ValueError, match=r"^row 13 of b is \(1\+infj\)"):
        aqif_solve((1, 2), ab, b)
    with pytest.raises(ValueError, match=r"^row 13 of b is"):
        aqif_factor((1, 2), dominant_band(rng, 1, 2, 20)).solve(b)
    ab[3, 7] = complex(0, np.nan)
    with pytest.raises(ValueError, match=r"^the matrix entry in row 8, column 7 is"):
        aqif_solve((1, 2), ab, np.ones(20))


@pytest.mark.parametrize(
    ("name", "system"),
    [
        ("ab", ((0, 0), [[1j]], [1])),
        ("b", ((0, 0), [[1]], np.array([1j], object))),
        ("A", (scipy.sparse.csr_array([[1j]]), [1])),
    ],
)
def test_a_complementarity_problem_must_be_real(name, system):
    with pytest.raises(TypeError, match=f"{name} must hold real numbers"):
        paqif_solve(*system)


@pytest.mark.parametrize("row", [0, 254, 255, 256, 257, 511, 598])
def test_growth_in_any_row_is_noticed(row, rng):
    """The pivot is too large to be refused, but small enough to spoil an unpivoted solution."""
    ab, b = complex_band(rng, 1, 1, 600), normal(rng, 600)
    ab[0, row], ab[1, row], ab[0, row + 1], ab[2, row] = 0, 1e-7j, 1, 1
    assert backward_error(to_sparse(1, 1, ab), aqif_solve((1, 1), ab, b), b) < 1e-14
