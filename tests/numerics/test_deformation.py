import pickle

import numpy as np
import pytest
import scipy.integrate
from numpy.testing import assert_allclose

from ehlcore import LineDeformation, PointDeformation


def line_influence(distance, h):
    def primitive(t):
        return t * (np.log(np.abs(t)) - 1)

    distance = np.asarray(distance, np.longdouble) * h
    return (-(primitive(distance + h / 2) - primitive(distance - h / 2)) / np.pi).astype(float)


def point_influence(rows, columns, hy, hx):
    def primitive(x, y):
        return np.abs(x) * np.arcsinh(y / x) + np.abs(y) * np.arcsinh(x / y)

    y, x = np.asarray(rows, np.longdouble) * hy, np.asarray(columns, np.longdouble) * hx
    corners = [(sx * sy, x + sx * hx / 2, y + sy * hy / 2) for sx in (1, -1) for sy in (1, -1)]
    return (2 / np.pi**2 * sum(sign * primitive(x, y) for sign, x, y in corners)).astype(float)


def assert_close_in_norm(found, expected):
    assert_allclose(found, expected, rtol=0, atol=1e-12 * np.abs(expected).max())


def test_the_reference_influences_are_the_integrals():
    line = scipy.integrate.quad(lambda t: -np.log(t) / np.pi, 0.75, 1.05)[0]
    point = scipy.integrate.dblquad(lambda y, x: 1 / np.hypot(x, y), 0.15, 0.45, -0.5, -0.3)[0]
    assert line_influence(3, 0.3) == pytest.approx(line)
    assert point_influence(-2, 1, 0.2, 0.3) == pytest.approx(2 / np.pi**2 * point)


@pytest.mark.parametrize("h", [0.01, 3.0])
def test_line_matches_the_direct_sum(h, rng):
    for n in [*range(1, 71), 241, 1000, 4097, 16_001]:
        P = rng.uniform(-0.5, 1, n)
        kernel = line_influence(np.arange(1 - n, n), h)
        windows = np.lib.stride_tricks.sliding_window_view(kernel, n)
        direct = np.einsum("ik,k->i", windows, P[::-1])
        assert_close_in_norm(LineDeformation(n, h)(P), direct)


@pytest.mark.parametrize("spacing", [(0.1, 0.1), (0.02, 0.3), (7.0, 0.5)])
@pytest.mark.parametrize(
    "shape", [(1, 1), (1, 9), (10, 1), (2, 2), (5, 8), (9, 17), (33, 32), (13, 131), (101, 67)]
)
def test_point_matches_the_direct_sum(shape, spacing, rng):
    ny, nx = shape
    P = rng.uniform(-0.5, 1, shape)
    kernel = point_influence(*np.ogrid[1 - ny : ny, 1 - nx : nx], *spacing)
    windows = np.lib.stride_tricks.sliding_window_view(kernel, shape)
    direct = np.einsum("jilk,lk->ji", windows, P[::-1, ::-1])
    assert_close_in_norm(PointDeformation(shape, spacing)(P), direct)


def test_hertz_pressure_flattens_a_cylinder():
    x = np.linspace(-2, 2, 4001)
    d = LineDeformation(x.size, 1e-3)(np.sqrt(np.maximum(1 - x**2, 0)))
    inside = np.abs(x) <= 1
    assert_allclose(d[inside], 0.25 + np.log(2) / 2 - x[inside] ** 2 / 2, rtol=0, atol=5e-5)


def test_hertz_pressure_flattens_a_ball():
    y, x = np.linspace(-1.5, 1.5, 401), np.linspace(-2, 2, 701)
    r = np.hypot(x, y[:, None])
    d = PointDeformation(r.shape, (y[1] - y[0], x[1] - x[0]))(np.sqrt(np.maximum(1 - r**2, 0)))
    far = np.maximum(r, 1)
    outside = ((2 - far**2) * np.arcsin(1 / far) + np.sqrt(far**2 - 1)) / np.pi
    assert_allclose(d, np.where(r < 1, 1 - r**2 / 2, outside), rtol=0, atol=2e-4)


def test_deformations_can_be_sent_to_other_processes(rng):
    for deform, shape in ((LineDeformation(9, 0.1), 9), (PointDeformation((3, 5), (1, 2)), (3, 5))):
        P = rng.random(shape)
        assert np.array_equal(pickle.loads(pickle.dumps(deform))(P), deform(P))


def test_any_array_form_and_thread_count_gives_the_same(rng):
    P = rng.integers(0, 9, (150, 140))
    expected = PointDeformation(P.shape, (1, 2), threads=1)(P.astype(float))
    deform = PointDeformation(P.shape, (1, 2), threads=3)
    for form in (P.tolist(), np.asfortranarray(P, float), P[::-1].astype(float)[::-1]):
        assert np.array_equal(deform(form), expected)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: LineDeformation(0, 1), ValueError, "n must be at least 1, not 0"),
        (lambda: LineDeformation(4, -1), ValueError, "h must be positive, not -1"),
        (lambda: LineDeformation(10**13, 1), ValueError, "GB of memory"),
        (lambda: LineDeformation(2, 1)([1, 2, 3]), ValueError, r"shape \(2,\), not \(3,\)"),
        (lambda: LineDeformation(2, 1)([1, 2j]), TypeError, "P must hold real numbers"),
        (lambda: LineDeformation(3, 1)([1, 2, np.inf]), ValueError, r"P\[2\] is inf"),
        (lambda: PointDeformation(4, (1, 1)), TypeError, r"shape must be \(ny, nx\)"),
        (lambda: PointDeformation((4, 4), (1, np.nan)), ValueError, "hx must be finite"),
        (lambda: PointDeformation((10**7, 10**7), (1, 1)), ValueError, "GB of memory"),
        (lambda: PointDeformation((1, 2), (1, 1))([[0, np.nan]]), ValueError, r"\[0, 1\] is nan"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()
