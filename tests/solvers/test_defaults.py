"""The default grid and domain, the error estimates, tolerances and warm starts."""

import math

import numpy as np
import pytest

import reference
from ehlcore import AccuracyWarning, ConvergenceError, LineContact, PointContact, solve
from ehlcore._support import checks
from flooded import default_error, true_errors
from steel import ball, oil

POINT, LINE = PointContact.from_moes(M=20, L=10), LineContact.from_moes(M=20, L=10)


@pytest.mark.parametrize(
    "contact",
    [LineContact.from_moes(M, L) for M, L in ((0.3, 0), (5, 1), (5, 25), (500, 0), (200, 10))]
    + [
        PointContact.from_moes(M, L)
        for M, L in ((3, 0), (3, 25), (10, 1), (30, 5), (100, 0), (300, 10))
    ]
    # Coarse grids agree by chance, and the spike stands at the centre.
    + [PointContact.from_moes(M, L) for M, L in ((670, 11.5), (5.2, 14))]
    + [
        PointContact.from_moes(M, L, ry_over_rx=k)
        for M, L, k in ((15, 10, 0.3), (9.3, 20, 1.89), (1080, 0, 20), (2924, 0, 100))
    ],
    ids=repr,
)
def test_defaults_are_flooded_and_know_their_error(contact):
    s = solve(contact)
    error = default_error(s)
    assert error < (0.002 if s.Y is None else 0.005)
    assert error < 2 * (s.grid_error + s.domain_error)


