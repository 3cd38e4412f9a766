"""The default grid and domain, the error estimates, tolerances and warm starts."""

import numpy as np
import pytest

import reference
from ehlcore import AccuracyWarning, ConvergenceError, LineContact, PointContact, solve
from ehlcore._support import checks
from flooded import true_errors

POINT, LINE = PointContact.from_moes(M=20, L=10), LineContact.from_moes(M=20, L=10)


@pytest.mark.parametrize(
    "contact",
    [LineContact.from_moes(M, L) for M, L in ((5, 1), (5, 25), (500, 1), (200, 10))]
    + [PointContact.from_moes(M, L) for M, L in ((10, 1), (30, 5), (100, 1))],
    ids=repr,
)
def test_defaults_are_within_2_percent_and_know_their_error(contact):
    s = solve(contact)
    grid, domain, total = true_errors(s)
    assert total < 0.02
    assert s.grid_error / 4 < grid < 1.5 * s.grid_error
    assert domain < 2 * s.domain_error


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
    s = solve(POINT, cells=(60, 40), domain=(-4.5, 1.5, -3, 3), tolerance=0.004)
    assert s.cells[0] / 60 == s.cells[1] / 40 > 2
    assert (s.Hc, s.Hm) == pytest.approx((0.424875, 0.290836), rel=0.004)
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
        (PointContact.from_moes(3, 10), None, "inlet is too short"),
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
