import functools

import numpy as np
import pytest
import transport_matrices as matrices
from numpy.testing import assert_allclose

from ehlcore import ConvergenceError, solve_convection_diffusion

METHODS = ["Ls0", "Ls1", "Ls2", "Ls3"]
TVD_LIMITERS = ["minmod", "van_leer", "van_albada", "koren", "superbee"]


class Swirl:
    """Variable coefficients that take both signs, in one dimension or two."""

    def __init__(self, cells, kappa):
        x, y = np.meshgrid(np.linspace(-1, 1, cells[0] + 1), np.linspace(0, 1, sum(cells[1:]) + 1))
        velocities = [np.cos(3 * y) + 1.5 * x, -np.sin(2 * x) - 0.3][: len(cells)]
        epsilon = 0.03 + 0.02 * np.sin(x + y)
        self.f, self.boundary = np.sin(5 * x + 3 * y), 0.2 + 0.1 * x * (1 + y)
        faces = functools.partial(matrices.kappa_faces, kappa=kappa)
        spacings = (2 / cells[0], 1 / cells[-1])[: len(cells)]
        self.matrix = matrices.operator(faces, velocities, epsilon, spacings)
        fields = dict(zip("ab", velocities, strict=False))
        fields |= {"epsilon": epsilon, "f": self.f, "boundary": self.boundary}
        self.solve = functools.partial(
            solve_convection_diffusion,
            **{name: field.squeeze() for name, field in fields.items()},
            cells=cells,
            domain=(-1, 1, 0, 1)[: 2 * len(cells)],
            limiter=None,
            kappa=kappa,
            tolerance=1e-13,
        )

    def direct(self):
        return matrices.direct_solve(self.matrix, self.f, self.boundary).squeeze()


@pytest.mark.parametrize("kappa", [-1, 0, 1 / 3, 0.8, 1])
@pytest.mark.parametrize("cells", [(41,), (14, 9)], ids=str)
@pytest.mark.parametrize("method", METHODS)
def test_each_method_equals_a_direct_solve(method, cells, kappa):
    problem = Swirl(cells, kappa)
    s = problem.solve(method=method)
    assert s.converged
    assert not s.active.any()
    assert_allclose(s.u, problem.direct(), rtol=0, atol=1e-9)


@pytest.mark.parametrize("accelerate", [False, True])
@pytest.mark.parametrize("omega", [0.4, 0.9])
@pytest.mark.parametrize(
    "sweeps", ["x_forward", "x_backward", ["y_backward"], ("x_forward", "y_forward")], ids=str
)
def test_any_sweeps_and_relaxation_give_the_same_answer(sweeps, omega, accelerate):
    problem = Swirl((14, 9), 1 / 3)
    s = problem.solve(sweeps=sweeps, omega=omega, accelerate=accelerate)
    assert_allclose(s.u, problem.direct(), rtol=0, atol=1e-10)


def test_acceleration_shortens_a_slow_iteration():
    solve = functools.partial(Swirl((14, 9), 0).solve, method="Ls3")
    assert len(solve(accelerate=True).residuals) < len(solve().residuals) / 5


@pytest.mark.parametrize("kappa", [-1, 1 / 3])
@pytest.mark.parametrize("cells", [(41,), (14, 9)], ids=str)
@pytest.mark.parametrize("method", METHODS)
def test_an_obstacle_gives_the_complementarity_solution(method, cells, kappa):
    problem = Swirl(cells, kappa)
    obstacle = np.quantile(problem.direct(), 0.4)
    s = problem.solve(method=method, obstacle=obstacle)
    inside = matrices.interior(problem.f.shape)
    u, active = s.u.ravel(), s.active.ravel()[inside]
    slack = (problem.matrix @ u - problem.f.ravel())[inside]
    assert_allclose(u[~inside], problem.boundary.ravel()[~inside], rtol=0, atol=0)
    assert u[inside].min() == obstacle
    assert slack.min() > -1e-10
    assert np.abs(slack[~active]).max() < 1e-10
    assert slack[active].max() > 0.1


def quartic(cells, **options):
    def exact(x, y):
        return x**4 + y**4

    s = solve_convection_diffusion(
        a=1,
        b=1,
        epsilon=1e-6,
        f=lambda x, y: 4 * (x**3 + y**3) - 12e-6 * (x**2 + y**2),
        boundary=exact,
        cells=cells,
        domain=(-1, 1, -1, 1),
        limiter=None,
        **options,
    )
    return np.abs(s.u - exact(s.x, s.y[:, None])).max()


