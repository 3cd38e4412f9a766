import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ehlcore import AccuracyWarning, ConvergenceError, LineContact, Lubricant, PointContact, solve
from ehlcore._solvers import nested
from equations import assert_solves_the_default_problem, assert_solves_the_discrete_problem

POINT, LINE = PointContact.from_moes(M=20, L=10), LineContact.from_moes(M=20, L=10)
OIL = Lubricant(viscosity=0.05, alpha=1.7e-8)
BALL = {"load": 15, "rx": 0.0125, "reduced_modulus": 110e9, "mean_speed": 0.09, "lubricant": OIL}
short_inlets = pytest.mark.filterwarnings("ignore:the inlet is too short")
coarse_grids = pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")


@short_inlets
@pytest.mark.parametrize(
    ("limiter", "kappa"),
    [(limiter, kappa) for limiter in (None, "van_albada", "koren") for kappa in (-1, 0, 1 / 3)]
    + [("minmod", 0), ("van_leer", 0), ("superbee", 0)],
)
@pytest.mark.parametrize(
    ("contact", "cells", "domain"),
    [(LINE, 1024, (-4, 1.5)), (POINT, 128, (-2.5, 2.5, -2.5, 2.5))],
    ids=["line", "point"],
)
def test_every_scheme_solves_its_own_equations(contact, cells, domain, limiter, kappa):
    s = solve(contact, cells=cells, domain=domain, limiter=limiter, kappa=kappa)
    assert_solves_the_discrete_problem(s, limiter, kappa)


@short_inlets
@pytest.mark.parametrize("method", ["newton", "Lhs1", "Lhs2"])
@pytest.mark.parametrize("face_value", ["mean", "integral"])
def test_either_face_value_goes_with_any_method(face_value, method):
    for contact, cells, domain in (LINE, 512, (-4, 1.5)), (POINT, 96, (-2.5, 1.5, -2, 2)):
        options = {"cells": cells, "domain": domain, "method": method, "face_value": face_value}
        s = solve(contact, limiter="van_albada", **options)
        assert_solves_the_discrete_problem(s, "van_albada", 0, face_value=face_value)


@pytest.mark.parametrize("named", [{"limiter": "van_albada"}, {"kappa": 0}, {"method": "Lhs1"}])
def test_naming_part_of_the_papers_way_takes_its_mean(named):
    expected = solve(LINE, cells=512, face_value="mean")
    assert_allclose(solve(LINE, cells=512, **named).H, expected.H, rtol=1e-5)
    assert abs(solve(LINE, cells=512).Hc / expected.Hc - 1) > 1e-3


@coarse_grids
@pytest.mark.parametrize(
    ("cells", "domain"),
    [
        (75, (-3, 1.5, -2, 2)),
        ((100, 42), (-3, 1.5, -2, 2)),
        ((47, 130), (-3, 1.5, -2, 2)),
        (64, (-3, 1.5, -1.7, 2.4)),
    ],
)
def test_any_grid_shape(cells, domain):
    s = solve(POINT, cells=cells, domain=domain)
    nx, ny = s.cells
    assert s.cells == tuple(np.broadcast_to(cells, 2))
    assert s.P.shape == s.H.shape == (ny + 1, nx + 1)
    assert (s.X[0], s.X[-1], s.Y[0], s.Y[-1]) == s.domain == domain
    assert_solves_the_default_problem(s)


@coarse_grids
def test_the_mirrored_half_equals_the_whole_domain():
    half = solve(POINT, cells=64, domain=(-3, 1.5, -2, 2))
    whole = solve(POINT, cells=64, domain=(-3, 1.5, -2, 2 + 1e-13))
    assert_allclose(half.P, whole.P, rtol=0, atol=2e-6)
    assert_allclose(half.H, whole.H, rtol=2e-6)