@pytest.mark.parametrize(
    ("contact", "cells", "domain"),
    [
        (LINE, 8192, (-60, 2)),
        (PointContact.from_moes(100, 10), (512, 1024), (-10, 2, -8, 8)),
        (ball(lubricant=oil(eyring_stress=1e6), slide_roll=0.01), 448, (-12, 2, -7, 7)),
        (ball(oil_layer=math.inf), 384, (-12, 2, -7, 7)),
    ],
)
def test_a_far_field_gives_the_films_of_a_vast_uniform_grid(contact, cells, domain):
    s, vast = solve(contact), solve(contact, cells=cells, domain=domain)
    assert vast.domain_error < 3e-3
    assert (s.Hc, s.Hm) == pytest.approx((vast.Hc, vast.Hm), rel=0.005)
    centre, vast_centre = (
        np.atleast_2d(one.P)[len(np.atleast_2d(one.P)) // 2] for one in (s, vast)
    )
    inlet = s.X < -1.2
    assert centre[inlet] == pytest.approx(
        np.interp(s.X[inlet], vast.X, vast_centre), rel=0.06, abs=1e-4
    )


def test_a_very_light_load_meets_kapitzas_law():
    # A rigid ball's film goes as the inverse square of its load.
    light, lighter = (solve(PointContact.from_moes(M, 0)).Hm * M ** (2 / 3 + 2) for M in (1, 0.3))
    assert light == pytest.approx(lighter, rel=0.005)


@pytest.mark.filterwarnings("ignore:the inlet is too short")
@pytest.mark.parametrize(
    ("contact", "domain"),
    [
        (LINE, (-2.5, 1.5)),
        (POINT, (-4.5, 1.5, -3, 3)),
        (PointContact.from_moes(4, 2), (-20, 5, -15, 15)),
    ],
)
def test_the_domain_error_is_what_the_domain_costs(contact, domain):
    flooded, s = solve(contact, tolerance=1e-3), solve(contact, domain=domain, tolerance=2e-3)
    lost = max(1 - s.Hc / flooded.Hc, 1 - s.Hm / flooded.Hm)
    assert s.domain_error == pytest.approx(lost, rel=0.15)


@pytest.mark.parametrize("M", [10, 12, 13, 16])
@pytest.mark.parametrize("cells", [192, 384])
def test_a_coarse_valley_is_not_taken_for_starvation(M, cells):
    # On 512² cells, these lose 0.2 to 0.5% against a far field.
    assert 0.001 < solve(PointContact.from_moes(M, 2), cells=cells).domain_error < 0.009


def test_nx_and_ny_follow_the_minimum():
    narrow, wide = (solve(PointContact.from_moes(300, 10, ry_over_rx=k)) for k in (1, 50))
    assert np.diff(narrow.Y)[0] < np.diff(narrow.X)[0] / 2
    assert np.diff(wide.Y)[0] > np.diff(wide.X)[0]


@pytest.mark.parametrize("row", reference.STEADY[:6], ids=reference.label)
@pytest.mark.parametrize("tolerance", [1e-2, 3e-3])
def test_a_tolerance_is_met_against_an_independent_limit(row, tolerance):
    s = solve(reference.moes_contact(row), domain=row.domain, tolerance=tolerance)
    assert s.grid_error <= tolerance
    assert (s.Hc, s.Hm) == pytest.approx((row.Hc_limit, row.Hm_limit), rel=1.5 * tolerance)


@pytest.mark.parametrize("row", reference.STEADY[0:5:4], ids=reference.label)
def test_a_tolerance_finer_than_the_references_is_met(row):
    s = solve(reference.moes_contact(row), domain=row.domain, tolerance=1e-4)
    assert true_errors(s).grid < 1.5e-4


def test_a_tolerance_refines_a_given_grid():
    s = solve(POINT, cells=(60, 40), domain=(-4.5, 1.5, -3, 3), tolerance=0.002)
    assert s.cells[0] / 60 == s.cells[1] / 40 > 2
    assert (s.Hc, s.Hm) == pytest.approx((0.424875, 0.290836), rel=0.002)
    assert solve(LINE, cells=5000, tolerance=0.01).cells == (5000,)


def test_a_tolerance_out_of_reach_is_an_error(monkeypatch):
    monkeypatch.setattr(checks, "memory_size", lambda: 30e6)
    with pytest.raises(ConvergenceError, match=r"tolerance=0\.0001 is out of reach") as caught:
        solve(POINT, tolerance=1e-4)
    assert 1e-4 < caught.value.last_iterate.grid_error < 0.02


def test_the_papers_domain_warns_of_its_starvation():
    with pytest.warns(AccuracyWarning, match="inlet is too short"):
        s = solve(POINT, cells=128, domain=(-2.5, 2.5, -2.5, 2.5))
    assert s.domain_error == pytest.approx(true_errors(s).domain, rel=0.5)


@pytest.mark.parametrize(
    ("contact", "domain", "message"),
    [
        (LINE, (-1.5, 1.5), "inlet is too short"),
        (POINT, (-8, 1.5, -1.3, 1.3), "sides too near"),
        (LINE, (-6, 1), "outlet is too short"),
    ],
)
def test_a_small_domain_warns(contact, domain, message):
    with pytest.warns(AccuracyWarning, match=message):
        solve(contact, domain=domain)


def test_a_warm_start_gives_the_same_answer_in_fewer_steps():
    cold = solve(POINT)
    again = solve(POINT, start=cold)
    np.testing.assert_allclose(again.H, cold.H, rtol=3e-6)
    assert sum(step.cells == cold.cells for step in again.history) <= 2
    nearby = PointContact.from_moes(22, 10)
    warm, unaided = solve(nearby, start=cold), solve(nearby)
    np.testing.assert_allclose(warm.H, unaided.H, rtol=3e-6)
    assert len(warm.history) < len(unaided.history)


def test_any_start_will_do(rng):
    last = None
    for _ in range(20):
        contact = LineContact.from_moes(500 ** rng.random(), 25 * rng.random())
        last = solve(contact, start=last)
        assert last.Hm == pytest.approx(solve(contact).Hm, rel=5e-4)
    with pytest.raises(ValueError, match="start must be the solution of a PointContact"):
        solve(POINT, start=last)
