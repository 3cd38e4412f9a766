"""The forms of input that the banded solvers take, and those that they refuse."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from numpy.testing import assert_allclose, assert_array_equal

from ehlcore import aqif_factor, aqif_solve, paqif_solve
from matrices import dominant_band, to_dense

SOLVERS = {
    "aqif_solve": aqif_solve,
    "aqif_factor": lambda *system, **options: aqif_factor(*system[:-1], **options).solve(
        system[-1]
    ),
    "paqif_solve": lambda *system, **options: paqif_solve(*system, lower=None, **options).x,
}
AB = np.array([[0, 1, 2, 1, 3], [9, 8, 9, 7, 9], [2, 1, 3, 1, 0], [1, 2, 1, 0, 0]], float)
B = np.array([1.0, -2, 3, 4, 5])
A = to_dense(2, 1, AB)
X = np.linalg.solve(A, B)


@pytest.fixture(params=SOLVERS)
def solve(request):
    return SOLVERS[request.param]


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.copy,
        lambda a: a.astype(np.int16),
        lambda a: a.astype(np.float32),
        lambda a: a.astype(np.longdouble),
        lambda a: a.astype(">f8"),
        lambda a: a.astype(object),
        np.asfortranarray,
        lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
        lambda a: np.flip(np.flip(a).copy()),
        read_only,
        unaligned,
    ],
)
def test_array_forms(solve, convert):
    ab, b = convert(AB), convert(B)
    x = solve((2, 1), ab, b)
    assert x.dtype == np.float64
    assert_allclose(x, X, rtol=1e-14)
    assert_array_equal(ab, AB)
    assert_array_equal(b, B)


@pytest.mark.parametrize(
    "convert",
    [np.array, np.ndarray.tolist]
    + [getattr(scipy.sparse, f"{kind}_array") for kind in ("csr", "csc", "dia", "lil", "dok")]
    + [scipy.sparse.coo_matrix],
)
def test_dense_and_sparse_matrices(solve, convert):
    assert_allclose(solve(convert(A), B), X, rtol=1e-14)


@pytest.mark.parametrize("name", ["overwrite_ab", "overwrite_b", "check_finite"])
@pytest.mark.parametrize("value", [False, True])
def test_the_arguments_of_solve_banded(name, value):
    ab, b = AB.copy(), B.copy()
    expected = scipy.linalg.solve_banded(l_and_u=(2, 1), ab=AB.copy(), b=B.copy(), **{name: value})
    assert_allclose(aqif_solve(l_and_u=(2, 1), ab=ab, b=b, **{name: value}), expected, rtol=1e-14)
    assert_allclose(aqif_solve((2, 1), ab, b, value, value, value), expected, rtol=1e-14)
    assert_array_equal(ab, AB)
    assert_array_equal(b, B)
    with pytest.raises(ValueError, match="row 0 of b is nan"):
        aqif_solve((2, 1), ab, b * np.nan, **{name: value})


def test_duplicate_sparse_entries_add_up_and_stay(solve):
    matrix = scipy.sparse.coo_array(([1, 3, 2], ([0, 0, 1], [0, 0, 1])))
    assert_allclose(solve(matrix, [8, 8]), [2, 4])
    assert matrix.nnz == 3


@pytest.mark.parametrize(
    ("stack", "b_shape"),
    [
        ((), (40, 3)),
        ((), (40, 1)),
        ((), (40, 0)),
        ((), (2, 40, 3)),
        ((6,), (6, 40)),
        ((40,), (40, 40)),
        ((6,), (40,)),
        ((2, 3), (2, 3, 40, 4)),
        ((2, 3), (1, 3, 40)),
        ((0,), (0, 40)),
        ((300,), (300, 40)),
    ],
)
def test_stacks_and_several_right_hand_sides(solve, stack, b_shape, rng):
    ab, dense = np.empty((*stack, 4, 40)), np.empty((*stack, 40, 40))
    for index in np.ndindex(stack):
        ab[index] = dominant_band(rng, 1, 2, 40)
        dense[index] = to_dense(1, 2, ab[index])
    b = rng.normal(size=b_shape)
    vectors = b.ndim in (1, ab.ndim - 1)
    expected = (
        (np.linalg.inv(dense) @ b[..., None])[..., 0] if vectors else np.linalg.solve(dense, b)
    )
    for x in (solve((1, 2), ab, b), solve(dense, b)):
        assert x.shape == expected.shape
        assert_allclose(x, expected, rtol=0, atol=1e-13)


def test_a_stack_names_its_singular_system(rng):
    ab = np.array([dominant_band(rng, 1, 1, 500) for _ in range(200)])
    ab[[77, 150], :, 3] = 0
    with pytest.raises(np.linalg.LinAlgError, match="system 77 "):
        aqif_solve((1, 1), ab, np.ones(500))


def test_factors_do_not_follow_later_changes_to_the_input():
    ab = AB.copy()
    factors = aqif_factor((2, 1), ab)
    ab[:] = 0
    assert_allclose(factors.solve(B), X, rtol=1e-14)


@pytest.mark.parametrize(
    ("system", "error", "message"),
    [
        (((2, 1), AB, np.array([None, 1, 1, 1, 1])), TypeError, "b must hold real"),
        (((2, 1), AB, list("12345")), TypeError, "b must hold real (or complex )?numbers"),
        (((2, 1), AB, np.ma.masked_less(B, 0)), ValueError, "b has masked entries"),
        (((2, 1), [[1, 2], [3]], B), ValueError, "ab must be a rectangular array"),
        (((1, 1), AB, B), ValueError, r"ab must have the shape .* not \(4, 5\)"),
        (((2, 1), AB, B[:4]), ValueError, r"b must have the shape .* not \(4,\)"),
        (((2, 1), AB, 1.0), ValueError, "b must have the shape"),
        (((2, 1), [AB] * 2, [B] * 3), ValueError, "does not broadcast"),
        (((2, 1), [AB] * 2, np.ones((5, 3))), ValueError, r"pass b\[None\]"),
        (((-1, 4), AB, B), ValueError, "l must be at least 0, not -1"),
        (((2.0, 1), AB, B), TypeError, "l must be an integer, not 2.0"),
        ((3, AB, B), TypeError, r"\(l, u\) must be"),
        ((AB, B), ValueError, "A must be square"),
    ],
)
def test_bad_systems(solve, system, error, message):
    with pytest.raises(error, match=message):
        solve(*system)


@pytest.mark.parametrize(
    ("option", "value", "error"),
    [
        ("partitions", 0, ValueError),
        ("partitions", 2.5, TypeError),
        ("threads", 0, ValueError),
        ("threads", 10**6, ValueError),
        ("threads", True, TypeError),
        ("reduced", "qr", ValueError),
        ("comm", "world", TypeError),
        ("periodic", "yes", TypeError),
    ],
)
def test_bad_options(solve, option, value, error):
    with pytest.raises(error, match=f"{option} must be .*, not .?{value}"):
        solve((2, 1), AB, B, **{option: value})


def test_a_sparse_matrix_that_is_not_banded_is_refused_before_it_is_stored(solve):
    n = 2_000_000
    scattered = scipy.sparse.eye_array(n) + scipy.sparse.eye_array(n, k=2 * n // 3)
    with pytest.raises(ValueError, match="GB of memory"):
        solve(scattered, np.ones(n))
