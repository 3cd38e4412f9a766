"""The splittings and limiters, against the matrices and conditions that define them."""

import functools

import numpy as np
import pytest
import transport_matrices as matrices
from numpy.testing import assert_allclose

from ehlcore import _core
from ehlcore._numerics.grid import Grid
from ehlcore._numerics.scheme import LIMITERS, Scheme
from ehlcore._solvers.relax.hybrid import film_response
from ehlcore._solvers.relax.splittings import DIRECTIONS, SPLITTINGS, Parts
from ehlcore._solvers.relax.transport import Transport
from equations import phi

GRID = Grid.spanning((0, 1, 0, 2), (8, 6), may_mirror=False)
SPACINGS = (1 / 8, 1 / 3)
INSIDE = matrices.interior(GRID.shape)
ROW, COLUMN = (index.ravel() for index in np.indices(GRID.shape))
KAPPAS = [-1, 0, 1 / 3, 0.8]


def upwind_weight(name, kappa):
    ls0, ls1 = (5 - 3 * kappa) / 4, (2 - kappa) / 2
    return {"Ls0": ls0, "Ls1": ls1, "Ls2": 1, "Ls3": ls1, "Ls4": ls1, "Ls5": ls0}[name]


def implicit_matrix(parts):
    matrix = np.diag(parts.outflows.sum(axis=0).ravel())
    for flow, step in zip(parts.outflows, (-1, 1, -GRID.shape[1], GRID.shape[1]), strict=True):
        matrix -= np.diag(flow.ravel()[max(-step, 0) : flow.size - max(step, 0)], -step)
    return matrix


@pytest.mark.parametrize("kappa", KAPPAS)
@pytest.mark.parametrize("name", SPLITTINGS)
def test_the_parts_add_up_to_the_operator(name, kappa, rng):
    velocities, epsilon = list(rng.normal(size=(2, *GRID.shape))), rng.uniform(0.01, 1, GRID.shape)
    transport = Transport(GRID, velocities, epsilon, Scheme(None, kappa), threads=1)
    implicit = implicit_matrix(transport.split(SPLITTINGS[name]))

    def excess_faces(n):
        return matrices.kappa_faces(n, kappa) - matrices.upwind_faces(n, upwind_weight(name, kappa))

    remainder = matrices.operator(excess_faces, velocities, 0 * epsilon, SPACINGS)
    units = np.eye(INSIDE.size).reshape(-1, *GRID.shape)
    whole = np.transpose([-transport.defect(unit, 0 * unit).ravel() for unit in units])
    assert_allclose((implicit + remainder)[INSIDE], whole[INSIDE], rtol=0, atol=1e-12)


def distribution_matrix(distributed):
    neighbours = np.abs(ROW[:, None] - ROW) + np.abs(COLUMN[:, None] - COLUMN) == 1
    return np.eye(INSIDE.size) - neighbours * np.outer(distributed, distributed) / 4


def dense_sweep(implicit, ghost_matrix, distributed, direction, omegas, defect):
    """Line after line: plain changes count at once, distributed ones at the end."""
    line_of = COLUMN if direction.startswith("y") else ROW
    lines = np.unique(line_of[INSIDE])[:: -1 if direction.endswith("backward") else 1]
    ghost = np.zeros(INSIDE.size)
    for line in lines:
        own = INSIDE & (line_of == line)
        rest = defect.ravel() - implicit @ (ghost * ~distributed)
        solved = np.linalg.solve(ghost_matrix[np.ix_(own, own)], rest[own])
        ghost[own] = solved * np.where(distributed[own], omegas[1], omegas[0])
    return distribution_matrix(distributed) @ ghost


