"""Moves the edge of a line contact's pressure as far as it has to go, in one solve."""

from dataclasses import replace

import numpy as np

from .. import _core
from .._physics.state import State
from .discrete import DiscreteContact

# Below this share of its peak, the pressure hardly deforms the bodies.
_SLIGHT_PRESSURE = 0.01


def with_boundary_moved(problem: DiscreteContact, state: State) -> State:
    """Newton's method pressurizes only one more node in a step. This solves for the slight
    pressures by PAQIF, with the film and the other pressures held."""
    problem.linearize(state)
    (west, east, _, _), P = problem.reynolds.outflows(0)[:, 0], state.P[0]
    is_free = problem.grid.without_edge(1.0 * (_SLIGHT_PRESSURE * P.max() > state.P))[0] > 0
    ab = np.array([-west, west + east, -east])
    ab[1, ~is_free] = 1 + ab[1, ~is_free]
    lower, upper = np.where(is_free, -P, 0), np.where(is_free, np.inf, 0)
    b = -problem.reynolds.residual[None] * is_free
    change, _, _, converged, _ = _core.paqif_solve(
        1, 1, ab[None], b, lower[None, None], upper[None, None], None, False, 0, 1, False, None
    )
    return replace(state, P=np.maximum(state.P + change[0], 0)) if converged else state