@short_inlets
def test_line_contacts_converge_without_settings(rng):
    corners = [(M, L, 0.68, True) for M in (1, 500) for L in (0, 25)]
    anywhere = [
        (500 ** rng.random(), 25 * rng.random(), rng.choice([0.5, 0.68, 1]), rng.random() < 0.5)
        for _ in range(40)
    ]
    for M, L, z, compressible in corners + anywhere:
        s = solve(LineContact.from_moes(M, L, z=z, compressible=compressible))
        assert s.converged
        assert s.grid_error < 1e-3
        uniform = solve(s.contact, cells=s.cells, domain=s.domain)
        assert_solves_the_default_problem(uniform, z, compressible)
        assert uniform.Hc == pytest.approx(s.Hc * (1 - uniform.domain_error), rel=5e-3)


@pytest.mark.parametrize(("M", "L"), [(3, 0), (3, 25), (10, 1), (50, 17), (200, 0), (300, 5)])
def test_point_contacts_converge_without_settings(M, L):
    s = solve(PointContact.from_moes(M, L))
    assert s.converged
    assert s.grid_error + s.domain_error < 0.006
    assert s.P.shape == s.H.shape == (len(s.Y), len(s.X)) == (s.cells[1] + 1, s.cells[0] + 1)
    assert (s.X[0], s.X[-1], s.Y[0], s.Y[-1]) == pytest.approx(s.domain)
    assert max(np.ptp(np.diff(s.X)), np.ptp(np.diff(s.Y))) < 1e-12
    assert s.Hm == s.H.min()


@coarse_grids
def test_any_grid_gives_a_solution_or_says_that_it_is_too_coarse(rng):
    refused = []
    for trial in range(80):
        kind, M = (LineContact, 500) if trial % 2 else (PointContact, 3000)
        contact = kind.from_moes(3 * (M / 3) ** rng.random(), 25 * rng.random())
        try:
            s = solve(contact, cells=int(rng.integers(8, 70)))
        except ConvergenceError as error:
            refused.append(str(error))
            s = error.last_iterate
        else:
            assert_solves_the_default_problem(s)
        assert np.isfinite(s.P).all()
        assert s.H.min() > 0
    assert 0 < len(refused) < 60
    assert all("cannot resolve the film" in message for message in refused)


def test_the_advice_for_a_coarse_grid_works():
    contact = PointContact.from_moes(M=1000, L=1)
    with pytest.raises(ConvergenceError, match="32 x 32 cells cannot resolve the film") as caught:
        solve(contact, cells=32, face_value="mean")
    assert not caught.value.last_iterate.converged
    assert "NOT CONVERGED" in repr(caught.value.last_iterate)
    advised = int(str(caught.value).split("cells=")[1].split()[0])
    assert solve(contact, cells=advised, face_value="mean").converged


def test_a_coarse_grid_warns():
    with pytest.warns(AccuracyWarning, match="24 x 24 cells cannot resolve the film well"):
        s = solve(POINT, cells=24, domain=(-4.5, 1.5, -3, 3))
    assert abs(s.Hc / 0.424875 - 1) < 1.5 * s.grid_error


def test_the_thread_count_does_not_change_the_answer():
    for cells in (192, None):
        one, three = (solve(POINT, cells=cells, threads=threads) for threads in (1, 3))
        assert np.array_equal(one.P, three.P)


def test_the_linear_solves_do_not_lengthen_as_the_grid_is_refined():
    for contact, cells, most in ((LINE, 32768, 8), (POINT, 384, 14)):
        s = solve(contact, cells=cells, limiter=None)
        steps = [step.linear_iterations for step in s.history if step.cells == s.cells]
        assert max(steps) <= most


def test_a_solution_in_si_units():
    s = solve(PointContact(**BALL))
    a = np.cbrt(1.5 * 15 * 0.0125 / 110e9)
    assert s.central_film == pytest.approx(s.Hc * a**2 / 0.0125)
    assert s.minimum_film == pytest.approx(s.H.min() * a**2 / 0.0125)
    assert s.max_pressure == pytest.approx(s.P.max() * 1.5 * 15 / (np.pi * a**2))
    assert f"{s.central_film * 1e9:.4g} nm" in repr(s)
    assert np.array_equal(pickle.loads(pickle.dumps(s)).H, s.H)
    assert solve(LINE).central_film is None