@pytest.mark.parametrize(("kappa", "order"), [(1 / 3, 3), (0, 2), (-1, 2)])
def test_orders_of_accuracy(kappa, order):
    options = {"method": "Ls1", "sweeps": ("x_forward", "y_forward"), "tolerance": 1e-12}
    errors = [quartic(2**k, kappa=kappa, **options) for k in range(4, 10)]
    orders = -np.diff(np.log2(errors))
    # The next term of the error is one order higher, so the gap closes with each refinement.
    gaps = np.abs(orders - order)
    assert gaps.max() < 0.5
    assert (np.diff(gaps[1:]) < 0).all()
    assert gaps[-1] < 0.05
    if order == 2:
        # The leading error is (1/3 - κ) h²/4 times the range of u'' in each direction.
        assert errors[-1] == pytest.approx((1 / 3 - kappa) / 4 * 24 / 256**2, rel=0.03)


def test_a_boundary_layer_meets_its_closed_form():
    s = solve_convection_diffusion(
        a=-1, epsilon=0.05, boundary=lambda x: x, cells=400, domain=(0, 1)
    )
    assert s.y is None
    assert_allclose(s.u, np.expm1(-s.x / 0.05) / np.expm1(-1 / 0.05), rtol=0, atol=2e-4)


def convected_step(limiter, speed):
    s = solve_convection_diffusion(
        a=speed,
        b=0.6 * speed,
        epsilon=1e-6,
        boundary=lambda x, y: y > 0.6 * x + 0.21,
        cells=32,
        domain=(0, 1, 0, 1),
        limiter=limiter,
        kappa=1 / 3,
        sweeps=("x_forward", "x_backward"),
        tolerance=1e-10,
    )
    front = np.count_nonzero((s.u[:, 16] > 0.05) & (s.u[:, 16] < 0.95))
    return max(s.u.max() - 1, -s.u.min()), front


@pytest.mark.parametrize("speed", [1, -1])
def test_a_convected_step_overshoots_only_without_a_limiter(speed):
    assert convected_step(None, speed)[0] > 0.03
    for limiter in TVD_LIMITERS:
        overshoot, cells_in_front = convected_step(limiter, speed)
        assert overshoot < 1e-7, limiter
        # First-order upwind spreads it over 13.
        assert cells_in_front <= 7, limiter


@pytest.mark.parametrize("limiter", [None, *TVD_LIMITERS])
def test_the_inflow_value_fills_the_domain(limiter):
    s = solve_convection_diffusion(
        a=1,
        epsilon=1e-14,
        boundary=lambda x: np.abs(x - 0.5) * 2,
        cells=20,
        domain=(0, 1),
        limiter=limiter,
    )
    assert_allclose(s.u, 1, rtol=1e-8)


def test_divergence_and_slowness_are_reported():
    with pytest.raises(ConvergenceError, match="Ls1 diverged") as caught:
        quartic(32, method="Ls1", kappa=0.9, omega=1)
    assert not caught.value.last_iterate.converged
    with pytest.raises(ConvergenceError, match="Ls3 did not converge in 5 iterations") as caught:
        quartic(32, method="Ls3", max_iterations=5)
    assert len(caught.value.last_iterate.residuals) == 6


@pytest.mark.parametrize("obstacle", [None, 0.0])
def test_a_solution_of_zero(obstacle):
    s = solve_convection_diffusion(
        a=1, epsilon=1, f=0 if obstacle is None else -1, obstacle=obstacle, cells=5, domain=(0, 1)
    )
    assert s.converged
    assert not s.u.any()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"b": 1}, ValueError, "b must be None on a one-dimensional domain"),
        ({"epsilon": 0}, ValueError, "epsilon must be positive, not 0"),
        ({"a": [1, 2]}, ValueError, r"a must have the nodes' shape \(11,\), not \(2,\)"),
        ({"f": np.nan}, ValueError, "f must be finite, not nan"),
        ({"f": 1j}, TypeError, "f must hold real numbers"),
        ({"obstacle": np.inf}, ValueError, "obstacle must be finite or -inf, not inf"),
        ({"method": "Ls4"}, ValueError, "method must be one of 'Ls0'"),
        ({"sweeps": ["x"]}, ValueError, "each of sweeps must be one of 'x_forward'"),
        ({"sweeps": []}, ValueError, "each of sweeps must be one of"),
        ({"omega": 1.5}, ValueError, "omega must be from 0 to 1, not 1.5"),
        ({"cells": 2}, ValueError, "cells must be at least 3, not 2"),
        ({"cells": 10**12}, ValueError, "GB of memory"),
        ({"domain": (1, 0)}, ValueError, "each minimum below its maximum"),
        ({"domain": (0, 1, 2)}, ValueError, r"domain must be \(x_min, x_max, y_min, y_max\)"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        solve_convection_diffusion(
            **{"a": 1, "epsilon": 1, "cells": 10, "domain": (0, 1)} | arguments
        )
