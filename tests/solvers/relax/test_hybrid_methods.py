"""The paper's relaxation methods for EHL."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import reference
from ehlcore import ConvergenceError, Relaxation, solve
from equations import assert_solves_the_discrete_problem, fluid

pytestmark = pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")

LINES = [(reference.moes_contact(row), row.domain) for row in reference.STEADY[:4]]
POINT = reference.moes_contact(reference.STEADY[7]), (-2.5, 2.5, -2.5, 2.5)
KAPPAS = [-1, 0, 1 / 3]


def assert_reaches_newtons_solution(case, cells, method, relaxation=None, **scheme):
    contact, domain = case
    s = solve(contact, cells=cells, domain=domain, method=method, relaxation=relaxation, **scheme)
    newton = solve(contact, cells=cells, domain=domain, face_value="mean", **scheme)
    assert_allclose(s.P, newton.P, rtol=0, atol=1e-5)
    assert_allclose(s.H, newton.H, rtol=1e-5)
    assert all(step.linear_iterations == 0 for step in s.history)
    return s


def iterations(solution):
    return sum(step.cells == solution.cells for step in solution.history)


@pytest.mark.parametrize("limiter", [None, "van_albada"])
@pytest.mark.parametrize("kappa", KAPPAS)
@pytest.mark.parametrize("method", ["Lhs1", "Lhs2"])
def test_hybrids_reach_newtons_solution_on_the_papers_cases(method, kappa, limiter):
    for case, cells in [(POINT, 64)] + [(line, 2048) for line in LINES]:
        s = assert_reaches_newtons_solution(case, cells, method, limiter=limiter, kappa=kappa)
        assert_solves_the_discrete_problem(s, limiter, kappa)
        assert iterations(s) <= 40


@pytest.mark.parametrize("method", ["Ls4", "Ls5"])
def test_distributive_splittings_alone(method):
    for case, cells in ((POINT, 32), (LINES[0], 512), (LINES[3], 1024)):
        s = assert_reaches_newtons_solution(case, cells, method)
        assert (s.splitting == method).all()


@pytest.mark.parametrize("method", ["Lhs1", "Lhs2"])
def test_the_plain_iteration(method):
    for case, cells in ((POINT, 32), (LINES[0], 256)):
        plain = assert_reaches_newtons_solution(case, cells, method, Relaxation(accelerate=False))
        assert iterations(plain) > 100


def test_odd_and_unequal_grids():
    assert_reaches_newtons_solution((POINT[0], (-3, 1.5, -2, 2.2)), (61, 45), "Lhs1")


@pytest.mark.parametrize(
    ("method", "settings", "names", "threshold"),
    [
        ("Lhs1", {}, ("Ls1", "Ls4"), lambda h: 0.6 * h),
        ("Lhs2", {"switch": 2}, ("Ls0", "Ls5"), lambda h: 2 * h),
        ("Lhs1", {"switch_measure": "eps/h2"}, ("Ls1", "Ls4"), lambda h: 0.3 * h**2),
    ],
)
def test_the_solution_tells_which_splitting_each_node_used(method, settings, names, threshold):
    for case, cells in ((POINT, 48), (LINES[1], 256)):
        s = assert_reaches_newtons_solution(case, cells, method, Relaxation(**settings))
        above = fluid(s).epsilon > threshold(s.X[1] - s.X[0])
        assert 0 < above.mean() < 1
        assert np.array_equal(s.splitting, np.where(above, *names))
    assert solve(LINES[0][0]).splitting is None


@pytest.mark.parametrize("accelerate", [False, True])
def test_divergence_is_reported(accelerate):
    contact, domain = POINT
    settings = Relaxation(load_gain=50, accelerate=accelerate)
    with pytest.raises(ConvergenceError, match="Lhs1 diverged") as caught:
        solve(contact, cells=32, domain=domain, method="Lhs1", relaxation=settings)
    assert not caught.value.last_iterate.converged
    assert np.isfinite(caught.value.last_iterate.P).all()


def test_too_few_iterations_are_reported():
    with pytest.raises(ConvergenceError, match="Lhs2 did not converge"):
        solve(LINES[0][0], cells=512, method="Lhs2", relaxation=Relaxation(max_iterations=2))


@pytest.mark.parametrize(
    ("limiter", "kappa"),
    [(limiter, kappa) for limiter in ("van_albada", "koren") for kappa in KAPPAS]
    + [("minmod", 0), ("van_leer", 0), ("superbee", 0)],
)
def test_newton_converges_with_every_limiter_on_the_papers_cases(limiter, kappa):
    grids = [(POINT, 16, 32, 64, 128), (LINES[0], 32, 64, 128, 256, 512)]
    for (contact, domain), *sizes in grids + [(line, 256, 512, 4096) for line in LINES[1:]]:
        for cells in sizes:
            s = solve(contact, cells=cells, domain=domain, limiter=limiter, kappa=kappa)
            assert_solves_the_discrete_problem(s, limiter, kappa)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: Relaxation(omega=0), ValueError, "omega must be positive, not 0"),
        (lambda: Relaxation(switch=-1), ValueError, "switch must be at least 0, not -1"),
        (lambda: Relaxation(switch_measure="h"), ValueError, "'eps/h', 'eps/h2', not 'h'"),
        (lambda: Relaxation(max_iterations=0), ValueError, "max_iterations must be at least 1"),
        (lambda: solve(POINT[0], relaxation=Relaxation()), ValueError, "not 'newton'"),
        (lambda: solve(POINT[0], method="Lhs1", relaxation={}), TypeError, "ehlcore.Relaxation"),
    ],
)
def test_bad_settings(call, error, message):
    with pytest.raises(error, match=message):
        call()