def test_z_follows_from_roelands_relation():
    z = 1.7e-8 * 1.98e8 / (np.log(0.05) + 9.67)
    roller = {"load_per_length": 2e5, "radius": 0.01, "reduced_modulus": 220e9, "mean_speed": 1}
    implied, given, barus = (
        solve(
            LineContact(**roller, lubricant=Lubricant(viscosity=0.05, alpha=1.7e-8, z=z)),
            cells=2048,
        ).Hc
        for z in (None, z, 1)
    )
    assert implied == pytest.approx(given, rel=1e-5)
    assert barus > 1.02 * given


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: solve("ball"), TypeError, "contact must be a LineContact or a PointContact"),
        (lambda: solve(POINT, cells=4), ValueError, "cells must be at least 8, not 4"),
        (lambda: solve(POINT, cells=64.0), TypeError, "cells must be an integer, not 64.0"),
        (lambda: solve(POINT, cells=10**6), ValueError, "GB of memory"),
        (lambda: solve(LINE, cells=10**30), ValueError, "GB of memory"),
        (lambda: solve(LINE, cells=(64, 64)), ValueError, "cells must be one number"),
        (lambda: solve(POINT, domain=(-4, 2)), ValueError, r"\(x_min, x_max, y_min, y_max\)"),
        (lambda: solve(LINE, domain=(2, -4)), ValueError, "each minimum below its maximum"),
        (lambda: solve(LINE, domain=(-4, 0.5)), ValueError, "must enclose the dry contact"),
        (lambda: solve(LINE, domain=(-np.inf, 2)), ValueError, "x_min must be finite"),
        (lambda: solve(LINE, limiter="vanleer"), ValueError, "'van_leer'.*not 'vanleer'"),
        (lambda: solve(LINE, face_value="simpson"), ValueError, "'integral', not 'simpson'"),
        (lambda: solve(LINE, kappa=2), ValueError, "kappa must be from -1 to 1, not 2"),
        (lambda: solve(LINE, method="magic"), ValueError, "method must be one of 'newton'"),
        (lambda: LineContact.from_moes(0, 10), ValueError, "M must be positive, not 0"),
        (lambda: LineContact.from_moes(5, -1), ValueError, "L must be from 0 to 1000, not -1"),
        (lambda: LineContact.from_moes(5, 1, alpha=0), ValueError, "alpha must be positive"),
        (lambda: PointContact(**BALL | {"load": -1}), ValueError, "load must be positive, not -1"),
        (lambda: PointContact(**BALL | {"load": "15"}), TypeError, "load must be a real number"),
        (lambda: PointContact(**BALL | {"rx": 1e-300}), ValueError, "in SI units|absurd"),
        (
            lambda: PointContact(**BALL | {"ry": 12.5}),
            ValueError,
            "Ry/Rx must be from 0.1 to 150, not 1000",
        ),
        (lambda: PointContact(**BALL | {"lubricant": 0.05}), TypeError, "an ehlcore.Lubricant"),
        (lambda: Lubricant(viscosity=np.nan, alpha=0), ValueError, "viscosity must be finite"),
        (lambda: Lubricant(viscosity=1, alpha=0, compressible="no"), TypeError, "True or False"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_steps_that_jump_across_the_spike_settle():
    contact = LineContact.from_moes(5.6010948, 15.6842745, alpha=2.6946779e-8, z=0.75171987)
    assert solve(contact, cells=30720, domain=(-13.25, 2)).grid_error < 1e-4


@pytest.mark.parametrize(("M", "L"), [(10, 1), (20, 10), (100, 10), (300, 3)])
def test_a_converged_solution_is_within_its_stated_error(M, L, monkeypatch):
    contact = PointContact.from_moes(M, L)
    s = solve(contact)
    monkeypatch.setattr(nested, "FINAL", nested.FINAL._replace(error=1e-10))
    exact = solve(contact)
    assert_allclose(s.P, exact.P, rtol=0, atol=1e-6 * exact.P.max())
    assert_allclose(s.H, exact.H, rtol=1e-6)


def test_a_fine_line_grid_recovers_from_a_long_step_at_the_spike():
    contact = LineContact.from_moes(100, 25)
    usual = solve(contact)
    for face_value in ("mean", "integral"):
        s = solve(contact, cells=32768, domain=usual.domain, face_value=face_value)
        assert s.Hc == pytest.approx(usual.Hc * (1 - s.domain_error), rel=2e-3)
