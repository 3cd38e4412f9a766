"""The start of a contact at rest: the dry contact, held apart by a uniform film."""

import math
from dataclasses import replace

import numpy as np

from ..._numerics.grid import Grid
from ..._physics.state import State
from ..._support.checks import Floats
from ..._support.errors import ConvergenceError
from ..discrete import DiscreteContact
from ..dry.pressure import EXACT, DryProblem


def resting_state(problem: DiscreteContact, film: float) -> State:
    P = _dry_pressure(problem)
    shape = problem.film(P, 0)
    slabs = problem.grid.slabs
    H0 = film - slabs.total(shape * (P > 0)) / slabs.total(np.sign(P))
    return problem.posed_from(State(problem.grid, P, np.maximum(shape + H0, film), H0))


def _dry_pressure(problem: DiscreteContact) -> Floats:
    """Found on the grid's uniform core, and on both sides of its mirror. Every rank finds it."""
    grid, slabs = replace(problem.grid, shared_by=None), problem.grid.slabs
    bounds = [edge for axis in grid.axes for edge in (axis.low, axis.high)]
    core = Grid.spanning(bounds, [axis.cells for axis in grid.axes], may_mirror=False)
    rows = slice(None) if grid.y is None else slice(grid.y.first, grid.y.last + 1)
    nodes = rows, slice(grid.x.first, grid.x.last + 1)
    gap = np.atleast_2d(grid.unfolded(slabs.gathered(problem.gap)))
    dry = DryProblem(
        problem.contact, math.inf, problem.threads, problem.load / problem.contact.load
    )
    state = dry.solved(core, np.ascontiguousarray(gap[nodes]), EXACT)
    if not state.converged:
        raise ConvergenceError(
            f"the dry contact that initial_film starts from did not converge on {core}: try fewer "
            "cells"
        )
    P = np.zeros_like(gap)
    P[nodes] = state.P
    return slabs.held_part(P[-grid.shape[0] :])