@pytest.mark.parametrize("direction", DIRECTIONS)
@pytest.mark.parametrize("name", SPLITTINGS)
def test_a_sweep_is_its_matrix_iteration(name, direction, rng):
    velocities, epsilon = list(rng.normal(size=(2, *GRID.shape))), rng.uniform(0.01, 1, GRID.shape)
    parts = Transport(GRID, velocities, epsilon, Scheme(None, 1 / 3), 1).split(SPLITTINGS[name])
    faces = functools.partial(matrices.upwind_faces, weight=upwind_weight(name, 1 / 3))
    implicit = matrices.operator(faces, velocities, epsilon, SPACINGS).toarray()
    distributed = INSIDE & (name in ("Ls3", "Ls4", "Ls5"))
    defect = rng.normal(size=GRID.shape)

    ghost_matrix = implicit @ distribution_matrix(distributed)
    expected = dense_sweep(implicit, ghost_matrix, distributed, direction, (0.9, 0.6), defect)
    assert_allclose(
        parts.sweep(direction, (0.9, 0.6), defect, None, 1).ravel(), expected, atol=1e-13
    )


@pytest.mark.parametrize("direction", DIRECTIONS)
def test_a_hybrid_sweep_with_the_film_is_its_matrix_iteration(direction, rng):
    distributed = INSIDE & (rng.random(INSIDE.size) < 0.6)
    carrier, defect = rng.uniform(5, 9, (2, *GRID.shape))
    outflows = rng.uniform(0.5, 1, (4, *GRID.shape))
    fluid, elastic = _core.Fluid(1, 0, 1, 1, 0, 1), _core.half_space(1)
    influence = _core.Reynolds(
        GRID.for_core(1), fluid, elastic, 1, None, GRID.slabs.starts, None
    ).influence
    response = film_response(influence, is_line=False)
    parts = Parts(outflows, distributed.reshape(GRID.shape), carrier, response)

    def kernel(j=0, i=0):
        return np.vectorize(influence)(ROW[:, None] - ROW + j, COLUMN[:, None] - COLUMN + i)

    spread = kernel() - (kernel(1) + kernel(-1) + kernel(0, 1) + kernel(0, -1)) / 4
    near = (np.abs(ROW[:, None] - ROW) <= 1) & (np.abs(COLUMN[:, None] - COLUMN) <= 1)
    mass = carrier.reshape(-1, 1) * np.where(distributed, spread, kernel()) * near
    implicit = implicit_matrix(parts)
    ghost_matrix = implicit @ distribution_matrix(distributed) + mass - np.roll(mass, 1, axis=0)
    expected = dense_sweep(implicit, ghost_matrix, distributed, direction, (0.9, 0.6), defect)
    assert_allclose(
        parts.sweep(direction, (0.9, 0.6), defect, None, 1).ravel(), expected, atol=1e-12
    )


def core_phi(limiter, kappa, ratios):
    """Reads φ off the flux through the one face that carries any, in the profile -1, 0, r."""
    u = np.zeros((len(ratios), 6))
    u[:, 1], u[:, 3] = -1, ratios
    convection, defect = np.zeros_like(u), np.zeros_like(u)
    convection[:, 2] = 1
    _core.subtract_outflow(Scheme(limiter, kappa).for_core(), convection, 0 * u, 1, u, defect, 1)
    return -2 * defect[:, 2]


@pytest.mark.parametrize("kappa", [-1, -0.5, 0, 1 / 3, 1])
@pytest.mark.parametrize("limiter", LIMITERS)
def test_limiters_satisfy_hartens_conditions(limiter, kappa):
    positive = np.concatenate([np.geomspace(1e-6, 1e6, 400), [0.5, 2, 1]])
    r = np.concatenate([-positive, positive])
    found = core_phi(limiter, kappa, r)
    assert_allclose(found, phi(limiter, kappa, r), rtol=1e-12, atol=1e-14)
    assert found[-1] == pytest.approx(1)  # second order where u is smooth

    # The scheme is du[i]/dt = -C (u[i] - u[i-1]), for any ratios at nodes i and i - 1. With
    # 0 <= C <= 2, a step at a Courant number of 1/2 meets the conditions.
    C = 1 + found[:, None] / 2 - found / r / 2
    assert (C.min() >= -1e-12 and C.max() <= 2 + 1e-12) == (limiter is not None)
